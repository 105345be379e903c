// Inside the worker: feeds messages to the WebAssembly server, and lets it work between them.

import type { Location } from "vscode-languageserver-protocol";

/** A slow slice cannot be interrupted, so it waits for a pause in the typing, of this many ms. */
const PAUSE = 300;

export type Wasm = WebAssembly.Module | Uint8Array<ArrayBuffer>;

/** What to run, and within which limits. */
export interface Start {
  wasm: Wasm;
  /** How many levels of the checker's recursion a worker's call stack is expected to hold. */
  depth: number;
  /** How many bytes one file's terms may take. */
  heap: number;
}

/** First what to run, and then the protocol's messages. */
export type ToWorker = Start | string;

export type FromWorker =
  | string
  /** What the worker does next, and how many of the protocol's messages it has taken. */
  | { doing: "nothing" | "quick" | "slow"; taken: number }
  /** The declaration that is being checked. It is sent only when there may be trouble. */
  | { at: Location }
  /** `start`: the server could not even be started. */
  | { failed: "start" | "stack" | "trap"; cause: string };

/** See `wasm/src/lib.rs`. */
interface Exports {
  memory: WebAssembly.Memory;
  start(depth: number, heap: number): void;
  inbox(length: number): number;
  receive(): void;
  work(): 0 | 1 | 2;
}

/** Gives the function that takes the worker's messages. `soon` runs a task after those waiting. */
export function serve(
  post: (message: FromWorker) => void,
  soon: (task: () => void) => void,
): (message: ToWorker) => void {
  let server: Exports | undefined;
  const waiting: string[] = [];
  let taken = 0;
  let at: Location | undefined;
  /** Whether the coming slice of work is a slow one. */
  let isSlow = false;
  let isScheduled = false;
  let pause: ReturnType<typeof setTimeout> | undefined;

  async function start({ wasm, depth, heap }: Start): Promise<void> {
    const module = wasm instanceof WebAssembly.Module ? wasm : await WebAssembly.compile(wasm);
    const decoder = new TextDecoder();
    const textAt = (address: number, length: number): string =>
      decoder.decode(new Uint8Array(started.memory.buffer, address >>> 0, length));
    const host = {
      now: (): number => performance.now(),
      send: (message: number, length: number): void => post(textAt(message, length)),
      starting(uri: number, length: number, range: number): void {
        const [a = 0, b = 0, c = 0, d = 0] = new Uint32Array(started.memory.buffer, range >>> 0, 4);
        const [start, end] = [
          { line: a, character: b },
          { line: c, character: d },
        ];
        at = { uri: textAt(uri, length), range: { start, end } };
        if (isSlow) post({ at });
      },
    };
    const started = (await WebAssembly.instantiate(module, { host })).exports as unknown as Exports;
    started.start(depth, heap);
    server = started;
    schedule();
  }

  function schedule(): void {
    clearTimeout(pause);
    if (!isScheduled) soon(takeTurn);
    isScheduled = true;
  }

  /** After a trap the server's memory is in no known state, so it is never called again. */
  function guarded(run: (server: Exports) => void): void {
    try {
      if (server) run(server);
    } catch (error) {
      server = undefined;
      if (at) post({ at });
      const cause = String(error);
      post({ failed: /call stack|too much recursion/i.test(cause) ? "stack" : "trap", cause });
    }
  }

  function takeTurn(): void {
    isScheduled = false;
    at = undefined;
    guarded((server) => {
      for (const message of waiting.splice(0)) {
        const bytes = new TextEncoder().encode(message);
        const address = server.inbox(bytes.length) >>> 0;
        new Uint8Array(server.memory.buffer).set(bytes, address);
        server.receive();
        taken++;
        isSlow = false;
      }
      if (isSlow) post({ doing: "slow", taken });
      const next = server.work();
      isSlow = next === 2;
      post({ doing: next === 0 ? "nothing" : "quick", taken });
      if (next === 1) schedule();
      if (next === 2) pause = setTimeout(schedule, PAUSE);
    });
  }

  return (message) => {
    if (typeof message === "string") {
      waiting.push(message);
      schedule();
    } else {
      start(message).catch((error: unknown) => {
        post({ failed: "start", cause: String(error) });
      });
    }
  };
}

// A language server that does not die. It stands between a client and the worker, and replaces a
// worker that has trapped, has hung, or is slowly checking a text that is no longer there.

import type { Location, Range } from "vscode-languageserver-protocol";
import { CONTENT_MODIFIED, REQUEST_FAILED, type Message } from "./protocol.ts";
import { notification, Session, type Open } from "./session.ts";
import type { FromWorker, Start, ToWorker } from "./worker.ts";

export interface Thread {
  postMessage(message: ToWorker): void;
  terminate(): void;
}

/** What differs between a browser and Node. */
export interface Threads extends Start {
  spawn(listen: (message: FromWorker) => void): Thread;
}

/** In ms: how long an edit waits for a slow slice, and how long any one slice may take. */
export const PATIENCE = { edit: 200, slice: 60_000 };
const MIN_DEPTH = 200;
const FIRST_LINE = { start: { line: 0, character: 0 }, end: { line: 1, character: 0 } };

const CHANGES = /^(textDocument\/did(Open|Change|Close)|workspace\/didChangeConfiguration)$/;
const REASONS = {
  stack: "it is nested more deeply than WebAssembly's stack allows",
  trap: "it ran out of memory, or met a fault in piforall",
  hang: "it took too long",
};

type Timer = ReturnType<typeof setTimeout> | undefined;

export class Supervisor {
  private readonly session = new Session();
  /** The client's requests that have no answer yet, and whether an edit has come since. */
  private readonly pending = new Map<Message["id"], { request: Message; isStale: boolean }>();
  private thread: Thread | undefined;
  private depth: number;
  private posted = 0;
  private isSlow = false;
  private at: Location | undefined;
  private watchdog: Timer;
  private impatience: Timer;
  private startFailure = "the checker has been stopped";

  constructor(
    private readonly threads: Threads,
    private readonly toClient: (message: Message) => void,
  ) {
    this.depth = threads.depth;
    this.replace();
  }

  send(message: Message): void {
    const isRequest = message.method !== undefined && message.id !== undefined;
    if (isRequest) this.pending.set(message.id, { request: message, isStale: false });
    if (!this.thread) return this.refusePending(() => true, REQUEST_FAILED, this.startFailure);
    if (CHANGES.test(message.method ?? "")) {
      for (const pending of this.pending.values()) pending.isStale = true;
      if (this.isSlow) this.impatience ??= setTimeout(() => this.replace(), PATIENCE.edit);
    }
    this.post(this.session.fromClient(message));
    // The text that lowered the limit may be the one that is gone.
    if (message.method === "textDocument/didClose" && this.depth < this.threads.depth) {
      this.depth = this.threads.depth;
      this.replace();
    }
  }

  stop(): void {
    this.thread?.terminate();
    clearTimeout(this.watchdog);
    clearTimeout(this.impatience);
    this.thread = this.watchdog = this.impatience = this.at = undefined;
  }

  private post(message: Message): void {
    this.posted++;
    this.thread?.postMessage(JSON.stringify(message));
    this.watch();
  }

  private watch(): void {
    this.watchdog ??= setTimeout(() => this.recover("hang"), PATIENCE.slice);
  }

  private hear(news: FromWorker): void {
    if (typeof news === "string") {
      const message = JSON.parse(news) as Message;
      this.session.fromServer(message);
      // A replayed `initialize` is answered a second time.
      if (message.method !== undefined || this.pending.delete(message.id)) this.toClient(message);
    } else if ("at" in news) {
      this.at = news.at;
    } else if ("doing" in news) {
      clearTimeout(this.watchdog);
      clearTimeout(this.impatience);
      this.watchdog = this.impatience = this.at = undefined;
      this.isSlow = news.doing === "slow";
      if (news.doing !== "nothing" || news.taken < this.posted) this.watch();
    } else if (news.failed === "start") {
      this.stop();
      this.startFailure = `the checker could not be started: ${news.cause}`;
      this.refusePending(() => true, REQUEST_FAILED, this.startFailure);
      this.toClient(notification("window/showMessage", { type: 1, message: this.startFailure }));
    } else if (news.failed === "stack" && this.depth > MIN_DEPTH) {
      // Stacks differ. With a lower limit, the server can say which declaration is too deep.
      this.depth >>= 1;
      this.replace();
    } else {
      this.recover(news.failed);
    }
  }

  /** Blames the text that was being checked, else the newest unchecked one, else the requests. */
  private recover(failure: keyof typeof REASONS): void {
    const message = `checking was stopped, because ${REASONS[failure]}`;
    const suspects = [...this.session.open.values()].filter(({ state }) => state === "checking");
    const named = suspects.find(({ document }) => document.uri === this.at?.uri);
    const culprit = named ?? suspects.at(-1);
    const range = (named && this.at?.range) ?? FIRST_LINE;
    if (culprit) culprit.state = "withheld";
    const wasAsked = this.pending.size > 0;
    const refused = [...this.pending.values()].map(({ request }) => request);
    this.pending.clear();
    this.depth = this.threads.depth;
    // With nobody to blame, a new server would only fail in the same way.
    if (culprit || wasAsked) this.replace();
    else this.hear({ failed: "start", cause: REASONS[failure] });

    for (const { id, method } of refused) {
      // Editors make no noise about this code, and a hover that failed deserves none.
      const code = method?.startsWith("textDocument/") ? CONTENT_MODIFIED : REQUEST_FAILED;
      this.toClient({ jsonrpc: "2.0", id: id ?? null, error: { code, message } });
    }
    if (culprit) this.reportLimit(culprit, range, message);
  }

  private reportLimit({ document, diagnostics }: Open, range: Range, message: string): void {
    const { uri, version } = document;
    const limit = { range, severity: 1, code: "limit", source: "piforall", message };
    const all = { uri, version, diagnostics: [...diagnostics, limit] };
    this.toClient(notification("textDocument/publishDiagnostics", all));
    this.toClient(notification("piforall/status", { uri, version, checking: false }));
  }

  private replace(): void {
    this.stop();
    const thread = this.threads.spawn((news) => {
      if (this.thread === thread) this.hear(news);
    });
    Object.assign(this, { thread, posted: 0, isSlow: false });
    thread.postMessage({ wasm: this.threads.wasm, depth: this.depth, heap: this.threads.heap });
    const replayed = this.session.replay();
    const requests = [...this.pending.values()].filter(({ isStale }) => !isStale);
    for (const message of new Set([...replayed, ...requests.map(({ request }) => request)])) {
      this.post(message);
    }
    this.refusePending((isStale) => isStale, CONTENT_MODIFIED, "the text has changed");
  }

  private refusePending(which: (isStale: boolean) => boolean, code: number, message: string): void {
    for (const [id, { isStale }] of [...this.pending]) {
      if (!which(isStale)) continue;
      this.pending.delete(id);
      this.toClient({ jsonrpc: "2.0", id: id ?? null, error: { code, message } });
    }
  }
}

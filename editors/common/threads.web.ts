// Starting the server's worker in a browser.

import type { Threads } from "./supervisor.ts";
import type { FromWorker, Wasm } from "./worker.ts";

export function webThreads(script: string, wasm: Wasm): Threads {
  return {
    wasm,
    depth: 2000,
    // With the command's 300 MB, a runaway grows the worker to over 400 MB, which a phone may not
    // give a tab. With this it stops at about half of that, and 300,000 waiting calls still fit.
    heap: 128 << 20,
    spawn(listen) {
      const worker = new Worker(script);
      worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => listen(data);
      worker.onerror = (): void => listen({ failed: "start", cause: "its script did not load" });
      return worker;
    },
  };
}

// Starting the server's worker in a browser.

import type { Threads } from "./supervisor.ts";
import type { FromWorker, Wasm } from "./worker.ts";

export function webThreads(script: string, wasm: Wasm): Threads {
  return {
    wasm,
    depth: 2000,
    spawn(listen) {
      const worker = new Worker(script);
      worker.onmessage = ({ data }: MessageEvent<FromWorker>): void => listen(data);
      worker.onerror = (): void => listen({ failed: "start", cause: "its script did not load" });
      return worker;
    },
  };
}

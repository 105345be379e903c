// Starting the server's worker under Node, which can give it a large call stack.

import { Worker } from "node:worker_threads";
import type { Threads } from "./supervisor.ts";
import type { Wasm } from "./worker.ts";

export function nodeThreads(script: string, wasm: Wasm): Threads {
  return {
    wasm,
    depth: 50_000,
    // All that WebAssembly can address, which leaves the command's limits as they are.
    heap: 2 ** 32 - 1,
    spawn(listen) {
      const worker = new Worker(script, { resourceLimits: { stackSizeMb: 64 }, execArgv: [] });
      worker.on("message", listen);
      worker.on("error", (error) => listen({ failed: "start", cause: String(error) }));
      return {
        postMessage: (message) => worker.postMessage(message),
        terminate: () => void worker.terminate(),
      };
    },
  };
}

// The worker's entry in a browser.

import { serve, type ToWorker } from "./worker.ts";

// Unlike a timer, a message to oneself is never delayed.
const { port1, port2 } = new MessageChannel();
const take = serve(
  (message) => postMessage(message),
  (task) => {
    port1.onmessage = task;
    port2.postMessage(null);
  },
);
onmessage = ({ data }: MessageEvent<ToWorker>): void => take(data);

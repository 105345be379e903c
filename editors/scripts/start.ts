// Serves the playground. Drafts belong to an address, so the port is fixed, unless `PORT` is set.

import { existsSync } from "node:fs";
import { PLAYGROUND } from "./paths.ts";
import { serve } from "./serve.ts";

const port = Number(process.env.PORT ?? 8080);
try {
  if (!existsSync(PLAYGROUND))
    throw new Error("there is nothing to serve: run `npm run build` first");
  const { origin } = await serve({ "/": PLAYGROUND }, port);
  console.log(`The playground is at ${origin}/`);
} catch (error) {
  const isTaken = (error as { code?: string }).code === "EADDRINUSE";
  console.error(isTaken ? `Port ${port} is in use. Set PORT to another.` : String(error));
  process.exitCode = 1;
}

// The tests use what is in the `.vsix`, and so notice a file that was left out of it.

import { unzipSync } from "fflate";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { DIST } from "../../scripts/paths.ts";

/** Gives a temporary folder, with the extension in its folder `extension`. */
export function unpackVsix(): string {
  const name = readdirSync(DIST).find((name) => name.endsWith(".vsix")) ?? "piforall.vsix";
  const folder = mkdtempSync(join(tmpdir(), "piforall-vsix-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  for (const [path, bytes] of Object.entries(unzipSync(readFileSync(join(DIST, name))))) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), bytes);
  }
  return folder;
}

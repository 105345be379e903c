// Files, opened from the user's computer and downloaded to it.

import { decode, MAX_FILE_SIZE } from "../../common/decode.ts";
import { programOf, type Program } from "./program.ts";

export async function readProgram(file: File): Promise<Program> {
  if (file.size > MAX_FILE_SIZE) throw new Error(`${file.name} is larger than 16 MB.`);
  const text = decode(new Uint8Array(await file.arrayBuffer()));
  if (text === undefined) throw new Error(`${file.name} is not a text file.`);
  return programOf(file.name, text);
}

export function download(name: string, text: string): void {
  // With `text/plain`, some browsers would add `.txt` to the name.
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

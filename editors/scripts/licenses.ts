// The licences of everything that a bundle contains, to be shipped beside it.

import type { Metafile } from "esbuild";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { EDITORS, ROOT } from "./paths.ts";

/** The folders of the npm packages that went into these bundles. */
export function packageFolders(bundles: Metafile[]): string[] {
  const inputs = bundles.flatMap((bundle) => Object.keys(bundle.inputs));
  const folders = inputs.flatMap(
    (input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? [],
  );
  return [...new Set(folders)].map((folder) => join(EDITORS, folder));
}

export function licenses(folders: string[]): string {
  // Many packages share a text, which is then given once.
  const owners = new Map([
    [readFileSync(join(ROOT, "LICENSE"), "utf8").trim(), new Set(["piforall"])],
  ]);
  for (const folder of [...folders].sort()) {
    const name = /node_modules[/\\](?!.*node_modules)(.*)/.exec(folder)?.[1] ?? basename(folder);
    const texts = readdirSync(folder, { withFileTypes: true })
      .filter(
        (entry) =>
          entry.isFile() && /^(licen[cs]e|copying|copyright|notice|thirdparty)/i.test(entry.name),
      )
      .map((entry) => readFileSync(join(folder, entry.name), "utf8").trim());
    for (const text of texts.length > 0 ? texts : [declared(folder)]) {
      owners.set(text, (owners.get(text) ?? new Set<string>()).add(name));
    }
  }
  const sections = [...owners].map(([text, names]) => `${[...names].join(", ")}\n\n${text}\n`);
  const rust =
    "Rust's standard library\n\nCopyright (c) The Rust Project Contributors. MIT OR Apache-2.0.\n";
  return [...sections, rust].join(`\n${"=".repeat(80)}\n`);
}

/** What a crate that ships no licence file says of itself. */
function declared(folder: string): string {
  const manifest = readFileSync(join(folder, "Cargo.toml"), "utf8");
  const lines = manifest.match(/^(license = .*|repository = .*|authors = \[[^\]]*\])/gm);
  if (!lines) throw new Error(`${folder} names no licence`);
  return lines.join("\n");
}

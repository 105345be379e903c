// Runs cargo on the WebAssembly crate, with whichever toolchain here can build for that target.

import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { EDITORS, ROOT } from "./paths.ts";

const TARGET = "wasm32-unknown-unknown";
const CRATE = join(EDITORS, "wasm");
const OUTPUT = resolve(process.env.CARGO_TARGET_DIR ?? join(ROOT, "target"), "wasm");
/** The part of the stack that lies in linear memory. Pages that are never touched cost nothing. */
const STACK_SIZE = 64 << 20;

interface Toolchain {
  cargo: string;
  flags: string[];
  env: Record<string, string>;
}

function printed(rustc: string, ...what: string[]): string {
  const { status, stdout } = spawnSync(rustc, ["--print", ...what], { encoding: "utf8" });
  return status === 0 ? stdout.trim() : "";
}

function toolchain(): Toolchain {
  if (existsSync(printed("rustc", "target-libdir", "--target", TARGET))) {
    return { cargo: "cargo", flags: [], env: {} };
  }
  // Debian's Rust comes with the standard library's source, and can build it for the target.
  const rustc = "/usr/bin/rustc";
  if (existsSync(join(printed(rustc, "sysroot"), "lib/rustlib/src/rust/library"))) {
    const linker = { CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER: "wasm-ld-22" };
    const env = { RUSTC: rustc, RUSTC_BOOTSTRAP: "1", ...linker };
    return { cargo: "/usr/bin/cargo", flags: ["-Zbuild-std=std,panic_abort"], env };
  }
  throw new Error(
    `Rust cannot build for WebAssembly here. Run \`rustup target add ${TARGET}\`, ` +
      "or on Debian `apt-get install rustc-web cargo-web rust-web-src lld-22`.",
  );
}

/** Gives the path of the module. */
export function buildWasm(profile: "release" | "quick"): string {
  const { cargo, flags, env } = toolchain();
  // The same versions of every crate as the command has.
  copyFileSync(join(ROOT, "Cargo.lock"), join(CRATE, "Cargo.lock"));
  const what = ["--profile", profile, "--target", TARGET, "--target-dir", OUTPUT];
  // Unless it is asked not to, the linker pads each index in the code to five bytes.
  const link = ["--", "-C", `link-args=-zstack-size=${STACK_SIZE} --compress-relocations`];
  const { status } = spawnSync(cargo, ["rustc", ...what, ...flags, ...link], {
    cwd: CRATE,
    env: { ...process.env, ...env },
    stdio: "inherit",
  });
  if (status !== 0) throw new Error("cargo could not build the WebAssembly server");
  return join(OUTPUT, TARGET, profile, "piforall_wasm.wasm");
}

/** The folders of the crates that the module is built from. */
export function crateFolders(): string[] {
  const { cargo, env } = toolchain();
  const run = (...args: string[]): string => {
    const options = { cwd: CRATE, env: { ...process.env, ...env }, maxBuffer: 1 << 28 };
    const { status, stdout, stderr } = spawnSync(cargo, args, { ...options, encoding: "utf8" });
    if (status !== 0) throw new Error(stderr);
    return stdout;
  };
  const tree = run(
    "tree",
    "--target",
    TARGET,
    "--edges",
    "normal,no-proc-macro",
    "--prefix",
    "none",
  );
  const used = new Set(tree.match(/^\S+ v\S+/gm));
  const { packages } = JSON.parse(
    run("metadata", "--format-version", "1", "--filter-platform", TARGET),
  ) as {
    packages: { name: string; version: string; source: string | null; manifest_path: string }[];
  };
  return packages
    .filter(({ name, version, source }) => source !== null && used.has(`${name} v${version}`))
    .map(({ manifest_path }) => join(manifest_path, ".."));
}

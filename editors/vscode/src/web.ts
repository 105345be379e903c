// The extension's entry in a browser.

import type * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/browser";
import { webThreads } from "../../common/threads.web.ts";
import { start } from "./extension.ts";

export { deactivate } from "./extension.ts";

export function activate(context: vscode.ExtensionContext): Promise<void> {
  return start(context, {
    threads: (folder, wasm) => webThreads(`${folder.toString(true)}/worker.web.js`, wasm),
    client: (builtIn, options) => new LanguageClient("piforall", "piforall", builtIn, options),
  });
}

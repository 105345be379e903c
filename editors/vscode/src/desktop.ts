// The extension's entry under Node, where it can also run a native `piforall`.

import { homedir } from "node:os";
import { join } from "node:path";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { nodeThreads } from "../../common/threads.node.ts";
import { start } from "./extension.ts";

export { deactivate } from "./extension.ts";

export function activate(context: vscode.ExtensionContext): Promise<void> {
  return start(context, {
    threads: (folder, wasm) => nodeThreads(join(folder.fsPath, "worker.node.js"), wasm),
    client(builtIn, options) {
      const path = vscode.workspace.getConfiguration("piforall").get("path", "").trim();
      const command = path.replace(/^~(?=[/\\])/, () => homedir());
      // Not started in the workspace, where a file called `piforall.exe` would be found first.
      const native = { command, args: ["lsp"], options: { cwd: context.extensionPath } };
      return new LanguageClient("piforall", "piforall", path ? native : builtIn, options);
    },
  });
}

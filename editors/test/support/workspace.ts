// A second extension, which lets a test do to the workspace what is otherwise done outside VS Code.

import * as vscode from "vscode";

export type Order =
  | { write: string; bytes: number[] }
  | { remove: string }
  | { open: string }
  | { setting: string; value: unknown }
  | { command: string }
  | { read: "text" | "selection" | "problems" | "messages" };

const file = (path: string) => vscode.Uri.from({ scheme: "tmp", path: `/course/${path}` });

async function obey(order: Order): Promise<unknown> {
  const { fs } = vscode.workspace;
  if ("write" in order) return fs.writeFile(file(order.write), new Uint8Array(order.bytes));
  if ("remove" in order) return fs.delete(file(order.remove), { recursive: true });
  if ("open" in order)
    return vscode.window.showTextDocument(file(order.open), { preview: false }).then(() => null);
  if ("setting" in order)
    return vscode.workspace.getConfiguration().update(order.setting, order.value, true);
  if ("command" in order) return vscode.commands.executeCommand(order.command).then(() => null);
  if (!vscode.window.activeTextEditor) return undefined;
  const { document, selection } = vscode.window.activeTextEditor;
  const text = document.getText();
  if (order.read === "text") return text;
  if (order.read === "selection") {
    const [from, to] = [document.offsetAt(selection.start), document.offsetAt(selection.end)];
    return `${text.slice(0, from)}«${text.slice(from, to)}»${text.slice(to)}`;
  }
  const problems = vscode.languages.getDiagnostics(document.uri);
  if (order.read === "messages") return problems.map(({ message }) => message);
  return problems.map(
    ({ code, range }) =>
      `${typeof code === "object" ? code.value : String(code)}@${range.start.line + 1}`,
  );
}

export async function activate() {
  await vscode.workspace.fs.createDirectory(file(""));
  const channel = new BroadcastChannel("workspace");
  channel.onmessage = ({ data }: MessageEvent<Order>) => {
    obey(data).then(
      (result) => channel.postMessage({ result }),
      (error: unknown) => channel.postMessage({ error: String(error) }),
    );
  };
  vscode.window.setStatusBarMessage("The workspace is ready");
}

// Where the cursor goes after a code action. The protocol's edits say nothing about that, and
// VS Code by itself stretches the old selection over whatever new text looks like the old.

import * as vscode from "vscode";
import { firstHole } from "../../common/holes.ts";

/** Only for actions to run, so the manifest does not list it. */
const SELECT = "piforall.select";

export function registerSelect(): vscode.Disposable {
  return vscode.commands.registerCommand(SELECT, (uri: vscode.Uri, range: vscode.Range) => {
    const editor = vscode.window.activeTextEditor;
    if (editor?.document.uri.toString() !== uri.toString()) return;
    editor.selection = new vscode.Selection(range.start, range.end);
    editor.revealRange(range);
  });
}

/** Has the action set the selection, once its edit is made. Each of the server's has one edit. */
export function addSelection(action: vscode.CodeAction | vscode.Command, uri: vscode.Uri): void {
  if (!(action instanceof vscode.CodeAction)) return;
  const edit = action.edit?.get(uri)[0];
  const range = edit && selectionAfter(edit);
  if (range) action.command = { title: "Select", command: SELECT, arguments: [uri, range] };
}

/** The first hole that the edit writes, or else the end of what it puts in the place of old text. */
function selectionAfter({ range, newText }: vscode.TextEdit): vscode.Range | undefined {
  const at = (offset: number): vscode.Position => endOf(newText.slice(0, offset), range.start);
  const hole = firstHole(newText);
  if (hole) return new vscode.Range(at(hole.from), at(hole.to));
  // An import is added far from the cursor, which should stay where it is.
  if (range.isEmpty) return undefined;
  return new vscode.Range(at(newText.length), at(newText.length));
}

/** Where `text` ends if it is written at `start`. */
function endOf(text: string, start: vscode.Position): vscode.Position {
  const lines = text.split("\n");
  if (lines.length === 1) return start.translate(0, text.length);
  return new vscode.Position(start.line + lines.length - 1, lines.at(-1)?.length ?? 0);
}

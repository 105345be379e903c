// Closing a bracket as it is opened, except where the second bracket would be left over.

import { closeBrackets } from "@codemirror/autocomplete";
import { ensureSyntaxTree } from "@codemirror/language";
import type { EditorState, Extension } from "@codemirror/state";
import { EditorView } from "@codemirror/view";
import { isHole } from "../../common/holes.ts";

function isInComment(state: EditorState, at: number): boolean {
  return ensureSyntaxTree(state, at + 1)?.resolveInner(at, 1).name === "comment";
}

/**
 * A hole is selected in order to be replaced, not to be wrapped. And in a comment, `Enter` would
 * carry the closing bracket to the next line, where it is code.
 */
const typingAlone = EditorView.inputHandler.of((view, from, to, typed, insert) => {
  if (typed !== "(" && typed !== "[") return false;
  const plain = insert();
  const isAlone =
    from < to ? isHole(view.state.sliceDoc(from, to)) : isInComment(plain.state, from);
  if (isAlone) view.dispatch(plain);
  return isAlone;
});

/** The first handler that takes the input wins. */
export const brackets: Extension = [typingAlone, closeBrackets()];

// Wrapping long lines. Layout has meaning, so the rest of a line is shown deeper than its start,
// where it cannot be taken for a new declaration or branch.

import { countColumn, type Extension, type Range } from "@codemirror/state";
import { Decoration, EditorView, ViewPlugin, type DecorationSet } from "@codemirror/view";

/** In columns: how much deeper the rest lies, and how deep at most, to leave room on a phone. */
const STEP = 2;
const MAX_HANG = 24;

function hangOf(line: string, tabSize: number): number {
  const hang = countColumn(line, tabSize, line.search(/\S|$/)) + STEP;
  // A browser counts tab stops from where the rest begins, so that must be a tab stop too.
  const unit = line.includes("\t") ? tabSize : 1;
  return Math.min(Math.ceil(hang / unit) * unit, MAX_HANG);
}

/** Gives each line in view its `--hang`, which `editor.css` uses. */
function hangs({ state, viewportLineBlocks }: EditorView): DecorationSet {
  const lines: Range<Decoration>[] = viewportLineBlocks.map(({ from }) => {
    const hang = hangOf(state.doc.lineAt(from).text, state.tabSize);
    return Decoration.line({ attributes: { style: `--hang: ${hang}ch` } }).range(from);
  });
  return Decoration.set(lines);
}

const hanging = ViewPlugin.define(
  (view) => ({
    decorations: hangs(view),
    update({ docChanged, viewportChanged }): void {
      if (docChanged || viewportChanged) this.decorations = hangs(view);
    },
  }),
  { decorations: (plugin) => plugin.decorations },
);

export const wrapping: Extension = [EditorView.lineWrapping, hanging];

// What the editor asks the server on the user's behalf: hover, completion and actions.

import {
  autocompletion,
  startCompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import type { Extension, Text, Transaction } from "@codemirror/state";
import {
  activateHover,
  hoverTooltip,
  keymap,
  type EditorView,
  type Tooltip,
} from "@codemirror/view";
import type { TextEdit } from "vscode-languageserver-protocol";
import { firstHole } from "../../common/holes.ts";
import type { Client } from "../client.ts";
import { element, prose } from "../dom.ts";
import { code, NAME } from "./language.ts";
import { goTo, positionOf, rangeOf, spanOf } from "./positions.ts";

export interface Action {
  title: string;
  apply: () => void;
}

/** The fixes and the steps that are on offer at the cursor. */
export async function actionsAt(view: EditorView, client: Client): Promise<Action[]> {
  const { doc, selection } = view.state;
  const { from } = selection.main;
  const params = { range: rangeOf(doc, { from, to: from }), context: { diagnostics: [] } };
  const actions = (await client.ask("textDocument/codeAction", params)) ?? [];
  return actions.map(({ title, edit }) => ({
    title,
    apply: () => applyEdits(view, doc, Object.values(edit?.changes ?? {}).flat()),
  }));
}

/** Makes the edits if the text is still `text`, and goes to the first hole that they write. */
function applyEdits(view: EditorView, text: Text, edits: TextEdit[]): void {
  if (view.state.doc !== text) return;
  const changes = view.state.changes(
    edits.map(({ range, newText }) => ({ ...spanOf(text, range), insert: newText })),
  );
  let hole: number | undefined;
  changes.iterChanges((_from, _to, start, _end, inserted) => {
    const found = firstHole(inserted.toString());
    if (found) hole ??= start + found.from;
  });
  const cursor = hole ?? changes.mapPos(view.state.selection.main.to, 1);
  view.dispatch({ changes, userEvent: "action" });
  goTo(view, positionOf(view.state.doc, cursor));
}

/** The server's Markdown is fenced code and escaped prose. Nothing else in it is given a meaning. */
function hoverContents(markdown: string): HTMLElement {
  const made = element("div.hover");
  const parts = markdown.split(/^(`{3,})\w*\n([^]*?)\n\1$/m);
  parts.forEach((part, at) => {
    const words = part
      .replace(/^---$/gm, "")
      .replace(/\\([!-/:-@[-`{-~])/g, "$1")
      .trim();
    if (at % 3 === 2) made.append(code(part));
    else if (at % 3 === 0 && words) made.append(prose(words));
  });
  return made;
}

async function hover(view: EditorView, client: Client, at: number): Promise<Tooltip | null> {
  const { doc, selection } = view.state;
  const { from, to } = selection.main;
  if (from < to && from <= at && at <= to && !/^\w+$/.test(doc.sliceString(from, to))) {
    const typed = await client.ask("piforall/typeOf", { range: rangeOf(doc, selection.main) });
    const dom = typed && element("div.hover", code(`: ${typed.type}`));
    if (dom) return { pos: from, end: to, above: true, create: () => ({ dom }) };
  }
  const found = await client.ask("textDocument/hover", { position: positionOf(doc, at) });
  if (!found) return null;
  const span = found.range ? spanOf(doc, found.range) : { from: at, to: at };
  const dom = hoverContents(found.contents.value);
  return { pos: span.from, end: span.to, above: true, create: () => ({ dom }) };
}

function showHover(view: EditorView): boolean {
  const until = ({ docChanged, selection }: Transaction): boolean => docChanged || !!selection;
  activateHover(view, view.state.selection.main.from, 1, { until });
  return true;
}

async function complete(
  context: CompletionContext,
  client: Client,
): Promise<CompletionResult | null> {
  const word = context.matchBefore(NAME);
  if (!context.explicit && (word?.text.length ?? 0) < 2) return null;
  const position = positionOf(context.state.doc, context.pos);
  const found = await client.ask("textDocument/completion", { position });
  const items = Array.isArray(found) ? found : (found?.items ?? []);
  // A name that is already whole must not be swapped for a longer one by the Enter that follows it.
  if (!context.explicit && items.some(({ label }) => label === word?.text)) return null;
  return {
    from: word?.from ?? context.pos,
    options: items.map(({ label, detail }) => ({ label, detail: detail ?? "" })),
  };
}

export function assistance(client: Client): Extension {
  // Actions are listed in the menu of completions, which works by keyboard and by touch.
  let offered: { actions: Action[]; text: Text; at: number } | undefined;
  const source = (
    context: CompletionContext,
  ): CompletionResult | Promise<CompletionResult | null> => {
    const offer = offered;
    offered = undefined;
    if (offer?.text !== context.state.doc || offer.at !== context.pos)
      return complete(context, client);
    const options = offer.actions.map(({ title, apply }) => ({
      label: title.replace(/`/g, ""),
      apply,
    }));
    return { from: context.pos, options, filter: false };
  };
  const offerActions = async (view: EditorView): Promise<void> => {
    const { doc, selection } = view.state;
    offered = { actions: await actionsAt(view, client), text: doc, at: selection.main.from };
    startCompletion(view);
  };
  return [
    hoverTooltip((view, at) => hover(view, client, at), { hideOnChange: true }),
    autocompletion({ override: [source], icons: false, interactionDelay: 0 }),
    keymap.of([
      { key: "Mod-.", run: (view) => (void offerActions(view), true) },
      { key: "Mod-i", run: showHover },
    ]),
  ];
}

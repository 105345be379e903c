// What the server adds to the text: underlines, the colours of names, and inlay hints.

import { setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField, type Range, type Text } from "@codemirror/state";
import { Decoration, EditorView, WidgetType, type DecorationSet } from "@codemirror/view";
import type * as lsp from "vscode-languageserver-protocol";
import { forPlayground } from "../../common/wording.ts";
import { nameIn, type Client } from "../client.ts";
import { element, prose } from "../dom.ts";
import { offsetOf, rangeOf, spanOf } from "./positions.ts";

/** Past these, decorating would hold up the page. */
const MAX_UNDERLINES = 500;
const MAX_DECORATED_LENGTH = 300_000;

/** The other kinds of token have their colours from `language.ts`. */
const COLOURED = new Set(["type", "enumMember", "function", "namespace"]);

export function kindOf({ severity }: lsp.Diagnostic): "error" | "warning" | "hole" {
  return severity === 3 ? "hole" : severity === 2 ? "warning" : "error";
}

/** The message, and a line for each other place that it speaks of. */
export function textOf({ message, relatedInformation = [] }: lsp.Diagnostic): string {
  const related = relatedInformation.map(
    ({ location: { uri, range }, message }) =>
      `${nameIn(uri)}, line ${range.start.line + 1}: ${message}`,
  );
  const words = typeof message === "string" ? message : message.value;
  return [forPlayground(words), ...related].join("\n");
}

export function underline(view: EditorView, diagnostics: lsp.Diagnostic[]): void {
  const problems = diagnostics.filter((diagnostic) => kindOf(diagnostic) !== "hole");
  const underlines = problems.slice(0, MAX_UNDERLINES).map((problem) => ({
    ...spanOf(view.state.doc, problem.range),
    severity: kindOf(problem) === "error" ? ("error" as const) : ("warning" as const),
    message: textOf(problem),
    renderMessage: () => prose(textOf(problem)),
  }));
  view.dispatch(setDiagnostics(view.state, underlines));
}

class Inlay extends WidgetType {
  constructor(private readonly label: string) {
    super();
  }

  override eq(other: Inlay): boolean {
    return other.label === this.label;
  }

  toDOM(): HTMLElement {
    return element("span.inlay", this.label);
  }
}

const replaced = StateEffect.define<DecorationSet>();

/** Until the server has answered, the old decorations move with the text, so nothing flickers. */
export const decorations = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) =>
    effects.find((effect) => effect.is(replaced))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export async function decorate(view: EditorView, client: Client): Promise<void> {
  const text = view.state.doc;
  if (text.length > MAX_DECORATED_LENGTH) return;
  const [tokens, hints] = await Promise.all([
    client.ask("textDocument/semanticTokens/full", {}),
    client.ask("textDocument/inlayHint", { range: rangeOf(text, { from: 0, to: text.length }) }),
  ]);
  if (view.state.doc !== text) return;
  const inlays = (hints ?? []).map(({ position, label }) => {
    const words = typeof label === "string" ? label : label.map((part) => part.value).join("");
    return Decoration.widget({ widget: new Inlay(words), side: 1 }).range(offsetOf(text, position));
  });
  const names = colours(text, tokens?.data ?? [], client.tokenTypes);
  view.dispatch({ effects: replaced.of(Decoration.set([...names, ...inlays], true)) });
}

/** Each token is five numbers, and its place is relative to the token before. */
function colours(text: Text, data: number[], types: string[]): Range<Decoration>[] {
  const marks: Range<Decoration>[] = [];
  let [line, character] = [0, 0];
  for (let at = 0; at < data.length; at += 5) {
    const [down = 0, right = 0, length = 0, index = 0] = data.slice(at, at + 4);
    [line, character] = [line + down, down > 0 ? right : character + right];
    const from = offsetOf(text, { line, character });
    const to = offsetOf(text, { line, character: character + length });
    const type = types[index] ?? "";
    if (from < to && COLOURED.has(type))
      marks.push(Decoration.mark({ class: `t-${type}` }).range(from, to));
  }
  return marks;
}

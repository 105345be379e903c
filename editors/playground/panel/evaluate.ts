// The line that evaluates expressions, with the results above it and a history on the arrow keys.

import type { EditorView } from "@codemirror/view";
import type { Position } from "vscode-languageserver-protocol";
import { forPlayground } from "../../common/wording.ts";
import type { Client } from "../client.ts";
import { byId, element, fill, messageOf, prose } from "../dom.ts";
import { code } from "../editor/language.ts";
import { cursorOf } from "../editor/positions.ts";

const MAX_RESULTS = 20;
const MAX_SHOWN = 20_000;

export function connectEvaluation(client: Client, view: EditorView): void {
  const input = byId("expression", HTMLInputElement);
  const history: string[] = [];
  let place = 0;
  byId("evaluate").onsubmit = (event): void => {
    event.preventDefault();
    if (input.value.trim() === "") return;
    place = history.push(input.value);
    void evaluate(client, input.value, cursorOf(view));
    input.value = "";
  };
  input.onkeydown = (event): void => {
    if (event.key === "Escape") view.focus();
    if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
    event.preventDefault();
    place = Math.max(0, Math.min(history.length, place + (event.key === "ArrowUp" ? -1 : 1)));
    input.value = history[place] ?? "";
  };
}

/** The local variables at `position` are in scope. */
export async function evaluate(
  client: Client,
  expression: string,
  position: Position,
): Promise<void> {
  const log = byId("results");
  const question = element("code.term.faint", `› ${shortened(expression)}`);
  const entry = element("div", question, element("span.faint", "…"));
  log.append(entry);
  if (log.childElementCount > MAX_RESULTS) log.firstElementChild?.remove();

  const answer = await client
    .request("piforall/evaluate", { expression, position })
    .catch((error: unknown) => ({ results: [], errors: [messageOf(error)] }));
  fill(
    entry,
    question,
    ...(answer?.results ?? []).map(({ text }) => code(shortened(text))),
    ...(answer?.errors ?? []).map((error) => element("span.failure", prose(forPlayground(error)))),
  );
  entry.scrollIntoView({ block: "nearest" });
}

function shortened(text: string): string {
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)} …` : text;
}

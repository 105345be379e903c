// The kernel's derivation for the definition at the cursor, as a tree that folds.

import type { Derivation, Judgement, Rule } from "../../common/protocol.ts";
import { forPlayground } from "../../common/wording.ts";
import { byId, element, fill, prose } from "../dom.ts";
import { code } from "../editor/language.ts";

/** How many forks of the tree are unfolded at first. A chain of single premises is no fork. */
const OPEN_FORKS = 2;

/** What is on show. Drawing it again would undo the user's folding. */
let drawn = "";

export function showDerivation(answer: Derivation | { error: string } | null): void {
  const wanted = JSON.stringify(answer && { ...answer, range: null });
  if (wanted === drawn) return;
  drawn = wanted;
  const page = byId("derivation-page");
  if (!answer || "error" in answer) {
    const why = answer?.error ?? "Put the cursor in a definition to see why it checks.";
    return fill(page, element("h3", "Derivation"), element("p.faint", prose(forPlayground(why))));
  }
  const title = element(
    "p.faint",
    prose(`Why \`${answer.name}\` checks. Point at a rule to see what it says.`),
  );
  fill(
    page,
    element("section", element("h3", "Derivation"), title),
    node(answer.derivation, answer.rules, 0),
  );
}

function node(judgement: Judgement, rules: Derivation["rules"], forks: number): HTMLElement {
  const { context, premises, cut, rule } = judgement;
  const adds = element("code.term.faint", context.join(", ") + (context.length > 0 ? " ⊢ " : "⊢ "));
  const line = [element("span", adds, code(judgement.judgement)), ruleName(rule, rules[rule])];
  if (premises.length === 0 && !cut) return element("div.judgement", ...line);

  const below = element("div.premises");
  const details = element("details", element("summary.judgement", ...line), below);
  // Only what has been unfolded is built.
  const build = (): void => {
    if (below.hasChildNodes()) return;
    const rest = cut && element("div.judgement.faint", prose("… `piforall derive` shows more"));
    fill(
      below,
      ...premises.map((premise) => node(premise, rules, forks + Number(premises.length > 1))),
      rest,
    );
  };
  details.ontoggle = build;
  details.open = forks < OPEN_FORKS;
  if (details.open) build();
  return details;
}

function ruleName(name: string, rule: Rule | undefined): HTMLElement {
  const label = element("span.rule", name);
  if (!rule) return label;
  let tip: HTMLElement | undefined;
  const hide = (): void => tip?.remove();
  const show = (): void => {
    tip ??= statement(name, rule);
    label.after(tip);
    const { top, bottom, right } = label.getBoundingClientRect();
    const fits = bottom + tip.offsetHeight + 12 < innerHeight;
    tip.style.top = `${fits ? bottom + 6 : top - tip.offsetHeight - 6}px`;
    tip.style.left = `${Math.max(8, right - tip.offsetWidth)}px`;
  };
  Object.assign(label, {
    tabIndex: 0,
    onmouseenter: show,
    onfocus: show,
    onmouseleave: hide,
    onblur: hide,
  });
  // A tap asks for the statement, and should not fold the tree as well.
  label.onclick = (event): void => event.preventDefault();
  return label;
}

function statement(name: string, { premises, conclusion, meaning }: Rule): HTMLElement {
  const inference = element(
    "div.inference",
    element("div", ...premises.map(code)),
    code(conclusion),
  );
  const tip = element(
    "div.statement",
    element("h3", name),
    inference,
    element("p.faint", prose(meaning)),
  );
  tip.role = "tooltip";
  return tip;
}

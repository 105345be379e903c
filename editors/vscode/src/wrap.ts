// Breaking a long term into lines, since a row of a tree view is cut off and never wrapped.

/** An extension is not told how wide its view is. This many characters fit a laptop's panel. */
export const WIDTH = 60;

/** The lines, which give the text again when they are joined with spaces. */
export function wrap(text: string): string[] {
  const lines: string[] = [];
  let rest = text.replace(/\s+/g, " ").trim();
  while (rest.length > WIDTH) {
    const at = bestBreak(rest);
    if (at === undefined) break;
    lines.push(rest.slice(0, at));
    rest = rest.slice(at + 1);
  }
  return [...lines, rest];
}

/**
 * Of the spaces that leave a line that fits and is not very short, the last of those inside the
 * fewest brackets, and before an operator if it can be. Without any, the first space after them.
 */
function bestBreak(text: string): number | undefined {
  let best: { at: number; cost: number } | undefined;
  let depth = 0;
  for (let at = 0; at < text.length && (at <= WIDTH || !best); at++) {
    const character = text.charAt(at);
    if ("([{".includes(character)) depth++;
    if (")]}".includes(character)) depth--;
    if (character !== " ") continue;
    const isBeforeOperator = /^(=|->|:) /.test(text.slice(at + 1, at + 4));
    const cost = at < WIDTH / 3 ? Infinity : 2 * depth + (isBeforeOperator ? 0 : 1);
    if (!best || cost <= best.cost) best = { at, cost };
  }
  return best?.at;
}

// Holes in a piece of text, for the moments when an editor cannot wait for the server.

/** As a whole word: `TRUSTME'` is an ordinary name. */
const HOLE = /(?<![\p{L}\p{M}\p{N}_'])(TRUSTME|PRINTME)(?![\p{L}\p{M}\p{N}_'])/u;

/** Where the first hole of a piece of pi-forall is. */
export function firstHole(text: string): { from: number; to: number } | undefined {
  const found = HOLE.exec(text);
  return found ? { from: found.index, to: found.index + found[0].length } : undefined;
}

/** Whether the text is a hole of either language, and nothing more. */
export function isHole(text: string): boolean {
  return ["TRUSTME", "PRINTME", "TODO"].includes(text);
}

// The manual's tutorial as a program, so that the two cannot drift apart.

const WIDTH = 78;

/** Keeps the `pi` blocks. The prose, transcripts and unfinished attempts become comments. */
export function literate(markdown: string): string {
  const parts = markdown.replace(/\r/g, "").split(/^```(.*)\n([^]*?)\n```$/m);
  const blocks: string[] = [];
  for (let at = 0; at < parts.length; at += 3) {
    const [prose = "", kind, block] = parts.slice(at, at + 3);
    blocks.push(
      ...prose
        .split(/\n{2,}/)
        .filter((text) => text.trim() !== "")
        .map(paragraph),
    );
    if (block !== undefined)
      blocks.push(kind === "pi" ? block : commented(transcript(block), "--     "));
  }
  return `${blocks.join("\n\n")}\n`;
}

/** Says where in the page to find what a command shows. */
function transcript(block: string): string[] {
  return block
    .replace(/^\$ piforall eval \w+\.pi '(.*)'$/gm, "Evaluate: $1")
    .replace(/^\$ piforall derive \w+\.pi (\w+)$/gm, "The tab Derivation, with the cursor in $1:")
    .replace(/^\$ (.*)$/gm, "In a terminal: $1")
    .split("\n");
}

function paragraph(markdown: string): string {
  const text = markdown.trim().replace(/\[([^\]]+)\]\([\w./#-]+\)/g, "$1");
  if (text.startsWith("#")) return `-- ${text.replace(/^#+ /, "")} `.padEnd(WIDTH, "-");
  if (/^[-|]/.test(text)) return commented(text.split("\n"), "-- ");
  const lines = text
    .replace(/\s+/g, " ")
    .match(new RegExp(`\\S.{0,${WIDTH - 4}}(?= |$)|\\S+`, "g"));
  return commented(lines ?? [], "-- ");
}

function commented(lines: string[], prefix: string): string {
  return lines.map((line) => (prefix + line).trimEnd()).join("\n");
}

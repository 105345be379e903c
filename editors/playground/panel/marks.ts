// The marks of a homework sheet, as `piforall grade` gives them.

import type { LibraryFile, Mark } from "../../common/protocol.ts";
import { forPlayground } from "../../common/wording.ts";
import { button, byId, element, fill, prose } from "../dom.ts";
import type { Program } from "../storage/program.ts";

const TONES: Partial<Record<string, string>> = { solved: "good", open: "hole", partial: "warning" };

/** The sheet that a program answers: the one that it is headed like, or else named like. */
export function sheetOf({ name, text }: Program, library: LibraryFile[]): string | undefined {
  const header = /^module\s+(\S+)/m.exec(text)?.[1] ?? "";
  const sheet = (file: string): LibraryFile | undefined =>
    library.find(({ path }) => path === `homework/${file}`);
  return (sheet(`${header}.pi`) ?? sheet(name))?.text;
}

export function showMarks(marks: Mark[], errors: string[], goTo: (name: string) => void): void {
  const solved = marks.filter(({ status }) => status === "solved").length;
  byId("score").textContent = marks.length > 0 ? `${solved}/${marks.length}` : "";
  const bar = Object.assign(element("progress"), {
    max: marks.length || 1,
    value: solved,
    ariaLabel: "Solved",
  });
  const rows = marks.map(({ name, status, reason }) =>
    button(
      `row.${TONES[status] ?? "error"}`,
      () => goTo(name),
      element("b", name),
      element("small.verdict", status),
      reason !== "" && prose(reason),
    ),
  );
  const advice =
    "These are the marks of `piforall grade`. Your teacher may also have tests that you do not see.";
  fill(
    byId("marks-page"),
    marks.length > 0 && element("h3", `${solved} of ${marks.length} solved`),
    bar,
    ...rows,
    ...[...errors, advice].map((words) => element("p.faint", prose(forPlayground(words)))),
  );
}

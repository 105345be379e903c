// Versions of a page: starting afresh, taking a correction, and saying which version is open.

import type { Page } from "../../common/course.ts";
import type { Desk } from "../desk.ts";
import { button, count } from "../dom.ts";
import { tell, warn, withdraw } from "../notices.ts";
import { carryOver } from "./correction.ts";
import { isCorrected } from "./work.ts";

const KEPT = "Your earlier version is in the menu.";

export function startAfresh(desk: Desk, page: Page): void {
  desk.markPlace();
  desk.open({ ...desk.current, name: page.name, text: page.text });
  tell("program", `This is a fresh copy, which counts once you edit it. ${KEPT}`);
}

function takeCorrection(desk: Desk, page: Page): void {
  const earlier = desk.current;
  const { text, clashes, hinted } = carryOver(earlier.text, earlier.base?.text ?? "", page.text);
  desk.addVersion(page, text);
  const hints =
    hinted.length > 0
      ? `The given part of ${hinted.join(", ")} has changed, which Start afresh shows. `
      : "";
  if (clashes === 0) return tell("program", `Your answers were carried over. ${hints}${KEPT}`);
  warn(
    "program",
    `In ${count(clashes, "place")} you had changed what was corrected, and the new text is used.`,
    button("action", () => desk.openDraft(earlier), "Open your earlier version"),
  );
}

/** Says if the page that has been opened is corrected, or the student's work on it is elsewhere. */
export function tellOfVersion(desk: Desk): void {
  const { current, page, work } = desk;
  withdraw("corrections");
  const namesake = desk.course.pages.find(({ name }) => name === current.name);
  const newest = namesake ? work.draftOf(namesake) : undefined;
  if (newest && (current.carried ?? (page && newest.id !== current.id))) {
    const words = current.carried
      ? `This came by a link. You also have a draft of ${current.name}.`
      : "This is an earlier version. If you edit it, it counts in place of the latest.";
    const resume = button("action", () => desk.openDraft(newest), "Open your draft");
    tell("program", words, resume);
  } else if (page && isCorrected(current, page)) {
    const take = button("action", () => takeCorrection(desk, page), "Take the correction");
    warn("program", "This page has been corrected since you began it.", take);
  }
}

/** Says which other pages have been corrected. */
export function tellOfCorrections(desk: Desk): void {
  const pages = desk.work.corrected().filter((page) => page !== desk.page);
  const [first] = pages;
  if (!first) return;
  const titles = pages.map(({ title }) => title).join("; ");
  const open = button("action", () => desk.openPage(first), `Go to ${first.name}`);
  warn("corrections", `Corrected since you began: ${titles}.`, open);
}

// What comes in and goes out: files, courses, downloaded work and links.

import { fileName, stemOf } from "../common/stored.ts";
import type { Courses } from "./course/courses.ts";
import { tellOfCorrections } from "./course/versions.ts";
import type { Desk } from "./desk.ts";
import { byId, count, element, messageOf } from "./dom.ts";
import { tell, warn } from "./notices.ts";
import { PAGE_LINK } from "./prose/markdown.ts";
import { fromArchive, toArchive } from "./storage/archive.ts";
import type { Draft } from "./storage/drafts.ts";
import { bytesOf, download, textOf } from "./storage/files.ts";
import { fromFragment, isLink, toFragment } from "./storage/link.ts";
import { programOf, type Program } from "./storage/program.ts";

/** `toShare` gives the current program, with all that it needs elsewhere. */
export function connectToolbar(
  desk: Desk,
  courses: Courses,
  toShare: () => Promise<Program>,
): void {
  const picker = byId("files", HTMLInputElement);
  byId("open").onclick = (): void => picker.click();
  picker.onchange = (): void => {
    void openFiles(desk, courses, [...(picker.files ?? [])]);
    picker.value = "";
  };
  // Left alone, the editor would paste a dropped file into the text, and the browser would go to it.
  addEventListener("dragover", (event) => {
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
  });
  const drop = (event: DragEvent): void => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    void openFiles(desk, courses, [...event.dataTransfer.files]);
  };
  addEventListener("drop", drop, { capture: true });

  byId("download").onclick = (): void => {
    download(desk.current.name, desk.current.text);
    noteDownload(desk, [desk.current]);
  };
  byId("share").onclick = (): void => void share(toShare);
  addEventListener("hashchange", () => void followLink(desk, location.hash));
  // Going back from a link. The entry of a link that is being followed has no state yet.
  addEventListener("popstate", ({ state }) => {
    if (state) desk.resume();
  });
}

async function openFiles(desk: Desk, courses: Courses, files: File[]): Promise<void> {
  const isCourse = ({ name }: File): number => Number(/\.json$/i.test(name));
  const refusals: string[] = [];
  // The course comes first, so that the other files are kept with it.
  for (const file of files.sort((a, b) => isCourse(b) - isCourse(a))) {
    try {
      if (isCourse(file)) {
        await courses.open(file.name, await textOf(file));
        enterCourse(desk, courses);
      } else if (/\.zip$/i.test(file.name)) restoreWork(desk, file.name, await bytesOf(file));
      else openProgram(desk, file.name, await textOf(file));
    } catch (error) {
      refusals.push(messageOf(error));
    }
  }
  if (refusals.length > 0) warn("files", refusals.join(" "));
}

function openProgram(desk: Desk, name: string, text: string): void {
  // A browser saves a second `Sheet.pi` as `Sheet (1).pi`, and `Sheet.pi.md` as `Sheet.pi (1).md`.
  const program = programOf(name.replace(/ ?\(\d+\)(?=\.)/g, ""), text);
  const sheet = desk.course.pages.find((it) => it.kind === "sheet" && it.name === program.name);
  const draft = sheet && desk.work.draftOf(sheet);
  if (draft && sheet.text === program.text) {
    desk.openDraft(draft);
    return tell("files", `${name} has no answers in it, so this is your own draft.`);
  }
  desk.create(program);
  if (draft) tell("files", `${name} now counts in place of your draft, which is in the menu.`);
}

export function enterCourse(desk: Desk, courses: Courses): void {
  desk.course = courses.current;
  desk.start();
  tellOfCorrections(desk);
}

export function downloadWork(desk: Desk, drafts = desk.work.drafts, id = desk.course.id): void {
  // What is marked under a sheet's name is the student's own version, and not one from a link.
  const ordered = drafts.toSorted((a, b) => Number(!!a.carried) - Number(!!b.carried));
  download(`${stemOf(fileName(id || "piforall"))}-work.zip`, toArchive(ordered));
  noteDownload(desk, drafts);
}

function noteDownload(desk: Desk, drafts: Draft[]): void {
  for (const draft of drafts) desk.drafts.addNote(draft, { downloaded: draft.modified });
  desk.watcher.saved();
}

function restoreWork(desk: Desk, name: string, bytes: Uint8Array): void {
  const work = fromArchive(name, bytes);
  const added = desk.drafts.restore(work);
  desk.askToPersist();
  desk.start();
  tellOfCorrections(desk);
  const other = work.find(({ course }) => desk.work.elsewhere.has(course));
  const words = [
    added > 0 ? `Restored ${count(added, "draft")}.` : `All of ${name} was here already.`,
    other
      ? `To see the work on “${other.course}”, open that course.`
      : "Where this browser has newer work, that counts, and the menu has both.",
  ];
  tell("files", words.join(" "));
  if (desk.drafts.anyUnsaved)
    warn("storage", "Not saved: this browser's storage is full or blocked.");
}

export async function followLink(desk: Desk, fragment: string): Promise<void> {
  const { pages } = desk.course;
  try {
    if (fragment.startsWith(PAGE_LINK)) {
      const name = new URLSearchParams(fragment.slice(1)).get("page");
      const page = pages.find((page) => page.name === name);
      if (!page) throw new Error(`This course has no page ${name ?? ""}.`);
      desk.openPage(page);
    } else if (isLink(fragment)) {
      const program = await fromFragment(fragment);
      // A link to a page as it was handed out leads to the recipient's own work on it.
      const page = pages.find(({ name, text }) => name === program.name && text === program.text);
      const { carried = { given: [], own: [] }, ...alone } = program;
      if (page && carried.own.length === 0) desk.openPage(page, alone);
      else desk.open({ ...alone, carried });
    }
  } catch (error) {
    warn("link", messageOf(error));
  }
}

async function share(toShare: () => Promise<Program>): Promise<void> {
  const field = Object.assign(element("input"), { readOnly: true, ariaLabel: "Link" });
  try {
    field.value = new URL(await toFragment(await toShare()), location.href).href;
  } catch (error) {
    return warn("link", messageOf(error));
  }
  try {
    await navigator.clipboard.writeText(field.value);
    tell("link", "Link copied.", field);
  } catch {
    tell("link", "Copy this link:", field);
    field.select();
  }
}

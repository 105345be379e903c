// The menu of programs: the user's drafts, and all that comes with piforall.

import type { LibraryFile } from "../common/protocol.ts";
import type { Desk } from "./desk.ts";
import { button, byId, count, element, fill, type Child } from "./dom.ts";
import type { Draft, Unreadable } from "./storage/drafts.ts";
import { download } from "./storage/files.ts";
import { fileName, programOf, type Program } from "./storage/program.ts";

/** Each heading of the menu, with its folder below `pi/`. */
const SHELVES = { Homework: "homework/", Examples: "examples/", Library: "", Tartlet: "tartlet/" };

export function libraryProgram({ path, text }: LibraryFile): Program {
  return programOf(path.slice(path.lastIndexOf("/") + 1), text);
}

export function showMenu(desk: Desk, start: Program[], library: LibraryFile[]): void {
  const dialog = byId("menu", HTMLDialogElement);
  const refresh = (): void => showMenu(desk, start, library);
  const closing = (act: () => void) => (): void => {
    dialog.close();
    act();
  };

  const shelf = (title: string, programs: Program[]): HTMLElement => {
    const items = programs.map((program) =>
      element(
        "li",
        button(
          "entry",
          closing(() => desk.open(program)),
          titleOf(program.name),
        ),
      ),
    );
    return element("section", element("h3", title), element("ul", ...items));
  };
  const inFolder = (folder: string): Program[] =>
    library.filter(({ path }) => path.replace(/[^/]*$/, "") === folder).map(libraryProgram);

  const draftItem = (draft: Draft): HTMLElement => {
    const when = new Date(draft.modified).toLocaleString([], {
      dateStyle: "medium",
      timeStyle: "short",
    });
    const about = element(
      "small",
      `${count(draft.text.trimEnd().split("\n").length, "line")}, ${when}`,
    );
    const entry = button(
      "entry",
      closing(() => desk.openDraft(draft)),
      draft.name,
      about,
    );
    if (draft.id === desk.current.id) entry.ariaCurrent = "true";
    const rename = (): void => {
      const name = prompt("The draft's new name:", draft.name);
      if (!name) return;
      Object.assign(draft, { name: fileName(name), importable: true });
      desk.openDraft(draft);
      desk.edit({});
      refresh();
    };
    const remove = (): void => {
      if (!confirm(`Delete the draft ${draft.name}? This cannot be undone.`)) return;
      const isCurrent = draft.id === desk.current.id;
      desk.drafts.delete(draft);
      if (isCurrent && start[0]) desk.open(start[0]);
      refresh();
    };
    return element(
      "li",
      entry,
      button("quiet", rename, "Rename"),
      button("quiet", remove, "Delete"),
    );
  };
  const unreadableItem = ({ id, stored }: Unreadable): HTMLElement => {
    const save = button("quiet", () => download(`draft-${id}.json`, stored), "Download");
    return element(
      "li",
      element("span.entry.faint", "A draft that this version cannot read"),
      save,
    );
  };
  const starter = (label: string, name: string, text: string): HTMLElement =>
    button(
      "action",
      closing(() => desk.create(programOf(name, text))),
      label,
    );

  const { drafts, unreadable } = desk.drafts.list();
  const module = unusedName(drafts);
  const own: Child[] = [
    element("h3", "Your drafts"),
    element("ul", ...drafts.map(draftItem), ...unreadable.map(unreadableItem)),
    element(
      "div",
      starter("New pi-forall file", `${module}.pi`, `module ${module} where\n\n`),
      starter("New Tartlet file", `${module}.tartlet`, ""),
    ),
  ];
  fill(
    byId("menu-items"),
    element("section.drafts", ...own),
    shelf("Start here", start),
    ...Object.entries(SHELVES).map(([title, folder]) => shelf(title, inFolder(folder))),
  );
  if (!dialog.open) dialog.showModal();
}

/** `Sheet1Church.pi` is "Sheet 1: Church". */
function titleOf(name: string): string {
  return name
    .replace("Tour.pi", "Tutorial")
    .replace(/\.\w+$/, "")
    .replace(/(?<=[a-z])[A-Z]/g, (initial) => ` ${initial.toLowerCase()}`)
    .replace(/^Sheet(\d+)/, "Sheet $1: ");
}

function unusedName(drafts: Draft[]): string {
  const taken = new Set(drafts.map(({ name }) => name.replace(/\.\w+$/, "")));
  let name = "Scratch";
  for (let number = 2; taken.has(name); number++) name = `Scratch${number}`;
  return name;
}

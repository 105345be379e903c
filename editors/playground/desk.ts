// Which program is open, and keeping it safe. A program becomes a draft at its first edit, under
// an id of its own, so opening an example or a link never touches an existing draft.

import { button, byId } from "./dom.ts";
import { tell, warn, withdraw } from "./notices.ts";
import { Drafts, newDraft, type Draft } from "./storage/drafts.ts";
import { programIn, type Program } from "./storage/program.ts";

export class Desk {
  readonly drafts = new Drafts(() => localStorage);
  current: Draft;
  /** Whether the current program is still just as the menu or a link gave it. */
  private isUntouched = true;

  /** `show` is called whenever another program is opened. */
  constructor(
    first: Program,
    private readonly show: (program: Program) => void,
  ) {
    this.current = newDraft(first, false);
    addEventListener("beforeunload", (event) => {
      if (this.drafts.anyUnsaved) event.preventDefault();
    });
  }

  /** Opens what this tab had before a reload, else the newest draft, else the first program. */
  resume(): void {
    const { id, program } = { ...(history.state as { id?: string; program?: object } | null) };
    const untouched = programIn({ ...program });
    const { drafts } = this.drafts.list();
    const draft = drafts.find((draft) => draft.id === id) ?? drafts[0];
    if (draft && !untouched) this.openDraft(draft);
    else this.open(untouched ?? this.current);
  }

  open(program: Program): void {
    this.take(newDraft(program, false), true);
    const earlier = this.drafts.list().drafts.find(({ name }) => name === program.name);
    if (earlier && earlier.text !== program.text) {
      const resume = button("action", () => this.openDraft(earlier), "Open your draft");
      tell("program", `This is a fresh copy. You also have a draft of ${program.name}.`, resume);
    }
  }

  openDraft(draft: Draft): void {
    this.take(draft, false);
  }

  /** Opens a file of the user's own, which other drafts can import. */
  create(program: Program): void {
    this.take(newDraft(program, true), false);
    this.save();
  }

  /** Gives a way back to the current program. */
  bookmark(): () => void {
    const { current, isUntouched } = this;
    return () => this.take(current, isUntouched);
  }

  edit(change: Partial<Program>): void {
    Object.assign(this.current, change);
    // A link that was made before this edit does not have it.
    withdraw("link");
    if (change.text !== undefined || change.name !== undefined) this.isUntouched = false;
    if (this.isUntouched) this.remember();
    else this.save();
  }

  /** The drafts that the current program can import. Of two with one name, the newer comes last. */
  modules(): Draft[] {
    const { drafts } = this.drafts.list();
    return drafts
      .filter(({ importable, name }) => importable && name !== this.current.name)
      .reverse();
  }

  private take(draft: Draft, isUntouched: boolean): void {
    withdraw("program");
    withdraw("link");
    this.current = draft;
    this.isUntouched = isUntouched;
    this.remember();
    this.show(draft);
  }

  private save(): void {
    const saved = this.drafts.save(this.current);
    if (saved === "forked") {
      tell("program", "Another tab has changed this draft, so your edits here are kept as a copy.");
    }
    if (saved === "refused") {
      const download = button("action", () => byId("download").click(), "Download");
      warn("storage", "Not saved: this browser's storage is full or blocked.", download);
    } else if (!this.drafts.anyUnsaved) {
      withdraw("storage");
    }
    if ((history.state as { id?: string } | null)?.id !== this.current.id) this.remember();
  }

  /** The history's state belongs to this tab, and survives a reload. A link has done its job. */
  private remember(): void {
    const state = this.isUntouched ? { program: this.current } : { id: this.current.id };
    history.replaceState(state, "", location.pathname + location.search);
  }
}

// Drafts, kept in the browser's local storage.
//
// Version 1 gives each draft a key, `piforall.draft.ID`, whose value is a JSON object: the fields
// of a `Program`, with `version`, `modified` and `importable`. There is no index for two tabs to
// fight over, and a tab only ever replaces the very value that it read.

import { fieldsOf, programIn, type Program } from "./program.ts";

const PREFIX = "piforall.draft.";
const VERSION = 1;

export interface Draft extends Program {
  id: string;
  /** In milliseconds since 1970. */
  modified: number;
  /** Whether other drafts can import it. A changed copy of `Nat.pi` must not break the examples. */
  importable: boolean;
  /** The stored value that this draft was read from, or last written as. */
  stored: string | null;
}

/** A value that a newer release wrote, or that is damaged. It is left as it is. */
export interface Unreadable {
  id: string;
  stored: string;
}

/** `forked`: another tab had changed the draft, so this one went on under a new id. */
export type Saved = "stored" | "forked" | "refused";

export type Store = Pick<Storage, "getItem" | "setItem" | "removeItem" | "key" | "length">;

export function newDraft(program: Program, importable: boolean): Draft {
  return { ...program, id: newId(), modified: Date.now(), importable, stored: null };
}

function newId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(2)), (n) => n.toString(36)).join("");
}

export class Drafts {
  /** What the store refused. It lasts as long as the page. */
  private readonly unsaved = new Map<string, Draft>();

  /** `store` is a function because merely naming `localStorage` throws where it is blocked. */
  constructor(private readonly store: () => Store) {}

  get anyUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  /** The readable drafts come newest first. */
  list(): { drafts: Draft[]; unreadable: Unreadable[] } {
    const drafts = [...this.unsaved.values()];
    const unreadable: Unreadable[] = [];
    for (const [id, stored] of this.entries()) {
      if (this.unsaved.get(id)?.stored === stored) continue;
      const fields = fieldsOf(stored);
      const program = fields.version === VERSION ? programIn(fields) : undefined;
      const modified = typeof fields.modified === "number" ? fields.modified : 0;
      const importable = fields.importable === true;
      if (program) drafts.push({ ...program, id, modified, importable, stored });
      else unreadable.push({ id, stored });
    }
    return { drafts: drafts.sort((a, b) => b.modified - a.modified), unreadable };
  }

  save(draft: Draft): Saved {
    draft.modified = Date.now();
    const { name, text, safe, total, noTypeInType, importable, modified } = draft;
    const program = { name, text, safe, total, noTypeInType };
    const fields = { version: VERSION, ...program, importable, modified };
    this.forget(draft);
    try {
      const current = this.store().getItem(PREFIX + draft.id);
      const forked = current !== null && current !== draft.stored;
      if (forked) Object.assign(draft, { id: newId(), stored: null });
      const value = JSON.stringify(fields);
      this.store().setItem(PREFIX + draft.id, value);
      draft.stored = value;
      return forked ? "forked" : "stored";
    } catch {
      this.unsaved.set(draft.id, draft);
      return "refused";
    }
  }

  /** Deletes the draft as it was seen. What another tab has made of it since then stays. */
  delete(draft: Draft): void {
    this.forget(draft);
    if (draft.stored !== null && this.store().getItem(PREFIX + draft.id) === draft.stored) {
      this.store().removeItem(PREFIX + draft.id);
    }
  }

  private forget(draft: Draft): void {
    if (this.unsaved.get(draft.id) === draft) this.unsaved.delete(draft.id);
    // Another tab's text under the id of an unsaved draft: the two must not hide each other.
    else if (this.unsaved.has(draft.id)) Object.assign(draft, { id: newId(), stored: null });
  }

  private entries(): [id: string, stored: string][] {
    try {
      const store = this.store();
      return Array.from({ length: store.length }, (_, index) => store.key(index) ?? "")
        .filter((key) => key.startsWith(PREFIX))
        .map((key) => [key.slice(PREFIX.length), store.getItem(key) ?? ""]);
    } catch {
      return [];
    }
  }
}

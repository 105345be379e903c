// Building the page. Strings only ever become text nodes, so a program's text is never markup.

export type Child = Node | string | false | undefined;

/** `element("p.note", "text")` is `<p class="note">text</p>`. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  selector: Tag | `${Tag}.${string}`,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const [tag, ...classes] = selector.split(".");
  const made = document.createElement(tag as Tag);
  if (classes.length > 0) made.classList.add(...classes);
  fill(made, ...children);
  return made;
}

export function button(style: string, act: () => void, ...children: Child[]): HTMLButtonElement {
  const made = element(`button.${style}`, ...children);
  made.type = "button";
  made.addEventListener("click", act);
  return made;
}

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

/** An element of `index.html`. */
export function byId(id: string): HTMLElement;
export function byId<T extends HTMLElement>(id: string, type: new () => T): T;
export function byId(id: string, type: new () => HTMLElement = HTMLElement): HTMLElement {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new Error(`the page has no #${id}`);
}

/** A message of the checker's, in which backquotes mark code. */
export function prose(text: string): HTMLElement {
  const parts = text.split(/`([^`]+)`/, 2000);
  return element("span.prose", ...parts.map((part, at) => (at % 2 ? element("code", part) : part)));
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

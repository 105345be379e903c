// Programs coming in and going out: files and links.

import type { Desk } from "./desk.ts";
import { byId, element, messageOf } from "./dom.ts";
import { tell, warn } from "./notices.ts";
import { download, readProgram } from "./storage/files.ts";
import { fromFragment, isLink, toFragment } from "./storage/link.ts";

export function connectToolbar(desk: Desk): void {
  const picker = byId("files", HTMLInputElement);
  byId("open").onclick = (): void => picker.click();
  picker.onchange = (): void => {
    void openFiles(desk, [...(picker.files ?? [])]);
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
    void openFiles(desk, [...event.dataTransfer.files]);
  };
  addEventListener("drop", drop, { capture: true });

  byId("download").onclick = (): void => download(desk.current.name, desk.current.text);
  byId("share").onclick = (): void => void share(desk);
  addEventListener("hashchange", () => void followLink(desk, location.hash));
}

async function openFiles(desk: Desk, files: File[]): Promise<void> {
  const refusals: string[] = [];
  for (const file of files) {
    try {
      desk.create(await readProgram(file));
    } catch (error) {
      refusals.push(messageOf(error));
    }
  }
  if (refusals.length > 0) warn("program", refusals.join(" "));
}

export async function followLink(desk: Desk, fragment: string): Promise<void> {
  try {
    if (isLink(fragment)) desk.open(await fromFragment(fragment));
  } catch (error) {
    warn("link", messageOf(error));
  }
}

async function share(desk: Desk): Promise<void> {
  const field = Object.assign(element("input"), { readOnly: true, ariaLabel: "Link" });
  try {
    field.value = new URL(await toFragment(desk.current), location.href).href;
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

// The playground's entry: starts the page, then the server.

import tutorial from "../../doc/tutorial.md";
import { webThreads } from "../common/threads.web.ts";
import { byId, messageOf } from "./dom.ts";
import { showMenu } from "./menu.ts";
import { programOf } from "./storage/program.ts";
import "./style/theme.css";
import "./style/page.css";
import "./style/panel.css";
import "./style/editor.css";
import { connectToolbar, followLink } from "./toolbar.ts";
import { literate } from "./tutorial.ts";
import welcomeText from "./Welcome.pi";
import { Workbench } from "./workbench.ts";

/** The names of the server's files. They hold a hash, so that no cache mixes two releases. */
declare const SERVER: { worker: string; wasm: string };

async function compileServer(): Promise<WebAssembly.Module> {
  if (location.protocol === "file:") throw new Error("the page has to come from a web server");
  const response = await fetch(SERVER.wasm);
  if (!response.ok) throw new Error(`${SERVER.wasm} could not be loaded (${response.status})`);
  // Compiling from the stream would need the host to know the type `application/wasm`.
  return WebAssembly.compile(await response.arrayBuffer());
}

const welcome = programOf("Welcome.pi", welcomeText);
const start = [welcome, programOf("Tour.pi", literate(tutorial))];
const workbench = new Workbench(welcome);
const { desk } = workbench;

const fragment = location.hash;
desk.resume();
void followLink(desk, fragment);
connectToolbar(desk);

const connected = compileServer()
  .then((wasm) => workbench.connect(webThreads(SERVER.worker, wasm)))
  .catch((error: unknown) => workbench.failed(messageOf(error)));

if (navigator.userAgent.includes("Mac OS")) {
  for (const key of document.querySelectorAll("kbd.mod")) key.textContent = "⌘";
}

const menu = byId("menu", HTMLDialogElement);
byId("menu-button").onclick = (): void => {
  const isComplete = workbench.library.length > 0;
  showMenu(desk, start, workbench.library);
  void connected.then(() => {
    if (!isComplete && menu.open) showMenu(desk, start, workbench.library);
  });
};
menu.onclick = ({ target }): void => {
  if (target === menu) menu.close();
};

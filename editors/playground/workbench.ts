// The editor and the panel, kept in step with the server.

import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, keymap, type ViewUpdate } from "@codemirror/view";
import type { Diagnostic, Position } from "vscode-languageserver-protocol";
import type { LibraryFile } from "../common/protocol.ts";
import type { Threads } from "../common/supervisor.ts";
import { Client, nameIn } from "./client.ts";
import { Desk } from "./desk.ts";
import { button, byId, fill } from "./dom.ts";
import { actionsAt, assistance } from "./editor/assistance.ts";
import { decorate, decorations, underline } from "./editor/decorations.ts";
import { language } from "./editor/language.ts";
import { cursorOf, goTo, offsetOf, positionOf } from "./editor/positions.ts";
import { editing } from "./editor/setup.ts";
import { tell, warn, withdraw } from "./notices.ts";
import { showDerivation } from "./panel/derivation.ts";
import { connectEvaluation, evaluate } from "./panel/evaluate.ts";
import { showGoal, showHoles, showProblems, showStatus } from "./panel/goal.ts";
import { sheetOf, showMarks } from "./panel/marks.ts";
import { Tabs } from "./panel/tabs.ts";
import { isTartlet, programOf, type Program } from "./storage/program.ts";

/** In ms: how long the cursor rests before it is asked about, and the text before it is marked. */
const REST = { cursor: 30, marks: 250 };

/** With more than this, asking for the holes at each stage of a check would hold the check up. */
const MANY_FINDINGS = 300;

/** The id of each switch, and what it sets. */
const SWITCHES = [
  ["safe", "safe"],
  ["total", "total"],
  ["no-type-in-type", "noTypeInType"],
] as const;

export class Workbench {
  readonly desk: Desk;
  library: LibraryFile[] = [];
  private readonly client: Client;
  private readonly view = new EditorView({ parent: byId("editor") });
  private readonly tabs = new Tabs(() => this.soon("cursor"));
  private readonly timers: Partial<Record<keyof typeof REST, number>> = {};
  private diagnostics: Diagnostic[] = [];

  constructor(first: Program) {
    this.desk = new Desk(first, (program) => this.show(program));
    this.client = new Client({
      found: (diagnostics, checking) => this.found(diagnostics, checking),
      failed: (message) => this.failed(message),
    });
    connectEvaluation(this.client, this.view);
    for (const [id, flag] of SWITCHES) {
      const input = byId(id, HTMLInputElement);
      input.onchange = (): void => {
        this.desk.edit({ [flag]: input.checked });
        this.check();
      };
    }
  }

  /** Until the server has started, and even if it never does, the text can be edited and saved. */
  async connect(threads: Threads): Promise<void> {
    await this.client.start(threads);
    this.library = await this.client.request("piforall/library", {});
    this.check();
  }

  failed(message: string): void {
    warn("checker", `Nothing is being checked: ${message}. Reload the page to try again.`);
    Object.assign(byId("status"), { className: "error", textContent: "Not checked" });
  }

  private show(program: Program): void {
    const { name, text } = program;
    byId("name").textContent = name;
    document.title = `${name} · piforall`;
    for (const [id, flag] of SWITCHES) {
      Object.assign(byId(id), { checked: program[flag], disabled: isTartlet(name) });
    }
    this.tabs.offer("derivation", !isTartlet(name));
    for (const id of ["problems", "holes", "results", "score", "marks-page"]) fill(byId(id));
    showGoal(null, []);
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions(name) }));
    this.view.dispatch({ effects: EditorView.scrollIntoView(0, { y: "start", yMargin: 20 }) });
    if (!matchMedia("(pointer: coarse)").matches) this.view.focus();
    this.check();
  }

  private extensions(name: string): Extension {
    const keys = keymap.of([
      { key: "F8", run: () => this.step(1), shift: () => this.step(-1), preventDefault: true },
      { key: "F12", run: () => (void this.goToDefinition(), true) },
      { key: "Mod-Enter", run: () => this.evaluateSelection() },
      { key: "Mod-s", run: () => (byId("download").click(), true) },
    ]);
    const listener = EditorView.updateListener.of((update) => this.updated(update));
    return [
      keys,
      assistance(this.client),
      editing,
      language(isTartlet(name)),
      decorations,
      listener,
    ];
  }

  private check(): void {
    if (!this.client.isReady) return;
    showStatus([], true);
    const modules = this.desk.modules();
    this.client.open({ ...this.desk.current, text: this.view.state.doc.toString() }, modules);
    // As for the command, a file of one's own comes first. Here no folder keeps it from the sheets.
    const hider = modules.find(({ name }) => this.library.some(({ path }) => path === name));
    if (!hider) return withdraw("imports");
    const words = `Your draft ${hider.name} is imported in place of the library's.`;
    tell("imports", `${words} If that breaks this file, rename the draft.`);
  }

  private updated({ docChanged, selectionSet, state }: ViewUpdate): void {
    if (docChanged) {
      const text = state.doc.toString();
      this.client.change(text);
      this.desk.edit({ text });
      byId("status").className = "busy";
    } else if (selectionSet) {
      this.soon("cursor");
    }
  }

  private found(diagnostics: Diagnostic[], checking: boolean): void {
    this.diagnostics = diagnostics;
    underline(this.view, diagnostics);
    showProblems(diagnostics, (at) => goTo(this.view, at));
    showStatus(diagnostics, checking);
    if (checking && diagnostics.length > MANY_FINDINGS) return;
    void decorate(this.view, this.client);
    void this.client.ask("piforall/holes", {}).then((holes) => {
      if (holes !== undefined) showHoles(holes ?? [], (at) => goTo(this.view, at));
    });
    this.soon("cursor");
    this.tabs.offer("marks", sheetOf(this.desk.current, this.library) !== undefined);
    if (!checking) this.soon("marks");
  }

  private soon(what: keyof typeof REST): void {
    clearTimeout(this.timers[what]);
    const { version } = this.client;
    const run = (): void => {
      if (version === this.client.version)
        void (what === "cursor" ? this.followCursor() : this.mark());
    };
    this.timers[what] = window.setTimeout(run, REST[what]);
  }

  private async followCursor(): Promise<void> {
    const { view, client } = this;
    const { doc, selection } = view.state;
    const position = positionOf(doc, selection.main.from);
    const hasMoved = (): boolean => view.state.doc !== doc || !view.state.selection.eq(selection);
    if (this.tabs.current === "goal") {
      const [goal, actions] = await Promise.all([
        client.ask("piforall/goal", { position }),
        actionsAt(view, client),
      ]);
      if (!hasMoved()) showGoal(goal ?? null, actions);
    } else if (this.tabs.current === "derivation") {
      const derivation = await client.ask("piforall/derivation", { position });
      if (!hasMoved()) showDerivation(derivation ?? null);
    }
  }

  private async mark(): Promise<void> {
    const template = sheetOf(this.desk.current, this.library);
    const answer = template && (await this.client.ask("piforall/marks", { template }));
    if (answer) showMarks(answer.marks, answer.errors, (name) => void this.goToExercise(name));
  }

  private async goToExercise(name: string): Promise<void> {
    const symbols = await this.client.ask("textDocument/documentSymbol", {});
    const range = symbols?.find((symbol) => symbol.name === name)?.range;
    if (!range) return;
    const inside = ({ line }: Position): boolean =>
      range.start.line <= line && line <= range.end.line;
    goTo(this.view, this.diagnostics.map((found) => found.range.start).find(inside) ?? range.start);
  }

  /** Goes to the next hole or problem, or the one before, and round at the ends. */
  private step(direction: 1 | -1): boolean {
    const { doc, selection } = this.view.state;
    const stops = this.diagnostics.map(({ range }) => offsetOf(doc, range.start));
    stops.sort((a, b) => (a - b) * direction);
    const stop = stops.find((at) => (at - selection.main.from) * direction > 0) ?? stops[0];
    if (stop !== undefined) goTo(this.view, positionOf(doc, stop));
    return true;
  }

  private async goToDefinition(): Promise<void> {
    const { view, client, desk } = this;
    const target = await client.ask("textDocument/definition", { position: cursorOf(view) });
    if (!target) return;
    const name = nameIn(target.uri);
    const builtIn = this.library.find(({ path }) => target.uri === `piforall:/${path}`);
    const draft = desk.modules().findLast((module) => module.name === name);
    if (builtIn ?? (name !== desk.current.name && draft)) {
      const [from, comeBack] = [cursorOf(view), desk.bookmark()];
      const back = button(
        "action",
        () => (comeBack(), goTo(view, from)),
        `Back to ${desk.current.name}`,
      );
      if (builtIn) desk.open(programOf(name, builtIn.text));
      else if (draft) desk.openDraft(draft);
      tell("program", `The definition is in ${name}.`, back);
    }
    goTo(view, target.range.start);
  }

  private evaluateSelection(): boolean {
    const { from, to } = this.view.state.selection.main;
    if (from === to) byId("expression").focus();
    else
      void evaluate(
        this.client,
        this.view.state.sliceDoc(from, to),
        positionOf(this.view.state.doc, from),
      );
    return true;
  }
}

// The supervisor: over the real server as the desktop extension runs it, and over made-up workers
// for the failures that the real one cannot be made to have.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { Worker } from "node:worker_threads";
import type { PublishDiagnosticsParams } from "vscode-languageserver-protocol";
import { CONTENT_MODIFIED, REQUEST_FAILED, type Message } from "../common/protocol.ts";
import { notification } from "../common/session.ts";
import { PATIENCE, Supervisor, type Threads } from "../common/supervisor.ts";
import { nodeThreads } from "../common/threads.node.ts";
import type { FromWorker } from "../common/worker.ts";
import { unpackVsix } from "./support/vsix.ts";
import { eventually } from "./support/waiting.ts";

const extension = join(unpackVsix(), "extension");
const real = nodeThreads(
  join(extension, "worker.node.js"),
  new Uint8Array(readFileSync(join(extension, "piforall.wasm"))),
);

function connect(t: TestContext, threads: Threads) {
  const heard: Message[] = [];
  const server = new Supervisor(threads, (message) => heard.push(message));
  t.after(() => server.stop());
  const ask = (id: number, method: string, params: object) =>
    server.send({ jsonrpc: "2.0", id, method, params });
  const tell = (method: string, params: object) => server.send(notification(method, params));
  ask(0, "initialize", { capabilities: {}, initializationOptions: { status: true } });
  tell("initialized", {});
  let version = 0;
  const uri = (name: string) => `file:///course/${name}.pi`;
  return {
    heard,
    ask,
    tell,
    uri,
    open: (name: string, text: string) =>
      tell("textDocument/didOpen", {
        textDocument: { uri: uri(name), languageId: "piforall", version: ++version, text },
      }),
    change: (name: string, text: string) =>
      tell("textDocument/didChange", {
        textDocument: { uri: uri(name), version: ++version },
        contentChanges: [{ text }],
      }),
    answers: (id: number) => heard.filter((message) => message.id === id),
    problems: (name: string) => () =>
      heard
        .filter(({ method }) => method === "textDocument/publishDiagnostics")
        .map(({ params }) => params as PublishDiagnosticsParams)
        .findLast((params) => params.uri === uri(name))
        ?.diagnostics.map(({ code, range }) => `${String(code)}@${range.start.line + 1}`),
  };
}

function madeUp() {
  const workers: { got: Message[]; say: (news: FromWorker) => void; isAlive: boolean }[] = [];
  const threads: Threads = {
    ...real,
    spawn(say) {
      const worker = { got: [] as Message[], say, isAlive: true };
      workers.push(worker);
      return {
        postMessage: (message) =>
          typeof message === "string" && worker.got.push(JSON.parse(message) as Message),
        terminate: () => (worker.isAlive = false),
      };
    },
  };
  const last = () => workers.at(-1) ?? assert.fail();
  const ready = () => last().say(JSON.stringify({ jsonrpc: "2.0", id: 0, result: {} }));
  return { threads, workers, last, ready, methods: () => last().got.map(({ method }) => method) };
}

test("under Node, a deep computation is checked, with a supplied import", async (t) => {
  const { tell, uri, open, problems } = connect(t, real);
  const text = "module Lib where\nimport Nat\nbig : Nat\nbig = mult 100 100\n";
  tell("piforall/files", { files: [{ uri: uri("Lib"), text }] });
  open(
    "A",
    "module A where\nimport Nat\nimport Lib\nt : plus big 1 = 10001\nt = Refl\nu : big = 1\nu = Refl\n",
  );
  await eventually(problems("A"), ["type-mismatch@7"]);
});

test("under Node, `maxSteps` lifts the limit on waiting calls, as the help says", async (t) => {
  const { tell, open, problems, heard } = connect(t, real);
  const count = "f : Nat -> Nat\nf = \\n. case n of\n  Zero -> 0\n  Succ k -> pred (f k)";
  open("A", `module A where\nimport Nat\n${count}\nt : f 310000 = 0\nt = Refl\n`);
  await eventually(problems("A"), ["limit@8"]);
  assert.match(JSON.stringify(heard), /300000 calls deep[^"]*`--max-steps 0` lifts/);
  tell("workspace/didChangeConfiguration", { settings: { piforall: { maxSteps: 0 } } });
  await eventually(() => JSON.stringify(heard.slice(-2)), /"diagnostics":\[\].*"checking":false/);
});

test("a stack that is smaller than was thought still gives a limit in the right place", async (t) => {
  // Node's default stack, and a depth that is far too much for it.
  const spawn: Threads["spawn"] = (listen) => {
    const worker = new Worker(join(extension, "worker.node.js"), { execArgv: [] }).on(
      "message",
      listen,
    );
    return {
      postMessage: (message) => worker.postMessage(message),
      terminate: () => void worker.terminate(),
    };
  };
  const { open, tell, uri, problems, answers, heard } = connect(t, {
    ...real,
    depth: 100_000,
    spawn,
  });
  const text = (levels: number) =>
    `module A where\nx : Type\nx = ${"Type -> ".repeat(levels)}Type\nh : Bool\nh = TRUSTME\n`;
  open("A", text(90_000));
  await eventually(problems("A"), /^limit@[23],hole@5$/);
  assert.match(JSON.stringify(heard), /nested more than \d+ deep/);
  tell("textDocument/didClose", { textDocument: { uri: uri("A") } });
  open("B", text(100));
  await eventually(problems("B"), ["hole@5"]);
  assert.equal(answers(0).length, 1);
});

test("a text that traps gets a limit, and is withheld until it changes", (t) => {
  const { threads, workers, last, ready } = madeUp();
  const { open, change, uri, problems } = connect(t, threads);
  ready();
  open("Bad", "bad");
  open("Good", "good");
  const start = { line: 4, character: 0 };
  last().say({ at: { uri: uri("Bad"), range: { start, end: start } } });
  last().say({ failed: "trap", cause: "unreachable" });
  assert.deepEqual(
    workers.map(({ isAlive }) => isAlive),
    [false, true],
  );
  assert.deepEqual([problems("Bad")(), problems("Good")()], [["limit@5"], undefined]);
  assert.match(JSON.stringify(last().got), /"good"/);
  assert.doesNotMatch(JSON.stringify(last().got), /"bad"/);
  change("Bad", "mended");
  assert.match(JSON.stringify(last().got.at(-1)), /didOpen.*"mended"/);
});

test("a worker that hangs is replaced, and its requests are answered", (t) => {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const { threads, workers, ready } = madeUp();
  const { open, ask, answers, problems } = connect(t, threads);
  ready();
  open("A", "text");
  ask(1, "piforall/evaluate", {});
  t.mock.timers.tick(PATIENCE.slice);
  assert.equal(workers.length, 2);
  assert.deepEqual([problems("A")(), answers(1)[0]?.error?.code], [["limit@1"], REQUEST_FAILED]);
});

test("an edit does not wait for a slow check of the old text", (t) => {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const { threads, last, ready, methods } = madeUp();
  const { open, change, ask, answers } = connect(t, threads);
  ready();
  open("A", "old");
  last().say({ doing: "slow", taken: 3 });
  ask(1, "piforall/goal", {});
  change("A", "new");
  ask(2, "piforall/holes", {});
  t.mock.timers.tick(PATIENCE.edit);
  assert.deepEqual(methods(), [
    "initialize",
    "initialized",
    "textDocument/didOpen",
    "piforall/holes",
  ]);
  assert.match(JSON.stringify(last().got[2]), /"new"/);
  assert.equal(answers(1)[0]?.error?.code, CONTENT_MODIFIED);
});

test("a server that cannot start says why", async (t) => {
  const { answers } = connect(t, { ...real, wasm: new Uint8Array(8) });
  await eventually(() => answers(0)[0]?.error?.message, /could not be started: CompileError/);
});

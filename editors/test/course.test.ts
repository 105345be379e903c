// A teacher publishes a course of their own, and students use it in real Chromium.

import { unzipSync } from "fflate";
import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { piforall } from "../scripts/command.ts";
import { hostPlayground, type Playground } from "../scripts/page.ts";
import { ROOT } from "../scripts/paths.ts";
import { copyOfPlayground, COURSE, folderOf, publish } from "./support/courses.ts";
import { downloaded, downloadedBy, PHONE, profilesOn, shared } from "./support/playground.ts";
import { eventually } from "./support/waiting.ts";

const [site, changing] = [copyOfPlayground(), copyOfPlayground()];
const source = publish(COURSE, site);
const host = await hostPlayground({ "/lights/": site, "/changing/": changing });
after(host.close);
const profile = profilesOn(host);

const SHEET = "/lights/#page=Sheet.pi.md";
const SWITCH = "\\l. case l of { Red -> Green; Green -> Red }";
const handout = piforall(["handout", join(source, "Sheet.pi.md")]);

async function fill(playground: Playground, exercise: string, answer: string) {
  await playground.page.locator("#holes .row", { hasText: new RegExp(`^${exercise}`) }).click();
  await playground.page.keyboard.insertText(answer);
  await playground.checked();
}

async function menu({ page, textOf }: Playground, selector = ".entry") {
  await page.locator("#menu-button").click();
  const text = await textOf(`#menu ${selector}`)();
  await page.keyboard.press("Escape");
  return text;
}

const press = ({ page }: Playground, name: string | RegExp) =>
  page.getByRole("button", { name }).click();

test("a sheet of a new course is solved, and `grade` gives the download the same marks", async (t) => {
  const playground = await (await profile(t)).visit("/lights/");
  const { page, textOf } = playground;
  assert.match(
    await menu(playground, ":is(h2, h3, .entry)"),
    /^Lights <b>\nRead me\nWeek 1\nSwitching\s*3 exercises\nLight\s*read only/i,
  );
  await page.getByRole("link", { name: "the sheet" }).click();
  await eventually(textOf("#score"), "0/3");
  await playground.upload("Mine.pi", "module Mine where\nimport Base\nloop : Light\nloop = loop\n");
  await eventually(textOf("#name"), "Mine.pi");
  await playground.choose("Switching");
  await fill(playground, "switch", SWITCH);
  await fill(playground, "goes", "Refl");
  await fill(playground, "spare", "loop");
  await page.locator(".cm-line", { hasText: "import Light" }).click();
  await page.keyboard.insertText("\nimport Mine");
  await page.getByRole("tab", { name: "Marks" }).click();
  await eventually(textOf("#marks-page"), /2 of 3 solved, 3.5 of 4.5 points[^]*partial/i);
  assert.match(await menu(playground), /Switching\s*2 of 3 solved/);

  const work = await downloadedBy(playground, "#undownloaded");
  assert.equal(work.name, "lights-work.zip");
  assert.ok(await page.locator("#undownloaded").isHidden());
  const students = folderOf(
    Object.fromEntries(
      Object.entries(unzipSync(work.bytes)).map(([path, bytes]) => [`ada/${path}`, bytes]),
    ),
  );
  const grade = ["grade", join(source, "Sheet.pi.md"), "--class", students];
  const marks = piforall([...grade, "--message-format", "json"], 1)
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line) as Partial<Record<string, string>>)
    .filter(({ exercise }) => exercise)
    .map((it) =>
      [it.exercise, it.status, [it.points, it.max_points].join("/"), it.reason].join(" "),
    );
  const words = (text: string) => text.replace(/`/g, "").trim().split(/\s+/);
  assert.deepEqual(words(await textOf("#marks-page .row")()), words(marks.join(" ")));
});

test("notes are prose, with no markup, pictures or links of the wrong kind", async (t) => {
  const { page, textOf } = await (await profile(t)).visit("/lights/");
  assert.equal(await textOf("#notes :is(h1, td code, td strong)")(), "Read me\nRed\nstop");
  assert.match(await textOf("#notes p")(), /that or a picture\. <img src=x> λ$/);
  const links = await page
    .locator("#notes a")
    .evaluateAll((all) => all.map((a) => a.getAttribute("href")));
  assert.deepEqual(links, ["#page=Sheet.pi.md", "https://example.org/"]);
  assert.equal(await page.locator("#notes img").count(), 0);
  await page.locator("#next").click();
  await eventually(textOf("#name, #status"), "Sheet.pi.md\n3 holes");
});

test("a literate page keeps its text exact, and its prose is edited only on request", async (t) => {
  const playground = await (await profile(t)).visit(SHEET);
  const { page, textOf } = playground;
  assert.equal(await textOf(".passage h1")(), "Switching");
  assert.equal(await page.locator(".passage li[value='2']").count(), 1);
  await eventually(() => page.locator(".cm-line .t-hole").count(), 3);
  for (const key of [
    "Backspace",
    "ArrowUp",
    "Backspace",
    "Control+End",
    "Delete",
    "Control+Home",
  ]) {
    await page.keyboard.press(key);
  }
  assert.equal((await downloaded(playground)).text, handout);

  // The cursor steps over a passage, and what is typed goes into the code.
  await page.locator(".cm-line", { hasText: "import Light" }).click();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.type(" ");
  await press(playground, "Edit text");
  await page.locator(".cm-line", { hasText: "Why does it hold?" }).click();
  await page.keyboard.press("End");
  await page.keyboard.type(" *Because.*");
  await press(playground, "Edit text");
  await eventually(textOf(".passage em"), "Because.");
  const edited = handout.replace("hold?", "hold? *Because.*").replace(" switch :", "  switch :");
  assert.equal((await downloaded(playground)).text, edited);
});

test("words of the prose are copied into the code, and arrows cross a passage", async (t) => {
  const playground = await (await profile(t)).visit(SHEET);
  const { page, textOf } = playground;
  await page.locator(".passage h1").dblclick({ position: { x: 20, y: 10 } });
  await eventually(textOf("#score"), "0/3");
  await page.keyboard.press("Control+c");
  await page.locator(".cm-line", { hasText: "import Light" }).click();
  await page.keyboard.press("ArrowDown");
  await eventually(textOf(".cm-activeLine"), /switch : Light/);
  await page.keyboard.press("F8");
  await page.keyboard.press("Control+v");
  await eventually(textOf(".cm-activeLine"), /switch = Switching$/);
});

test("a support module is read-only, and no draft stands in for it", async (t) => {
  const playground = await (await profile(t)).visit("/lights/#page=Light.pi");
  const { page, textOf } = playground;
  await page.keyboard.type("oops");
  assert.equal((await downloaded(playground)).text, COURSE["Light.pi"]);
  await playground.upload("Light.pi", COURSE["Light.pi"].replace("Red", "Green"));
  await eventually(textOf(".cm-content"), /stop = Green/);
  await playground.choose("Switching");
  await fill(playground, "switch", "\\l. l");
  await fill(playground, "goes", "Refl");
  await eventually(textOf("#status, #score"), "1/3\n1 error, 1 hole");
  await page.locator(".cm-line .t-function", { hasText: "stop" }).click();
  await page.keyboard.press("F12");
  await eventually(textOf("#where, .cm-content"), /^Read only[^]*stop = Red/);
});

test("a sheet goes back to its draft, and starting afresh keeps that", async (t) => {
  const playground = await (await profile(t)).visit(SHEET);
  const { textOf } = playground;
  await fill(playground, "spare", "Red");
  await playground.choose("Read me");
  await playground.page.goBack();
  await eventually(textOf("#score"), "1/3");
  await press(playground, "Start afresh");
  await eventually(textOf("#score"), "0/3");
  await playground.choose("Switching");
  await eventually(textOf("#score"), "1/3");
  await press(playground, "Start afresh");
  await fill(playground, "spare", "PRINTME");
  await eventually(textOf("#score"), "0/3");
  await playground.choose("earlier version");
  await eventually(textOf("#score"), "1/3");
  await press(playground, "Open your draft");
  await eventually(textOf("#score"), "0/3");
});

test("a sheet that is opened counts under any copy's name, unless it is untouched", async (t) => {
  const playground = await (await profile(t)).visit(SHEET);
  const { textOf } = playground;
  const { name, text: blank } = await downloaded(playground);
  await fill(playground, "spare", "Red");
  await eventually(textOf("#score"), "1/3");
  await playground.upload(name, blank);
  await eventually(textOf("#notices"), /no answers in it/);
  await eventually(textOf("#score"), "1/3");
  await playground.upload(name.replace(/\.\w+$/, " (1)$&"), `${blank}\n`);
  await eventually(textOf("#notices"), /in place of your draft/);
  await eventually(textOf("#score"), "0/3");
});

test("a correction, a removed page and a damaged course lose nothing", async (t) => {
  publish(COURSE, changing);
  const playground = await (await profile(t)).visit("/changing/#page=Sheet.pi.md");
  const { page, textOf } = playground;
  await fill(playground, "switch", SWITCH);
  await fill(playground, "goes", "Refl");
  await playground.choose("Read me");

  const correct = (text: string) => text.replace("switch stop = Green", "switch Green = stop");
  publish({ ...COURSE, "Sheet.pi.md": correct(COURSE["Sheet.pi.md"]) }, changing);
  await page.reload();
  await eventually(textOf("#notices"), /Corrected since you began: Switching/);
  await press(playground, "Go to Sheet.pi.md");
  await eventually(textOf("#score"), "1/3");
  await press(playground, "Take the correction");
  await eventually(textOf("#score"), "2/3");
  const solved = correct(handout).replace("TRUSTME", SWITCH).replace("TRUSTME", "Refl");
  assert.equal((await downloaded(playground)).text, solved);
  assert.match(await menu(playground), /earlier version/);

  publish(
    { ...COURSE, "course.toml": 'title = "New"\nid = "lights"\npages = ["Notes.md"]' },
    changing,
  );
  await page.reload();
  await playground.choose("no longer in the course");
  assert.equal((await downloaded(playground)).text, solved);

  for (const [json, why] of [
    ['{"format": "piforall-course", "version": 2}', /newer piforall/],
    ['{"format": "pif', /damaged/],
  ] as const) {
    writeFileSync(join(changing, "course.json"), json);
    await page.reload();
    await eventually(textOf("#notices"), why);
    assert.equal((await downloaded(playground)).text, solved);
  }
});

test("a course is not taken from the browser's cache", async (t) => {
  publish(COURSE, changing);
  const cached = await hostPlayground(
    { "/changing/": changing },
    { "cache-control": "max-age=9999" },
  );
  t.after(cached.close);
  const { context, visit } = await cached.profile();
  // Routing turns the cache off.
  await context.unrouteAll();
  await visit("/changing/");
  publish({ ...COURSE, "Notes.md": "# Corrected" }, changing);
  assert.equal(await (await visit("/changing/")).textOf("#notes")(), "Corrected");
});

test("a course's file is opened, kept, and its work stays apart from the host's", async (t) => {
  const playground = await (await profile(t)).visit();
  const { page, textOf } = playground;
  await playground.upload("Sheet.pi.md", "ours");
  await playground.upload("bad.json", "{");
  await eventually(textOf("#notices"), /bad.json is damaged/);
  await playground.upload("course.json", readFileSync(join(site, "course.json")));
  await eventually(textOf("#name"), "Notes.md");
  await playground.choose("Switching");
  await fill(playground, "spare", "Red");
  await page.reload();
  await eventually(textOf("#score"), "1/3");
  assert.match(await menu(playground, ".drafts .entry"), /^Sheet.pi.md\s*\d\d lines[^\n]*$/);
  await page.locator("#menu-button").click();
  await press(playground, /Go back to/);
  await eventually(textOf("#notes"), "ours");
  assert.match(await menu(playground, ".action"), /Download your work on “lights”/);
});

test("downloaded work is restored in another browser, beside what is newer", async (t) => {
  const { context, visit } = await profile(t);
  await context.addInitScript(
    `if (navigator.storage) navigator.storage.persist = async () => (window.asked = true)`,
  );
  const first = await visit(SHEET);
  assert.ok(await first.page.locator("#undownloaded").isHidden());
  await fill(first, "spare", "Red");
  assert.ok(await first.page.evaluate("window.asked"));
  await first.page.locator("#menu-button").click();
  const work = await downloadedBy(first, "text=Download all your work");

  const second = await (await profile(t)).visit("/lights/");
  await second.upload(work.name, work.bytes);
  await eventually(second.textOf("#score"), "1/3");
  await fill(second, "switch", SWITCH);
  await second.upload(work.name, work.bytes);
  await eventually(second.textOf("#notices"), /Restored 1 draft/);
  await eventually(second.textOf("#score"), "2/3");
  assert.ok(await second.page.locator("#undownloaded").isVisible());
});

test("a link to a sheet works on any playground, and keeps its modules to itself", async (t) => {
  const sender = await (await profile(t)).visit(SHEET);
  await sender.upload("Unused.pi", "module Unused where\n");
  await sender.upload("Deep.pi", "module Deep where\nimport Base\ndeep : Light\ndeep = Red\n");
  await sender.upload("Mine.pi", "module Mine where\nimport Deep\nmine = deep\n");
  const answer = handout.replace("spare = TRUSTME", "spare = mine");
  await sender.upload("Sheet.pi.md", answer.replace("import Light", "import Light\nimport Mine"));
  await eventually(sender.textOf("#score"), "1/3");
  const link = await shared(sender);

  rmSync(join(changing, "course.json"), { force: true });
  const receiver = await (await profile(t)).visit("/changing/");
  const { page, textOf } = receiver;
  await receiver.upload("Deep.pi", "module Deep where\ndeep = True\n");
  await eventually(textOf("#name"), "Deep.pi");
  await page.goto(page.url() + link);
  await eventually(textOf("#score, #status"), "1/3\n2 holes");
  await fill(receiver, "switch", SWITCH);
  await page.reload();
  await eventually(textOf("#score, #status"), "2/3\n1 hole");
  assert.doesNotMatch(await page.evaluate(() => JSON.stringify(localStorage)), /Unused/);
  await receiver.upload("B.pi", "module B where\nimport Deep\nb : deep = True\nb = Refl\n");
  await eventually(textOf("#name, #status"), "B.pi\nAll checked");
  await receiver.replaceText("module B where\nimport Mine\n");
  await eventually(textOf("#problems"), /cannot find the module Mine/);
});

test("a draft from before there were courses is found, and marked, in any course", async (t) => {
  const name = "Sheet3Equality.pi";
  const text = readFileSync(join(ROOT, "pi/homework", name), "utf8").replace("= TRUSTME", "= Refl");
  const stored = JSON.stringify({ version: 1, name, text, importable: false, modified: 1 });
  const { context, visit } = await profile(t);
  await context.addInitScript(
    `if (location.host) localStorage.setItem("piforall.draft.a", ${JSON.stringify(stored)})`,
  );
  for (const [path, entry] of [
    ["", "Sheet 3"],
    ["/lights/", name],
  ] as const) {
    const playground = await visit(path);
    await playground.choose(/Read me|Welcome/);
    await playground.choose(entry);
    await eventually(playground.textOf("#score"), /^1\//);
  }
});

test("on a phone, a literate page and its menu fit the screen", async (t) => {
  const playground = await (await profile(t, PHONE)).visit(SHEET);
  const { page } = playground;
  await page.locator("#holes .row", { hasText: "spare" }).tap();
  await playground.act(/Red/);
  await page.locator("#undownloaded").waitFor();
  await page.locator("#menu-button").tap();
  for (const part of await page.locator("#page-bar button, .passage, #menu button").all()) {
    const { x, width } = (await part.boundingBox()) ?? assert.fail();
    assert.ok(x >= 0 && x + width <= 360, await part.innerText());
  }
});

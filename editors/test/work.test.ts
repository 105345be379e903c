// A student's work on a course: what is stored, what is imported, and corrections.

import { strToU8, unzipSync, zipSync } from "fflate";
import assert from "node:assert/strict";
import { test } from "node:test";
import { readCourse } from "../common/course.ts";
import { carryOver, merge } from "../playground/course/correction.ts";
import { importsFor, markingOf, toCarry } from "../playground/course/imports.ts";
import { NO_COURSE, Work } from "../playground/course/work.ts";
import { fromArchive, MAX_FILES, MAX_UNPACKED, toArchive } from "../playground/storage/archive.ts";
import { keptOf, newDraft, type Kept } from "../playground/storage/drafts.ts";
import { fromFragment } from "../playground/storage/link.ts";
import { programOf } from "../playground/storage/program.ts";
import { KEPT, LINKED } from "./support/kept.ts";
import { memory, sample, sampleBytes, tab } from "./support/stores.ts";

const course = readCourse("course.json", sample("course-v1.json"));
const LIBRARY = [{ path: "Nat.pi", text: "" }];

const draft = (name: string, text: string, more: Partial<Kept> = {}) => ({
  ...newDraft(programOf(name, text), false, course.id),
  ...more,
});
const page = (name: string) => course.pages.find((it) => it.name === name) ?? assert.fail(name);

test("a course of version 1 opens whole, and a newer or a damaged one says so", () => {
  assert.deepEqual([course.id, course.title], ["zoe-1", "Zoë’s <course>"]);
  assert.deepEqual(
    course.pages.map(({ kind, exercises }) => `${kind} ${exercises}`),
    ["notes 0", "notes 0", "sheet 1", "sheet 1", "support 0", "example 0"],
  );
  const changed = (fields: object) =>
    JSON.stringify({ ...(JSON.parse(sample("course-v1.json")) as object), ...fields });
  assert.deepEqual(readCourse("c", changed({ unknown: 1 })), course);
  assert.throws(() => readCourse("c", changed({ version: 2, pages: 0 })), /newer/);
  const faults = [{ format: "" }, { id: "" }, { pages: [null] }, { modules: [{ name: "A.pi" }] }];
  for (const json of ["", "null", sample("course-v1.json").slice(0, -9), ...faults.map(changed)]) {
    assert.throws(() => readCourse("c", json), /damaged/);
  }
});

test("a course's drafts, link and archive of version 1 open whole", async () => {
  const store = memory(JSON.parse(sample("drafts-v1-course.json")) as Record<string, string>);
  assert.deepEqual(tab(store).list().drafts.map(keptOf), KEPT);
  assert.deepEqual(await fromFragment(sample("link-v1-carried.txt")), LINKED);
  assert.deepEqual(fromArchive("w.zip", sampleBytes("work-v1.zip")), KEPT);
});

test("an archive has plain files, and opens after it is packed again in a folder", () => {
  const files = Object.entries(unzipSync(toArchive(KEPT)));
  assert.deepEqual(
    files.map(([path]) => path),
    ["One.pi", "earlier/One.pi.1.bak", "earlier/One.pi.2.bak", "Zoë.pi.md", "piforall-work.json"],
  );
  assert.deepEqual(fromArchive("w.zip", zipSync({ work: Object.fromEntries(files) })), KEPT);
});

test("an archive that is damaged, newer or too large is refused", () => {
  const whole = toArchive(KEPT);
  const lacking = unzipSync(whole);
  delete lacking["One.pi"];
  for (const bytes of [new Uint8Array(), strToU8("text"), whole.slice(0, 700), zipSync(lacking)]) {
    assert.throws(() => fromArchive("w.zip", bytes), /damaged/);
  }
  const newer = zipSync({
    "piforall-work.json": strToU8('{"format":"piforall-work","version":2}'),
  });
  assert.throws(() => fromArchive("w.zip", newer), /newer/);
  const many = Array.from({ length: MAX_FILES + 1 }, (_, at) => [`${at}`, strToU8("")] as const);
  for (const files of [Object.fromEntries(many), { big: new Uint8Array(MAX_UNPACKED + 1) }]) {
    assert.throws(() => fromArchive("w.zip", zipSync(files)), /too much/);
  }
});

test("restoring adds what is missing, and newer work still counts", () => {
  const drafts = tab(memory());
  drafts.save(draft("One.pi", "newer"));
  assert.deepEqual([drafts.restore(KEPT), drafts.restore(KEPT)], [4, 0]);
  const work = new Work(course, drafts.list().drafts);
  assert.equal(work.draftOf(page("One.pi"))?.text, "newer");
  assert.deepEqual(
    work.drafts.map((it) => drafts.isDownloaded(it)),
    [false, true, true, true, true],
  );
});

test("courses keep their drafts apart, and those of no course are in all", () => {
  const all = ["other", "", course.id].map((id) => draft("One.pi", id, { course: id }));
  const work = new Work(course, all);
  assert.deepEqual([work.drafts, [...work.elsewhere.keys()]], [all.slice(1), ["other"]]);
  assert.equal(work.draftOf(page("One.pi")), all[1]);
  assert.deepEqual(new Work(NO_COURSE, all).drafts, all);
});

test("no draft stands in for what a sheet uses, and a link's modules stay with it", () => {
  const own = ["Given.pi.md", "Deep.pi", "Lesson.pi", "Nat.pi", "Zoë.pi"].map((name) =>
    draft(name, "mine", { importable: true }),
  );
  const linked = draft("One.pi", LINKED.text, LINKED);
  const work = new Work(course, [linked, draft("One.pi", "mine"), ...own]);
  const mine = (current: Kept) =>
    importsFor(current, work, LIBRARY).flatMap(({ name, text }) => (text === "mine" ? name : []));
  assert.deepEqual(mine(draft("Two.pi.md", "")), ["Lesson.pi", "Nat.pi", "Zoë.pi"]);
  assert.deepEqual(mine(draft("Free.pi", "")), ["One.pi", "Lesson.pi", "Nat.pi", "Zoë.pi"]);
  assert.deepEqual(mine(linked), ["Lesson.pi"]);
});

test("a link carries all that its sheet imports, whatever the student has deleted", () => {
  const { sheet, given } = toCarry([], markingOf(draft("Two.pi.md", ""), course, LIBRARY));
  assert.deepEqual(
    [sheet?.name, ...given.map(({ name, handout }) => `${name} ${String(handout)}`)],
    ["Two.pi.md", "One.pi true", "Given.pi false", "Deep.pi true"],
  );
});

test("a correction keeps the answers, even on the next line or the same one", () => {
  const base = "-- Too\nf : Bool\nf = TRUSTME\n\ng = not TRUSTME\n";
  const student = "-- Too\nf : Bool\nf = if a\n  then b else c\n\ng = not True\n";
  const correct = (text: string) =>
    `${text.replace("Too", "Two").replace("Bool", "Nat").replace("not", "id")}\nh = TRUSTME\n`;
  assert.deepEqual(merge(student, base, correct(base)), { text: correct(student), clashes: 0 });
  const [signature, answer, more] = ["a : Bool\n", "a = True\n", "\nb : Bool\nb = TRUSTME\n"];
  assert.deepEqual(merge(signature + answer, signature, signature + more), {
    text: signature + answer + more,
    clashes: 0,
  });
  assert.deepEqual(merge(student, base, base.replace("not TRUSTME", "not False")), {
    text: student.replace("True", "False"),
    clashes: 1,
  });
  const long = "\n".repeat(100_000);
  assert.deepEqual(merge(`a${long}`, long, `${long}b`), { text: `${long}b`, clashes: 1 });
});

test("a new hint leaves an answer whole, and a solution takes its place whole", () => {
  const sheet = (f: string, g: string, h: string) => `f : A\nf = ${f}\n\ng = ${g}\nh = ${h}\n`;
  const answer = "\\n. case n of\n  Zero -> a\n  Succ k -> b";
  const base = sheet("TRUSTME", "TRUSTME", "TRUSTME");
  const student = sheet(answer, "TRUSTME", answer);
  const given = "\\m. case m of\n  Zero -> c\n  Succ j -> d";
  const teacher = sheet("\\m. TRUSTME", "Succ TRUSTME", given).replace("A", "B");
  assert.deepEqual(carryOver(student, base, teacher), {
    text: sheet(answer, "Succ TRUSTME", given).replace("A", "B"),
    clashes: 1,
    hinted: ["f"],
  });
});

// How the extension's views break a long term into lines.

import assert from "node:assert/strict";
import { test } from "node:test";
import { WIDTH, wrap } from "../vscode/src/wrap.ts";

test("an equation is broken at its `=`, and a function's type at an arrow", () => {
  const side = "append (reverse (append xs ys)) (reverse zs)";
  assert.deepEqual(wrap(`${side} = ${side}`), [side, `= ${side}`]);
  assert.deepEqual(wrap(`(proof : ${side} = xs) -> P xs -> Void`), [
    `(proof : ${side} = xs)`,
    "-> P xs -> Void",
  ]);
});

test("every line fits, and nothing is lost", () => {
  const text = `${"Succ (".repeat(100)}n${") m".repeat(100)}`;
  const lines = wrap(text);
  assert.ok(lines.every((line) => line.length <= WIDTH));
  assert.equal(lines.join(" "), text);
});

test("a short text and a long name are left whole", () => {
  const name = "x".repeat(WIDTH + 1);
  assert.deepEqual(wrap("a\n  = b"), ["a = b"]);
  assert.deepEqual(wrap(`f ${name} y`), ["f", name, "y"]);
});

// Carrying a student's answers over to a corrected page, by a three-way merge.

import { diff3Merge } from "node-diff3";

/** Past these, merging would hold up the page, and the whole of the text counts as one clash. */
const MAX_LINES = 5000;
const MAX_WORDS = 2000;

export interface Merged {
  text: string;
  /** In how many places both changed the same words. The teacher's are taken there. */
  clashes: number;
}

/** A definition: its first line, and the indented lines below that. */
const DEFINITION = /^([\p{L}_][^\s=]*)[ \t]*=.*(?:\n[ \t]+\S.*)*/gmu;
const HOLE = /\b(TRUSTME|PRINTME)\b/;

/**
 * Merges, but never within an answer that both have changed, since the two might not fit together.
 * If the teacher's is still a hole, the student's stays, and is among the `hinted`. If the teacher
 * has filled it in, the marks need that one.
 */
export function carryOver(
  student: string,
  base: string,
  teacher: string,
): Merged & { hinted: string[] } {
  const definitionsIn = (text: string): Map<string | undefined, string> =>
    new Map(Array.from(text.matchAll(DEFINITION), ([whole, name]) => [name, whole]));
  const [answers, given] = [definitionsIn(student), definitionsIn(base)];
  const hinted: string[] = [];
  const filled = new Map<string, string>();
  const corrected = teacher.replace(DEFINITION, (corrected, name: string) => {
    const [answer, old] = [answers.get(name), given.get(name)];
    if (!answer || !old || !HOLE.test(old)) return corrected;
    if (answer === old || corrected === old || corrected === answer) return corrected;
    if (HOLE.test(corrected)) hinted.push(name);
    else filled.set(name, corrected);
    return old;
  });
  const merged = merge(student, base, corrected);
  const text = merged.text.replace(DEFINITION, (own, name: string) => filled.get(name) ?? own);
  return { text, clashes: merged.clashes + filled.size, hinted };
}

export function merge(student: string, base: string, teacher: string): Merged {
  const lines = (text: string): string[] => text.split(/(?<=\n)/);
  const words = (text: string): string[] => text.match(/[\p{L}\p{M}\p{N}_']+|[^]/gu) ?? [];
  const clash = (_student: string, _base: string, text: string): Merged => ({ text, clashes: 1 });
  // A signature and its answer are neighbours, which is already a clash to a merge of lines.
  return mergeBy(lines, MAX_LINES, mergeBy(words, MAX_WORDS, clash))(student, base, teacher);
}

function mergeBy(
  split: (text: string) => string[],
  limit: number,
  otherwise: typeof merge,
): typeof merge {
  return (student, base, teacher) => {
    const [a, o, b] = [split(student), split(base), split(teacher)];
    if (Math.max(a.length, o.length, b.length) > limit) return otherwise(student, base, teacher);
    const parts = diff3Merge(a, o, b).map(({ ok = [], conflict }): Merged => {
      if (!conflict) return { text: ok.join(""), clashes: 0 };
      const [own, old, corrected] = [conflict.a.join(""), conflict.o.join(""), conflict.b.join("")];
      // Where both have only added something, there is room for both.
      return old === "" ? { text: own + corrected, clashes: 0 } : otherwise(own, old, corrected);
    });
    return {
      text: parts.map(({ text }) => text).join(""),
      clashes: parts.reduce((sum, { clashes }) => sum + clashes, 0),
    };
  };
}

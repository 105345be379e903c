// Waiting for a condition, however busy the machine is.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";

export const TIMEOUT = Number(process.env.TIMEOUT ?? 120_000);

/** Resolves once `read` gives what is expected. A pattern is matched, and anything else compared. */
export async function eventually(read: () => unknown, expected: unknown): Promise<void> {
  for (const end = Date.now() + TIMEOUT; ; await setTimeout(50)) {
    const actual = await read();
    try {
      if (expected instanceof RegExp) assert.match(String(actual), expected);
      else assert.deepEqual(actual, expected);
      return;
    } catch (error) {
      if (Date.now() > end) throw error;
    }
  }
}

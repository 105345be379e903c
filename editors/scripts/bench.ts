// The playground's time from a key press in a homework sheet to the frame with its diagnostics.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { hostPlayground } from "./page.ts";
import { ROOT } from "./paths.ts";

const EDITS = 40;
/** A typist's pause, in ms. It is long enough for the marks to be worked out in between. */
const PAUSE = 300;

/** Presses a key, and gives the ms until the check's end has been painted. */
async function timed(page: Page, key: string): Promise<number> {
  const clock = await page.evaluateHandle(() => ({
    stopped: new Promise<number>((resolve) => {
      const status = document.getElementById("status") ?? document.body;
      addEventListener(
        "keydown",
        ({ timeStamp }) => {
          new MutationObserver((_, observer) => {
            if (status.className === "busy") return;
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - timeStamp)));
          }).observe(status, { attributes: true });
        },
        { once: true, capture: true },
      );
    }),
  }));
  await page.keyboard.press(key);
  return clock.evaluate(({ stopped }) => stopped);
}

const host = await hostPlayground();
try {
  console.log("| sheet | median, ms | slowest, ms |\n| --- | --- | --- |");
  const folder = join(ROOT, "pi/homework");
  for (const name of readdirSync(folder).filter((name) => /^Sheet\w+(?<!Tests)\.pi$/.test(name))) {
    const { context, visit } = await host.profile();
    const playground = await visit();
    const { page } = playground;
    await playground.upload(name, readFileSync(join(folder, name)));
    await page.locator("#score:not(:empty)").waitFor();
    // At the first hole, so that all the exercises are checked again. Every other edit is an error.
    await page.keyboard.press("F8");
    await page.keyboard.press("ArrowRight");
    const times: number[] = [];
    for (let edit = 0; edit < EDITS; edit++) {
      times.push(await timed(page, edit % 2 ? "Backspace" : "x"));
      await page.waitForTimeout(PAUSE);
    }
    times.sort((a, b) => a - b);
    console.log(
      `| ${name} | ${times[EDITS / 2]?.toFixed(0) ?? ""} | ${times.at(-1)?.toFixed(0) ?? ""} |`,
    );
    await context.close();
  }
} finally {
  await host.close();
}

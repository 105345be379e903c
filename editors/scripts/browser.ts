// A Chromium that talks to this machine alone, for the tests, the benchmark and the screenshot.

import { existsSync } from "node:fs";
import {
  chromium,
  type Browser,
  type BrowserContext,
  type BrowserContextOptions,
} from "playwright-core";

const FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
];

/** `CHROMIUM` names the browser. Otherwise it is the system's Chromium, or else its Chrome. */
export function launch(): Promise<Browser> {
  const executablePath =
    process.env.CHROMIUM ?? ["/usr/bin/chromium", "/usr/bin/chromium-browser"].find(existsSync);
  return chromium.launch({
    args: FLAGS,
    ...(executablePath ? { executablePath } : { channel: "chrome" }),
  });
}

/** A fresh profile. Requests to anywhere but `origin` are aborted, and listed in `refused`. */
export async function newProfile(
  browser: Browser,
  origin: string,
  options: BrowserContextOptions = {},
): Promise<{ context: BrowserContext; refused: string[] }> {
  const context = await browser.newContext({ viewport: { width: 1280, height: 760 }, ...options });
  // Long, because everything waits for a condition, and a busy machine is no failure.
  context.setDefaultTimeout(Number(process.env.TIMEOUT ?? 120_000));
  const refused: string[] = [];
  await context.route(
    (url) => url.origin !== origin,
    (route) => {
      refused.push(route.request().url());
      return route.abort();
    },
  );
  return { context, refused };
}

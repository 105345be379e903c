// A Firefox that talks to this machine alone. Playwright drives only its own build of Firefox, so
// this one is driven by Puppeteer, over WebDriver BiDi.

import { existsSync } from "node:fs";
import puppeteer, { type Browser } from "puppeteer-core";
import { TIMEOUT } from "./waiting.ts";

const PLACES = [
  "/usr/bin/firefox-esr",
  "/usr/bin/firefox",
  "/Applications/Firefox.app/Contents/MacOS/firefox",
];

/** Puppeteer's profile already turns off updates, telemetry and the lists of unsafe sites. */
const NO_BACKGROUND_NETWORKING = {
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "dom.push.connection.enabled": false,
  "browser.region.network.url": "",
  // Whatever is left finds no address. The test's own server has no name to look up.
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.proxy.type": 0,
};

/** `FIREFOX` names the browser. Otherwise it is the system's. */
export function launchFirefox(): Promise<Browser> {
  const executablePath = process.env.FIREFOX ?? PLACES.find(existsSync);
  if (!executablePath) throw new Error("Firefox was not found. Install it, or set $FIREFOX.");
  return puppeteer.launch({
    browser: "firefox",
    executablePath,
    extraPrefsFirefox: NO_BACKGROUND_NETWORKING,
    defaultViewport: { width: 1280, height: 760 },
    timeout: TIMEOUT,
  });
}

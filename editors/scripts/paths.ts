// Where things are.

import { join } from "node:path";

export const EDITORS = join(import.meta.dirname, "..");
export const ROOT = join(EDITORS, "..");
export const DIST = join(EDITORS, "dist");
export const PLAYGROUND = join(DIST, "playground");
/** The extension before it is packed. */
export const EXTENSION = join(DIST, "extension");

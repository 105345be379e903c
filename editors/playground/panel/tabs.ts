// The tabs of the panel, with the arrow keys that tabs usually have.

import { byId } from "../dom.ts";

const PAGES = ["goal", "marks", "derivation"] as const;
export type Page = (typeof PAGES)[number];

export class Tabs {
  current: Page = "goal";

  constructor(private readonly changed: () => void) {
    for (const page of PAGES) byId(`${page}-tab`).onclick = (): void => this.select(page);
    byId("tabs").onkeydown = ({ key }): void => {
      if (key !== "ArrowLeft" && key !== "ArrowRight") return;
      const pages = PAGES.filter((page) => !byId(`${page}-tab`).hidden);
      const next = pages.indexOf(this.current) + (key === "ArrowLeft" ? -1 : 1);
      this.select(pages.at(next % pages.length) ?? "goal");
      byId(`${this.current}-tab`).focus();
    };
    this.draw();
  }

  select(page: Page): void {
    this.current = page;
    this.draw();
    this.changed();
  }

  offer(page: Page, isOffered: boolean): void {
    byId(`${page}-tab`).hidden = !isOffered;
    if (!isOffered && this.current === page) this.select("goal");
  }

  private draw(): void {
    for (const page of PAGES) {
      const isCurrent = page === this.current;
      Object.assign(byId(`${page}-tab`), {
        ariaSelected: String(isCurrent),
        tabIndex: isCurrent ? 0 : -1,
      });
      byId(`${page}-page`).hidden = !isCurrent;
    }
  }
}

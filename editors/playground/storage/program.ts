// What the playground edits, and what its drafts and links hold.

export interface Program {
  /** A file name. Its ending says which language the text is in. */
  name: string;
  text: string;
  /** Older drafts and links lack this field, and open with it off. */
  safe: boolean;
  total: boolean;
  noTypeInType: boolean;
}

export function programOf(name: string, text: string): Program {
  return { name: fileName(name), text, safe: false, total: false, noTypeInType: false };
}

export function isTartlet(name: string): boolean {
  return name.endsWith(".tartlet");
}

/** A name that is safe to show and to download, and that ends as one of our files does. */
export function fileName(wanted: string): string {
  const clean = wanted.replace(/[\p{C}/\\:*?"<>|]/gu, "").trim();
  const [, stem = "", ending = "pi"] = /^(.*?)(?:\.(pi|tartlet))?(?:\.txt)?$/is.exec(clean) ?? [];
  return `${Array.from(stem).slice(0, 80).join("") || "Scratch"}.${ending.toLowerCase()}`;
}

/** The fields of a JSON object. Anything else has none. */
export function fieldsOf(json: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(json) as object) };
  } catch {
    return {};
  }
}

/** The program among stored fields, which anybody may have written. */
export function programIn(fields: Record<string, unknown>): Program | undefined {
  const { name, text, safe, total, noTypeInType } = fields;
  if (typeof name !== "string" || typeof text !== "string") return undefined;
  return {
    name: fileName(name),
    text,
    safe: safe === true,
    total: total === true,
    noTypeInType: noTypeInType === true,
  };
}

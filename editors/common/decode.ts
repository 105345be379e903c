// Files as people save them, read as the command reads them.

export const MAX_FILE_SIZE = 16 << 20;

const BYTE_ORDER_MARKS = {
  "utf-8": [0xef, 0xbb, 0xbf],
  "utf-16le": [0xff, 0xfe],
  "utf-16be": [0xfe, 0xff],
};

/** The text in NFC with LF line endings, or `undefined` if the bytes are not text. */
export function decode(bytes: Uint8Array): string | undefined {
  return decodeAsWritten(bytes)?.normalize("NFC");
}

/** The same with its accents left apart, so that positions in it are those of the file. */
export function decodeAsWritten(bytes: Uint8Array): string | undefined {
  const text = characters(bytes);
  return text.includes("\0") ? undefined : text.replace(/\r\n?/g, "\n");
}

function characters(bytes: Uint8Array): string {
  for (const [encoding, mark] of Object.entries(BYTE_ORDER_MARKS)) {
    if (mark.every((byte, at) => bytes[at] === byte))
      return new TextDecoder(encoding).decode(bytes);
  }
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // Unless it streams, Node takes this encoding for Latin-1.
    return new TextDecoder("windows-1252").decode(bytes, { stream: true });
  }
}

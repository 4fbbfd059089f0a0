/** Bytes to text, in the encodings that a file can be known to have. */
import { BromwichError } from "../../engine/errors.ts";
import { describePosition } from "./position.ts";

const ADVICE = "save the file as UTF-8";

/** Without a byte-order mark, UTF-16 shows in the zero byte of its first character, which is always ASCII. */
function detectEncoding([first, second, third, fourth]: Uint8Array): string {
  const isLittleEndian = (first === 0xff && second === 0xfe) || second === 0;
  if ((first === 0 && second === 0) || (isLittleEndian && third === 0 && fourth === 0)) {
    throw new BromwichError("invalid-input", `this is UTF-32 or binary data; ${ADVICE}`);
  }
  if (isLittleEndian) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** A legacy code page is refused, since nothing in the file says which one it is. */
export function decodeText(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    const position = describePosition(text, text.indexOf("\ufffd"));
    throw new BromwichError("invalid-input", `${position}: the text is not valid ${encoding.toUpperCase()}; ${ADVICE}`);
  }
}

/**
 * For files whose meaning lies in their ASCII. A legacy code page can then differ only in titles and names, so any
 * reading that keeps different bytes different will do.
 */
export function decodeLeniently(bytes: Uint8Array): string {
  if (detectEncoding(bytes) !== "utf-8") return decodeText(bytes);
  try {
    return decodeText(bytes);
  } catch {
    const hasMark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    return new TextDecoder("windows-1252").decode(bytes.subarray(hasMark ? 3 : 0));
  }
}

/** A problem file's bytes to the object that `solve` takes. What the object says is checked there. */
import { BromwichError } from "../../engine/errors.ts";
import { decodeText } from "./decode.ts";
import { toStrictJson } from "./json-syntax.ts";

const MAX_FILE_MEBIBYTES = 256;

/** Lets a caller refuse a file before reading all of it. */
export function checkFileSize(bytes: number): void {
  if (bytes <= MAX_FILE_MEBIBYTES * 2 ** 20) return;
  throw new BromwichError("too-large", `the file is over the limit of ${MAX_FILE_MEBIBYTES} MiB`);
}

export function readProblemFile(bytes: Uint8Array): unknown {
  checkFileSize(bytes.length);
  const text = decodeText(bytes);
  if (!/\S/.test(text)) throw new BromwichError("invalid-input", "the file is empty");
  return JSON.parse(toStrictJson(text));
}

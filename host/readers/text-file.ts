/** What the readers of files that a problem names have in common. */
import { BromwichError } from "../../engine/errors.ts";
import type { FileContents } from "../../engine/problem/types.ts";
import { printable } from "../../engine/problem/wording.ts";
import { decodeLeniently } from "./decode.ts";
import { malformed } from "./faults.ts";
import { checkFileSize, SHAPE_FILE_MEBIBYTES } from "./file-size.ts";

/** With no byte-order mark, and with lines that end in \n. */
export function textOf(contents: FileContents): string {
  checkFileSize(typeof contents === "string" ? contents.length : contents.byteLength, SHAPE_FILE_MEBIBYTES);
  const decoded = typeof contents === "string" ? contents : decodeLeniently(new Uint8Array(contents));
  const text = decoded.replace(/^\ufeff+/, "").replace(/\r\n?/g, "\n");
  if (!/\S/.test(text)) throw malformed("the file is empty");
  if (text.includes("\0")) throw malformed("this is binary data, not text");
  return text;
}

/** Runs `work`, and blames any fault on the file at `path`, which the object at `field` names. */
export async function blamingFile<Result>(path: string, field: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof BromwichError)) throw error;
    throw new BromwichError(error.code, `${printable(path)}: ${error.message}`, `${field}.path`);
  }
}

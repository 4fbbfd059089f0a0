import { BromwichError } from "../../engine/errors.ts";

export const PROBLEM_FILE_MEBIBYTES = 256;
/** Less, since a tree of XML or a table of cells takes many times the memory of its text. */
export const SHAPE_FILE_MEBIBYTES = 64;

/** Lets a caller refuse a file before reading all of it. */
export function checkFileSize(bytes: number, mebibytes: number): void {
  if (bytes <= mebibytes * 2 ** 20) return;
  throw new BromwichError("too-large", `the file is over the limit of ${mebibytes} MiB`);
}

/** A problem file's bytes to the object that `solve` takes. What the object says is checked there. */
import { BromwichError } from "../../engine/errors.ts";
import { decodeText } from "./decode.ts";
import { checkFileSize, PROBLEM_FILE_MEBIBYTES } from "./file-size.ts";
import { toStrictJson } from "./json-syntax.ts";

export function readProblemFile(bytes: Uint8Array): unknown {
  checkFileSize(bytes.length, PROBLEM_FILE_MEBIBYTES);
  const text = decodeText(bytes);
  if (!/\S/.test(text)) throw new BromwichError("invalid-input", "the file is empty");
  return JSON.parse(toStrictJson(text));
}

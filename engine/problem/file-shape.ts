/** A shape that names a file. The engine reads no files, so the host puts a path in its place beforehand. */
import * as v from "valibot";
import { fields, mustBe, nonEmptyText } from "./schema.ts";
import type { FileContents } from "./types.ts";

function isContents(value: unknown): boolean {
  return typeof value === "string" || value instanceof Uint8Array || value instanceof ArrayBuffer;
}

export const contentsSchema = v.custom<FileContents>(isContents, mustBe("text, a Uint8Array or an ArrayBuffer"));

export const fileShapeSchema = fields("a file shape", {
  type: v.literal("file"),
  path: nonEmptyText,
  contents: v.optional(contentsSchema),
});

/** `bromwich/files`: problems and results in the command line's formats. Whatever is exported here is promised for good. */
import { contentsSchema } from "../engine/problem/file-shape.ts";
import { check, word } from "../engine/problem/schema.ts";
import type { FileContents } from "../engine/problem/types.ts";
import { readProblemFile } from "./readers/problem-file.ts";
import { readOwnFiles } from "./result-of.ts";
import type { Problem, Result } from "./solver.ts";
import { writeCsv } from "./writers/csv.ts";
import { writeJson } from "./writers/json.ts";
import { createPresenter, mapWriter, vtkWriter } from "./writers/presenter.ts";

/** Reads JSON that may have comments and trailing commas. A fault names its line and column. `solve` checks the rest. */
export function readProblem(contents: FileContents): Problem {
  check(contentsSchema, contents, "contents");
  return readProblemFile(contents instanceof ArrayBuffer ? new Uint8Array(contents) : contents) as Problem;
}

/** The file in pieces, since the whole may be longer than a string can be. They are made as they are read, once. */
export async function writeResult(
  problem: Problem,
  result: Result,
  format: "json" | "csv" | "svg" | "vtp" | "vti",
): Promise<Iterable<string>> {
  check(word("format", ["json", "csv", "svg", "vtp", "vti"]), format, "format");
  const own = await readOwnFiles(problem, result);
  if (format === "json") return writeJson(result);
  const presenter = await createPresenter(own, { json: true });
  if (format === "vtp" || format === "vti") return vtkWriter(presenter, format, "format")(result, {});
  return format === "csv" ? writeCsv(presenter.tabulate(result)) : mapWriter(presenter, format, "format")(result);
}

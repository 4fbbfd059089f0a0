/** A shape file's name and contents to a `path` shape. */
import { contentsSchema, fileShapeSchema } from "../../engine/problem/file-shape.ts";
import type { Loop } from "../../engine/problem/model.ts";
import { check, nonEmptyText } from "../../engine/problem/schema.ts";
import type { FileContents, PathShape } from "../../engine/problem/types.ts";
import { listNames, printable } from "../../engine/problem/wording.ts";
import { locating, malformed } from "./faults.ts";
import { readGeoJson } from "./geojson.ts";
import { writePathData } from "./path-writer.ts";
import { readPointList } from "./points/outline.ts";
import type { ReadFile } from "./resolve-files.ts";
import { readSvg } from "./svg/drawing.ts";
import { blamingFile, textOf } from "./text-file.ts";

type Reader = (text: string) => Loop[];

const READERS = new Map<string, Reader>([
  [".svg", readSvg],
  [".csv", readPointList],
  [".tsv", readPointList],
  [".dat", readPointList],
  [".txt", readPointList],
  [".geojson", readGeoJson],
  [".json", readGeoJson],
]);

function chooseReader(name: string): Reader {
  const reader = READERS.get(name.slice(name.lastIndexOf(".")).toLowerCase());
  if (reader) return reader;
  throw malformed(`this format is not supported; the name must end in ${listNames([...READERS.keys()], "or")}`);
}

function readContents(reader: Reader, contents: FileContents): PathShape {
  return { type: "path", d: writePathData(reader(textOf(contents))) };
}

/**
 * The outline in an SVG drawing, a list of points or a GeoJSON file, as a shape for a problem. The ending of `name`
 * gives the format. A file that is malformed or ambiguous throws a `BromwichError`.
 */
export function readShape(name: string, contents: FileContents): PathShape {
  check(nonEmptyText, name, "name");
  check(contentsSchema, contents, "contents");
  return locating(
    () => printable(name),
    () => readContents(chooseReader(name), contents),
  );
}

/** Checks a `file` shape, which lies at `field` in its problem, and reads it. */
export async function loadFileShape(shape: unknown, field: string, read: ReadFile): Promise<PathShape> {
  const { path, contents } = check(fileShapeSchema, shape, field);
  return blamingFile(path, field, async () => readContents(chooseReader(path), contents ?? (await read(path))));
}

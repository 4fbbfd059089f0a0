import type { Loop } from "../../engine/problem/model.ts";
import type { FileContents, PathShape } from "../../engine/problem/types.ts";
import type { OutlineEnding } from "./formats.ts";
import { readGeoJson } from "./geojson.ts";
import { writePathData } from "./path-writer.ts";
import { readPointList } from "./points/outline.ts";
import { readSvg } from "./svg/drawing.ts";
import { textOf } from "./text-file.ts";

const READERS: Record<OutlineEnding, (text: string) => Loop[]> = {
  ".svg": readSvg,
  ".csv": readPointList,
  ".tsv": readPointList,
  ".dat": readPointList,
  ".txt": readPointList,
  ".geojson": readGeoJson,
  ".json": readGeoJson,
};

export function readOutline(ending: OutlineEnding, contents: FileContents): PathShape {
  return { type: "path", d: writePathData(READERS[ending](textOf(contents))) };
}

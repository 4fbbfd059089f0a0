/** GeoJSON to loops. Coordinates are taken as x and y, unprojected, and heights are ignored. */
import type { Loop } from "../../engine/problem/model.ts";
import { checkSegmentCount, joinPoints } from "../../engine/problem/segments.ts";
import type { Point } from "../../engine/problem/types.ts";
import { describe, explainWord, isRecord } from "../../engine/problem/wording.ts";
import { malformed } from "./faults.ts";
import { describeValuePosition, type JsonPath, toStrictJson } from "./json-syntax.ts";

const COLLECTIONS = new Map([
  ["FeatureCollection", "features"],
  ["GeometryCollection", "geometries"],
]);
/** How many lists lie round each line of positions, and whether that line is a ring. */
const GEOMETRIES = new Map([
  ["Polygon", { depth: 1, isRing: true }],
  ["MultiPolygon", { depth: 2, isRing: true }],
  ["LineString", { depth: 0, isRing: false }],
  ["MultiLineString", { depth: 1, isRing: false }],
]);
const MARKERS = ["Point", "MultiPoint"];
const TYPES = [...GEOMETRIES.keys(), ...COLLECTIONS.keys(), "Feature", ...MARKERS];

export function readGeoJson(text: string): Loop[] {
  const loops: Loop[] = [];
  let count = 0;

  function fail(path: JsonPath, message: string): never {
    throw malformed(`${describeValuePosition(text, path)}: ${message}`);
  }
  function listAt(value: unknown, path: JsonPath, noun: string): readonly unknown[] {
    if (Array.isArray(value)) return value;
    return fail(
      path,
      value === undefined ? `"${path.at(-1)}" is missing` : `expected a list of ${noun}, but found ${describe(value)}`,
    );
  }
  function readLine(value: unknown, path: JsonPath, isRing: boolean): void {
    const points = listAt(value, path, "positions").map((position, index): Point => {
      const [x, y] = Array.isArray(position) ? position : [];
      if (Number.isFinite(x) && Number.isFinite(y)) return [x, y];
      return fail([...path, index], `a position must be finite numbers [x, y], not ${describe(position)}`);
    });
    if (points.length === 0) return;
    const loop = joinPoints(points, isRing);
    if (!loop || (loop.closed && loop.segments.length < 3)) {
      fail(path, `${isRing || loop ? "a ring needs at least 3" : "a line needs at least 2"} different positions`);
    }
    count += loop.segments.length;
    checkSegmentCount(count);
    loops.push(loop);
  }
  function readCoordinates(value: unknown, path: JsonPath, depth: number, isRing: boolean): void {
    if (depth === 0) readLine(value, path, isRing);
    else
      for (const [index, item] of listAt(value, path, "lists").entries())
        readCoordinates(item, [...path, index], depth - 1, isRing);
  }
  function readObject(value: unknown, path: JsonPath): void {
    if (!isRecord(value)) fail(path, `expected a GeoJSON object, but found ${describe(value)}`);
    const { type } = value;
    if (type === undefined) fail(path, 'a GeoJSON object needs a "type"');
    if (typeof type !== "string" || !TYPES.includes(type)) {
      fail([...path, "type"], explainWord("GeoJSON type", type, TYPES, ["Topology"]));
    }
    const [members, geometry] = [COLLECTIONS.get(type), GEOMETRIES.get(type)];
    if (geometry) readCoordinates(value.coordinates, [...path, "coordinates"], geometry.depth, geometry.isRing);
    else if (members) {
      for (const [index, item] of listAt(value[members], [...path, members], members).entries())
        readObject(item, [...path, members, index]);
    } else if (type === "Feature" && value.geometry !== null) {
      if (value.geometry === undefined) fail(path, '"geometry" is missing');
      readObject(value.geometry, [...path, "geometry"]);
    }
  }

  readObject(JSON.parse(toStrictJson(text)), []);
  if (loops.length === 0) throw malformed("the file has no polygons or lines");
  return loops;
}

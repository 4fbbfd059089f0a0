/** The shapes that are made of segments. */
import * as v from "valibot";
import { invalidInput, tooLarge } from "../errors.ts";
import { MAX_SEGMENTS } from "./limits.ts";
import type { Loop, Segment } from "./model.ts";
import { readPathData } from "./path-data.ts";
import { fields, flag, mustBe, number, pointList, positiveNumber, wholeNumber } from "./schema.ts";
import { between, coincide, distance } from "./segments.ts";
import { smoothPolyline } from "./spline.ts";
import type { Point } from "./types.ts";
import { describe, formatCount } from "./wording.ts";

const closed = v.optional(flag, true);

export const OUTLINES = {
  polygon: fields("a polygon", { type: v.literal("polygon"), vertices: pointList("vertices", MAX_SEGMENTS), closed }),
  path: fields("a path", { type: v.literal("path"), d: v.string(mustBe('SVG path data, such as "M 0 0 H 1 V 1 Z"')) }),
  koch: fields("a Koch shape", {
    type: v.literal("koch"),
    level: wholeNumber,
    sides: v.optional(number("a whole number, 3 or more", v.integer(), v.minValue(3)), 3),
    circumradius: v.optional(positiveNumber, 1),
  }),
  spline: fields("a spline", { type: v.literal("spline"), points: pointList("points", MAX_SEGMENTS), closed }),
};

function connect(points: readonly Point[], isClosed: boolean): Loop {
  const segments = (isClosed ? points : points.slice(0, -1)).map(
    (from, index): Segment => ({ type: "line", from, to: points[(index + 1) % points.length] }),
  );
  return { segments, closed: isClosed };
}

/** A repeat is refused rather than dropped, since dropping it would renumber the edges. */
function buildPolyline(given: ArrayLike<Point>, mustClose: boolean, field: string): Loop {
  const points = Array.from(given, ([x, y]): Point => [x, y]);
  for (let index = 1; index < points.length; index++) {
    if (!Number.isFinite(distance(points[index - 1], points[index]))) {
      throw invalidInput(`${field}[${index}]`, "must be a finite way from the point before it");
    }
    if (coincide(points[index - 1], points[index])) {
      throw invalidInput(`${field}[${index}]`, `repeats the point before it, ${describe(points[index])}; remove one`);
    }
  }
  // A first point at the origin comes round again with the rounding of its neighbours, as in sin(2π).
  const [first, last] = [points[0], points[points.length - 1]];
  const returns =
    points.length > 2 && (coincide(first, last) || distance(first, last) <= 1e-12 * distance(first, points[1]));
  if (returns) points.pop();
  const isClosed = mustClose || returns;
  const least = isClosed ? 3 : 2;
  if (points.length < least) {
    throw invalidInput(field, `needs at least ${least} different points, but has ${points.length}`);
  }
  return connect(points, isClosed);
}

/** The polygon runs anticlockwise, so a bump points to the right of its edge, and is √3/6 of the edge high. */
function buildKoch({ level, sides, circumradius }: v.InferOutput<typeof OUTLINES.koch>, field: string): Loop {
  if (sides * 4 ** level > MAX_SEGMENTS) {
    const message = `${formatCount(sides)} × 4^${level} edges are over the limit of ${formatCount(MAX_SEGMENTS)}`;
    throw tooLarge(`${field}.${sides > MAX_SEGMENTS ? "sides" : "level"}`, message);
  }
  let points = Array.from({ length: sides }, (_, index): Point => {
    const angle = (2 * Math.PI * index) / sides;
    return [circumradius * Math.cos(angle), circumradius * Math.sin(angle)];
  });
  const height = Math.sqrt(3) / 6;
  for (let step = 0; step < level; step++) {
    points = points.flatMap((from, index, all): Point[] => {
      const to = all[(index + 1) % all.length];
      const middle = between(from, to, 0.5);
      const tip: Point = [middle[0] + height * (to[1] - from[1]), middle[1] - height * (to[0] - from[0])];
      return [from, between(from, to, 1 / 3), tip, between(to, from, 1 / 3)];
    });
  }
  return connect(points, true);
}

export function buildLoops(shape: v.InferOutput<(typeof OUTLINES)[keyof typeof OUTLINES]>, field: string): Loop[] {
  switch (shape.type) {
    case "polygon":
      return [buildPolyline(shape.vertices, shape.closed, `${field}.vertices`)];
    case "spline":
      return [smoothPolyline(buildPolyline(shape.points, shape.closed, `${field}.points`))];
    case "koch":
      return [buildKoch(shape, field)];
    case "path": {
      const loops = readPathData(shape.d, `${field}.d`);
      if (loops.length === 0) throw invalidInput(`${field}.d`, "the path data draw nothing");
      return loops;
    }
  }
}

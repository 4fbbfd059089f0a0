/** The part of the plane that a picture covers. */
import { invalidInput } from "../../../engine/errors.ts";
import { pointAt } from "../../../engine/geometry/curve.ts";
import { type Region, toUser } from "../../../engine/geometry/region.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import type { Point } from "../../../engine/problem/types.ts";
import type { Box, View } from "./types.ts";

/** In pixels. */
const LONGEST_SIDE = 860;
const LEAST_WIDTH = 720;
const LEAST_HEIGHT = 260;
const OUTLINE_SIDE = 3;

const MOST_OUTLINE_POINTS = 2 ** 14;

/** A boundary in the user's units. Given the size of a pixel, it has enough points to look smooth. */
export function outlineOf(region: Region, index: number, pixel = Infinity): Point[] {
  const curve = region.curves[index];
  const own = curve.outline.length / 2;
  const wanted = Math.ceil((own * curve.longestSide * region.unit) / (OUTLINE_SIDE * pixel));
  const count = Math.max(own, Math.min(wanted, MOST_OUTLINE_POINTS));
  return Array.from({ length: count }, (_, at) => {
    const { x, y } = pointAt(curve, (2 * Math.PI * at) / count);
    return toUser(region, x, y);
  });
}

export function boundsOf(points: readonly Point[]): Box {
  const extreme = (pick: (a: number, b: number) => number): Point =>
    points.reduce((best, [x, y]) => [pick(best[0], x), pick(best[1], y)]);
  return { min: extreme(Math.min), max: extreme(Math.max) };
}

export function longerSide({ min, max }: Box): number {
  return Math.max(max[0] - min[0], max[1] - min[1]);
}

export function grow({ min, max }: Box, margin: number): Box {
  return { min: [min[0] - margin, min[1] - margin], max: [max[0] + margin, max[1] + margin] };
}

/** Pixels are square, so a very narrow box is widened rather than stretched. */
export function createView({ min, max }: Box): View {
  const spans = [max[0] - min[0], max[1] - min[1]];
  if (!spans.every(Number.isFinite)) throw invalidInput("grid", "it is too wide to picture; use other units");
  // Neighbouring pixels need different coordinates, however small the box.
  const pixel = Math.max(largest(spans) / LONGEST_SIDE, 4 * Number.EPSILON * largest([...min, ...max]));
  const width = Math.max(LEAST_WIDTH, Math.round(spans[0] / pixel));
  const height = Math.max(LEAST_HEIGHT, Math.round(spans[1] / pixel));
  const [extraX, extraY] = [(width * pixel - spans[0]) / 2, (height * pixel - spans[1]) / 2];
  return { min: [min[0] - extraX, min[1] - extraY], max: [max[0] + extraX, max[1] + extraY], width, height, pixel };
}

/** Measured rightwards and downwards from the view's top left corner. */
export function toPixels({ min, max, pixel }: View, [x, y]: Point): Point {
  return [(x - min[0]) / pixel, (max[1] - y) / pixel];
}

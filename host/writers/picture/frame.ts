/** The part of the plane that a picture covers. */
import { invalidInput } from "../../../engine/errors.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import type { PlacesModel } from "../../../engine/problem/model.ts";
import type { Point } from "../../../engine/problem/types.ts";
import type { Body, Box, View } from "./types.ts";

/** In pixels. */
const LONGEST_SIDE = 860;
const LEAST_WIDTH = 720;
const LEAST_HEIGHT = 260;

/** As shares of the longer side. */
const WALL_MARGIN = 0.04;
const OPEN_MARGIN = 0.5;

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

export function sceneBounds(bodies: readonly Body[], others: readonly Point[]): Box {
  return boundsOf([...bodies.flatMap(({ lines }) => lines.flatMap(({ points }) => points)), ...others]);
}

/** The frame that the problem itself fixes, by a grid or a wall. */
export function givenFrame({ grid }: PlacesModel, bodies: readonly Body[]): Box | undefined {
  if (grid?.size.every((count) => count > 1)) return grid;
  if (!bodies.some(({ encloses }) => encloses)) return undefined;
  const bounds = sceneBounds(bodies, []);
  return grow(bounds, WALL_MARGIN * longerSide(bounds));
}

/** A frame that does not change with time. A lone source has no size, so its frame extends `reach` to each side. */
export function steadyFrame(places: PlacesModel, bodies: readonly Body[], sources: readonly Point[], reach = 3): Box {
  const bounds = sceneBounds(bodies, bodies.length + sources.length > 0 ? sources : [[0, 0]]);
  return givenFrame(places, bodies) ?? grow(bounds, OPEN_MARGIN * longerSide(bounds) || reach);
}

export function steadyView(
  places: PlacesModel,
  bodies: readonly Body[],
  sources: readonly Point[],
  wavelength = 1,
): View {
  return createView(steadyFrame(places, bodies, sources, 3 * wavelength));
}

/** Pixels are square, so a very narrow box is widened rather than stretched. */
export function createView({ min, max }: Box, longestSide = LONGEST_SIDE): View {
  const spans = [max[0] - min[0], max[1] - min[1]];
  if (!spans.every(Number.isFinite)) throw invalidInput("grid", "it is too wide to picture; use other units");
  // Neighbouring pixels need different coordinates, however small the box.
  const pixel = Math.max(largest(spans) / longestSide, 4 * Number.EPSILON * largest([...min, ...max]));
  const shrinking = Math.min(1, longestSide / LONGEST_SIDE);
  const width = Math.round(Math.max(shrinking * LEAST_WIDTH, spans[0] / pixel));
  const height = Math.round(Math.max(shrinking * LEAST_HEIGHT, spans[1] / pixel));
  const [extraX, extraY] = [(width * pixel - spans[0]) / 2, (height * pixel - spans[1]) / 2];
  return { min: [min[0] - extraX, min[1] - extraY], max: [max[0] + extraX, max[1] + extraY], width, height, pixel };
}

/** Measured rightwards and downwards from the view's top left corner. */
export function toPixels({ min, max, pixel }: View, [x, y]: Point): Point {
  return [(x - min[0]) / pixel, (max[1] - y) / pixel];
}

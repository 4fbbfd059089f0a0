/** Where a field is wanted: listed points, then a grid. */
import * as v from "valibot";
import { invalidInput, tooLarge } from "../errors.ts";
import { MAX_GRID_POINTS, MAX_OUTPUT_NUMBERS, MAX_POINTS } from "./limits.ts";
import type { PlacesModel } from "./model.ts";
import { check, fields, pair, point, pointList, positiveInteger } from "./schema.ts";
import { evenlySpaced } from "./spacing.ts";
import type { Grid, Point } from "./types.ts";
import { describe, formatCount, isRecord } from "./wording.ts";

interface CheckedPlaces {
  readonly points?: ArrayLike<Point>;
  readonly grid?: Grid;
}

export const placeEntries = {
  points: v.optional(pointList("points", MAX_POINTS)),
  grid: v.optional(fields("a grid", { min: point, max: point, size: pair("[columns, rows]", positiveInteger) })),
};

const placesSchema = fields("a set of places", placeEntries);

function countGridPoints({ min, max, size }: Grid): number {
  const count = size[0] * size[1];
  if (count > MAX_GRID_POINTS) {
    const points = `${formatCount(size[0])} by ${formatCount(size[1])} points`;
    throw tooLarge("grid.size", `a grid of ${points} is over the limit of ${formatCount(MAX_GRID_POINTS)}`);
  }
  for (const axis of [0, 1]) {
    if (size[axis] > 1 && max[axis] <= min[axis]) {
      throw invalidInput(`grid.max[${axis}]`, `must be greater than grid.min[${axis}], ${min[axis]}, not ${max[axis]}`);
    }
  }
  return count;
}

/** Checks the grid and counts the places, allocating nothing. */
export function countPlaces({ points = [], grid }: CheckedPlaces): number {
  return points.length + (grid ? countGridPoints(grid) : 0);
}

/** The field that gives most of the places. */
export function mainPlaceField(places: CheckedPlaces): string {
  return 2 * (places.points?.length ?? 0) > countPlaces(places) ? "points" : "grid";
}

export function buildPlaces(places: CheckedPlaces): PlacesModel {
  const count = countPlaces(places);
  const { points = [], grid } = places;
  const coordinates = new Float64Array(2 * points.length);
  for (let index = 0; index < points.length; index++) {
    coordinates[2 * index] = points[index][0];
    coordinates[2 * index + 1] = points[index][1];
  }
  return { points: coordinates, ...(grid && { grid }), count };
}

/** Reads a `{ points, grid }` object on its own. */
export function readPlaces(places: unknown): PlacesModel {
  if (!isRecord(places)) {
    throw invalidInput("places", `must be an object with "points" or "grid", not ${describe(places)}`);
  }
  return buildPlaces(check(placesSchema, places));
}

/** The (x, y) pairs of places `from` to `to` − 1: the points first, then the grid with x fastest. */
export function placeCoordinates({ points, grid }: PlacesModel, from: number, to: number): Float64Array {
  const coordinates = new Float64Array(2 * (to - from));
  coordinates.set(points.subarray(2 * from, 2 * to));
  if (!grid) return coordinates;
  const { min, max, size } = grid;
  const listed = points.length / 2;
  for (let place = Math.max(from, listed); place < to; place++) {
    const index = place - listed;
    coordinates[2 * (place - from)] = evenlySpaced(min[0], max[0], size[0], index % size[0]);
    coordinates[2 * (place - from) + 1] = evenlySpaced(min[1], max[1], size[1], Math.floor(index / size[0]));
  }
  return coordinates;
}

/** Refuses an output that is past the limit, blaming `field`. `noun` says what its rows are. */
export function checkOutputSize(rows: number, columns: number, field: string, noun = "times"): void {
  if (rows * columns <= MAX_OUTPUT_NUMBERS) return;
  const size = `${formatCount(columns)} values at each of ${formatCount(rows)} ${noun}`;
  throw tooLarge(field, `${size} are over the limit of ${formatCount(MAX_OUTPUT_NUMBERS)} numbers in one output`);
}

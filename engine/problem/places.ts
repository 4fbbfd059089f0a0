/** Where a field is wanted: listed points, then a grid. */
import * as v from "valibot";
import { invalidInput, tooLarge } from "../errors.ts";
import { MAX_GRID_POINTS, MAX_OUTPUT_NUMBERS, MAX_POINTS } from "./limits.ts";
import type { PlacesModel } from "./model.ts";
import { check, fields, pair, point, pointList, positiveInteger, type Schema } from "./schema.ts";
import { evenlySpaced } from "./spacing.ts";
import type { Grid, Point } from "./types.ts";
import { describe, formatCount, isRecord } from "./wording.ts";

type Coordinates = readonly number[];

export interface CheckedPlaces<Place = Coordinates> {
  readonly points?: ArrayLike<Place>;
  readonly grid?: Grid<Place>;
}

export const placeEntries = {
  points: v.optional(pointList("points", MAX_POINTS)),
  grid: v.optional(fields("a grid", { min: point, max: point, size: pair("[columns, rows]", positiveInteger) })),
};

const placesSchema = fields("a set of places", placeEntries);

function countGridPoints({ min, max, size }: Grid<Coordinates>): number {
  const count = size.reduce((product, own) => product * own);
  if (count > MAX_GRID_POINTS) {
    const points = `${size.map(formatCount).join(" by ")} points`;
    throw tooLarge("grid.size", `a grid of ${points} is over the limit of ${formatCount(MAX_GRID_POINTS)}`);
  }
  for (const axis of size.keys()) {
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

export function buildPlaces<Place extends Coordinates = Point>(places: CheckedPlaces<Place>): PlacesModel<Place> {
  const count = countPlaces(places);
  const { points = [], grid } = places;
  const dimension = points[0]?.length ?? 0;
  const coordinates = new Float64Array(dimension * points.length);
  for (let index = 0, at = 0; index < points.length; index++) {
    for (let axis = 0; axis < dimension; axis++) coordinates[at++] = points[index][axis];
  }
  return { points: coordinates, ...(grid && { grid }), count };
}

/** Checks what `evaluate` is asked for. */
export function checkRequest<Checked>(schema: Schema<Checked>, request: unknown): Checked {
  if (isRecord(request)) return check(schema, request);
  throw invalidInput("places", `must be an object with "points" or "grid", not ${describe(request)}`);
}

/** Reads a `{ points, grid }` object on its own. */
export function readPlaces(places: unknown): PlacesModel {
  return buildPlaces(checkRequest(placesSchema, places));
}

/** The coordinates of places `from` to `to` − 1: the points first, then the grid with x fastest. */
export function placeCoordinates(
  { points, grid }: PlacesModel<Coordinates>,
  from: number,
  to: number,
  dimension = 2,
): Float64Array {
  const coordinates = new Float64Array(dimension * (to - from));
  coordinates.set(points.subarray(dimension * from, dimension * to));
  if (!grid) return coordinates;
  const { min, max, size } = grid;
  const listed = points.length / dimension;
  for (let place = Math.max(from, listed); place < to; place++) {
    for (let axis = 0, index = place - listed; axis < dimension; index = Math.floor(index / size[axis++]))
      coordinates[dimension * (place - from) + axis] = evenlySpaced(
        min[axis],
        max[axis],
        size[axis],
        index % size[axis],
      );
  }
  return coordinates;
}

/** Refuses an output that is past the limit, blaming `field`. `noun` says what its rows are. */
export function checkOutputSize(rows: number, columns: number, field: string, noun = "times"): void {
  if (rows * columns <= MAX_OUTPUT_NUMBERS) return;
  const size = `${formatCount(columns)} values at each of ${formatCount(rows)} ${noun}`;
  throw tooLarge(field, `${size} are over the limit of ${formatCount(MAX_OUTPUT_NUMBERS)} numbers in one output`);
}

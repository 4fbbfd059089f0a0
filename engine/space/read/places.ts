/** Points, grids and directions in space. */
import * as v from "valibot";
import { invalidInput } from "../../errors.ts";
import { MAX_POINTS } from "../../problem/limits.ts";
import { buildPlaces, checkRequest } from "../../problem/places.ts";
import { fields, finiteNumber, longList, positiveInteger, type Schema, triple } from "../../problem/schema.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { SpacePlaces } from "../model.ts";
import { stretch, unit } from "../vectors.ts";

export const spacePoint: Schema<SpacePoint> = triple("[x, y, z]", finiteNumber);

export function spacePointList(noun: string, limit: number): Schema<ArrayLike<SpacePoint>> {
  return longList(noun, spacePoint, limit, (item) => {
    return Array.isArray(item) && item.length === 3 && [0, 1, 2].every((axis) => Number.isFinite(item[axis]));
  });
}

export const spacePlaceEntries = {
  points: v.optional(spacePointList("points", MAX_POINTS)),
  grid: v.optional(
    fields("a grid", { min: spacePoint, max: spacePoint, size: triple("[columns, rows, layers]", positiveInteger) }),
  ),
};

const placesSchema = fields("a set of places", spacePlaceEntries);

export function readSpacePlaces(places: unknown): SpacePlaces {
  return buildPlaces(checkRequest(placesSchema, places));
}

/** The unit vector. */
export function buildDirection(vector: SpacePoint, field: string): SpacePoint {
  const size = Math.max(...vector.map(Math.abs));
  if (size === 0) throw invalidInput(field, "must not be [0, 0, 0]");
  return unit(stretch(vector, 1 / size));
}

/** The fields that every problem in space takes. */
import * as v from "valibot";
import { commonEntries } from "../../problem/common.ts";
import { number } from "../../problem/schema.ts";
import { spacePlaceEntries, spacePoint } from "./places.ts";
import { solidBoundariesSchema } from "./solids.ts";

/** Of spherical harmonics. */
export const HIGHEST_DEGREE = 127;

export const spaceEntries = {
  boundaries: solidBoundariesSchema,
  ...spacePlaceEntries,
  degree: v.optional(
    number(`a whole number from 0 to ${HIGHEST_DEGREE}`, v.integer(), v.minValue(0), v.maxValue(HIGHEST_DEGREE)),
  ),
  ...commonEntries,
};

/** Of an incident wave. */
export const originEntries = { direction: v.optional(spacePoint), source: v.optional(spacePoint) };

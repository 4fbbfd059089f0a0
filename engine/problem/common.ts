/** The fields that every kind of problem takes. */
import * as v from "valibot";
import { constantsSchema } from "./constants.ts";
import { DEFAULT_TOLERANCE, MAX_TOLERANCE, MIN_TOLERANCE } from "./limits.ts";
import { number } from "./schema.ts";

const tolerance = number(
  `a number from ${MIN_TOLERANCE} to ${MAX_TOLERANCE}`,
  v.minValue(MIN_TOLERANCE),
  v.maxValue(MAX_TOLERANCE),
);

export const commonEntries = {
  tolerance: v.optional(tolerance, DEFAULT_TOLERANCE),
  constants: v.optional(constantsSchema),
  title: v.optional(v.unknown()),
  $schema: v.optional(v.unknown()),
};

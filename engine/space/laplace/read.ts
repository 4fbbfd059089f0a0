/** Checks a Laplace problem in space and turns it into a model. */
import * as v from "valibot";
import { invalidInput } from "../../errors.ts";
import { STEADY_VALUES } from "../../problem/boundary-data.ts";
import { readConstants } from "../../problem/constants.ts";
import { buildPlaces } from "../../problem/places.ts";
import { check, fields, flag, word } from "../../problem/schema.ts";
import type { SpaceLaplaceModel } from "../model.ts";
import { spaceEntries } from "../read/common.ts";
import { buildSolidBoundaries } from "../read/solids.ts";

export const spaceLaplaceSchema = fields("a Laplace problem in space", {
  kind: word("kind", ["laplace"]),
  ...spaceEntries,
  gradient: v.optional(flag, false),
  method: v.optional(word("method", ["auto"])),
});

export function readSpaceLaplace(problem: unknown): SpaceLaplaceModel {
  const checked = check(spaceLaplaceSchema, problem);
  if (checked.boundaries.length === 0) throw invalidInput("boundaries", "is empty; give at least one boundary");
  const { gradient, tolerance, degree } = checked;
  const places = buildPlaces(checked);
  const boundaries = buildSolidBoundaries(checked.boundaries, readConstants(checked.constants), STEADY_VALUES);
  return { boundaries, places, gradient, tolerance, degree };
}

/** Checks a diffusion problem in space and turns it into a model. */
import * as v from "valibot";
import { buildCaptureMap, captureRequest, checkDrive, checkSizes } from "../../diffusion/read.ts";
import { TRANSIENT_VALUES } from "../../problem/boundary-data.ts";
import { type Constants, readConstants } from "../../problem/constants.ts";
import { formulaSchema, readFormula } from "../../problem/formulas.ts";
import { MAX_SOURCES } from "../../problem/limits.ts";
import { buildPlaces } from "../../problem/places.ts";
import { check, fields, finiteNumber, list, positiveNumber, word } from "../../problem/schema.ts";
import { buildTimes, timesSchema } from "../../problem/times.ts";
import type { Position } from "../../problem/types.ts";
import { POSITION } from "../../problem/variables.ts";
import type { SpaceDiffusionModel } from "../model.ts";
import { spaceEntries } from "../read/common.ts";
import { spacePoint } from "../read/places.ts";
import { buildSolid, buildSolidBoundaries, solidSchema } from "../read/solids.ts";

const source = fields("a source", { at: spacePoint, strength: v.optional(finiteNumber, 1) });
const initialSchema = fields("an initial density", { value: formulaSchema<Position>(), within: solidSchema });

export const spaceDiffusionSchema = fields("a diffusion problem in space", {
  kind: word("kind", ["diffusion"]),
  ...spaceEntries,
  diffusivity: v.optional(positiveNumber, 1),
  sources: v.optional(list("sources", source, MAX_SOURCES), []),
  initial: v.optional(initialSchema),
  times: timesSchema,
  captureMap: v.optional(captureRequest, false),
  method: v.optional(word("method", ["auto", "talbot", "hyperbola", "wienert"]), "auto"),
});

/** Absent if it is the constant 0. */
function buildInitial(
  initial: v.InferOutput<typeof initialSchema>,
  constants: Constants,
): SpaceDiffusionModel["initial"] {
  const { isConstant, real } = readFormula(initial.value, "initial.value", POSITION, constants);
  const within = buildSolid(initial.within, "initial.within", constants);
  const constant = isConstant ? real({ x: 0, y: 0, z: 0 }) : undefined;
  return constant === 0 ? undefined : { within, constant, value: real };
}

export function readSpaceDiffusion(problem: unknown): SpaceDiffusionModel {
  const checked = check(spaceDiffusionSchema, problem);
  const { diffusivity, sources, method, tolerance, degree } = checked;
  const placeCount = checkSizes(checked);
  const constants = readConstants(checked.constants);
  const boundaries = buildSolidBoundaries(checked.boundaries, constants, TRANSIENT_VALUES);
  const initial = checked.initial && buildInitial(checked.initial, constants);
  const captureMap = buildCaptureMap(checked.captureMap, boundaries, placeCount);
  checkDrive(boundaries, sources.length > 0 || !!initial || !!captureMap);
  const [times, places] = [buildTimes(checked.times), buildPlaces(checked)];
  return { boundaries, diffusivity, sources, initial, captureMap, times, places, method, tolerance, degree };
}

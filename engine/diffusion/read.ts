/** Checks a diffusion problem and turns it into a model. */
import * as v from "valibot";
import { invalidInput } from "../errors.ts";
import {
  boundariesSchema,
  boundaryReferenceSchema,
  buildBoundaries,
  hasData,
  resolveBoundaries,
} from "../problem/boundaries.ts";
import { TRANSIENT_VALUES } from "../problem/boundary-data.ts";
import { commonEntries } from "../problem/common.ts";
import { type Constants, readConstants } from "../problem/constants.ts";
import { formulaSchema, readFormula } from "../problem/formulas.ts";
import { readKind } from "../problem/kind.ts";
import { MAX_BOUNDARIES, MAX_SOURCES } from "../problem/limits.ts";
import type { BoundaryModel } from "../problem/model.ts";
import {
  buildPlaces,
  type CheckedPlaces,
  checkOutputSize,
  countPlaces,
  mainPlaceField,
  placeEntries,
} from "../problem/places.ts";
import { check, chosen, fields, finiteNumber, list, mustBe, point, positiveNumber, word } from "../problem/schema.ts";
import { buildShape, shapeSchema } from "../problem/shapes.ts";
import { buildTimes, countTimes, timesSchema } from "../problem/times.ts";
import type { Position } from "../problem/types.ts";
import { POSITION } from "../problem/variables.ts";
import type { DiffusionModel } from "./types.ts";

type CaptureRequest = boolean | (string | number)[];

const source = fields("a source", { at: point, strength: v.optional(finiteNumber, 1) });

const captureAll = v.boolean(mustBe("true, false or a list of boundary names or numbers"));
const captureSome = list("boundaries", boundaryReferenceSchema, MAX_BOUNDARIES);
export const captureRequest = chosen<CaptureRequest>(v.union([captureAll, captureSome]), (input) => {
  return Array.isArray(input) ? captureSome : captureAll;
});

const initialSchema = fields("an initial density", { value: formulaSchema<Position>(), within: shapeSchema });

export const diffusionSchema = fields("a diffusion problem", {
  kind: word("kind", ["diffusion"]),
  boundaries: boundariesSchema,
  diffusivity: v.optional(positiveNumber, 1),
  sources: v.optional(list("sources", source, MAX_SOURCES), []),
  initial: v.optional(initialSchema),
  times: timesSchema,
  ...placeEntries,
  captureMap: v.optional(captureRequest, false),
  method: v.optional(word("method", ["auto", "talbot", "hyperbola", "lightning", "small-bodies"]), "auto"),
  ...commonEntries,
});

/** Absent if it is the constant 0. */
function buildInitial(initial: v.InferOutput<typeof initialSchema>, constants: Constants): DiffusionModel["initial"] {
  const { isConstant, real } = readFormula(initial.value, "initial.value", POSITION, constants);
  const within = buildShape(initial.within, "initial.within", constants);
  if (within.type === "outline" && within.loops.some(({ closed }) => !closed)) {
    throw invalidInput("initial.within", "must be closed, since an open arc has no inside");
  }
  if (isConstant && real({ x: 0, y: 0, z: 0 }) === 0) return undefined;
  return { value: (x, y) => real({ x, y, z: 0 }), within };
}

export function buildCaptureMap(
  request: CaptureRequest,
  boundaries: readonly BoundaryModel<number, unknown>[],
  placeCount: number,
): number[] | undefined {
  if (request === false) return undefined;
  if (placeCount === 0) throw invalidInput("captureMap", 'needs places to start from; give "points" or a "grid"');
  if (request === true) return boundaries.map((_, index) => index);
  if (request.length === 0) throw invalidInput("captureMap", "is empty; list some boundaries, or use true for all");
  return resolveBoundaries(request, boundaries, "captureMap");
}

/** Refuses outputs that are too large, and counts the places. */
export function checkSizes(
  checked: CheckedPlaces & {
    readonly times: v.InferOutput<typeof timesSchema>;
    readonly boundaries: readonly unknown[];
  },
): number {
  const timeCount = countTimes(checked.times);
  const placeCount = countPlaces(checked);
  checkOutputSize(timeCount, placeCount, mainPlaceField(checked));
  checkOutputSize(timeCount, checked.boundaries.length, "times");
  return placeCount;
}

export function checkDrive(boundaries: readonly BoundaryModel<number, unknown>[], hasOtherDrive: boolean): void {
  if (hasOtherDrive || hasData(boundaries)) return;
  throw invalidInput(
    "sources",
    'there is nothing to solve; give "sources", an "initial" density, non-zero boundary data or a "captureMap"',
  );
}

export function readDiffusion(problem: unknown): DiffusionModel {
  readKind(problem);
  const checked = check(diffusionSchema, problem);
  const { diffusivity, sources, method, tolerance } = checked;
  const placeCount = checkSizes(checked);
  const constants = readConstants(checked.constants);
  const boundaries = buildBoundaries(checked.boundaries, constants, TRANSIENT_VALUES);
  const initial = checked.initial && buildInitial(checked.initial, constants);
  const captureMap = buildCaptureMap(checked.captureMap, boundaries, placeCount);
  checkDrive(boundaries, sources.length > 0 || !!initial || !!captureMap);
  const times = buildTimes(checked.times);
  const places = buildPlaces(checked);
  return {
    boundaries,
    diffusivity,
    sources,
    times,
    places,
    method,
    tolerance,
    ...(initial && { initial }),
    ...(captureMap && { captureMap }),
  };
}

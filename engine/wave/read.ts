/** Checks a wave problem and turns it into a model. */
import * as v from "valibot";
import { invalidInput } from "../errors.ts";
import { largest } from "../numerics/arrays.ts";
import { lastStep } from "../plans/convolution.ts";
import { SCHEME_NAMES } from "../plans/schemes.ts";
import { boundariesSchema, buildBoundaries, hasData } from "../problem/boundaries.ts";
import { WAVE_VALUES } from "../problem/boundary-data.ts";
import { commonEntries } from "../problem/common.ts";
import { readConstants } from "../problem/constants.ts";
import { checkContour, checkSteps, contourEntries } from "../problem/contour.ts";
import { buildPulse, checkPlaneWave, pulseSchema } from "../problem/incident.ts";
import { readKind } from "../problem/kind.ts";
import type { BoundaryModel, PlacesModel } from "../problem/model.ts";
import {
  buildPlaces,
  type CheckedPlaces,
  checkOutputSize,
  checkRequest,
  countPlaces,
  mainPlaceField,
  placeEntries,
} from "../problem/places.ts";
import { check, fields, finiteNumber, flag, point, positiveNumber, word } from "../problem/schema.ts";
import { buildTimes, countTimes, timesSchema } from "../problem/times.ts";
import type { Incident } from "../problem/types.ts";
import { listNames } from "../problem/wording.ts";
import type { Stepping, WaveModel } from "./types.ts";

/** The fields that do not depend on the dimension. */
export const waveEntries = {
  kind: word("kind", ["wave"]),
  speed: v.optional(positiveNumber, 1),
  times: timesSchema,
  scheme: v.optional(word("scheme", ["auto", ...SCHEME_NAMES])),
  timeStep: v.optional(positiveNumber),
  contour: v.optional(fields("a contour", contourEntries)),
  meshSize: v.optional(positiveNumber),
  ...commonEntries,
};

export const bumpEntries = { width: positiveNumber, amplitude: v.optional(finiteNumber, 1) };

export const waveSchema = fields("a wave problem", {
  ...waveEntries,
  boundaries: boundariesSchema,
  incident: v.optional(pulseSchema),
  initial: v.optional(fields("an initial Gaussian", { center: point, ...bumpEntries })),
  ...placeEntries,
  method: v.optional(word("method", ["auto", "mfs", "galerkin"], ["marching", "energetic", "bem-fem"]), "auto"),
  modified: v.optional(flag, false),
});

type CheckedSteps = Pick<v.InferOutput<typeof waveSchema>, "scheme" | "timeStep" | "contour"> & {
  readonly method: string;
};

export function buildStepping(checked: CheckedSteps, times: Float64Array): Stepping | undefined {
  const { method, timeStep, contour = {} } = checked;
  const scheme = checked.scheme ?? (method === "auto" ? "auto" : "bdf2");
  if (scheme === "auto") {
    const choices = `set "scheme" to ${listNames(SCHEME_NAMES, "or")}`;
    if (method !== "auto") throw invalidInput("scheme", `the method "${method}" steps in time; ${choices}`);
    const stray = (["timeStep", "contour"] as const).find((name) => checked[name]);
    if (stray) throw invalidInput(stray, `the automatic scheme chooses its own; leave it out, or ${choices}`);
    return undefined;
  }
  if (!timeStep)
    throw invalidInput(
      "timeStep",
      `is missing; the ${checked.scheme ? `scheme "${scheme}"` : `method "${method}"`} needs it`,
    );
  const steps = lastStep(times, timeStep);
  checkSteps(steps, "timeStep");
  checkContour(contour, steps, "contour");
  return { scheme, timeStep, contour };
}

/** In either dimension. */
export function checkDrive(
  boundaries: readonly BoundaryModel<number, unknown>[],
  incident: Incident<unknown> | undefined,
  hasInitial: boolean,
): void {
  checkPlaneWave(incident, boundaries);
  if (incident && hasInitial)
    throw invalidInput("initial", 'cannot go with "incident"; solve for each, and add the fields');
  if (!incident && !hasInitial && !hasData(boundaries)) {
    const drives = 'an "incident" wave, an "initial" Gaussian or non-zero boundary data';
    throw invalidInput("incident", `there is nothing to solve; give ${drives}`);
  }
}

export function readWave(problem: unknown): WaveModel {
  readKind(problem);
  const checked = check(waveSchema, problem);
  const { speed, initial, method, modified, meshSize, tolerance } = checked;
  checkOutputSize(countTimes(checked.times), countPlaces(checked), mainPlaceField(checked));
  const stray = method === "auto" && (["modified", "meshSize"] as const).find((name) => checked[name]);
  if (stray) throw invalidInput(stray, 'applies only with the method "mfs" or "galerkin"');

  const constants = readConstants(checked.constants);
  const incident = checked.incident && buildPulse(checked.incident, constants);
  const boundaries = buildBoundaries(checked.boundaries, constants, WAVE_VALUES);
  checkDrive(boundaries, incident, !!initial);
  const times = buildTimes(checked.times);
  const stepping = buildStepping(checked, times);
  const places = buildPlaces(checked);
  return { boundaries, speed, incident, initial, times, places, stepping, method, modified, meshSize, tolerance };
}

const requestSchema = fields("a request", { ...placeEntries, times: v.optional(timesSchema) });

/** What `evaluate` and `frames` are asked for. With `isWhole`, it must fit in one output. */
export function readRequest(
  request: unknown,
  { times }: WaveModel,
  isWhole: boolean,
): { places: PlacesModel; times: Float64Array } {
  return buildRequest(checkRequest(requestSchema, request), times, isWhole);
}

/** In either dimension. `own` are the problem's times. */
export function buildRequest<Place extends readonly number[]>(
  checked: CheckedPlaces<Place> & { readonly times?: v.InferOutput<typeof timesSchema> },
  own: Float64Array,
  isWhole: boolean,
): { places: PlacesModel<Place>; times: Float64Array } {
  const count = checked.times ? countTimes(checked.times) : own.length;
  if (isWhole) checkOutputSize(count, countPlaces(checked), mainPlaceField(checked));
  const times = checked.times ? buildTimes(checked.times) : own.slice();
  const [last, solved] = [largest(times), largest(own)];
  if (last > solved * (1 + 1e-12))
    throw invalidInput("times", `${last} is after the problem's last time, ${solved}; solve again up to then`);
  return { places: buildPlaces(checked), times };
}

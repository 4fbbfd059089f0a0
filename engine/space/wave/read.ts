/** Checks a wave problem in space and turns it into a model. */
import * as v from "valibot";
import { invalidInput } from "../../errors.ts";
import { WAVE_VALUES } from "../../problem/boundary-data.ts";
import { readConstants } from "../../problem/constants.ts";
import { buildPulse, signalSchema } from "../../problem/incident.ts";
import { buildPlaces, checkOutputSize, checkRequest, countPlaces, mainPlaceField } from "../../problem/places.ts";
import { check, fields, word } from "../../problem/schema.ts";
import { buildTimes, countTimes, timesSchema } from "../../problem/times.ts";
import { buildRequest, buildStepping, bumpEntries, checkDrive, waveEntries } from "../../wave/read.ts";
import { buildEquation, couplingSchema } from "../indirect/read.ts";
import { artificialBoundarySchema } from "../marching/read.ts";
import type { SpacePlaces, SpaceWaveModel } from "../model.ts";
import { originEntries, spaceEntries } from "../read/common.ts";
import { spacePlaceEntries, spacePoint } from "../read/places.ts";
import { buildSolidBoundaries } from "../read/solids.ts";

export const spaceWaveSchema = fields("a wave problem in space", {
  ...waveEntries,
  ...spaceEntries,
  incident: v.optional(fields("an incident wave", { ...originEntries, signal: signalSchema })),
  initial: v.optional(fields("an initial Gaussian", { center: spacePoint, ...bumpEntries })),
  method: v.optional(word("method", ["auto", "marching"], ["energetic"]), "auto"),
  formulation: v.optional(word("formulation", ["single-layer", "double-layer", "combined", "direct"])),
  coupling: v.optional(couplingSchema),
  artificialBoundary: v.optional(artificialBoundarySchema),
});

export function readSpaceWave(problem: unknown): SpaceWaveModel {
  const checked = check(spaceWaveSchema, problem);
  const { speed, initial, method, meshSize, tolerance, degree } = checked;
  checkOutputSize(countTimes(checked.times), countPlaces(checked), mainPlaceField(checked));
  const stray = method === "auto" && (["meshSize", "artificialBoundary"] as const).find((name) => checked[name]);
  if (stray) throw invalidInput(stray, 'applies only with the method "marching"');
  if (method !== "auto" && degree !== undefined) throw invalidInput("degree", 'applies only with the method "auto"');
  const constants = readConstants(checked.constants);
  const incident = checked.incident && buildPulse(checked.incident, constants);
  const boundaries = buildSolidBoundaries(checked.boundaries, constants, WAVE_VALUES);
  checkDrive(boundaries, incident, !!initial);
  const times = buildTimes(checked.times);
  const stepping = buildStepping(checked, times);
  const equation = buildEquation(checked, { boundaries, stepping, method });
  const places = buildPlaces(checked);
  const choices = {
    method,
    equation,
    formulation: checked.formulation,
    artificialBoundary: checked.artificialBoundary,
    meshSize,
  };
  return { boundaries, speed, incident, initial, times, places, stepping, ...choices, tolerance, degree };
}

const requestSchema = fields("a request", { ...spacePlaceEntries, times: v.optional(timesSchema) });

/** What `evaluate` and `frames` are asked for. With `isWhole`, it must fit in one output. */
export function readSpaceRequest(
  request: unknown,
  { times }: SpaceWaveModel,
  isWhole: boolean,
): { places: SpacePlaces; times: Float64Array } {
  return buildRequest(checkRequest(requestSchema, request), times, isWhole);
}

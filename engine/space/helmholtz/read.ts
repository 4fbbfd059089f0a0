/** Checks a Helmholtz problem in space and turns it into a model. */
import * as v from "valibot";
import { anglesSchema, buildAngles, checkDrive } from "../../helmholtz/read.ts";
import { buildWavenumbers, wavenumbersSchema } from "../../helmholtz/wavenumbers.ts";
import { COMPLEX_VALUES } from "../../problem/boundary-data.ts";
import { readConstants } from "../../problem/constants.ts";
import { buildIncident } from "../../problem/incident.ts";
import { MAX_ANGLES } from "../../problem/limits.ts";
import { buildPlaces, checkOutputSize, countPlaces, mainPlaceField } from "../../problem/places.ts";
import { check, fields, flag, positiveNumber, word } from "../../problem/schema.ts";
import type { SpaceHelmholtzModel } from "../model.ts";
import { originEntries, spaceEntries } from "../read/common.ts";
import { buildDirection, spacePointList } from "../read/places.ts";
import { buildSolidBoundaries } from "../read/solids.ts";

export const spaceHelmholtzSchema = fields("a Helmholtz problem in space", {
  kind: word("kind", ["helmholtz"]),
  ...spaceEntries,
  wavenumbers: wavenumbersSchema,
  speed: v.optional(positiveNumber, 1),
  incident: v.optional(fields("an incident wave", originEntries)),
  angles: v.optional(anglesSchema),
  directions: v.optional(spacePointList("directions", MAX_ANGLES)),
  gradient: v.optional(flag, false),
  method: v.optional(word("method", ["auto"])),
});

function buildDirections(
  { angles = [], directions = [] }: v.InferOutput<typeof spaceHelmholtzSchema>,
  wavenumberCount: number,
): Float64Array {
  const level = buildAngles(angles, wavenumberCount);
  checkOutputSize(wavenumberCount, 2 * (level.length + directions.length), "directions", "wavenumbers");
  const all = new Float64Array(3 * (level.length + directions.length));
  for (let at = 0; at < level.length; at++) all.set([Math.cos(level[at]), Math.sin(level[at])], 3 * at);
  for (let at = 0; at < directions.length; at++)
    all.set(buildDirection(directions[at], `directions[${at}]`), 3 * (level.length + at));
  return all;
}

export function readSpaceHelmholtz(problem: unknown): SpaceHelmholtzModel {
  const checked = check(spaceHelmholtzSchema, problem);
  const { speed, gradient, tolerance, degree } = checked;
  const wavenumbers = buildWavenumbers(checked.wavenumbers);
  checkOutputSize(
    wavenumbers.length,
    (gradient ? 6 : 2) * countPlaces(checked),
    mainPlaceField(checked),
    "wavenumbers",
  );
  const farField = (["angles", "directions"] as const).find((name) => checked[name] !== undefined);
  const directions = farField && buildDirections(checked, wavenumbers.length);
  const incident = checked.incident && buildIncident(checked.incident);
  const boundaries = buildSolidBoundaries(checked.boundaries, readConstants(checked.constants), COMPLEX_VALUES);
  checkDrive(boundaries, incident, farField);
  const places = buildPlaces(checked);
  return { boundaries, wavenumbers, speed, incident, directions, places, gradient, tolerance, degree };
}

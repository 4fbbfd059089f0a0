/** Checks a Helmholtz problem and turns it into a model. */
import * as v from "valibot";
import { invalidInput, tooLarge } from "../errors.ts";
import { boundariesSchema, buildBoundaries, hasData } from "../problem/boundaries.ts";
import { COMPLEX_VALUES } from "../problem/boundary-data.ts";
import { commonEntries } from "../problem/common.ts";
import { readConstants } from "../problem/constants.ts";
import { buildIncident, checkPlaneWave, explainBounded, incidentSchema } from "../problem/incident.ts";
import { readKind } from "../problem/kind.ts";
import { MAX_ANGLES } from "../problem/limits.ts";
import type { BoundaryModel } from "../problem/model.ts";
import { buildPlaces, checkOutputSize, countPlaces, mainPlaceField, placeEntries } from "../problem/places.ts";
import {
  check,
  chosen,
  fields,
  finiteNumber,
  flag,
  longList,
  number,
  positiveNumber,
  refuse,
  word,
} from "../problem/schema.ts";
import type { Incident } from "../problem/types.ts";
import { formatCount, isList } from "../problem/wording.ts";
import type { HelmholtzModel } from "./types.ts";
import { buildWavenumbers, wavenumbersSchema } from "./wavenumbers.ts";

type Angles = ArrayLike<number> | number;

const angleList = longList("angles", finiteNumber, MAX_ANGLES, Number.isFinite);
const angleCount = number("a list of angles, or a whole number of them, 1 or more", v.integer(), v.minValue(1));
export const anglesSchema = chosen<Angles>(v.union([angleList, angleCount]), (input) => {
  if (!isList(input)) return angleCount;
  return input.length > 0 ? angleList : refuse("is empty; give at least one angle");
});

export const helmholtzSchema = fields("a Helmholtz problem", {
  kind: word("kind", ["helmholtz"]),
  boundaries: boundariesSchema,
  wavenumbers: wavenumbersSchema,
  speed: v.optional(positiveNumber, 1),
  incident: v.optional(incidentSchema),
  angles: v.optional(anglesSchema),
  ...placeEntries,
  gradient: v.optional(flag, false),
  method: v.optional(word("method", ["auto"])),
  ...commonEntries,
});

export function buildAngles(angles: Angles, wavenumberCount: number): Float64Array {
  const count = typeof angles === "number" ? angles : angles.length;
  if (count > MAX_ANGLES) {
    throw tooLarge("angles", `${formatCount(count)} angles are over the limit of ${formatCount(MAX_ANGLES)}`);
  }
  checkOutputSize(wavenumberCount, 2 * count, "angles", "wavenumbers");
  if (typeof angles !== "number") return Float64Array.from(angles);
  return Float64Array.from({ length: count }, (_, index) => (2 * Math.PI * index) / count);
}

/** In either dimension. `farField` is the field that asks for one. */
export function checkDrive(
  boundaries: readonly BoundaryModel<unknown, unknown>[],
  incident: Incident<unknown> | undefined,
  farField?: string,
): void {
  checkPlaneWave(incident, boundaries);
  const bounded = explainBounded(boundaries);
  if (farField && bounded) throw invalidInput(farField, `a far field ${bounded}`);
  if (!incident && !hasData(boundaries)) {
    throw invalidInput("incident", 'there is nothing to solve; give an "incident" wave or non-zero boundary data');
  }
}

export function readHelmholtz(problem: unknown): HelmholtzModel {
  readKind(problem);
  const checked = check(helmholtzSchema, problem);
  const { speed, gradient, tolerance } = checked;

  const wavenumbers = buildWavenumbers(checked.wavenumbers);
  // A complex value is two numbers, and a gradient two such values.
  const columns = (gradient ? 4 : 2) * countPlaces(checked);
  checkOutputSize(wavenumbers.length, columns, mainPlaceField(checked), "wavenumbers");
  const angles = checked.angles === undefined ? undefined : buildAngles(checked.angles, wavenumbers.length);
  const incident = checked.incident && buildIncident(checked.incident);

  const boundaries = buildBoundaries(checked.boundaries, readConstants(checked.constants), COMPLEX_VALUES);
  checkDrive(boundaries, incident, angles && "angles");
  const places = buildPlaces(checked);
  return {
    boundaries,
    wavenumbers,
    speed,
    places,
    gradient,
    tolerance,
    ...(incident && { incident }),
    ...(angles && { angles }),
  };
}

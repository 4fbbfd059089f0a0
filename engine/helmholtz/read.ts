/** Checks a Helmholtz problem and turns it into a model. */
import * as v from "valibot";
import { invalidInput, tooLarge } from "../errors.ts";
import { boundariesSchema, buildBoundaries, hasData } from "../problem/boundaries.ts";
import { COMPLEX_VALUES } from "../problem/boundary-data.ts";
import { commonEntries } from "../problem/common.ts";
import { readConstants } from "../problem/constants.ts";
import { readKind } from "../problem/kind.ts";
import { MAX_ANGLES } from "../problem/limits.ts";
import { buildPlaces, checkOutputSize, countPlaces, mainPlaceField, placeEntries } from "../problem/places.ts";
import {
  check,
  chosen,
  fields,
  finiteNumber,
  flag,
  longList,
  number,
  point,
  positiveNumber,
  refuse,
  word,
} from "../problem/schema.ts";
import type { Point } from "../problem/types.ts";
import { formatCount, isList } from "../problem/wording.ts";
import type { HelmholtzModel, Incident } from "./types.ts";
import { buildWavenumbers, wavenumbersSchema } from "./wavenumbers.ts";

type Angles = ArrayLike<number> | number;

const angleList = longList("angles", finiteNumber, MAX_ANGLES, Number.isFinite);
const angleCount = number("a list of angles, or a whole number of them, 1 or more", v.integer(), v.minValue(1));
const anglesSchema = chosen<Angles>(v.union([angleList, angleCount]), (input) => {
  if (!isList(input)) return angleCount;
  return input.length > 0 ? angleList : refuse("is empty; give at least one angle");
});

const helmholtzSchema = fields("a Helmholtz problem", {
  kind: word("kind", ["helmholtz"]),
  boundaries: boundariesSchema,
  wavenumbers: wavenumbersSchema,
  speed: v.optional(positiveNumber, 1),
  incident: v.optional(fields("an incident wave", { direction: v.optional(point), source: v.optional(point) })),
  angles: v.optional(anglesSchema),
  ...placeEntries,
  gradient: v.optional(flag, false),
  method: v.optional(word("method", ["auto"])),
  ...commonEntries,
});

function buildIncident({ direction, source }: { readonly direction?: Point; readonly source?: Point }): Incident {
  if (source && !direction) return { source };
  if (source || !direction) {
    throw invalidInput("incident", `must have "direction" or "source", but has ${source ? "both" : "neither"}`);
  }
  // Scaling first keeps the length from overflowing or underflowing.
  const size = Math.max(...direction.map(Math.abs));
  if (size === 0) throw invalidInput("incident.direction", "must not be [0, 0]");
  const [x, y] = direction.map((part) => part / size);
  return { direction: [x / Math.hypot(x, y), y / Math.hypot(x, y)] };
}

function buildAngles(angles: Angles, wavenumberCount: number): Float64Array {
  const count = typeof angles === "number" ? angles : angles.length;
  if (count > MAX_ANGLES) {
    throw tooLarge("angles", `${formatCount(count)} angles are over the limit of ${formatCount(MAX_ANGLES)}`);
  }
  checkOutputSize(wavenumberCount, 2 * count, "angles", "wavenumbers");
  if (typeof angles !== "number") return Float64Array.from(angles);
  return Float64Array.from({ length: count }, (_, index) => (2 * Math.PI * index) / count);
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
  const enclosing = boundaries.findIndex(({ encloses }) => encloses);
  if (enclosing >= 0) {
    const reason = `needs an unbounded region, but boundaries[${enclosing}] encloses it`;
    if (incident && "direction" in incident) {
      throw invalidInput("incident.direction", `a plane wave ${reason}; use a "source" or boundary data`);
    }
    if (angles) throw invalidInput("angles", `a far field ${reason}`);
  }
  if (!incident && !hasData(boundaries)) {
    throw invalidInput("incident", 'there is nothing to solve; give an "incident" wave or non-zero boundary data');
  }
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

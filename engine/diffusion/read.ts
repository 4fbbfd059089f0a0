/** Checks a diffusion problem and turns it into a model. */
import * as v from "valibot";
import { invalidInput } from "../errors.ts";
import {
  boundariesSchema,
  boundaryReferenceSchema,
  buildBoundaries,
  resolveBoundaries,
} from "../problem/boundaries.ts";
import { commonEntries } from "../problem/common.ts";
import { readConstants } from "../problem/constants.ts";
import { readKind } from "../problem/kind.ts";
import { MAX_BOUNDARIES, MAX_SOURCES } from "../problem/limits.ts";
import type { BoundaryModel } from "../problem/model.ts";
import { buildPlaces, checkOutputSize, countPlaces, placeEntries } from "../problem/places.ts";
import { check, chosen, fields, finiteNumber, list, mustBe, point, positiveNumber, word } from "../problem/schema.ts";
import { buildTimes, countTimes, timesSchema } from "../problem/times.ts";
import type { DiffusionModel } from "./types.ts";

type CaptureRequest = boolean | (string | number)[];

const source = fields("a source", { at: point, strength: v.optional(finiteNumber, 1) });

const captureAll = v.boolean(mustBe("true, false or a list of boundary names or numbers"));
const captureSome = list("boundaries", boundaryReferenceSchema, MAX_BOUNDARIES);
const captureRequest = chosen<CaptureRequest>(v.union([captureAll, captureSome]), (input) => {
  return Array.isArray(input) ? captureSome : captureAll;
});

const diffusionSchema = fields(
  "a diffusion problem",
  {
    kind: v.literal("diffusion"),
    boundaries: boundariesSchema,
    diffusivity: v.optional(positiveNumber, 1),
    sources: v.optional(list("sources", source, MAX_SOURCES), []),
    times: timesSchema,
    ...placeEntries,
    captureMap: v.optional(captureRequest, false),
    method: v.optional(word("method", ["auto", "talbot", "hyperbola"]), "auto"),
    ...commonEntries,
  },
  { initial: 'an "initial" density is not supported; release mass at points with "sources"' },
);

function buildCaptureMap(
  request: CaptureRequest,
  boundaries: readonly BoundaryModel[],
  placeCount: number,
): number[] | undefined {
  if (request === false) return undefined;
  if (placeCount === 0) throw invalidInput("captureMap", 'needs places to start from; give "points" or a "grid"');
  if (request === true) return boundaries.map((_, index) => index);
  if (request.length === 0) throw invalidInput("captureMap", "is empty; list some boundaries, or use true for all");
  return resolveBoundaries(request, boundaries, "captureMap");
}

export function readDiffusion(problem: unknown): DiffusionModel {
  readKind(problem);
  const checked = check(diffusionSchema, problem);
  const { diffusivity, sources, method, tolerance } = checked;

  const timeCount = countTimes(checked.times);
  const placeCount = countPlaces(checked);
  const mostlyListed = 2 * (checked.points?.length ?? 0) > placeCount;
  checkOutputSize(timeCount, placeCount, mostlyListed ? "points" : "grid");
  checkOutputSize(timeCount, checked.boundaries.length, "times");

  const boundaries = buildBoundaries(checked.boundaries, readConstants(checked.constants));
  const captureMap = buildCaptureMap(checked.captureMap, boundaries, placeCount);
  if (sources.length === 0 && !captureMap && !boundaries.some(({ condition }) => condition.data)) {
    throw invalidInput(
      "sources",
      'there is nothing to solve; give "sources", non-zero boundary data or a "captureMap"',
    );
  }
  const times = buildTimes(checked.times);
  const places = buildPlaces(checked);
  return { boundaries, diffusivity, sources, times, places, method, tolerance, ...(captureMap && { captureMap }) };
}

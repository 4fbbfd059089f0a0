/**
 * What a picture of a diffusion problem shows. The problem is solved again for the pictured time alone: that takes
 * about six frequencies, whereas evaluating the full result costs every frequency of every time at each place.
 */
import type { JobOptions } from "../../../engine/backend.ts";
import type { DiffusionModel, DiffusionProblem } from "../../../engine/diffusion/types.ts";
import { invalidInput } from "../../../engine/errors.ts";
import { createRegion, type Region } from "../../../engine/geometry/region.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import { DEFAULT_TOLERANCE } from "../../../engine/problem/limits.ts";
import type { ConditionModel } from "../../../engine/problem/model.ts";
import type { Point } from "../../../engine/problem/types.ts";
import type { Warning } from "../../../engine/result.ts";
import type { Solver } from "../../solver.ts";
import { boundsOf, createView, grow, longerSide, outlineOf } from "../picture/frame.ts";
import { sampleField } from "../picture/sampling.ts";
import type { Body, Box, Samples, View } from "../picture/types.ts";
import type { PictureJob, PictureRequest } from "../presenter.ts";
import { formatNumber } from "../text.ts";
import { densityScale, hasDensity } from "./scales.ts";

/** Any looser, and the error would be a visible share of the colours. */
const LOOSEST_TOLERANCE = 1e-4;
/** A field that varies by less than this many times its error is worth the problem's own, tighter tolerance. */
const FAINT = 1000;
/** In standard deviations: the Gaussian has fallen to a few thousandths of its peak. */
const CLOUD_RADIUS = 3.5;

function nearestTime(times: Float64Array, wanted: number): number {
  // Far past the last time, every difference would round to the same number.
  const target = Math.min(wanted, largest(times));
  return times.reduce((best, time) => (Math.abs(time - target) < Math.abs(best - target) ? time : best));
}

function lookOf(condition: ConditionModel): Pick<Body, "look" | "label"> {
  if (condition.type === "dirichlet") {
    return condition.data ? { look: "driven", label: "given value" } : { look: "dark", label: "absorbing" };
  }
  if (condition.coefficient) return { look: "mixed", label: "Robin" };
  return condition.data ? { look: "fed", label: "given flux" } : { look: "light", label: "reflecting" };
}

/** The bodies and sources, with room for the mass that has spread from them, but not so much as to shrink them. */
function chooseFrame(model: DiffusionModel, region: Region, centres: readonly Point[], time: number): Box {
  const { grid } = model.places;
  if (grid?.size.every((count) => count > 1)) return grid;
  const spread = CLOUD_RADIUS * Math.sqrt(2 * model.diffusivity * time);
  const bounds = boundsOf([...region.curves.flatMap((_, index) => outlineOf(region, index)), ...centres]);
  const size = longerSide(bounds);
  if (region.curves.length === 0) return grow(bounds, Math.max(spread, 0.1 * size) || 1);
  if (region.curves.some(({ encloses }) => encloses)) return grow(bounds, 0.04 * size);
  const reach = Math.min(spread, 0.4 * size);
  const cloud = grow(centres.length > 0 ? boundsOf(centres) : bounds, reach);
  const scene = grow(bounds, 0.1 * size);
  return boundsOf([scene.min, scene.max, cloud.min, cloud.max]);
}

/** Solves a problem that has one time, and samples its capture map if it has one, or else its density. */
async function sampleSolution(
  solver: Solver,
  problem: DiffusionProblem & { readonly tolerance: number },
  view: View,
  scale: number,
  { signal, onProgress }: JobOptions,
): Promise<{ samples: Samples; noise: number; warnings: Warning[] }> {
  const result = await solver.solve(problem, { signal });
  const warnings = new Map(result.warnings.map((warning) => [warning.code, warning]));
  let error = Math.max(problem.tolerance, result.errorEstimate);
  const evaluate = async (points: readonly Point[]): Promise<Float64Array> => {
    const values = await result.evaluate({ points }, { signal });
    for (const warning of values.warnings) warnings.set(warning.code, warning);
    error = Math.max(error, values.errorEstimate);
    return (values.captureMap ?? values.field).data;
  };
  const samples = await sampleField(view, evaluate, {
    noise: error * scale,
    peaks: problem.sources?.map(({ at }) => at) ?? [],
    onProgress: (fraction) => onProgress?.({ fraction, stage: "drawing" }),
  });
  return {
    samples,
    noise: error * largest([scale, samples.least, samples.greatest]),
    warnings: [...warnings.values()],
  };
}

function bodiesOf({ boundaries }: DiffusionModel, region: Region, view: View): Body[] {
  return boundaries.map(({ condition, encloses }, index) => ({
    outline: outlineOf(region, index, view.pixel),
    encloses,
    ...lookOf(condition),
  }));
}

export function planDiffusionPicture(
  title: string,
  problem: DiffusionProblem,
  model: DiffusionModel,
  request: PictureRequest,
): PictureJob {
  const isMap = request.show ? request.show === "capture-map" : !hasDensity(model);
  if (!isMap && !hasDensity(model)) {
    throw invalidInput("show", 'the field is zero without sources or boundary data; show the "capture-map"');
  }
  if (isMap && !model.boundaries.some(({ condition }) => condition.type === "dirichlet" || condition.coefficient)) {
    throw invalidInput("show", "a capture map needs an absorbing or Robin boundary");
  }
  const time = nearestTime(model.times, request.time ?? Infinity);
  const sources = isMap ? [] : model.sources;
  const captureMap = isMap && (problem.captureMap || true);
  const region = createRegion(model.boundaries, model.tolerance);
  const centres = sources.map(({ at }) => at);
  const view = createView(chooseFrame(model, region, centres, time));

  return async (solver, options) => {
    options.onProgress?.({ fraction: 0, stage: "drawing" });
    const scale = isMap ? 1 : densityScale(model)(time);
    // A capture map is refused without a place, so there is always one.
    const instant = { ...problem, points: [view.min], grid: undefined, times: [time], sources, captureMap };
    const sampleAt = (tolerance: number): ReturnType<typeof sampleSolution> =>
      sampleSolution(solver, { ...instant, tolerance }, view, scale, options);
    const quick = await sampleAt(Math.max(DEFAULT_TOLERANCE, Math.min(model.tolerance, LOOSEST_TOLERANCE)));
    const isFaint = quick.samples.greatest - quick.samples.least < FAINT * quick.noise;
    const { samples, noise, warnings } =
      isFaint && model.tolerance < DEFAULT_TOLERANCE ? await sampleAt(model.tolerance) : quick;

    const when = `t = ${formatNumber(time)}`;
    const picture = {
      title,
      caption: isMap ? `Probability of capture by ${when}, for each starting point` : `Density at ${when}`,
      quantity: isMap ? "probability" : "density",
      view,
      samples,
      noise,
      isLinear: isMap,
      bodies: bodiesOf(model, region, view),
      markers: sources.map(({ at, strength }) => ({ at, isNegative: strength < 0 })),
    };
    return { picture, warnings };
  };
}

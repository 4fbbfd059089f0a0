/**
 * What a picture of a diffusion problem shows. A problem with several times is solved again for the pictured one:
 * that takes about six frequencies, whereas evaluating the full result costs every frequency of every time at each place.
 */
import type {
  DiffusionField,
  DiffusionModel,
  DiffusionProblem,
  DiffusionResult,
} from "../../../engine/diffusion/types.ts";
import { invalidInput } from "../../../engine/errors.ts";
import { DEFAULT_TOLERANCE } from "../../../engine/problem/limits.ts";
import type { Point } from "../../../engine/problem/types.ts";
import { bodiesOf, DIFFUSION_WORDS } from "../picture/bodies.ts";
import { boundsOf, createView, givenFrame, grow, longerSide, sceneBounds } from "../picture/frame.ts";
import { pictureTolerance, type Sampled, sampleSolution } from "../picture/solution.ts";
import type { Body, Box } from "../picture/types.ts";
import type { PictureJob } from "../presenter.ts";
import { checkRequest, nearestIndex, type PictureRequest } from "../request.ts";
import { formatNumber } from "../text.ts";
import { surveyInitial } from "./initial.ts";
import { canCapture, densityScale, hasDensity, type Release } from "./scales.ts";

/** A field that varies by less than this many times its error is worth the problem's own, tighter tolerance. */
const FAINT = 1000;
/** In standard deviations: the Gaussian has fallen to a few thousandths of its peak. */
const CLOUD_RADIUS = 3.5;

/** The bodies and the releases, with room for the mass that has spread from them, but not so much as to shrink them. */
function cloudFrame(bodies: readonly Body[], releases: readonly Point[], spread: number): Box {
  const bounds = sceneBounds(bodies, releases);
  const size = longerSide(bounds);
  if (bodies.length === 0) return grow(bounds, Math.max(spread, 0.1 * size) || 1);
  const cloud = grow(releases.length > 0 ? boundsOf(releases) : bounds, Math.min(spread, 0.4 * size));
  const scene = grow(bounds, 0.1 * size);
  return boundsOf([scene.min, scene.max, cloud.min, cloud.max]);
}

export function showsMap(model: Release, request: PictureRequest): boolean {
  checkRequest(request, "diffusion", ["field", "capture-map"], "time");
  const isMap = request.show ? request.show === "capture-map" : !hasDensity(model);
  if (!isMap && !hasDensity(model)) {
    throw invalidInput("--show", 'the field is zero without sources or boundary data; show the "capture-map"');
  }
  if (isMap && !model.boundaries.some(({ condition }) => canCapture(condition))) {
    throw invalidInput("--show", "a capture map needs an absorbing or Robin boundary");
  }
  return isMap;
}

export function planDiffusionPicture(
  title: string,
  problem: DiffusionProblem,
  model: DiffusionModel,
  request: PictureRequest,
): PictureJob<DiffusionResult> {
  const isMap = showsMap(model, request);
  const time = model.times[nearestIndex(model.times, request.time)];
  const sources = isMap ? [] : model.sources;
  const bodies = bodiesOf(model, DIFFUSION_WORDS);
  const peaks = sources.map(({ at }) => at);
  const releases = isMap ? [] : [...peaks, ...surveyInitial(model).corners];
  const spread = CLOUD_RADIUS * Math.sqrt(2 * model.diffusivity * time);
  const view = createView(givenFrame(model.places, bodies) ?? cloudFrame(bodies, releases, spread));
  const drive = isMap ? { initial: undefined, captureMap: problem.captureMap || true } : { captureMap: false };
  // A capture map is refused without a place, so there is always one.
  const instant = { ...problem, points: [view.min], grid: undefined, times: [time], sources, ...drive };

  return async (result, solver, options) => {
    options.onProgress?.({ fraction: 0, stage: "drawing" });
    const scale = isMap ? 1 : densityScale(model)(time);
    const pick = ({ field, captureMap }: DiffusionField): Float64Array => ((isMap && captureMap) || field).data;
    const sample = (solved: DiffusionResult, tolerance: number): Promise<Sampled> =>
      sampleSolution(solved, { view, tolerance, scale, peaks, pick }, options);
    const solveAt = async (tolerance: number): Promise<Sampled> =>
      sample(await solver.solve({ ...instant, tolerance }, { signal: options.signal }), tolerance);
    const solveAgain = async (): Promise<Sampled> => {
      const quick = await solveAt(pictureTolerance(model.tolerance));
      const isFaint = quick.samples.greatest - quick.samples.least < FAINT * quick.noise;
      return isFaint && model.tolerance < DEFAULT_TOLERANCE ? solveAt(model.tolerance) : quick;
    };
    const wanted = Math.min(model.tolerance, pictureTolerance(model.tolerance));
    const isAccurate = Math.min(model.tolerance, result.errorEstimate) <= wanted;
    const isReused = model.times.length === 1 && (!isMap || result.captureMap) && isAccurate;
    const { warnings, ...sampled } = await (isReused ? sample(result, wanted) : solveAgain());

    const when = `t = ${formatNumber(time)}`;
    const picture = {
      title,
      caption: isMap ? `Probability of capture by ${when}, for each starting point` : `Density at ${when}`,
      quantity: isMap ? "probability" : "density",
      view,
      ...sampled,
      isLinear: isMap,
      bodies,
      markers: sources.map(({ at, strength }) => ({ at, isNegative: strength < 0 })),
    };
    return { picture, warnings };
  };
}

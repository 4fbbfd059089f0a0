/** Solves one window of times to the tolerance: refines the mesh, or raises the precision, until the estimate is met. */
import { type Compute, type Precision, UNIT_ROUNDOFF } from "../backend.ts";
import { tooLarge } from "../errors.ts";
import { largest, sum } from "../numerics/arrays.ts";
import type { WindowPlan } from "../plans/heat-plan.ts";
import type { CurveGrid } from "../quadrature/grading.ts";
import { refineGrids } from "../quadrature/refinement.ts";
import { type Discretisation, solveDensities } from "./densities.ts";
import { type Estimate, estimateError } from "./estimate.ts";
import { dataMisfit, firstGrids } from "./resolution.ts";
import { hasData, type Setting } from "./setting.ts";

/** The tolerance is shared between the contour, the mesh with its rounding, and the evaluation of the field. */
export const CONTOUR_SHARE = 0.25;
export const EVALUATION_SHARE = 0.15;
/** Float32 is not tried below this tolerance. */
const SINGLE_LIMIT = 3e-6;
/** The noise in a measured error, usually and at most, in units of the response to one roundoff. */
const USUAL_NOISE = 15;
const NOISE_FACTOR = 100;
/** Nothing is gained by aiming a mesh lower. */
const FINEST_TARGET = 1e-13;
const MOST_PASSES = 8;
const MOST_SINGLE_PASSES = 2;

export interface WindowSolution extends Discretisation {
  readonly plan: WindowPlan;
  /** The times at which the estimate was taken. */
  readonly sampleTimes: readonly number[];
  readonly estimate: Estimate;
  /** The contour's, the mesh's and the data's together. */
  readonly error: number;
  /** Why the tolerance was missed, unless it was met or rounding is the cause. */
  readonly shortfall?: string;
  readonly solves: number;
}

function nodeCount(grids: readonly CurveGrid[]): number {
  return sum(grids.map(({ count }) => count));
}

/** Some of the window's own ascending times, about three to a decade and both ends. */
export function pickSamples(times: Float64Array): number[] {
  const samples = [times[0]];
  const last = times[times.length - 1];
  for (const time of times) if (time > 2 * samples[samples.length - 1]) samples.push(time);
  return samples.includes(last) ? samples : [...samples, last];
}

export function firstPrecision(tolerance: number): Precision {
  return tolerance >= SINGLE_LIMIT ? "single" : "double";
}

function meshTarget(setting: Setting, plan: WindowPlan): number {
  return (1 - EVALUATION_SHARE) * setting.tolerance - Math.min(plan.error, CONTOUR_SHARE * setting.tolerance);
}

/** Refuses, before anything large is allocated, a window whose first mesh does not fit. */
export function planMesh(compute: Compute, setting: Setting, plan: WindowPlan): CurveGrid[] {
  const limit = compute.largestSystem(firstPrecision(setting.tolerance));
  const grids = firstGrids(setting, plan, Math.max(FINEST_TARGET, meshTarget(setting, plan)), limit);
  if (nodeCount(grids) <= limit) return grids;
  const time = Number((plan.first / setting.timeFactor).toPrecision(3));
  const remedy = "Raise memoryLimit or the tolerance, widen the narrowest gaps, or leave out the earliest times.";
  throw tooLarge(
    "boundaries",
    `at t = ${time} they need ${nodeCount(grids)} unknowns, and the memory limit allows ${limit}. ${remedy}`,
  );
}

export async function solveWindow(
  compute: Compute,
  setting: Setting,
  plan: WindowPlan,
  firstMesh: readonly CurveGrid[],
  times: Float64Array,
  onProgress: (fraction: number) => void,
): Promise<WindowSolution> {
  const { contour } = plan;
  const sampleTimes = pickSamples(times);
  const allowed = meshTarget(setting, plan);
  // A flow that is held on carries its error into captured mass for the whole time.
  const isSummed = hasData(setting.drives[0]) && USUAL_NOISE * UNIT_ROUNDOFF.single * plan.last > Math.sqrt(allowed);
  const fitsDouble = nodeCount(firstMesh) <= compute.largestSystem("double");
  let precision = isSummed && fitsDouble ? "double" : firstPrecision(setting.tolerance);
  let grids = firstMesh;
  let previous = Infinity;
  /** Passes in a row that did not halve the error. */
  let strikes = 0;
  let best: WindowSolution | undefined;
  for (let pass = 1; ; pass++) {
    const misfits = grids.map(
      (grid, curve) => dataMisfit(setting, grid, curve) + grid.curve.misfit / grid.curve.radius,
    );
    const isRough = largest(misfits) > allowed / 2;
    const target = allowed - (isRough ? 0 : largest(misfits));
    let judged: Estimate | undefined;
    const found = await solveDensities(compute, setting, {
      grids,
      frequencies: contour.nodes,
      precision,
      nextCorrection(sofar) {
        const own = estimateError(setting, sofar, contour, sampleTimes);
        const isHopeful = own.mesh <= Math.max(target, NOISE_FACTOR * own.rounding);
        if (own.total > target && isHopeful) return USUAL_NOISE * own.rounding < target ? "single" : "double";
        judged = own;
        return undefined;
      },
      // Each pass gets most of the progress that is left, since it is usually the last.
      onProgress: (fraction) => onProgress(1 - 0.2 ** (pass - 1) * (1 - 0.8 * fraction)),
    });
    const estimate = judged ?? estimateError(setting, found, contour, sampleTimes);
    const measured = plan.error + Math.max(estimate.total, estimate.drift) + largest(misfits);
    const error = Number.isFinite(measured) ? measured : Number.MAX_VALUE;
    if (!best || error <= best.error) best = { ...found, plan, sampleTimes, estimate, error, solves: 0 };
    best = { ...best, solves: pass * contour.nodes.length };
    if (isRough) {
      const label = setting.region.labels[misfits.indexOf(largest(misfits))];
      return { ...best, shortfall: `the shape or data of ${label} are not smooth, or have too few digits` };
    }
    if (estimate.total <= target) return best;

    const isNoise = NOISE_FACTOR * estimate.rounding > estimate.total;
    if (precision === "double" && (isNoise || !Number.isFinite(estimate.total))) return best;
    strikes = estimate.total < previous / 2 ? 0 : strikes + 1;
    previous = estimate.total;
    // The first correction includes the rounding of the factors, and its square is counted against the mesh.
    const isSwamped = USUAL_NOISE * UNIT_ROUNDOFF.single * estimate.cancellation > Math.sqrt(target);
    // Rounding can pass for the mesh's error, so in float32 a mesh grows only while that clearly helps.
    const isStuck = strikes > 0 || pass > MOST_SINGLE_PASSES;
    if (precision === "single" && (isNoise || isSwamped || isStuck || !(estimate.mesh > target))) {
      [precision, grids, previous, strikes] = ["double", best.error < 1 ? best.grids : firstMesh, Infinity, 0];
    } else {
      // A residual on one curve may be the fault of a close neighbour's nodes; if blame did not help, all curves grow.
      const isBlamed = estimate.mesh > target && strikes === 0;
      grids = refineGrids(grids, isBlamed ? estimate.byCurve : grids.map(() => estimate.total), target);
    }
    if ((strikes > 1 && previous < Infinity) || pass === MOST_PASSES)
      return { ...best, shortfall: "refining the mesh did not bring the error down" };
    if (nodeCount(grids) > compute.largestSystem(precision)) {
      return { ...best, shortfall: `the memory limit does not allow ${nodeCount(grids)} unknowns` };
    }
  }
}

/** Splits the times into stages, and finds the boundary densities of each. */
import type { Compute } from "../backend.ts";
import { countUpTo, largest, sum } from "../numerics/arrays.ts";
import { type ContourFamily, chooseWindows, planWindow } from "../plans/heat-plan.ts";
import { enclosureOf, hasData, type Setting, type Source, strongest } from "./setting.ts";
import type { DiffusionModel } from "./types.ts";
import { CONTOUR_SHARE, firstPrecision, planMesh, solveWindow, type WindowSolution } from "./window.ts";

export interface Stage {
  /** Ascending, in the region's units. */
  readonly times: Float64Array;
  /** Each time's place in the user's list. */
  readonly rows: Int32Array;
  /** Absent for the times before anything has reached a boundary. */
  readonly solved?: WindowSolution;
  readonly error: number;
}

export interface Solution {
  readonly setting: Setting;
  readonly stages: readonly Stage[];
  readonly timeCount: number;
}

/** A particle has strayed a distance d with probability below 2 exp(−x), where x = d²/4t; a rate has a factor x more. */
export function strayBound(masses: readonly Pick<Source, "distance" | "strength">[], time: number): number {
  const shares = masses.map(({ distance, strength }) => {
    const exponent = Math.min(700, distance ** 2 / (4 * time));
    return 4 * (1 + exponent) * Math.exp(-exponent) * Math.abs(strength);
  });
  return sum(shares) / (largest(masses.map(({ strength }) => strength)) || 1);
}

/** A bound, on every output's scale, on what the boundaries have changed by this time. */
function arrivalBound({ drives, region }: Setting, time: number): number {
  if (time === 0 || region.curves.length === 0) return 0;
  return drives.some(hasData) ? Infinity : strayBound(drives[0].sources, time);
}

/** How many of the ascending times come before anything has reached a boundary. */
export function countQuiet(times: Float64Array, bound: (time: number) => number, tolerance: number): number {
  let [quiet, arrived] = [0, times.length];
  while (quiet < arrived) {
    const middle = (quiet + arrived) >>> 1;
    if (bound(times[middle]) <= 0.01 * tolerance) quiet = middle + 1;
    else arrived = middle;
  }
  return quiet;
}

/** The times ascending and in the region's units, and each one's place in the user's list. */
export function sortTimes(given: Float64Array, timeFactor: number): Pick<Stage, "times" | "rows"> {
  const rows = new Int32Array(given.length).map((_, row) => row);
  if (given.some((time, row) => time < given[row - 1])) rows.sort((a, b) => given[a] - given[b]);
  return { times: given.map((_, at) => given[rows[at]] * timeFactor), rows };
}

export async function solveStages(
  compute: Compute,
  setting: Setting,
  model: DiffusionModel,
  family: ContourFamily,
  onProgress: (fraction: number) => void,
): Promise<Solution> {
  const { times, rows } = sortTimes(model.times, setting.timeFactor);
  const stage = (from: number, to: number): Pick<Stage, "times" | "rows"> => ({
    times: times.subarray(from, to),
    rows: rows.subarray(from, to),
  });

  let quiet = countQuiet(times, (time) => arrivalBound(setting, time), setting.tolerance);
  const stages: Stage[] = quiet > 0 ? [{ ...stage(0, quiet), error: arrivalBound(setting, times[quiet - 1]) }] : [];

  const { sources } = setting.drives[0];
  const signals = {
    nearest: Math.min(...sources.map(({ distance }) => distance)),
    sustained: setting.drives.some(hasData),
    enclosure: enclosureOf(setting),
  };
  // The contour's error is measured for one source of the greatest strength.
  const crowd = Math.max(
    1,
    sum(sources.map(({ strength }) => Math.abs(strength))) / (strongest(setting.drives[0]) || 1),
  );
  const target = (CONTOUR_SHARE * setting.tolerance) / crowd;
  const planned = [];
  for (const span of chooseWindows(times.subarray(quiet), family, target)) {
    await compute.pause();
    const unit = planWindow(span, family, target, signals);
    const plan = { ...unit, error: crowd * unit.error };
    planned.push({ plan, grids: planMesh(compute, setting, plan), ...stage(quiet, countUpTo(times, span.last)) });
    quiet = countUpTo(times, span.last);
  }

  // Latest first: what a curve turns out to need then, it seldom fails to need earlier.
  let needed = setting.region.curves.map(() => 0);
  for (const [index, { plan, grids, ...own }] of planned.toReversed().entries()) {
    const raised = grids.map((grid, curve) => ({ ...grid, count: Math.max(grid.count, needed[curve]) }));
    const fits = sum(raised.map(({ count }) => count)) <= compute.largestSystem(firstPrecision(setting.tolerance));
    const advance = (fraction: number): void => onProgress((index + fraction) / planned.length);
    const solved = await solveWindow(compute, setting, plan, fits ? raised : grids, own.times, advance);
    needed = solved.grids.map(({ count }, curve) => (count > grids[curve].count && !solved.shortfall ? count : 0));
    stages.push({ ...own, solved, error: solved.error });
  }
  return { setting, stages, timeCount: times.length };
}

/** Splits the times into stages, and finds the boundary densities of each. */
import type { Compute } from "../backend.ts";
import { countUpTo, sum } from "../numerics/arrays.ts";
import { chooseWindows, planWindow } from "../plans/heat-plan.ts";
import { hasData, type Setting, strongest } from "./setting.ts";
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

/** A bound, on every output's scale, on what the boundaries have changed by this time. */
function arrivalBound({ drives, region }: Setting, time: number): number {
  if (time === 0 || region.curves.length === 0) return 0;
  if (drives.some(hasData)) return Infinity;
  // A particle has strayed a distance d with probability below 2 exp(−x), where x = d²/4t; a rate has a factor x more.
  const shares = drives[0].sources.map(({ distance, strength }) => {
    const exponent = Math.min(700, distance ** 2 / (4 * time));
    return (4 * (1 + exponent) * Math.exp(-exponent) * Math.abs(strength)) / strongest(drives[0]);
  });
  return sum(shares);
}

export async function solveStages(
  compute: Compute,
  setting: Setting,
  model: DiffusionModel,
  onProgress: (fraction: number) => void,
): Promise<Solution> {
  const rows = new Int32Array(model.times.length).map((_, row) => row);
  if (model.times.some((time, row) => time < model.times[row - 1]))
    rows.sort((a, b) => model.times[a] - model.times[b]);
  const times = model.times.map((_, at) => model.times[rows[at]] * setting.timeFactor);
  const stage = (from: number, to: number): Pick<Stage, "times" | "rows"> => ({
    times: times.subarray(from, to),
    rows: rows.subarray(from, to),
  });

  let [quiet, arrived] = [0, times.length];
  while (quiet < arrived) {
    const middle = (quiet + arrived) >>> 1;
    if (arrivalBound(setting, times[middle]) <= 0.01 * setting.tolerance) quiet = middle + 1;
    else arrived = middle;
  }
  const stages: Stage[] = quiet > 0 ? [{ ...stage(0, quiet), error: arrivalBound(setting, times[quiet - 1]) }] : [];

  const { sources } = setting.drives[0];
  const signals = {
    nearest: Math.min(...sources.map(({ distance }) => distance)),
    sustained: setting.drives.some(hasData),
  };
  // The contour's error is measured for one source of the greatest strength.
  const crowd = Math.max(
    1,
    sum(sources.map(({ strength }) => Math.abs(strength))) / (strongest(setting.drives[0]) || 1),
  );
  const target = (CONTOUR_SHARE * setting.tolerance) / crowd;
  const planned = [];
  for (const span of chooseWindows(times.subarray(quiet), model.method, target)) {
    await compute.pause();
    const unit = planWindow(span, model.method, target, signals);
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
    needed = solved.grids.map(({ count }, curve) => (count > grids[curve].count ? count : 0));
    stages.push({ ...own, solved, error: solved.error });
  }
  return { setting, stages, timeCount: times.length };
}

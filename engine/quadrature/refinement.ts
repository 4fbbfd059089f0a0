/** How well a trapezoid mesh does, and how it is made to do better. */
import { largest } from "../numerics/arrays.ts";
import { fastLength } from "../numerics/fft.ts";
import { asComplex, resample } from "../numerics/periodic.ts";
import type { CurveGrid } from "./grading.ts";
import { type CurveFunction, sampleFunctions, sampleMesh } from "./mesh.ts";

/** Data that this many nodes on one curve do not resolve are taken to have a jump. */
const MOST_DATA_NODES = 1024;

function interpolationMisfit(grid: CurveGrid, own: CurveFunction): number {
  // An odd refinement, and many samples, so that no wave of the data hides between them.
  const refinement = 2 * Math.ceil(512 / grid.count) + 1;
  const [coarse, fine] = [1, refinement].map((factor) => sampleFunctions(sampleMesh([grid], factor), [own]));
  const interpolated = resample(asComplex(coarse), fine.length);
  return largest(fine.map((value, at) => value - interpolated[2 * at])) / (largest(fine) || 1);
}

/** How far functions on a curve lie from their interpolants, each relative to its size. */
export function worstMisfit(grid: CurveGrid, functions: readonly (CurveFunction | undefined)[]): number {
  return largest([...new Set(functions)].map((own) => (own ? interpolationMisfit(grid, own) : 0)));
}

/** Adds nodes until `misfit` is within the target, or the data count as rough. */
export function resolveData(
  first: CurveGrid,
  misfit: (grid: CurveGrid) => number,
  target: number,
  mostNodes: number,
): CurveGrid {
  let grid = first;
  while (grid.count < Math.min(MOST_DATA_NODES, mostNodes / 2) && misfit(grid) > target)
    grid = { ...grid, count: fastLength(1.3 * grid.count) };
  return grid;
}

/** A rule's error on twice the nodes: squared where it falls exponentially, else divided by about 2^15. */
export function errorWhenDoubled(error: number): number {
  return error * Math.min(1, 3 * error + 3e-5);
}

/** Errors fall exponentially with the nodes, which says how much each curve that is to blame must grow. */
export function refineGrids(grids: readonly CurveGrid[], errors: readonly number[], target: number): CurveGrid[] {
  return grids.map((grid, curve) => {
    if (errors[curve] <= target / 2) return grid;
    // The straight line through the errors' logarithms starts well below 1.
    const factor = 1 + Math.log((4 * errors[curve]) / target) / Math.max(1, Math.log(0.02 / errors[curve]));
    return { ...grid, count: fastLength(grid.count * Math.min(2, factor)) };
  });
}

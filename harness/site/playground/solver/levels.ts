/** The size of the whole field, which the error is measured against. A probe's own value may be nothing but noise. */
import type { JobOptions, Problem, RealArray, Result } from "bromwich";
import { outlineProblem } from "bromwich/view";
import { boxOf, distance } from "../model/plane.ts";

export interface Levels {
  /** For each time of diffusion, and otherwise one for all frames. */
  readonly sizes: readonly number[];
  /** The square of the smallest body's diameter. It turns a density into a mass. */
  readonly area: number;
}

export const NO_LEVELS: Levels = { sizes: [], area: 0 };

/** Places along all the boundaries, and along each side of a lattice. */
const PLACES = { boundary: 24, side: 5 };

function rowSizes({ data }: RealArray, rows: number): number[] {
  const length = data.length / rows;
  return Array.from({ length: rows }, (_, row) =>
    data
      .subarray(row * length, (row + 1) * length)
      .reduce((size, value) => Math.max(size, Number.isFinite(value) ? Math.abs(value) : 0), 0),
  );
}

export function isInSpace(result: Result): boolean {
  return "surface" in result && typeof result.surface === "function";
}

/** Nothing is surveyed where the problem states the size, or has no such readings. */
export async function surveyLevels(problem: Problem, result: Result, { signal }: JobOptions = {}): Promise<Levels> {
  if (problem.kind === "diffusion" && problem.sources?.length) return NO_LEVELS;
  if (result.kind === "diffusion" && ![result.survival, result.captured].some(({ data }) => data.some(Boolean)))
    return NO_LEVELS;
  if (problem.kind === "helmholtz" && "direction" in (problem.incident ?? {})) return NO_LEVELS;
  if (problem.kind === "wave" && !problem.points?.length) return NO_LEVELS;
  if (result.kind !== "diffusion" && result.kind !== "laplace" && result.kind !== "helmholtz" && result.kind !== "wave")
    return NO_LEVELS;
  if (result.surface) {
    // A surface with too many numbers is refused, which need not hold up the readings.
    const { field } = (await result.surface({ signal }).catch(() => undefined)) ?? {};
    return field ? { sizes: rowSizes(field, result.kind === "diffusion" ? field.shape[0] : 1), area: 0 } : NO_LEVELS;
  }
  const { box, outlines } = await outlineProblem(problem);
  const all = outlines.flat(2);
  // The offset avoids ends and middles, where data often vanish.
  const points = Array.from(
    { length: all.length && PLACES.boundary },
    (_, at) => all[Math.floor(((at + 0.382) * all.length) / PLACES.boundary)],
  );
  const found = await result.evaluate({ points, grid: { ...box, size: [PLACES.side, PLACES.side] } }, { signal });
  const area = outlines.map(boxOf).reduce((least, { min, max }) => Math.min(least, distance(min, max) ** 2), Infinity);
  if (result.kind === "diffusion") return { sizes: rowSizes(found.field, result.times.data.length), area };
  const fields = [found.field, ...("scattered" in found ? [found.scattered] : [])];
  return { sizes: [Math.max(...fields.flatMap((own) => rowSizes(own, 1)))], area };
}

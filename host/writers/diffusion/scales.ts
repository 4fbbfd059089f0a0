/** The natural sizes of a diffusion problem's outputs, which turn the tolerance into a number of digits. */
import type { DiffusionModel } from "../../../engine/diffusion/types.ts";
import { pointAt } from "../../../engine/geometry/curve.ts";
import { createRegion, toUser } from "../../../engine/geometry/region.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import type { ConditionModel } from "../../../engine/problem/model.ts";

const DATA_SAMPLES = 61;

export function hasData({ boundaries }: DiffusionModel): boolean {
  return boundaries.some(({ condition }) => condition.data);
}

/** Without sources or data the density is zero, and only the capture map is of interest. */
export function hasDensity(model: DiffusionModel): boolean {
  return model.sources.length > 0 || hasData(model);
}

export function isReflecting(condition: ConditionModel): boolean {
  return condition.type === "robin" && !condition.coefficient && !condition.data;
}

export function strongestSource({ sources }: DiffusionModel): number {
  return largest(sources.map(({ strength }) => strength));
}

/** Samples of the data. A flux f raises the density by about f times a depth, which cannot pass `deepest`. */
function sampleData(model: DiffusionModel): { size: number; deepest?: number }[] {
  const region = createRegion(model.boundaries, model.tolerance);
  return model.boundaries.flatMap(({ condition }, index) => {
    const { data } = condition;
    if (!data) return [];
    return Array.from({ length: DATA_SAMPLES }, (_, at) => {
      const point = pointAt(region.curves[index], (2 * Math.PI * at) / DATA_SAMPLES);
      const [x, y] = toUser(region, point.x, point.y);
      const speed = Math.hypot(point.dx, point.dy);
      const place = { x, y, nx: -point.dy / speed, ny: point.dx / speed };
      const size = Math.abs(data(place));
      if (condition.type === "dirichlet") return { size };
      return {
        size,
        deepest: Math.min(region.unit * region.curves[index].radius, 1 / (condition.coefficient?.(place) ?? 0)),
      };
    });
  });
}

/** The size of the density that the sources and data produce by each time, wherever it is measured. */
export function densityScale(model: DiffusionModel): (time: number) => number {
  const samples = hasData(model) ? sampleData(model) : [];
  return (time) => {
    if (time === 0) return 0;
    const spread = model.diffusivity * time;
    const levels = samples.map(({ size, deepest }) => size * (deepest ? Math.min(deepest, Math.sqrt(spread)) : 1));
    return Math.max(strongestSource(model) / (4 * Math.PI * spread), largest(levels));
  };
}

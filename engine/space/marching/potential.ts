/** The field S q − D u of the boundary's values, anywhere in the region and up to its boundary. */
import { vectorAt } from "../vectors.ts";
import { BLOCK, type Series } from "./bands.ts";
import { type Layers, RowIntegrator } from "./rows.ts";
import type { Probe } from "./types.ts";

export interface Equation extends Layers {
  /** Takes 1/2 for the free term, whatever the quadrature finds. */
  readonly assumesSmooth?: boolean;
}

/** The steady double layer of 1, in the unbounded cell or within a wall. */
function steadyIn(cell: number): number {
  return cell === 0 ? 0 : -1;
}

/**
 * The direct equation's row at a vertex, free term included. That is the region's share of the solid angle, found
 * from the same quadrature so that a constant is reproduced exactly.
 */
export function collocate(
  integrator: RowIntegrator,
  { surface, hasDouble, assumesSmooth }: Equation,
  vertex: number,
  cell = 0,
): void {
  const row = integrator.integrate(vectorAt(surface.vertices, vertex), cell, vertex);
  if (!hasDouble) return;
  row.values[row.origin(vertex)] += assumesSmooth ? 1 / 2 : 1 + steadyIn(cell) - integrator.steady;
  row.widen(vertex, 0, 0);
}

/**
 * What the quadrature misses of the steady double layer of 1 is put back, with u at the nearest point. On the boundary
 * that supplies the jump.
 */
export function createPotential(equation: Equation, traces: Series): Probe {
  const { surface, hasDouble, assumesSmooth } = equation;
  const integrator = new RowIntegrator(equation, traces.steps);
  const values = new Float64Array(traces.steps + BLOCK);
  return ({ position, cell }, blocks) => {
    const row = integrator.integrate(position, cell);
    if (hasDouble && !assumesSmooth) {
      const { triangle, a, b } = integrator.foot;
      [1 - a - b, a, b].forEach((share, corner) => {
        const vertex = surface.triangles[3 * triangle + corner];
        row.values[row.origin(vertex)] += share * (steadyIn(cell) - integrator.steady);
        row.widen(vertex, 0, 0);
      });
    }
    for (const step of blocks) {
      row.convolve(traces, step, values, step);
      for (let at = step; at < step + BLOCK; at++) values[at] = 0 - values[at];
    }
    return values;
  };
}

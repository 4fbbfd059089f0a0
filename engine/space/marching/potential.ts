/** The field S q − D u of the boundary's values, anywhere in the region and up to its boundary. */
import { BLOCK, type Series } from "./bands.ts";
import { type Layers, RowIntegrator } from "./rows.ts";
import type { Probe } from "./types.ts";

export interface Equation extends Layers {
  /** The steady double layer of 1 in the region: 0, or −1 within a wall. Absent if the free term is taken as 1/2. */
  readonly steady?: number;
}

/**
 * The direct equation's row at a vertex, free term included. That is the region's share of the solid angle, found
 * from the same quadrature so that a constant is reproduced exactly.
 */
export function collocate(integrator: RowIntegrator, { surface, hasDouble, steady }: Equation, vertex: number): void {
  const { vertices } = surface;
  const row = integrator.integrate([vertices[3 * vertex], vertices[3 * vertex + 1], vertices[3 * vertex + 2]], vertex);
  if (!hasDouble) return;
  row.values[row.origin(vertex)] += steady === undefined ? 1 / 2 : 1 + steady - integrator.steady;
  row.widen(vertex, 0, 0);
}

/**
 * What the quadrature misses of the steady double layer of 1 is put back, with u at the nearest point. On the boundary
 * that supplies the jump.
 */
export function createPotential(equation: Equation, traces: Series): Probe {
  const { surface, hasDouble, steady } = equation;
  const integrator = new RowIntegrator(equation, traces.steps);
  const values = new Float64Array(traces.steps + BLOCK);
  return (position, blocks) => {
    const row = integrator.integrate(position);
    if (hasDouble && steady !== undefined) {
      const { triangle, a, b } = integrator.foot;
      [1 - a - b, a, b].forEach((share, corner) => {
        const vertex = surface.triangles[3 * triangle + corner];
        row.values[row.origin(vertex)] += share * (steady - integrator.steady);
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

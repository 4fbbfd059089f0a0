/** One drive's solution as u and q on refined curves. */
import { complex, divide } from "../numerics/complex.ts";
import { resample } from "../numerics/periodic.ts";
import { onCurve, sampleMesh } from "../quadrature/mesh.ts";
import type { CurveSolution, Trace } from "../quadrature/traces.ts";
import { sampleBoundary } from "./boundary.ts";
import type { Setting } from "./setting.ts";
import { wavenumbersOf } from "./system.ts";
import type { WindowSolution } from "./window.ts";

export function onCurves(
  setting: Setting,
  { grids, boundary, plan }: WindowSolution,
  drive: number,
  solution: Float64Array,
): CurveSolution {
  const { nodes } = plan.contour;
  function sample(curve: number, refinement: number): Trace {
    const { mesh, unknown, given } = sampleBoundary(setting, sampleMesh([grids[curve]], refinement), [curve]);
    const data = given[drive];
    const values = new Float64Array(4 * nodes.length * mesh.count);
    nodes.forEach((frequency, index) => {
      const all = solution.subarray(2 * index * boundary.mesh.count, 2 * (index + 1) * boundary.mesh.count);
      const own = resample(onCurve(boundary.mesh, curve, all), mesh.count);
      const step = divide(complex(1), frequency);
      for (let node = 0, to = 4 * index * mesh.count; node < mesh.count; node++, to += 4) {
        values[to] = unknown.values[node] * own[2 * node] + data.values[node] * step.re;
        values[to + 1] = unknown.values[node] * own[2 * node + 1] + data.values[node] * step.im;
        values[to + 2] = unknown.slopes[node] * own[2 * node] + data.slopes[node] * step.re;
        values[to + 3] = unknown.slopes[node] * own[2 * node + 1] + data.slopes[node] * step.im;
      }
    });
    return { mesh, values };
  }
  return { grids, sides: grids.map(() => 1), wavenumbers: wavenumbersOf(nodes), sample };
}

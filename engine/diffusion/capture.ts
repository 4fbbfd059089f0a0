/** Fluxes, captured mass and survival. */
import type { Compute } from "../backend.ts";
import { sum } from "../numerics/arrays.ts";
import { complex, divide, interleave } from "../numerics/complex.ts";
import { ranges } from "../operator/batch.ts";
import { integrating, invert, mixingMatrix, stepTransform } from "../plans/contour.ts";
import { onCurve } from "../quadrature/mesh.ts";
import type { Solution } from "./solution.ts";
import type { DiffusionResult } from "./types.ts";
import type { WindowSolution } from "./window.ts";

const CHUNK_TIMES = 2048;

/** Complex [frequency][curve]: ∮ q. The given part is included before inverting, since the two may nearly cancel. */
function boundaryIntegrals({ boundary, plan, grids }: WindowSolution, solution: Float64Array): Float64Array {
  const { mesh, unknown, given } = boundary;
  const supply = given[0].slopes.map((slope, node) => slope * mesh.weights[node]);
  const steady = grids.map((_, curve) => complex(sum(onCurve(mesh, curve, supply))));
  const transforms = interleave(plan.contour.nodes.flatMap((node) => steady.map((own) => divide(own, node))));
  for (let frequency = 0, from = 0, to = 0; frequency < plan.contour.nodes.length; frequency++) {
    for (let curve = 0; curve < grids.length; curve++, to += 2) {
      for (let node = mesh.starts[curve]; node < mesh.starts[curve + 1]; node++, from += 2) {
        transforms[to] += mesh.weights[node] * unknown.slopes[node] * solution[from];
        transforms[to + 1] += mesh.weights[node] * unknown.slopes[node] * solution[from + 1];
      }
    }
  }
  return transforms;
}

export async function captureOutputs(
  compute: Compute,
  { setting, stages, timeCount }: Solution,
): Promise<Pick<DiffusionResult, "flux" | "captured" | "survival">> {
  const curves = setting.region.curves.length;
  const [flux, captured] = [0, 1].map(() => new Float64Array(timeCount * curves));
  const survival = new Float64Array(timeCount).fill(sum(setting.drives[0].sources.map(({ strength }) => strength)));
  for (const { times, rows, solved } of stages) {
    const densities = solved?.densities[0];
    if (!solved || !densities) continue;
    const { contour } = solved.plan;
    const transforms = boundaryIntegrals(solved, densities.solution);
    const isSupplied = solved.boundary.given[0].slopes.some((slope) => slope !== 0);
    for (const [from, to] of ranges(times.length, CHUNK_TIMES)) {
      await compute.pause();
      const [rates, totals] = [contour, integrating(contour)].map((own, power) => {
        const mixing = mixingMatrix(own, times.subarray(from, to));
        const values = invert(mixing, contour.nodes.length, transforms);
        if (!isSupplied) return values;
        // Calibrated on a step, so that a given flux comes out exactly.
        const steps = invert(mixing, contour.nodes.length, stepTransform(contour));
        const timeOf = (at: number): number => Math.floor(at / curves);
        return values.map((value, at) => (value * times[from + timeOf(at)] ** power) / steps[timeOf(at)]);
      });
      for (let at = from, source = 0; at < to; at++) {
        for (let curve = 0; curve < curves; curve++, source++) {
          flux[rows[at] * curves + curve] = setting.timeFactor * rates[source];
          captured[rows[at] * curves + curve] = totals[source];
          survival[rows[at]] -= captured[rows[at] * curves + curve];
        }
      }
    }
  }
  const shape = [timeCount, curves];
  return {
    flux: { shape, data: flux },
    captured: { shape: [...shape], data: captured },
    survival: { shape: [timeCount], data: survival },
  };
}

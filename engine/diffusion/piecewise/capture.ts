/** Fluxes, captured mass and survival on panels. */
import type { Compute } from "../../backend.ts";
import { largest, sum } from "../../numerics/arrays.ts";
import { type Densities, wholeLeaf } from "../../panels/densities.ts";
import { integrating, invert } from "../../plans/contour.ts";
import { MAP_COLUMN, massScale } from "../programme.ts";
import type { DiffusionResult } from "../types.ts";
import { eachShare, type Solution, unchanged } from "./solution.ts";

/** Complex [frequency][panel]: ∫ q. */
function panelIntegrals(densities: Densities): Float64Array {
  const { panels, rule } = densities.layout;
  const integrals = new Float64Array(2 * densities.count * panels.length);
  panels.forEach((placed, index) => {
    const traces = densities.tracesOn(wholeLeaf(placed));
    for (let at = 0; 4 * at < traces.length; at++) {
      const [node, to] = [at % rule.order, 2 * (Math.floor(at / rule.order) * panels.length + index)];
      for (const part of [0, 1])
        integrals[to + part] += rule.weights[node] * placed.panel.speeds[node] * traces[4 * at + 2 + part];
    }
  });
  return integrals;
}

export interface Capture {
  readonly outputs: Pick<DiffusionResult, "flux" | "captured" | "survival">;
  /** The scale of captured mass at each of the user's times. */
  readonly scales: Float64Array;
  /** By how much the mass that has crossed the boundary, either way, exceeds that scale. */
  readonly cancellation: number;
}

export async function captureOutputs(compute: Compute, solution: Solution): Promise<Capture> {
  const { model, setting, rows } = solution;
  const count = model.boundaries.length;
  const [flux, captured] = [0, 1].map(() => new Float64Array(rows.length * count));
  const gross = new Float64Array(rows.length);
  await eachShare(solution, async (densities, column, mixingOn, first) => {
    if (column === MAP_COLUMN) return;
    await compute.pause();
    const integrals = panelIntegrals(densities);
    const owners = densities.layout.panels.map(({ panel }) => setting.boundary.domain.rings[panel.piece.ring].boundary);
    const [rates, totals] = [unchanged, integrating].map((change) =>
      invert(mixingOn(change), densities.count, integrals),
    );
    rates.forEach((rate, at) => {
      const row = rows[first + Math.floor(at / owners.length)];
      const to = row * count + owners[at % owners.length];
      flux[to] += setting.timeFactor * rate;
      captured[to] += totals[at];
      gross[row] += Math.abs(totals[at]);
    });
  });
  const capturedAt = (row: number): Float64Array => captured.subarray(row * count, (row + 1) * count);
  const scales = gross.map((own, row) =>
    Math.max(massScale(setting), largest(capturedAt(row)), own / Math.max(1, setting.timeFactor * model.times[row])),
  );
  const mass = sum(setting.sources.map(({ strength }) => strength)) + (setting.profile?.mass ?? 0);
  const shape = [rows.length, count];
  const outputs = {
    flux: { shape, data: flux },
    captured: { shape: [...shape], data: captured },
    survival: { shape: [rows.length], data: model.times.map((_, row) => mass - sum(capturedAt(row))) },
  };
  return { outputs, scales, cancellation: largest(gross.map((own, row) => own && own / scales[row])) };
}

/** The largest difference in captured mass, against the second's scales. */
export function captureDifference({ outputs }: Capture, { outputs: { captured }, scales }: Capture): number {
  const differences = captured.data.map((value, at) => value - outputs.captured.data[at]);
  return largest(differences.map((own, at) => own && own / scales[Math.floor(at / captured.shape[1])]));
}

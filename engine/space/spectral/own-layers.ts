/** A smooth shell's layers on itself, from coefficients to coefficients. Symmetry makes them far cheaper. */
import type { Compute, Precision } from "../../backend.ts";
import { largest } from "../../numerics/arrays.ts";
import type { Complex } from "../../numerics/complex.ts";
import { concatenate } from "../../operator/batch.ts";
import { indicesOf, pairCount, type SphereGrid } from "./harmonics.ts";
import type { PolarRule } from "./polar-rule.ts";
import { applyRings, type RingRows } from "./revolution.ts";
import type { Series } from "./series.ts";
import { sphereEigenvalues, spreadByDegree } from "./sphere.ts";
import { TurnedGrid } from "./turned-grid.ts";

export interface OwnLayer {
  /** For each frequency. */
  apply(coefficients: readonly Float64Array[]): Promise<Float64Array[]>;
  dispose?(): void;
}

export interface OwnRequest {
  readonly series: Series;
  readonly grid: SphereGrid;
  rule(): PolarRule;
  /** Of a surface of revolution. Both layers share them. */
  rings(): Promise<RingRows[]>;
  readonly kappas: readonly Complex[];
  readonly layer: number;
  readonly precision: Precision;
  readonly isReused: boolean;
}

function timesEach(factors: Float64Array, values: Float64Array): Float64Array {
  const products = new Float64Array(values.length);
  for (let at = 0; at < values.length; at += 2) {
    products[at] = factors[at] * values[at] - factors[at + 1] * values[at + 1];
    products[at + 1] = factors[at] * values[at + 1] + factors[at + 1] * values[at];
  }
  return products;
}

function onSphere({ series, grid: { count }, kappas, layer }: OwnRequest): OwnLayer {
  const { degrees } = indicesOf(count);
  const eigenvalues = kappas.map((kappa) =>
    spreadByDegree(sphereEigenvalues(count, series.radius, kappa)[layer], degrees),
  );
  return { apply: async (coefficients) => coefficients.map((own, at) => timesEach(eigenvalues[at], own)) };
}

async function onRevolution({ grid, rings, layer }: OwnRequest): Promise<OwnLayer> {
  const rows = await rings();
  return { apply: async (coefficients) => coefficients.map((own, at) => applyRings(grid, rows[at], layer, own)) };
}

async function onBackend(
  compute: Compute,
  { series, grid, rule, kappas, layer, precision, isReused }: OwnRequest,
): Promise<OwnLayer> {
  const { count } = grid;
  const rows = 2 * count * count;
  const held = await compute.hold(
    {
      count: kappas.length,
      rows,
      columns: 2 * pairCount(count),
      heights: Array(count).fill(2 * count),
      strip: (ring) =>
        new TurnedGrid(series, count, rule(), grid.thetas[ring], Float64Array.from(grid.phis)).batch(layer, kappas),
      isReused,
    },
    { precision },
  );
  return {
    async apply(coefficients) {
      const values = await held.multiply(concatenate(coefficients));
      return coefficients.map((own, at) => (largest(own) === 0 ? own : grid.analyse(values.subarray(2 * at * rows))));
    },
    dispose: () => held.dispose(),
  };
}

/** Symmetry leaves nothing for a back end to do, so it is ignored where the user insists on the GPU. */
export function symmetryUsed({ demandsGpu }: Compute, { symmetry }: Series): Series["symmetry"] {
  return demandsGpu ? "none" : symmetry;
}

export async function holdOwnLayer(compute: Compute, request: OwnRequest): Promise<OwnLayer> {
  const symmetry = symmetryUsed(compute, request.series);
  if (symmetry === "none") return onBackend(compute, request);
  compute.noteCpuWork();
  return symmetry === "sphere" ? onSphere(request) : onRevolution(request);
}

/**
 * The layers of a surface of revolution. The nodes of a ring share one row, turned, so each order maps to itself; and
 * the mirror through a node leaves half of its rule, and only the cosines.
 */
import type { Compute } from "../../backend.ts";
import { largest } from "../../numerics/arrays.ts";
import type { Complex } from "../../numerics/complex.ts";
import type { SparseMap } from "../../operator/types.ts";
import { legendreTable, pairCount, type SphereGrid } from "./harmonics.ts";
import type { PolarRule } from "./polar-rule.ts";
import type { Series } from "./series.ts";
import { TurnedGrid } from "./turned-grid.ts";

/** [ring][pair][K, S], complex, for one frequency. */
export type RingRows = Float64Array;

/** Sums `length` groups of four, `stride` numbers apart, against consecutive factors. */
function sumFours(
  values: Float64Array,
  from: number,
  stride: number,
  factors: Float64Array,
  first: number,
  length: number,
  out: Float64Array,
  to: number,
): void {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  for (let at = first, own = from; at < first + length; at++, own += stride) {
    const factor = factors[at];
    a += factor * values[own];
    b += factor * values[own + 1];
    c += factor * values[own + 2];
    d += factor * values[own + 3];
  }
  out[to] = a;
  out[to + 1] = b;
  out[to + 2] = c;
  out[to + 3] = d;
}

function writeKernels({ distances, singles, doubles }: TurnedGrid, { re, im }: Complex, out: Float64Array): void {
  for (let at = 0; at < distances.length; at++) {
    const r = distances[at];
    const size = Math.exp(-re * r) / r;
    const real = size * Math.cos(im * r);
    const imaginary = -size * Math.sin(im * r);
    out[4 * at] = doubles[at] * ((1 + re * r) * real - im * r * imaginary);
    out[4 * at + 1] = doubles[at] * ((1 + re * r) * imaginary + im * r * real);
    out[4 * at + 2] = singles[at] * real;
    out[4 * at + 3] = singles[at] * imaginary;
  }
}

/** From the kernels on half of a rule to a ring's row. */
class RowMaker {
  readonly half: PolarRule;
  readonly kernels: Float64Array;
  private readonly count: number;
  /** [order][φ] and [pair][θ]. */
  private readonly cosines: Float64Array;
  private readonly legendre: Float64Array;
  /** [order][θ] and [degree][order], in fours. */
  private readonly waves: Float64Array;
  private readonly moments: Float64Array;

  constructor(count: number, rule: PolarRule) {
    const phis = rule.phis.filter((phi) => phi < Math.PI + 1e-9);
    const { length } = rule.thetas;
    const table = legendreTable(count, rule.thetas);
    this.count = count;
    this.half = { ...rule, phis, maps: [] };
    this.kernels = new Float64Array(4 * length * phis.length);
    this.cosines = new Float64Array(count * phis.length).map((_, at) => {
      const phi = phis[at % phis.length];
      return (Math.sin(phi) < 1e-9 ? 1 : 2) * Math.cos(Math.floor(at / phis.length) * phi);
    });
    this.legendre = table.map((_, at) => table[(at % length) * pairCount(count) + Math.floor(at / length)]);
    this.waves = new Float64Array(4 * count * length);
    this.moments = new Float64Array(4 * count * count);
  }

  write({ rowStarts, values }: SparseMap, out: Float64Array, first: number): void {
    const { count, kernels, cosines, legendre, waves, moments } = this;
    const [rings, width] = [this.half.thetas.length, this.half.phis.length];
    for (let order = 0, pair = 0; order < count; order++) {
      for (let ring = 0; ring < rings; ring++)
        sumFours(kernels, 4 * ring * width, 4, cosines, order * width, width, waves, 4 * (order * rings + ring));
      for (let degree = order; degree < count; degree++, pair++)
        sumFours(waves, 4 * order * rings, 4, legendre, pair * rings, rings, moments, 4 * (degree * count + order));
    }
    for (let order = 0, pair = 0; order < count; order++) {
      for (let degree = order; degree < count; degree++, pair++)
        sumFours(moments, 4 * degree * count, 4, values, rowStarts[2 * pair], degree + 1, out, first + 4 * pair);
    }
  }
}

export async function ringRows(
  compute: Compute,
  series: Series,
  { count, thetas }: SphereGrid,
  rule: PolarRule,
  kappas: readonly Complex[],
): Promise<RingRows[]> {
  const length = 4 * pairCount(count);
  const maker = new RowMaker(count, rule);
  const rows = kappas.map(() => new Float64Array(count * length));
  for (let ring = 0; ring < count; ring++) {
    const turned = new TurnedGrid(series, count, maker.half, thetas[ring], Float64Array.of(0));
    for (const [at, kappa] of kappas.entries()) {
      await compute.pause();
      writeKernels(turned, kappa, maker.kernels);
      maker.write(turned.rotation, rows[at], ring * length);
    }
  }
  return rows;
}

/** One layer, from coefficients to coefficients. */
export function applyRings(grid: SphereGrid, rows: RingRows, layer: number, values: Float64Array): Float64Array {
  const { count } = grid;
  const result = new Float64Array(values.length);
  if (largest(values) === 0) return result;
  const sums = new Float64Array(4 * count);
  for (let ring = 0, entry = 2 * layer; ring < count; ring++) {
    for (let order = 0, at = 0; order < count; order++) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let degree = order; degree < count; degree++, at += 4, entry += 4) {
        const re = rows[entry];
        const im = rows[entry + 1];
        a += re * values[at] - im * values[at + 1];
        b += re * values[at + 1] + im * values[at];
        c += re * values[at + 2] - im * values[at + 3];
        d += re * values[at + 3] + im * values[at + 2];
      }
      sums[4 * order] = (order === 0 ? 2 : 1) * count * a;
      sums[4 * order + 1] = (order === 0 ? 2 : 1) * count * b;
      sums[4 * order + 2] = order === 0 ? 0 : count * c;
      sums[4 * order + 3] = order === 0 ? 0 : count * d;
    }
    grid.addRing(ring, sums, result);
  }
  return result;
}

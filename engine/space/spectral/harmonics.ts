/**
 * Real spherical harmonics of degree n below N, orthonormal on the unit sphere. They are listed by order l, then by n,
 * as pairs with cos lφ and sin lφ. The grid has N Gauss points in cos θ, and 2N equal steps in φ.
 */
import { gaussRule } from "../../numerics/legendre.ts";

export function pairCount(count: number): number {
  return (count * (count + 1)) / 2;
}

/** The pair of degree n = `order`; the higher degrees follow it. */
export function firstPair(count: number, order: number): number {
  return order * count - (order * (order - 1)) / 2;
}

/** [pair]: the degree, and the order. */
export function indicesOf(count: number): { degrees: Int32Array; orders: Int32Array } {
  const [degrees, orders] = [0, 1].map(() => new Int32Array(pairCount(count)));
  for (let order = 0, at = 0; order < count; order++) {
    for (let degree = order; degree < count; degree++, at++) [degrees[at], orders[at]] = [degree, order];
  }
  return { degrees, orders };
}

const recurrences: Float64Array[] = [];
const MOST_DEGREES = 130;

/** The constant of P_ll, and then a_n in P_n = a_n (x P_n−1 − P_n−2/a_n−1). */
function recurrenceOf(order: number): Float64Array {
  const factors = new Float64Array(MOST_DEGREES - order).map((_, at) =>
    Math.sqrt((4 * (order + at) ** 2 - 1) / (at * (2 * order + at))),
  );
  factors[0] = Math.sqrt((order === 0 ? 1 : 2) / (4 * Math.PI));
  for (let k = 1; k <= order; k++) factors[0] *= Math.sqrt((2 * k + 1) / (2 * k));
  return factors;
}

/** Writes the factors in θ of one order, for `length` degrees from the lowest. */
export function writeLegendre(
  order: number,
  length: number,
  cosine: number,
  sine: number,
  out: Float64Array,
  first: number,
): void {
  recurrences[order] ??= recurrenceOf(order);
  const factors = recurrences[order];
  let value = order === 0 ? factors[0] : factors[0] * sine ** order;
  out[first] = value;
  for (let at = 1, lower = 0; at < length; at++) {
    const next = factors[at] * (cosine * value - lower);
    lower = value / factors[at];
    value = next;
    out[first + at] = next;
  }
}

/** [θ][pair] */
export function legendreTable(count: number, thetas: ArrayLike<number>): Float64Array {
  const table = new Float64Array(thetas.length * pairCount(count));
  for (let row = 0; row < thetas.length; row++) {
    const [cosine, sine] = [Math.cos(thetas[row]), Math.sin(thetas[row])];
    for (let order = 0; order < count; order++)
      writeLegendre(order, count - order, cosine, sine, table, row * pairCount(count) + firstPair(count, order));
  }
  return table;
}

/** Complex series on a tensor grid of angles. Between the two steps they are rings: [θ][order][cos, sin]. */
export class Synthesis {
  readonly count: number;
  readonly thetas: ArrayLike<number>;
  readonly phis: ArrayLike<number>;
  protected readonly legendre: Float64Array;
  /** [φ][order][cos, sin] */
  protected readonly waves: Float64Array;

  constructor(count: number, thetas: ArrayLike<number>, phis: ArrayLike<number>) {
    this.count = count;
    this.thetas = thetas;
    this.phis = phis;
    this.legendre = legendreTable(count, thetas);
    this.waves = new Float64Array(2 * count * phis.length);
    for (let at = 0; at < count * phis.length; at++) {
      const angle = (at % count) * phis[Math.floor(at / count)];
      this.waves[2 * at] = Math.cos(angle);
      this.waves[2 * at + 1] = Math.sin(angle);
    }
  }

  /** Complex [θ][φ]. */
  synthesise(coefficients: Float64Array): Float64Array {
    const { count, legendre, waves } = this;
    const values = new Float64Array(2 * this.thetas.length * this.phis.length);
    const ring = new Float64Array(4 * count);
    for (let to = 0, entry = 0; to < values.length; ) {
      for (let order = 0, from = 0; order < count; order++) {
        let a = 0;
        let b = 0;
        let c = 0;
        let d = 0;
        for (let degree = order; degree < count; degree++, from += 4) {
          const factor = legendre[entry++];
          a += factor * coefficients[from];
          b += factor * coefficients[from + 1];
          c += factor * coefficients[from + 2];
          d += factor * coefficients[from + 3];
        }
        ring[4 * order] = a;
        ring[4 * order + 1] = b;
        ring[4 * order + 2] = c;
        ring[4 * order + 3] = d;
      }
      for (let wave = 0; wave < waves.length; to += 2) {
        let re = 0;
        let im = 0;
        for (let at = 0; at < ring.length; at += 4, wave += 2) {
          re += waves[wave] * ring[at] + waves[wave + 1] * ring[at + 2];
          im += waves[wave] * ring[at + 1] + waves[wave + 1] * ring[at + 3];
        }
        values[to] = re;
        values[to + 1] = im;
      }
    }
    return values;
  }
}

export class SphereGrid extends Synthesis {
  /** Of a node of each ring, on the unit sphere. */
  readonly weights: Float64Array;

  constructor(count: number) {
    const { nodes, weights } = gaussRule(count);
    super(
      count,
      nodes.map((node) => Math.acos(-node)),
      new Float64Array(2 * count).map((_, at) => (Math.PI * at) / count),
    );
    this.weights = weights.map((weight) => (Math.PI * weight) / count);
  }

  /** Adds what one ring's sums over φ, [order][cos, sin], give to the coefficients. */
  addRing(row: number, sums: Float64Array, coefficients: Float64Array): void {
    const { count, legendre } = this;
    for (let order = 0, to = 0, entry = row * pairCount(count); order < count; order++) {
      const weight = this.weights[row];
      const [a, b, c, d] = [
        weight * sums[4 * order],
        weight * sums[4 * order + 1],
        weight * sums[4 * order + 2],
        weight * sums[4 * order + 3],
      ];
      for (let degree = order; degree < count; degree++, to += 4) {
        const factor = legendre[entry++];
        coefficients[to] += factor * a;
        coefficients[to + 1] += factor * b;
        coefficients[to + 2] += factor * c;
        coefficients[to + 3] += factor * d;
      }
    }
  }

  analyse(values: Float64Array): Float64Array {
    const { count, waves } = this;
    const coefficients = new Float64Array(4 * pairCount(count));
    const sums = new Float64Array(4 * count);
    for (let row = 0; row < count; row++) {
      for (let order = 0; order < count; order++) {
        let a = 0;
        let b = 0;
        let c = 0;
        let d = 0;
        for (let from = 4 * row * count, wave = 2 * order; wave < waves.length; from += 2, wave += 2 * count) {
          a += waves[wave] * values[from];
          b += waves[wave] * values[from + 1];
          c += waves[wave + 1] * values[from];
          d += waves[wave + 1] * values[from + 1];
        }
        sums[4 * order] = a;
        sums[4 * order + 1] = b;
        sums[4 * order + 2] = c;
        sums[4 * order + 3] = d;
      }
      this.addRing(row, sums, coefficients);
    }
    return coefficients;
  }
}

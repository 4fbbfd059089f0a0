/**
 * Fixed nodes in the distance r, on which the kernels are tabulated once. Cell 0 starts at r = 0, and each later cell is
 * an octave. A polynomial density on any stretch of a ray becomes weights on these nodes.
 *
 * Before each cell's nodes come the kernels' moments over all the cells within it, so that a stretch from r = 0 costs
 * one change of variable and one cell, however many octaves it spans.
 */
import { type GaussRule, gaussRule } from "../numerics/legendre.ts";
import type { Kernels } from "./kernels.ts";

/** Weights on the nodes. Only those from `first` up to `end` may differ from 0. */
export interface Weights {
  readonly values: Float64Array;
  first: number;
  end: number;
}

export interface RadialRule {
  createWeights(): Weights;
  /** Adds the weights of ∫ K(r) p(r) r dr. The coefficients of p are in powers of r mapped from the stretch to [−1, 1]. */
  deposit(weights: Weights, from: number, to: number, powers: Float64Array, terms: number): void;
  /** The integral with one column as the kernel. */
  apply(weights: Weights, column: number): number;
}

interface Cell {
  readonly from: number;
  readonly to: number;
  /** Where its nodes start. Its moments end there. */
  readonly offset: number;
  readonly rule: GaussRule;
  readonly barycentric: Float64Array;
  isTabulated: boolean;
  hasMoments: boolean;
}

export function clearWeights(weights: Weights): void {
  weights.values.fill(0, weights.first, weights.end);
  weights.first = weights.values.length;
  weights.end = 0;
}

export function addWeights(total: Weights, { values, first, end }: Weights, factor: number): void {
  for (let node = first; node < end; node++) total.values[node] += factor * values[node];
  total.first = Math.min(total.first, first);
  total.end = Math.max(total.end, end);
}

function polynomial(powers: Float64Array, terms: number, x: number): number {
  let value = 0;
  for (let power = terms - 1; power >= 0; power--) value = value * x + powers[power];
  return value;
}

/** `rate` is the kernels' greatest, `innermost` the end of cell 0, and `farthest` the greatest distance to be served. */
export function createRadialRule(
  kernels: Kernels,
  rate: number,
  innermost: number,
  farthest: number,
  digits: number,
  mostTerms: number,
): RadialRule {
  const cells: Cell[] = [];
  let count = 0;
  for (let from = 0, to = innermost; from < farthest; from = to, to *= 2) {
    // At arg κ = 75° the kernel turns through four radians while it falls by a factor e, which takes the higher order.
    const rule = gaussRule(
      Math.ceil(
        rate * to <= 2 ? 1.1 * digits + 3 : rate * to <= 16 || !kernels.isSingular ? 1.5 * digits + 6 : 3 * digits + 4,
      ),
    );
    const barycentric = rule.nodes.map((node, at) => (-1) ** at * Math.sqrt((1 - node * node) * rule.weights[at]));
    cells.push({ from, to, offset: count + mostTerms, rule, barycentric, isTabulated: false, hasMoments: false });
    count += mostTerms + rule.order;
  }
  const tables = kernels.columns.map(() => new Float64Array(count));
  const shares = new Float64Array(Math.ceil(3 * digits + 6));

  const shifted = new Float64Array(mostTerms);
  const createWeights = (): Weights => ({ values: new Float64Array(count), first: count, end: 0 });

  function tabulate(cell: Cell): void {
    cell.rule.nodes.forEach((node, at) => {
      const values = kernels.valuesAt(cell.from + ((cell.to - cell.from) * (node + 1)) / 2);
      for (let column = 0; column < tables.length; column++) tables[column][cell.offset + at] = values[column];
    });
    cell.isTabulated = true;
  }

  /** ∫ K(r) xⁿ r dr from 0 to the cell's start, which x maps to [−1, 1]. Each cell's follow from those of the one before. */
  function tabulateMoments(cell: Cell): void {
    const weights = createWeights();
    for (let power = 0; power < mostTerms; power++) {
      clearWeights(weights);
      deposit(
        weights,
        0,
        cell.from,
        shifted.map((_, at) => Number(at === power)),
        power + 1,
      );
      for (let column = 0; column < tables.length; column++)
        tables[column][cell.offset - 1 - power] = apply(weights, column);
    }
    cell.hasMoments = true;
  }

  /** The part of a stretch from 0 that lies within the cell, by Horner's rule in the polynomial sx + s − 1. */
  function depositMoments(target: Weights, cell: Cell, to: number, powers: Float64Array, terms: number): void {
    if (!cell.hasMoments) tabulateMoments(cell);
    const share = cell.from / to;
    shifted.fill(0);
    for (let done = 0; done < terms; done++) {
      for (let power = done; power > 0; power--)
        shifted[power] = (share - 1) * shifted[power] + share * shifted[power - 1];
      shifted[0] = (share - 1) * shifted[0] + powers[terms - 1 - done];
    }
    for (let power = 0; power < terms; power++) target.values[cell.offset - 1 - power] += shifted[power];
    target.first = Math.min(target.first, cell.offset - terms);
  }

  /** Shares a weight at x, in the cell's [−1, 1], among the nodes by barycentric interpolation. */
  function spread(
    values: Float64Array,
    { rule: { order, nodes }, barycentric, offset }: Cell,
    x: number,
    weight: number,
  ): void {
    let total = 0;
    for (let node = 0; node < order; node++) {
      shares[node] = barycentric[node] / (x - nodes[node] || 1e-100);
      total += shares[node];
    }
    const factor = weight / total;
    for (let node = 0; node < order; node++) values[offset + node] += factor * shares[node];
  }

  function deposit(target: Weights, from: number, to: number, powers: Float64Array, terms: number): void {
    const { values } = target;
    const stretch = 2 / (to - from);
    let index = Math.max(0, Math.min(cells.length - 1, Math.floor(Math.log2((from || to / 2) / innermost))));
    if (from === 0) {
      while (index + 1 < cells.length && cells[index].to < to) index++;
      if (index > 0) depositMoments(target, cells[index], to, powers, terms);
    }
    for (; index < cells.length && cells[index].from < to; index++) {
      const cell = cells[index];
      const low = Math.max(from, cell.from);
      const half = (Math.min(to, cell.to) - low) / 2;
      if (half <= 0) continue;
      if (!cell.isTabulated) tabulate(cell);
      // The kernel and the density each need fewer terms on a part of their own interval.
      const needed =
        Math.ceil(Math.sqrt(2 * half * (cell.rule.order ** 2 / (cell.to - cell.from) + terms ** 2 / (to - from))) / 2) +
        3;
      const isWhole = from <= cell.from && to >= cell.to && (terms <= cell.rule.order || half * stretch < 0.3);
      const { order, nodes, weights } = isWhole ? cell.rule : gaussRule(needed);
      for (let node = 0; node < order; node++) {
        const along = half * (nodes[node] + 1);
        const weight =
          half * weights[node] * (low + along) * polynomial(powers, terms, (low - from + along) * stretch - 1);
        if (isWhole) values[cell.offset + node] += weight;
        else spread(values, cell, (2 * (low - cell.from + along)) / (cell.to - cell.from) - 1, weight);
      }
      target.first = Math.min(target.first, cell.offset);
      target.end = Math.max(target.end, cell.offset + cell.rule.order);
    }
  }

  function apply({ values, first, end }: Weights, column: number): number {
    const table = tables[column];
    let total = 0;
    for (let node = first; node < end; node++) total += values[node] * table[node];
    return total;
  }
  return { createWeights, deposit, apply };
}

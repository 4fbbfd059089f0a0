/** Splits polynomials on two halves of a panel into one on the whole and a detail that has no moments. */
import { type GaussRule, interpolationWeights } from "../numerics/legendre.ts";
import { type RealMatrix, zeroMatrix } from "../numerics/real-matrix.ts";

export interface Split {
  /** Values on the two halves, from the polynomial's and the detail's; and its inverse. */
  readonly join: RealMatrix;
  readonly part: RealMatrix;
}

const splits = new Map<string, Split>();

/** In the nodes' weighted inner product the polynomials are orthonormal columns, which Gram-Schmidt completes. */
export function splitOf(rule: GaussRule, ratio: number, isCharge: boolean): Split {
  const key = `${rule.order} ${ratio} ${isCharge}`;
  const known = splits.get(key);
  if (known) return known;
  const { order, nodes, weights } = rule;
  const shares = Array.from({ length: 2 * order }, (_, at) => (at < order ? ratio : 1 - ratio));
  const roots = shares.map((share, at) => Math.sqrt(share * weights[at % order]));
  const rows = shares.map((share, at) =>
    interpolationWeights(rule, (at < order ? -1 : 2 * ratio - 1) + share * (1 + nodes[at % order])),
  );
  const basis = Array.from(weights, (weight, node) =>
    rows.map((row, at) => (row[node] * roots[at]) / Math.sqrt(weight)),
  );
  while (basis.length < 2 * order) {
    const left = roots.map((_, at) => basis.reduce((rest, column) => rest - column[at] ** 2, 1));
    let column = left.map((_, at) => Number(at === left.indexOf(Math.max(...left))));
    for (const other of [...basis, ...basis]) {
      const overlap = other.reduce((total, value, at) => total + value * column[at], 0);
      column = column.map((value, at) => value - overlap * other[at]);
    }
    basis.push(column.map((value) => value / Math.hypot(...column)));
  }
  const split = { join: zeroMatrix(2 * order, 2 * order), part: zeroMatrix(2 * order, 2 * order) };
  basis.forEach((column, k) => {
    column.forEach((value, at) => {
      const factor = (Math.sqrt(weights[k % order]) / roots[at]) * (isCharge ? shares[at] : 1);
      split.join.entries[at * 2 * order + k] = value * factor;
      split.part.entries[k * 2 * order + at] = value / factor;
    });
  });
  splits.set(key, split);
  return split;
}

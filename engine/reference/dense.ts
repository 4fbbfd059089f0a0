/** Unblocked complex linear algebra in plain float64: the reference for the tuned kernels. Matrices are row-major. */
import { NOT_FINITE, PIVOT_ROUNDOFFS, REGULAR, SINGULAR, UNIT_ROUNDOFF } from "../backend.ts";
import { type Complex, complex, complexAt, divide, multiply } from "../numerics/complex.ts";

export interface DenseFactors {
  readonly size: number;
  /** U, and below the diagonal L, of PA = LU. */
  readonly entries: Float64Array;
  /** Step k swapped rows k and `pivots[k]`. */
  readonly pivots: Int32Array;
  readonly status: number;
}

function magnitude(values: Float64Array, index: number): number {
  return Math.abs(values[2 * index]) + Math.abs(values[2 * index + 1]);
}

function row(values: Float64Array, width: number, index: number, from = 0): Float64Array {
  return values.subarray(2 * (index * width + from), 2 * (index + 1) * width);
}

function subtractMultiple(target: Float64Array, factor: Complex, source: Float64Array): void {
  for (let at = 0; at < target.length; at += 2) {
    target[at] -= factor.re * source[at] - factor.im * source[at + 1];
    target[at + 1] -= factor.re * source[at + 1] + factor.im * source[at];
  }
}

function swapRows(values: Float64Array, width: number, first: number, second: number): void {
  const kept = row(values, width, first).slice();
  row(values, width, first).set(row(values, width, second));
  row(values, width, second).set(kept);
}

function setAt(values: Float64Array, index: number, { re, im }: Complex): void {
  values[2 * index] = re;
  values[2 * index + 1] = im;
}

/** Factors in place. */
export function factorDense(entries: Float64Array, size: number): DenseFactors {
  const pivots = new Int32Array(size);
  if (!entries.every(Number.isFinite)) return { size, entries, pivots, status: NOT_FINITE };
  for (let k = 0; k < size; k++) {
    pivots[k] = k;
    for (let i = k + 1; i < size; i++) {
      if (magnitude(entries, i * size + k) > magnitude(entries, pivots[k] * size + k)) pivots[k] = i;
    }
    swapRows(entries, size, k, pivots[k]);
    let cancelled = 0;
    for (let j = 0; j < k; j++) cancelled += magnitude(entries, k * size + j) * magnitude(entries, j * size + k);
    if (magnitude(entries, k * size + k) <= PIVOT_ROUNDOFFS * UNIT_ROUNDOFF.double * cancelled) {
      return { size, entries, pivots, status: SINGULAR };
    }
    for (let i = k + 1; i < size; i++) {
      const factor = divide(complexAt(entries, i * size + k), complexAt(entries, k * size + k));
      setAt(entries, i * size + k, factor);
      subtractMultiple(row(entries, size, i, k + 1), factor, row(entries, size, k, k + 1));
    }
  }
  return { size, entries, pivots, status: REGULAR };
}

/** Overwrites `right`, which has `width` columns, with the solution. */
export function solveDense(factors: DenseFactors, right: Float64Array, width: number, transposed: boolean): void {
  const { size, entries, pivots, status } = factors;
  if (status !== REGULAR) {
    right.fill(Number.NaN);
    return;
  }
  const entry = (i: number, j: number): Complex => complexAt(entries, transposed ? j * size + i : i * size + j);
  const finishRow = (i: number, from: number, to: number, hasDiagonal: boolean): void => {
    const target = row(right, width, i);
    for (let j = from; j < to; j++) subtractMultiple(target, entry(i, j), row(right, width, j));
    const inverse = hasDiagonal ? divide(complex(1), entry(i, i)) : complex(1);
    for (let column = 0; column < width; column++) setAt(target, column, multiply(complexAt(target, column), inverse));
  };
  if (!transposed) for (let k = 0; k < size; k++) swapRows(right, width, k, pivots[k]);
  for (let i = 0; i < size; i++) finishRow(i, 0, i, transposed);
  for (let i = size - 1; i >= 0; i--) finishRow(i, i + 1, size, !transposed);
  if (transposed) for (let k = size - 1; k >= 0; k--) swapRows(right, width, k, pivots[k]);
}

/** The product of a matrix with `rows` rows and one with `width` columns. */
export function multiplyDense(left: Float64Array, rows: number, right: Float64Array, width: number): Float64Array {
  const depth = right.length / (2 * width);
  const product = new Float64Array(2 * rows * width);
  for (let i = 0; i < rows; i++) {
    for (let k = 0; k < depth; k++) {
      const { re, im } = complexAt(left, i * depth + k);
      subtractMultiple(row(product, width, i), complex(-re, -im), row(right, width, k));
    }
  }
  return product;
}

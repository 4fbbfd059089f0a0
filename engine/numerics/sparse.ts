/** Sparse symmetric matrices, and the factors L D Lᵀ of their shifts. */

/** Both triangles by rows: row r holds the entries from starts[r] to starts[r + 1] − 1, in any order. Repeats add. */
export interface SparseSymmetric {
  readonly size: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly entries: Float64Array;
}

const ROWS_BETWEEN_PAUSES = 128;

/** out = (A − shift) x */
export function multiplyShifted(matrix: SparseSymmetric, shift: number, x: Float64Array, out: Float64Array): void {
  const { size, starts, columns, entries } = matrix;
  for (let row = 0; row < size; row++) {
    let total = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) total += entries[at] * x[columns[at]];
    out[row] = total - shift * x[row];
  }
}

/** The largest absolute row sum, which no eigenvalue exceeds. */
export function rowSumNorm({ size, starts, entries }: SparseSymmetric): number {
  let norm = 0;
  for (let row = 0; row < size; row++) {
    let total = 0;
    for (let at = starts[row]; at < starts[row + 1]; at++) total += Math.abs(entries[at]);
    norm = Math.max(norm, total);
  }
  return norm;
}

/** Where L has entries, whatever the shift. */
export interface Elimination {
  /** The first row below the diagonal in each column, or −1: the elimination tree (Liu 1990). */
  readonly parents: Int32Array;
  readonly columnStarts: Int32Array;
}

/** Row r of L has an entry wherever a path up the tree from an entry of row r of A passes. */
export function planElimination({ size, starts, columns }: SparseSymmetric): Elimination {
  const parents = new Int32Array(size).fill(-1);
  const visitors = new Int32Array(size).fill(-1);
  const columnStarts = new Int32Array(size + 1);
  for (let row = 0; row < size; row++) {
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      for (let column = columns[at]; column < row && visitors[column] !== row; column = parents[column]) {
        if (parents[column] < 0) parents[column] = row;
        visitors[column] = row;
        columnStarts[column + 1]++;
      }
    }
  }
  for (let column = 0; column < size; column++) columnStarts[column + 1] += columnStarts[column];
  return { parents, columnStarts };
}

/** A − shift = L D Lᵀ in the matrix's own order, without pivoting. So an indefinite one's solutions need refining. */
export class ShiftedFactors {
  /** By Sylvester's law of inertia, the number of eigenvalues below the shift. */
  negativePivots = 0;
  readonly shift: number;
  private readonly matrix: SparseSymmetric;
  private readonly plan: Elimination;
  private readonly rows: Int32Array;
  private readonly lower: Float64Array;
  private readonly pivots: Float64Array;
  /** How far each column is filled. */
  private readonly ends: Int32Array;
  private readonly visitors: Int32Array;
  private readonly stack: Int32Array;
  private readonly scattered: Float64Array;

  private constructor(matrix: SparseSymmetric, plan: Elimination, shift: number) {
    const { size } = matrix;
    this.shift = shift;
    this.matrix = matrix;
    this.plan = plan;
    this.rows = new Int32Array(plan.columnStarts[size]);
    this.lower = new Float64Array(plan.columnStarts[size]);
    this.pivots = new Float64Array(size);
    this.ends = plan.columnStarts.slice(0, size);
    this.visitors = new Int32Array(size).fill(-1);
    this.stack = new Int32Array(size);
    this.scattered = new Float64Array(size);
  }

  static async of(
    matrix: SparseSymmetric,
    plan: Elimination,
    shift: number,
    pause: () => Promise<void>,
  ): Promise<ShiftedFactors> {
    const factors = new ShiftedFactors(matrix, plan, shift);
    for (let from = 0; from < matrix.size; from += ROWS_BETWEEN_PAUSES) {
      factors.addRows(from, Math.min(matrix.size, from + ROWS_BETWEEN_PAUSES));
      await pause();
    }
    return factors;
  }

  /** Scatters a row of A's lower triangle, and stacks the columns of that row of L, each before its parent. */
  private reach(row: number): number {
    const { visitors, stack, scattered } = this;
    const { size, starts, columns, entries } = this.matrix;
    const { parents } = this.plan;
    let top = size;
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (columns[at] <= row) scattered[columns[at]] += entries[at];
      let length = 0;
      for (let column = columns[at]; column < row && visitors[column] !== row; column = parents[column]) {
        visitors[column] = row;
        stack[length++] = column;
      }
      while (length > 0) stack[--top] = stack[--length];
    }
    return top;
  }

  /** Each row is a sparse triangular solve with the rows before it. */
  private addRows(from: number, to: number): void {
    const { shift, rows, lower, pivots, ends, stack, scattered } = this;
    const { columnStarts } = this.plan;
    for (let row = from; row < to; row++) {
      let top = this.reach(row);
      let pivot = scattered[row] - shift;
      scattered[row] = 0;
      for (; top < stack.length; top++) {
        const column = stack[top];
        const value = scattered[column];
        const end = ends[column]++;
        scattered[column] = 0;
        for (let at = columnStarts[column]; at < end; at++) scattered[rows[at]] -= lower[at] * value;
        rows[end] = row;
        lower[end] = value / pivots[column];
        pivot -= lower[end] * value;
      }
      pivots[row] = pivot || Number.EPSILON * shift;
      if (pivot < 0) this.negativePivots++;
    }
  }

  /** Overwrites x with (A − shift)⁻¹ x. */
  solve(x: Float64Array): void {
    this.forward(x, 0);
    this.backward(x, 0);
  }

  /** Overwrites x with L⁻¹ x. It must be zero before `from`. */
  forward(x: Float64Array, from: number): void {
    const { rows, lower } = this;
    const { columnStarts } = this.plan;
    for (let column = from; column < x.length; column++) {
      const value = x[column];
      const end = columnStarts[column + 1];
      for (let at = columnStarts[column]; at < end; at++) x[rows[at]] -= lower[at] * value;
    }
  }

  /** Overwrites x with (D Lᵀ)⁻¹ x, from `from` on. That part does not depend on the rest. */
  backward(x: Float64Array, from: number): void {
    const { rows, lower, pivots } = this;
    const { columnStarts } = this.plan;
    for (let column = x.length - 1; column >= from; column--) {
      let value = x[column] / pivots[column];
      const end = columnStarts[column + 1];
      for (let at = columnStarts[column]; at < end; at++) value -= lower[at] * x[rows[at]];
      x[column] = value;
    }
  }
}

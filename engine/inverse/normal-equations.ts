/** The small real algebra of least squares. A derivative J is stored [row][parameter]. */
import { addProduct, type RealMatrix, zeroMatrix } from "../numerics/real-matrix.ts";

export function dot(left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let at = 0; at < left.length; at++) total += left[at] * right[at];
  return total;
}

export function sumOfSquares(values: Float64Array): number {
  return dot(values, values);
}

export function columnOf(entries: Float64Array): RealMatrix {
  return { rows: entries.length, columns: 1, entries };
}

/** xᵀ A x */
export function quadraticForm(matrix: RealMatrix, vector: Float64Array): number {
  return dot(vector, addProduct(matrix, columnOf(vector)).entries);
}

/** Jᵀ r */
export function pullOf(jacobian: Float64Array, residual: Float64Array): Float64Array {
  const { length } = residual;
  const matrix = { rows: length, columns: jacobian.length / length, entries: jacobian };
  return addProduct({ rows: 1, columns: length, entries: residual }, matrix).entries;
}

/** Σ Jᵀ diag(weight) J, over derivatives with `size` parameters. */
export function gramOf(
  size: number,
  ...terms: readonly (readonly [jacobian: Float64Array, weight: (row: number) => number])[]
): RealMatrix {
  const gram = zeroMatrix(size, size);
  const { entries } = gram;
  for (const [jacobian, weight] of terms) {
    for (let row = 0, first = 0; first < jacobian.length; row++, first += size) {
      const own = weight(row);
      for (let i = 0; i < size; i++) {
        const factor = own * jacobian[first + i];
        for (let j = 0; j <= i; j++) entries[i * size + j] += factor * jacobian[first + j];
      }
    }
  }
  for (let i = 0; i < size; i++) for (let j = 0; j < i; j++) entries[j * size + i] = entries[i * size + j];
  return gram;
}

export function withDiagonal(matrix: RealMatrix, extra: (index: number) => number): RealMatrix {
  const entries = matrix.entries.slice();
  for (let index = 0; index < matrix.rows; index++) entries[index * (matrix.rows + 1)] += extra(index);
  return { ...matrix, entries };
}

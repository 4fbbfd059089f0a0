/** Small real matrices, row-major, for set-up work. */

export interface RealMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly entries: Float64Array;
}

export function zeroMatrix(rows: number, columns: number): RealMatrix {
  return { rows, columns, entries: new Float64Array(rows * columns) };
}

export function submatrix(matrix: RealMatrix, rows: readonly number[], columns: readonly number[]): RealMatrix {
  const part = zeroMatrix(rows.length, columns.length);
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let j = 0; j < columns.length; j++) part.entries[at++] = matrix.entries[rows[i] * matrix.columns + columns[j]];
  }
  return part;
}

/** The inverse of `submatrix`. */
export function place(matrix: RealMatrix, rows: readonly number[], columns: readonly number[], part: RealMatrix): void {
  for (let i = 0, at = 0; i < rows.length; i++) {
    for (let j = 0; j < columns.length; j++) matrix.entries[rows[i] * matrix.columns + columns[j]] = part.entries[at++];
  }
}

function addRow(target: Float64Array, to: number, factor: number, source: Float64Array, from: number, length: number): void {
  if (factor !== 0) for (let at = 0; at < length; at++) target[to + at] += factor * source[from + at];
}

/** Adds sign × left × right to `sum`, and returns it. */
export function addProduct(left: RealMatrix, right: RealMatrix, sum = zeroMatrix(left.rows, right.columns), sign = 1): RealMatrix {
  const { columns } = right;
  for (let i = 0, at = 0; i < left.rows; i++) {
    for (let k = 0; k < left.columns; k++) addRow(sum.entries, i * columns, sign * left.entries[at++], right.entries, k * columns, columns);
  }
  return sum;
}

/** Overwrites `right` with the solution, by elimination with partial pivoting, and destroys `matrix`. */
export function solveInPlace({ rows: size, entries }: RealMatrix, right: RealMatrix): RealMatrix {
  const { columns } = right;
  const swap = (values: Float64Array, width: number, first: number, second: number): void => {
    const kept = values.slice(first * width, (first + 1) * width);
    values.copyWithin(first * width, second * width, (second + 1) * width).set(kept, second * width);
  };
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(entries[i * size + k]) > Math.abs(entries[pivot * size + k])) pivot = i;
    swap(entries, size, k, pivot);
    swap(right.entries, columns, k, pivot);
    for (let i = k + 1; i < size; i++) {
      const factor = -entries[i * size + k] / entries[k * size + k];
      addRow(entries, i * size + k, factor, entries, k * size + k, size - k);
      addRow(right.entries, i * columns, factor, right.entries, k * columns, columns);
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++) addRow(right.entries, i * columns, -entries[i * size + k], right.entries, k * columns, columns);
    for (let at = i * columns; at < (i + 1) * columns; at++) right.entries[at] /= entries[i * size + i];
  }
  return right;
}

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

function addRow(
  target: Float64Array,
  to: number,
  factor: number,
  source: Float64Array,
  from: number,
  length: number,
): void {
  if (factor !== 0) for (let at = 0; at < length; at++) target[to + at] += factor * source[from + at];
}

/** Adds sign × left × right to `sum`, and returns it. */
export function addProduct(
  left: RealMatrix,
  right: RealMatrix,
  sum = zeroMatrix(left.rows, right.columns),
  sign = 1,
): RealMatrix {
  const { columns, entries } = right;
  const out = sum.entries;
  for (let i = 0; i < left.rows; i++) {
    let [k, at] = [0, i * left.columns];
    // Four rows of the right factor at a time, so that the sum is read and written less often.
    for (; k + 4 <= left.columns; k += 4, at += 4) {
      const a = sign * left.entries[at];
      const b = sign * left.entries[at + 1];
      const c = sign * left.entries[at + 2];
      const d = sign * left.entries[at + 3];
      for (let to = i * columns, from = k * columns; to < (i + 1) * columns; to++, from++) {
        out[to] +=
          a * entries[from] +
          b * entries[from + columns] +
          (c * entries[from + 2 * columns] + d * entries[from + 3 * columns]);
      }
    }
    for (; k < left.columns; k++) addRow(out, i * columns, sign * left.entries[at++], entries, k * columns, columns);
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
    for (let i = k + 1; i < size; i++)
      if (Math.abs(entries[i * size + k]) > Math.abs(entries[pivot * size + k])) pivot = i;
    swap(entries, size, k, pivot);
    swap(right.entries, columns, k, pivot);
    for (let i = k + 1; i < size; i++) {
      const factor = -entries[i * size + k] / entries[k * size + k];
      addRow(entries, i * size + k, factor, entries, k * size + k, size - k);
      addRow(right.entries, i * columns, factor, right.entries, k * columns, columns);
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let k = i + 1; k < size; k++)
      addRow(right.entries, i * columns, -entries[i * size + k], right.entries, k * columns, columns);
    for (let at = i * columns; at < (i + 1) * columns; at++) right.entries[at] /= entries[i * size + i];
  }
  return right;
}

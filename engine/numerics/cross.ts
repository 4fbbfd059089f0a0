/** Cross approximation: a matrix of low rank is determined by a few of its rows and columns. */
import { concatenate } from "../operator/batch.ts";
import { largest } from "./arrays.ts";
import { type RealMatrix, solveInPlace, submatrix } from "./real-matrix.ts";

export interface Cross {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  /** The largest entry, and relative to that what the cross leaves out. */
  readonly size: number;
  readonly misfit: number;
  /** Takes anything linear in the chosen rows, [row][…], to the same for the factors on the chosen columns. */
  toTerms(values: readonly Float64Array[]): Float64Array[];
}

/** Gaussian elimination with complete pivoting, stopped when what is left is small. */
export function approximateByCross(matrix: RealMatrix, target: number, mostTerms: number): Cross {
  const width = matrix.columns;
  const rest = matrix.entries.slice();
  const size = largest(rest);
  const [rows, columns]: number[][] = [[], []];
  for (let pivot = size; pivot > target * size && rows.length < mostTerms; pivot = largest(rest)) {
    const at = rest.findIndex((value) => Math.abs(value) === pivot);
    const [row, column] = [Math.floor(at / width), at % width];
    const kept = rest.slice(row * width, (row + 1) * width);
    for (let i = 0; i < matrix.rows; i++) {
      const factor = rest[i * width + column] / kept[column];
      for (let j = 0; j < width; j++) rest[i * width + j] -= factor * kept[j];
    }
    rows.push(row);
    columns.push(column);
  }
  const core = submatrix(matrix, rows, columns);
  return {
    rows,
    columns,
    size,
    misfit: largest(rest) / (size || 1),
    toTerms(values) {
      const length = values[0]?.length ?? 0;
      const right = { rows: rows.length, columns: length, entries: concatenate(values.map((row) => row.slice())) };
      const { entries } = solveInPlace({ ...core, entries: core.entries.slice() }, right);
      return values.map((_, term) => entries.subarray(term * length, (term + 1) * length));
    },
  };
}

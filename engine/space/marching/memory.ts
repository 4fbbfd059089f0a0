/** The matrices of the lags from 1 to the cut-off, and their sum against the past. */
import { BLOCK, Bands, type Series } from "./bands.ts";

export interface MemoryShape {
  readonly rows: number;
  readonly columns: number;
  readonly cutoff: number;
  readonly isSingle: boolean;
}

export function memoryBytes({ rows, columns, cutoff, isSingle }: MemoryShape): number {
  return rows * columns * (cutoff * (isSingle ? 4 : 8) + (cutoff < BLOCK ? 0 : 8));
}

/** Adds matrix × x to `out`. */
export function addDenseProduct(matrix: Float32Array | Float64Array, x: Float64Array, out: Float64Array): void {
  const { length } = x;
  for (let row = 0, at = 0; row < out.length; row++) {
    let even = 0;
    let odd = 0;
    let column = 0;
    for (; column + 1 < length; column += 2, at += 2) {
      even += matrix[at] * x[column];
      odd += matrix[at + 1] * x[column + 1];
    }
    out[row] += even + odd + (column < length ? matrix[at++] * x[column] : 0);
  }
}

/** The lags of a block or more need only what is known when a block of steps begins, so it is summed for all at once. */
export class Memory {
  private readonly shape: MemoryShape;
  /** [lag − 1][row][column] */
  private readonly recent: (Float32Array | Float64Array)[];
  private readonly older: Bands[] = [];
  /** [row][step of the block] */
  private readonly ahead: Float64Array;

  constructor(shape: MemoryShape) {
    const { rows, columns, cutoff, isSingle } = shape;
    this.shape = shape;
    const length = Math.min(cutoff, BLOCK - 1);
    this.recent = Array.from({ length }, () => new (isSingle ? Float32Array : Float64Array)(rows * columns));
    this.ahead = new Float64Array(rows * BLOCK);
  }

  /** Takes the next row. */
  add(row: number, bands: Bands): void {
    const { columns, cutoff, isSingle } = this.shape;
    this.recent.forEach((matrix, at) => {
      for (let column = 0; column < columns; column++)
        matrix[row * columns + column] = bands.values[bands.origin(column) + at + 1];
    });
    if (cutoff < BLOCK) return;
    this.older[row] = new Bands(columns, BLOCK, cutoff, isSingle);
    for (let column = 0; column < columns; column++) this.older[row].add(column, bands, column);
  }

  /** Σ A_j x^(step − j) over j ≥ 1. The steps must be asked for in order, from 0. */
  sum(series: Series, step: number): Float64Array {
    const { ahead, older } = this;
    const { rows } = this.shape;
    if (step % BLOCK === 0) for (let row = 0; row < older.length; row++) older[row].convolve(series, step, ahead, BLOCK * row);
    const sums = new Float64Array(rows).map((_, row) => ahead[BLOCK * row + (step % BLOCK)]);
    for (const [at, matrix] of this.recent.entries()) addDenseProduct(matrix, series.step(step - at - 1), sums);
    return sums;
  }
}

/** The matrices of the lags from 1 to the cut-off, and their sum against the past. */
import type { Compute } from "../../backend.ts";
import { thin } from "../../numerics/arrays.ts";
import { ranges } from "../../operator/batch.ts";
import type { OperatorBatch } from "../../operator/types.ts";
import { Bands, BLOCK, type Series } from "./bands.ts";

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

export interface Memory {
  /** Σ A_j x^(step − j) over j ≥ 1. The steps must be asked for in order, from 0. */
  sum(series: Series, step: number): Float64Array | Promise<Float64Array>;
  dispose?(): void;
}

/** Integrates a row, which lasts until the next. `isFirst` is false when a lost device needs it again. */
export type RowSource = (row: number, isFirst: boolean) => Bands;

/** The lags of a block or more need only what is known when a block of steps begins, so it is summed for all at once. */
class HostMemory implements Memory {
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

  add(row: number, bands: Bands): void {
    const { columns, cutoff, isSingle } = this.shape;
    for (const [at, matrix] of this.recent.entries()) {
      for (let column = 0; column < columns; column++)
        matrix[row * columns + column] = bands.values[bands.origin(column) + at + 1];
    }
    if (cutoff < BLOCK) return;
    this.older[row] = new Bands(columns, BLOCK, cutoff, isSingle);
    for (let column = 0; column < columns; column++) this.older[row].add(column, bands, column);
  }

  sum(series: Series, step: number): Float64Array {
    const { ahead, older } = this;
    if (step % BLOCK === 0)
      for (let row = 0; row < older.length; row++) older[row].convolve(series, step, ahead, BLOCK * row);
    const sums = thin(ahead.subarray(step % BLOCK), BLOCK, new Float64Array(this.shape.rows));
    for (const [at, matrix] of this.recent.entries()) addDenseProduct(matrix, series.step(step - at - 1), sums);
    return sums;
  }
}

/** Complex entries in one strip. */
const STRIP_ENTRIES = 2 ** 17;

/** Two lags share each complex entry: Re (A_j + i A_(j+1)) (x^(n−j) − i x^(n−j−1)) is the sum of their products. */
async function holdMemory(
  compute: Compute,
  { rows, columns, cutoff }: MemoryShape,
  source: RowSource,
): Promise<Memory> {
  const pairs = Math.ceil(cutoff / 2);
  const width = pairs * columns;
  const parts = ranges(rows, STRIP_ENTRIES / width);
  const isMade = new Uint8Array(rows);
  const strip = (index: number): OperatorBatch => {
    const [top, end] = parts[index];
    const values = new Float64Array(2 * width * (end - top));
    for (let row = top; row < end; row++) {
      const bands = source(row, !isMade[row]);
      isMade[row] = 1;
      for (let column = 0; column < columns; column++) {
        const from = bands.origin(column) + 1;
        values.set(bands.values.subarray(from, from + cutoff), 2 * ((row - top) * width + column * pairs));
      }
    }
    const rowStarts = new Int32Array(end - top + 1).map((_, row) => row * width);
    const correction = { rowStarts, columns: new Int32Array(values.length / 2).map((_, at) => at % width), values };
    return { kind: "operator", count: 1, rows: end - top, columns: width, blocks: [], correction };
  };
  const heights = parts.map(([top, end]) => end - top);
  const held = await compute.hold(
    { count: 1, rows, columns: width, heights, strip, isReused: true },
    { precision: "single" },
  );
  return {
    async sum(series, step) {
      const past = new Float64Array(2 * width);
      for (let column = 0; column < columns; column++) {
        for (let lag = 1; lag <= Math.min(cutoff, step); lag++)
          past[2 * column * pairs + lag - 1] = (lag % 2 ? 1 : -1) * series.values[series.origin(column) + step - lag];
      }
      return thin(await held.multiply(past), 2);
    },
    dispose: () => held.dispose(),
  };
}

/** A smaller sum takes less time on the host than a call to a GPU. */
const FEWEST_HELD = 2 ** 20;

/** A GPU gets the matrices if it can. Workers would gain little: they would read them all at every step. */
export async function createMemory(compute: Compute, shape: MemoryShape, source: RowSource): Promise<Memory> {
  const { rows, columns, cutoff, isSingle } = shape;
  if (isSingle && rows * columns * cutoff >= FEWEST_HELD && (await compute.favoursSingle()))
    return holdMemory(compute, shape, source);
  const memory = new HostMemory(shape);
  for (let row = 0; row < rows; row++) {
    await compute.pause();
    memory.add(row, source(row, true));
  }
  return memory;
}

/** What every march does: it integrates each row once, factors one matrix, and steps. */
import type { Compute, Factors } from "../../backend.ts";
import { thin } from "../../numerics/arrays.ts";
import type { Bands, Series } from "./bands.ts";
import { createMemory, type MemoryShape } from "./memory.ts";
import type { OnProgress } from "./types.ts";

export type Solve = (right: Float64Array) => Promise<Float64Array>;

export interface Recurrence {
  readonly shape: MemoryShape;
  /** What the matrices of the lags multiply. */
  readonly series: Series;
  /** A row of those matrices, which lasts until the next. */
  integrate(row: number): Bands;
  /** That row of the square matrix that every step solves with. It is asked for once, just after the row. */
  present(row: number, bands: Bands): Float64Array;
  /** Fills one step of the series, from the sum over its past. */
  advance(step: number, past: Float64Array, solve: Solve): Promise<void>;
}

/** The back end's factors are complex, and here have no imaginary part. */
async function solveReal(factors: Factors, right: Float64Array): Promise<Float64Array> {
  if (right.every((value) => value === 0)) return right;
  const values = new Float64Array(2 * right.length);
  for (let row = 0; row < right.length; row++) values[2 * row] = right[row];
  return thin(await factors.solve({ width: 1, values }, false), 2);
}

export async function runRecurrence(compute: Compute, recurrence: Recurrence, onProgress: OnProgress): Promise<void> {
  const { shape, series } = recurrence;
  const { rows } = shape;
  const entries = new Float64Array(2 * rows * rows);
  const memory = await createMemory(compute, shape, (row, isFirst) => {
    const bands = recurrence.integrate(row);
    if (!isFirst) return bands;
    onProgress((0.5 * row) / rows);
    const own = recurrence.present(row, bands);
    for (let column = 0; column < rows; column++) entries[2 * (row * rows + column)] = own[column];
    return bands;
  });
  let factors: Factors | undefined;
  try {
    const precision = shape.isSingle ? "single" : "double";
    const own = await compute.factor({ kind: "dense", count: 1, rows, columns: rows, entries }, { precision });
    factors = own;
    for (let step = 0; step <= series.steps; step++) {
      await compute.pause();
      onProgress(0.5 + (0.5 * step) / series.steps);
      await recurrence.advance(step, await memory.sum(series, step), (right) => solveReal(own, right));
    }
  } finally {
    factors?.dispose();
    memory.dispose?.();
  }
}

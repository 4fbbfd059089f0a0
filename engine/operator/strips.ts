/** Cutting strips, and joining their products. */
import { sliceBatch } from "./batch.ts";
import type { BatchShape, OperatorBatch, Strip } from "./types.ts";

/** Some rows of some matrices of a batch. */
export interface Tile {
  readonly first: number;
  readonly count: number;
  readonly top: number;
  readonly rows: number;
}

export function sliceStrip<Own extends Strip>(strip: Own, from: number, to: number): Own {
  if (to - from === strip.count) return strip;
  if (strip.kind === "operator") return sliceBatch(strip as Own & OperatorBatch, from, to);
  const kernel = { ...strip.kernel, wavenumbers: strip.kernel.wavenumbers.slice(2 * from, 2 * to) };
  return { ...strip, count: to - from, kernel };
}

/** The matrices whose vectors are not all zeros. */
export function activeMatrices(values: Float64Array, columns: number): number[] {
  const active: number[] = [];
  for (let at = 0; at < values.length; at++) {
    if (values[at] === 0) continue;
    const matrix = Math.floor(at / (2 * columns));
    active.push(matrix);
    at = 2 * columns * (matrix + 1) - 1;
  }
  return active;
}

/** Copies complex [tile][matrix][row] to its place in the whole batch's complex [matrix][row]. */
export function placeTiles(tiles: readonly Tile[], values: Float64Array, shape: BatchShape, whole: Float64Array): void {
  let at = 0;
  for (const { first, count, top, rows } of tiles) {
    for (let matrix = first; matrix < first + count; matrix++, at += 2 * rows)
      whole.set(values.subarray(at, at + 2 * rows), 2 * (matrix * shape.rows + top));
  }
}

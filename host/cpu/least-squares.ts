/** Least squares on one machine. A tall matrix is first made triangular by blocks, so that only R needs pivoting. */
import { type Fits, NOT_FINITE, REGULAR, SINGULAR, type Vectors } from "../../engine/backend.ts";
import { rowOrder } from "../../engine/operator/batch.ts";
import type { DenseBatch } from "../../engine/operator/types.ts";
import type { Machine } from "./machine.ts";
import { borrowMatrix, hostMatrix, type Matrix, matrixAt, padded, planes, upload, view } from "./matrix.ts";

/** As in wasm/qr.ts. */
const PANEL = 32;
/** Rows for each column, from which the two stages together beat pivoting alone. */
const TALL = 2.5;
/** Entries this far below their column's largest are dropped, since subnormal products are slow. */
const FLOOR = 2 ** -150;

/** Gives a stored row unit length. It was divided by both results in turn; the first is NaN if it is not finite. */
function normalise(numbers: Float64Array, { stride }: Matrix, row: number): [peak: number, length: number] {
  const own = numbers.subarray(2 * row * stride, 2 * (row + 1) * stride);
  let peak = 0;
  for (let at = 0; at < own.length; at++) peak = Math.max(peak, Math.abs(own[at]));
  if (!Number.isFinite(peak)) {
    own.fill(0);
    return [Number.NaN, 1];
  }
  if (peak === 0) return [1, 1];
  let square = 0;
  for (let at = 0; at < own.length; at++) {
    const value = own[at] / peak;
    own[at] = Math.abs(value) < FLOOR ? 0 : value;
    square += own[at] * own[at];
  }
  const length = Math.sqrt(square);
  for (let at = 0; at < own.length; at++) own[at] /= length;
  return [peak, length];
}

/** For each matrix, its rank (NaN if it is not finite) and then its solution. `unpackFits` reads this. */
export function fitBatch(machine: Machine, batch: DenseBatch, right: Vectors, cutoff: number): Float64Array {
  const { count, rows, columns } = batch;
  const { width } = right;
  // The right sides start at any row, and are padded on their own.
  const stored = borrowMatrix(machine, true, columns + padded(width), rows);
  const sides = matrixAt(planes(stored, columns)[0], true, width, rows);
  const used = padded(columns + width);
  const isTall = rows >= TALL * columns;
  const work = machine.borrow(isTall ? 16 * PANEL * (stored.columns + used + PANEL) : 0);
  const pivots = machine.borrow(4 * columns);
  const size = 1 + 2 * columns * width;
  const packed = new Float64Array(count * size);
  for (let index = 0; index < count; index++) {
    upload(machine, { ...hostMatrix(batch.entries, index, rows, columns), byColumn: true }, stored);
    upload(machine, { ...hostMatrix(right.values, index, rows, width), byColumn: true }, sides);
    const numbers = view(machine, stored) as Float64Array;
    const scales = Array.from({ length: columns + width }, (_, row) => normalise(numbers, stored, row));
    const own = packed.subarray(index * size, (index + 1) * size);
    if (scales.some(([peak], row) => row < columns && Number.isNaN(peak))) {
      own.fill(Number.NaN);
      continue;
    }
    if (isTall) machine.kernels.triangulate(used, columns, stored.columns, ...planes(stored), work);
    const swaps = machine.integers(pivots, columns);
    for (let column = 0; column < columns; column++) swaps[column] = column;
    own[0] = machine.kernels.solvePivoted(columns, width, isTall ? columns : rows, ...planes(stored), cutoff, pivots);
    rowOrder(swaps).forEach((place, column) => {
      for (let side = 0, to = 1 + 2 * column * width; side < width; side++, to += 2) {
        const [peak, length] = scales[columns + side];
        const from = 2 * (columns + side) * stored.stride + place;
        if (Number.isNaN(peak)) own.fill(Number.NaN, to, to + 2);
        else if (place < own[0]) {
          const factor = (peak / scales[column][0]) * (length / scales[column][1]);
          own[to] = factor * numbers[from];
          own[to + 1] = factor * numbers[from + stored.stride];
        }
      }
    });
  }
  return packed;
}

export function unpackFits(packed: Float64Array, { count, rows, columns }: DenseBatch): Fits {
  const size = packed.length / count;
  const solutions = new Float64Array(packed.length - count);
  const [ranks, status] = [new Int32Array(count), new Int32Array(count)];
  for (let index = 0; index < count; index++) {
    const rank = packed[index * size];
    ranks[index] = rank || 0;
    status[index] = Number.isNaN(rank) ? NOT_FINITE : rank < Math.min(rows, columns) ? SINGULAR : REGULAR;
    solutions.set(packed.subarray(index * size + 1, (index + 1) * size), index * (size - 1));
  }
  return { solutions, ranks, status };
}

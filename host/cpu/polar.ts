/** Feeds polar strips to the kernels of wasm/polar.ts. A block takes rows of several matrices, so few rows waste nothing. */
import { UNIT_ROUNDOFF } from "../../engine/backend.ts";
import { largest } from "../../engine/numerics/arrays.ts";
import { createBundler, longestStage, tabulateTurns } from "../../engine/operator/polar-layout.ts";
import type { PolarBatch } from "../../engine/operator/types.ts";
import { packTable } from "./assembly.ts";
import type { Machine } from "./machine.ts";
import { numberBytes, planes, type RowSink, view } from "./matrix.ts";

const LINE_BYTES = 64;
/** Matrices are taken together until they have this many rows, so that few blocks are partly empty. */
const GROUP_ROWS = 64;
const TRANSPOSED_POINTS = 128;
const BUNDLERS = { single: createBundler(2, "single"), double: createBundler(2, "double") };

/** [point][row] becomes [row][point]. */
function packRows(machine: Machine, wide: boolean, values: Float64Array, rows: number): number {
  const points = (values.length / rows) | 0;
  // The last register may run past the end.
  const address = machine.borrow(values.length * numberBytes(wide) + 16);
  const numbers = machine.numbers(wide, address, values.length);
  for (let first = 0; first < points; first += TRANSPOSED_POINTS) {
    const count = Math.min(TRANSPOSED_POINTS, points - first);
    for (let row = 0; row < rows; row++) {
      for (let from = first * rows + row, to = row * points + first, end = to + count; to < end; from += rows, to++)
        numbers[to] = values[from];
    }
  }
  return address;
}

export function writePolar(
  machine: Machine,
  wide: boolean,
  batch: PolarBatch,
  matrices: number[],
  sink: RowSink,
): void {
  const { kernels } = machine;
  const { rows, columns, kernel } = batch;
  const precision = wide ? "double" : "single";
  const points = batch.distances.length / rows;
  const bytes = numberBytes(wide);
  const blockRows = LINE_BYTES / (2 * bytes);
  const [distances, weights] = [batch.distances, batch.weights].map((own) => packRows(machine, wide, own, rows));
  // Far below the rounding of the first row, and far above the subnormal numbers.
  const floor = (UNIT_ROUNDOFF[precision] ** 2.5 * largest(machine.numbers(wide, weights, points))) / kernel.farthest;
  const maps = batch.maps.map(BUNDLERS[precision]).map((own) => {
    const [starts, members, places, values] = [own.starts, own.rows, own.columns, own.values].map((part) =>
      machine.pack(part),
    );
    return [own.starts.length - 1, starts, members, places, values] as const;
  });
  const turns = tabulateTurns(batch);
  const [slots, phases] = [machine.pack(turns.slots), machine.pack(turns.phases)];
  const blocks = [0, 1].map(() => machine.borrow(LINE_BYTES * longestStage(batch)));

  function writeGroup(group: number[]): void {
    const tables = group.map((matrix) => packTable(machine, wide, 3, kernel, matrix));
    const outs = group.map((matrix) => sink.place(matrix, 0, rows));
    for (const out of outs) view(machine, out).fill(0);
    for (let first = 0; first < group.length * rows; first += blockRows) {
      const filled = Math.min(blockRows, group.length * rows - first);
      if (filled < blockRows) machine.integers(blocks[0], (LINE_BYTES / 4) * points).fill(0);
      for (let place = 0; place < filled; place++) {
        const skip = ((first + place) % rows) * points * bytes;
        tables[Math.floor((first + place) / rows)]();
        const out = blocks[0] + 2 * place * bytes;
        kernels.samplePolar(wide, distances + skip, weights + skip, points, batch.layer === "double", floor, out);
      }
      for (const [stage, map] of maps.entries())
        kernels.mapPolar(wide, ...map, floor, blocks[stage % 2], blocks[1 - (stage % 2)]);
      for (let place = 0; place < filled; place++) {
        const row = (first + place) % rows;
        const input = blocks[maps.length % 2] + 2 * place * bytes;
        const out = planes(outs[Math.floor((first + place) / rows)], row);
        kernels.turnPolar(wide, input, columns / 2, slots, phases + 16 * row * turns.width, ...out);
      }
    }
    for (const [at, out] of outs.entries()) sink.use?.(group[at], 0, out);
  }

  const together = Math.ceil(GROUP_ROWS / rows);
  for (let at = 0; at < matrices.length; at += together)
    machine.scoped(() => writeGroup(matrices.slice(at, at + together)));
}

import { polarMatrix } from "../../engine/operator/polar.ts";
import type { PolarBatch } from "../../engine/operator/types.ts";
import type { Machine } from "./machine.ts";
import { upload } from "./matrix.ts";
import type { RowSink } from "./strips.ts";

export function writePolar(
  machine: Machine,
  _wide: boolean,
  batch: PolarBatch,
  matrices: number[],
  sink: RowSink,
): void {
  const { rows, columns } = batch;
  for (const matrix of matrices) {
    machine.scoped(() => {
      const out = sink.place(matrix, 0, rows);
      upload(machine, { values: polarMatrix(batch, matrix), rows, columns }, out);
      sink.use?.(matrix, 0, out);
    });
  }
}

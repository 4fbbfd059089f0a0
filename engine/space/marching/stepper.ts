/** The one dense matrix that every step solves with. */
import type { Compute, Precision } from "../../backend.ts";
import { thin } from "../../numerics/arrays.ts";

export type Solve = (right: Float64Array) => Promise<Float64Array>;

/** A real matrix, filled row by row, and factored once by the back end. */
export class StepMatrix {
  private readonly size: number;
  private readonly entries: Float64Array;

  constructor(size: number) {
    this.size = size;
    this.entries = new Float64Array(2 * size * size);
  }

  setRow(row: number, entry: (column: number) => number): void {
    for (let column = 0; column < this.size; column++) this.entries[2 * (row * this.size + column)] = entry(column);
  }

  /** The factors last as long as `action`. */
  async withFactors(compute: Compute, precision: Precision, action: (solve: Solve) => Promise<void>): Promise<void> {
    const { size, entries } = this;
    const factors = await compute.factor({ kind: "dense", count: 1, rows: size, columns: size, entries }, { precision });
    try {
      await action(async (right) => {
        if (right.every((value) => value === 0)) return right;
        const values = new Float64Array(2 * size);
        for (let row = 0; row < size; row++) values[2 * row] = right[row];
        return thin(await factors.solve({ width: 1, values }, false), 2);
      });
    } finally {
      factors.dispose();
    }
  }
}

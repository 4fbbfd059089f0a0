/** The dense systems of all frequencies: solving them, and summing the fields of their solutions. */
import type { Compute } from "../backend.ts";
import { tooLarge } from "../errors.ts";
import { concatenate, ranges } from "../operator/batch.ts";
import { overlapping } from "../overlap.ts";
import type { Arc } from "./arc.ts";
import type { Family, Kernels } from "./kernels.ts";
import { Moments, STRIP_ENTRIES } from "./moments.ts";

/** A square system is symmetric, with the same arcs for rows and columns. Any other is fitted. */
export interface System {
  readonly rows: readonly Arc[];
  readonly columns: readonly Arc[];
  readonly families: readonly Family[];
}

interface Strip {
  readonly from: number;
  readonly to: number;
  readonly moments: Moments;
}

/** Columns that are this close to the span of the others are dropped. */
const RANK_CUTOFF = 1e-13;
/** Of the memory: the moments' share. The rest is for the two batches under way, each on the host and on the back end. */
const MOMENT_SHARE = 0.5;
const BATCH_COPIES = 4;

export function memoryOf(compute: Compute): number {
  return 16 * compute.largestSystem("double") ** 2;
}

/** Of a symmetric system, only the upper triangle. */
async function stripsOf(compute: Compute, { rows, columns }: System, kernels: Kernels): Promise<Strip[]> {
  const isSymmetric = rows === columns;
  const strips: Strip[] = [];
  let bytes = 0;
  for (const [from, to] of ranges(rows.length, STRIP_ENTRIES / columns.length)) {
    await compute.pause();
    const moments = new Moments(kernels, (to - from) * (columns.length - (isSymmetric ? (from + to - 1) / 2 : 0)));
    for (let row = from; row < to; row++) {
      await compute.pause();
      moments.addRow(rows[row], columns, isSymmetric ? row : 0);
    }
    strips.push({ from, to, moments });
    bytes += moments.bytes;
    if (bytes > MOMENT_SHARE * memoryOf(compute))
      throw tooLarge("meshSize", `the quadrature for ${columns.length} unknowns does not fit in the memory limit`);
  }
  return strips;
}

function assemble({ rows, columns }: System, strips: readonly Strip[], frequency: number, matrix: Float64Array): void {
  const size = columns.length;
  const packed = new Float64Array(rows === columns ? 2 * Math.max(size, STRIP_ENTRIES) : 0);
  for (const { from, to, moments } of strips) {
    moments.fill(frequency, rows === columns ? packed : matrix.subarray(2 * from * size));
    if (rows !== columns) continue;
    for (let row = from, at = 0; row < to; at += 2 * (size - row++))
      matrix.set(packed.subarray(at, at + 2 * (size - row)), 2 * row * (size + 1));
    for (let column = from + 1; column < size; column++) {
      for (let row = from, end = Math.min(to, column); row < end; row++) {
        matrix[2 * (column * size + row)] = matrix[2 * (row * size + column)];
        matrix[2 * (column * size + row) + 1] = matrix[2 * (row * size + column) + 1];
      }
    }
  }
}

/** Complex [node][column], from the data's complex [node][row]. */
export async function solveSystems(
  compute: Compute,
  system: System,
  data: Float64Array,
  onProgress: (fraction: number) => void,
): Promise<Float64Array> {
  const [rows, columns] = [system.rows.length, system.columns.length];
  const nodes = data.length / (2 * rows);
  const solutions = new Float64Array(2 * nodes * columns);
  const room = ((1 - MOMENT_SHARE) * memoryOf(compute)) / (BATCH_COPIES * 16 * rows * columns);
  const usual = compute.batchLength({ count: nodes, rows, columns }, "double");
  const length = Math.max(1, Math.min(usual, Math.floor(room)));
  let done = 0;

  async function solveBatch(entries: Float64Array, members: readonly number[]): Promise<void> {
    const batch = { kind: "dense", count: members.length, rows, columns, entries } as const;
    const values = concatenate(members.map((node) => data.slice(2 * node * rows, 2 * (node + 1) * rows)));
    const right = { width: 1, values };
    let found: Float64Array;
    if (system.rows === system.columns) {
      const factors = await compute.factor(batch, { precision: "double" });
      found = await factors.solve(right, false).finally(() => factors.dispose());
    } else found = (await compute.leastSquares(batch, right, RANK_CUTOFF)).solutions;
    for (const [at, node] of members.entries())
      solutions.set(found.subarray(2 * at * columns, 2 * (at + 1) * columns), 2 * node * columns);
    done += members.length;
    onProgress(done / nodes);
  }

  for (const { kernels, members } of system.families) {
    const strips = await stripsOf(compute, system, kernels);
    const firsts = [...members.keys()].filter((at) => at % length === 0);
    await overlapping(firsts, async (first) => {
      const own = members.slice(first, first + length);
      const entries = new Float64Array(2 * own.length * rows * columns);
      for (const at of own.keys()) {
        await compute.pause();
        assemble(system, strips, first + at, entries.subarray(2 * at * rows * columns));
      }
      await solveBatch(entries, own);
    });
  }
  return solutions;
}

function multiplyInto(product: Float64Array, matrix: Float64Array, vector: Float64Array): void {
  for (let to = 0, at = 0; to < product.length; to += 2) {
    let re = 0;
    let im = 0;
    for (let from = 0; from < vector.length; from += 2, at += 2) {
      re += matrix[at] * vector[from] - matrix[at + 1] * vector[from + 1];
      im += matrix[at] * vector[from + 1] + matrix[at + 1] * vector[from];
    }
    product[to] = re;
    product[to + 1] = im;
  }
}

/** Complex [node][row]: the matrices times complex [node][column], without storing them. */
export async function applySystems(
  compute: Compute,
  { rows, columns, families }: System,
  strengths: Float64Array,
): Promise<Float64Array> {
  const size = columns.length;
  const products = new Float64Array((strengths.length / size) * rows.length);
  const entries = new Float64Array(2 * Math.max(size, STRIP_ENTRIES));
  for (const { kernels, members } of families) {
    for (const [from, to] of ranges(rows.length, STRIP_ENTRIES / size)) {
      const moments = new Moments(kernels, (to - from) * size);
      for (let row = from; row < to; row++) moments.addRow(rows[row], columns);
      for (const [frequency, node] of members.entries()) {
        await compute.pause();
        moments.fill(frequency, entries);
        const own = strengths.subarray(2 * node * size, 2 * (node + 1) * size);
        multiplyInto(products.subarray(2 * (node * rows.length + from), 2 * (node * rows.length + to)), entries, own);
      }
    }
  }
  return products;
}

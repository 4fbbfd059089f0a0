/** Dispatches the kernels that work from radial tables: assembly, matrix-free products and potentials. */
import type { Vectors } from "../../engine/backend.ts";
import { fieldShape, nodesAt, ranges } from "../../engine/operator/batch.ts";
import { sphereMeasure } from "../../engine/operator/green.ts";
import { tableLayout } from "../../engine/operator/radial-table.ts";
import type { Block, FieldBatch, Kernel, Nodes, OperatorBatch, StatedBatch } from "../../engine/operator/types.ts";
import { MOST_GROUPS } from "./context.ts";
import type { Recorder } from "./recorder.ts";

const CELL_BYTES = 80;
const FREQUENCY_WORDS = 16;
const NODE_WORDS = 12;
/** Real operations. */
export const ENTRY_COST = 120;
const CELL_COST = 1000;
/** The most that one dispatch does for one matrix, so that a dispatch's length is bounded like an LU step's. */
export const DISPATCH_COST = 2 ** 31;

function uploadNodes(
  recorder: Recorder,
  { dimension, count, positions, weights, vectors }: Nodes,
  factor: number,
): GPUBuffer {
  const words = new Float32Array(NODE_WORDS * count);
  for (let node = 0, at = 0; node < count; node++, at += NODE_WORDS) {
    words[at + 3] = factor * weights[node];
    for (let axis = 0; axis < dimension; axis++) {
      words[at + axis] = positions[dimension * node + axis];
      words[at + 4 + axis] = positions[dimension * node + axis] - words[at + axis];
      words[at + 8 + axis] = factor * vectors[dimension * node + axis];
    }
  }
  return recorder.upload(words);
}

/** The bytes of the largest of a kernel's tables. */
export function tableBytes(kernel: Kernel): number {
  let cells = 0;
  for (let at = 0; 2 * at < kernel.wavenumbers.length; at++)
    cells = Math.max(cells, tableLayout(kernel, at, "single").cells);
  return CELL_BYTES * cells;
}

/** One matrix's share of the largest buffer that describes a batch. */
export function inputBytes(batch: StatedBatch): number {
  if (batch.kind === "dense") return 8 * batch.rows * batch.columns;
  return Math.max(8 * batch.correction.columns.length, ...batch.blocks.map(({ kernel }) => tableBytes(kernel)));
}

/** Builds the tables on the device. Returns the frequencies and the table: what radial.wgsl binds. */
export function tabulate(
  recorder: Recorder,
  dimension: 2 | 3,
  kernel: Kernel,
  coefficients?: Float64Array,
): GPUBuffer[] {
  const count = kernel.wavenumbers.length / 2;
  const floats = new Float32Array(FREQUENCY_WORDS * count);
  const integers = new Int32Array(floats.buffer);
  let cells = 0;
  let longest = 0;
  for (let index = 0, at = 0; index < count; index++, at += FREQUENCY_WORDS) {
    const layout = tableLayout(kernel, index, "single");
    floats.set(kernel.wavenumbers.subarray(2 * index, 2 * index + 2), at);
    if (coefficients) floats.set(coefficients.subarray(8 * index, 8 * index + 8), at + 2);
    floats.set([layout.scale, layout.end], at + 10);
    integers.set([layout.firstOctave, layout.cells, cells, dimension], at + 12);
    cells += layout.cells;
    longest = Math.max(longest, layout.cells);
  }
  const buffers = [recorder.upload(integers), recorder.zeros(CELL_BYTES * cells)];
  const groups = [Math.ceil(longest / 64), 1, count] as const;
  recorder.dispatch({ kernel: "tabulate", parameters: [count], buffers, groups, cost: CELL_COST * cells });
  return buffers;
}

function uploadSources(recorder: Recorder, sources: Nodes): GPUBuffer {
  return uploadNodes(recorder, sources, 1 / sphereMeasure(sources.dimension));
}

function blockBuffers(recorder: Recorder, block: Block): GPUBuffer[] {
  const tables = tabulate(recorder, block.sources.dimension, block.kernel, block.coefficients);
  return [...tables, uploadNodes(recorder, block.targets, 1), uploadSources(recorder, block.sources)];
}

function correctionBuffers(recorder: Recorder, { correction }: OperatorBatch): GPUBuffer[] {
  const { rowStarts, columns, values } = correction;
  return [recorder.upload(rowStarts), recorder.upload(columns), recorder.upload(new Float32Array(values))];
}

/** Complex [matrix][row][column], for the rows from `top` on. */
export interface Slab {
  readonly buffer: GPUBuffer;
  readonly top: number;
  readonly rows: number;
}

/** The `Window` of window.wgsl for those of some rows that lie in the slab, and their number. */
export function windowOf(
  slab: Slab,
  columns: number,
  { matrix, row, column, rows }: Record<"matrix" | "row" | "column" | "rows", number>,
): { height: number; words: number[] } {
  const [first, end] = [Math.max(0, slab.top - row), Math.min(rows, slab.top + slab.rows - row)];
  const start = (matrix * slab.rows + row + first - slab.top) * columns + column;
  return { height: Math.max(0, end - first), words: [first, end, start, columns, slab.rows * columns, 0, 0, 0] };
}

/** Adds the batch's rows to the slabs that have them, as the matrices from `matrix` on. */
export function addOperator(recorder: Recorder, batch: OperatorBatch, slabs: readonly Slab[], matrix: number): void {
  const { count, rows, columns } = batch;
  for (const block of batch.blocks) {
    const { row, column, targets, sources } = block;
    const buffers = blockBuffers(recorder, block);
    for (const slab of slabs) {
      const { height, words } = windowOf(slab, columns, { matrix, row, column, rows: targets.count });
      recorder.dispatch({
        kernel: "assemble",
        parameters: [...words, sources.count, 0],
        buffers: [...buffers, slab.buffer],
        groups: [Math.ceil(sources.count / 16), Math.ceil(height / 8), count],
        cost: ENTRY_COST * count * height * sources.count,
      });
    }
  }
  const buffers = correctionBuffers(recorder, batch);
  for (const slab of slabs) {
    const { height, words } = windowOf(slab, columns, { matrix, row: 0, column: 0, rows });
    recorder.dispatch({
      kernel: "correctMatrices",
      parameters: [...words, batch.correction.columns.length],
      buffers: [...buffers, slab.buffer],
      groups: [Math.ceil(height / 64), 1, count],
      cost: 4 * batch.correction.values.length,
    });
  }
}

/** The batch's matrices, row-major. */
export function assembleOperator(recorder: Recorder, batch: OperatorBatch): GPUBuffer {
  const buffer = recorder.zeros(8 * batch.count * batch.rows * batch.columns);
  addOperator(recorder, batch, [{ buffer, top: 0, rows: batch.rows }], 0);
  return buffer;
}

export function applyOperator(recorder: Recorder, batch: OperatorBatch, { width, values }: Vectors): GPUBuffer {
  const { count, rows: height, columns: breadth } = batch;
  const vectors = recorder.upload(new Float32Array(values));
  const products = recorder.zeros(8 * count * height * width);
  for (const block of batch.blocks) {
    const [rows, columns] = [block.targets.count, block.sources.count];
    const buffers = [...blockBuffers(recorder, block), vectors, products];
    const groupCost = 8 * ENTRY_COST * columns * width;
    for (const [from, to] of ranges(Math.ceil(rows / 8), Math.min(MOST_GROUPS, DISPATCH_COST / groupCost))) {
      const parameters = [height, breadth, block.row, block.column, rows, columns, width, from, 0];
      const cost = groupCost * (to - from) * count;
      recorder.dispatch({ kernel: "apply", parameters, buffers, groups: [to - from, width, count], cost });
    }
  }
  recorder.dispatch({
    kernel: "correctProducts",
    parameters: [height, breadth, width],
    buffers: [...correctionBuffers(recorder, batch), vectors, products],
    groups: [Math.ceil(height / 64), width, count],
    cost: 4 * width * batch.correction.values.length,
  });
  return products;
}

/** Complex [frequency][target]. */
export function sumPotentials(recorder: Recorder, batch: FieldBatch): GPUBuffer {
  const { frequencies: count, targets, pairs } = fieldShape(batch);
  const [frequencies, table] = tabulate(recorder, batch.sources.dimension, batch.kernel);
  const sources = uploadSources(recorder, batch.sources);
  const places = uploadNodes(recorder, nodesAt(batch.targets, batch.sources.dimension), 1);
  const inputs = [new Float32Array(batch.strengths), batch.spanStarts, batch.spans].map((values) =>
    recorder.upload(values),
  );
  const potentials = recorder.zeros(8 * count * targets);
  const buffers = [frequencies, table, places, sources, ...inputs, potentials];
  const targetCost = (ENTRY_COST * count * Math.max(1, pairs)) / targets;
  for (const [from, to] of ranges(targets, Math.max(256, Math.min(MOST_GROUPS, DISPATCH_COST / targetCost)))) {
    const parameters = [from, to, targets, batch.sources.count, 0];
    const groups = [Math.ceil((to - from) / 64), 1, count] as const;
    recorder.dispatch({ kernel: "potentials", parameters, buffers, groups, cost: targetCost * (to - from) });
  }
  return potentials;
}

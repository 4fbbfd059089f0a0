/** Feeds batches to the kernels of wasm/. */
import type { Precision } from "../../engine/backend.ts";
import { type Complex, complexAt, multiply, scale } from "../../engine/numerics/complex.ts";
import { fieldShape, nodesAt } from "../../engine/operator/batch.ts";
import { sphereMeasure } from "../../engine/operator/green.ts";
import {
  CENTRE_FIELDS,
  TABLE_DEGREE,
  TAYLOR_DEGREE,
  tableCentres,
  tableLayout,
} from "../../engine/operator/radial-table.ts";
import type { Block, FieldBatch, Kernel, MatrixBatch, Nodes } from "../../engine/operator/types.ts";
import { type Corrections, prepareCorrections } from "./corrections.ts";
import type { Machine, Planes } from "./machine.ts";
import { hostMatrix, type Matrix, numberBytes, planes, upload, view } from "./matrix.ts";

const GROUP_FIELDS = 10;

export function laneCount(wide: boolean): number {
  return 16 / numberBytes(wide);
}

/** Weights and vectors are multiplied by `factor`. */
export function packNodes(machine: Machine, wide: boolean, nodes: Nodes, factor: number): number {
  const { dimension, count, positions, weights, vectors } = nodes;
  const lanes = laneCount(wide);
  const length = GROUP_FIELDS * lanes * Math.ceil(count / lanes);
  const address = machine.borrow(length * numberBytes(wide));
  const numbers = machine.numbers(wide, address, length).fill(0);
  for (let node = 0; node < count; node++) {
    const at = GROUP_FIELDS * node - (GROUP_FIELDS - 1) * (node % lanes);
    numbers[at + 6 * lanes] = factor * weights[node];
    for (let axis = 0; axis < dimension; axis++) {
      const position = positions[dimension * node + axis];
      numbers[at + axis * lanes] = position;
      numbers[at + (3 + axis) * lanes] = position - numbers[at + axis * lanes];
      numbers[at + (7 + axis) * lanes] = factor * vectors[dimension * node + axis];
    }
  }
  return address;
}

function packSources(machine: Machine, wide: boolean, sources: Nodes): number {
  return packNodes(machine, wide, sources, 1 / sphereMeasure(sources.dimension));
}

/** Builds a table, and returns the action that points the kernels at it. */
export function packTable(
  machine: Machine,
  wide: boolean,
  dimension: 2 | 3,
  kernel: Kernel,
  frequency: number,
): () => void {
  const precision: Precision = wide ? "double" : "single";
  const layout = tableLayout(kernel, frequency, precision);
  const { cells } = layout;
  const cellLength = 4 * (TABLE_DEGREE[precision] + 1);
  const address = machine.borrow(cells * cellLength * numberBytes(wide));
  const centres = machine.borrow(8 * CENTRE_FIELDS * cells);
  tableCentres(
    dimension,
    complexAt(kernel.wavenumbers, frequency),
    layout,
    machine.numbers(true, centres, CENTRE_FIELDS * cells),
  );
  machine.kernels.expandTable(
    wide,
    dimension,
    centres,
    cells - 1,
    TAYLOR_DEGREE[precision],
    TABLE_DEGREE[precision],
    address,
  );
  machine.numbers(wide, address, cells * cellLength).fill(0, -cellLength);
  return () => machine.kernels.useTable(wide, address, layout.scale, layout.firstOctave, layout.end);
}

function packFactors(machine: Machine, wide: boolean, factors: readonly Complex[]): number {
  const lanes = laneCount(wide);
  const address = machine.borrow(32 * factors.length);
  const numbers = machine.numbers(wide, address, 2 * lanes * factors.length);
  factors.forEach(({ re, im }, at) => {
    numbers.fill(re, 2 * at * lanes).fill(im, (2 * at + 1) * lanes);
  });
  return address;
}

interface PackedBlock {
  readonly block: Block;
  readonly targets: number;
  readonly sources: number;
}

/** For one matrix. The function returned adds the block's rows `from` up to `to` at a corner. */
function prepareBlock(
  machine: Machine,
  wide: boolean,
  { block, targets, sources }: PackedBlock,
  index: number,
): (from: number, to: number, corner: Planes) => void {
  const { kernels } = machine;
  const { count, dimension } = block.sources;
  const [single, double, adjoint, hyper] = [0, 1, 2, 3].map((layer) =>
    complexAt(block.coefficients, 4 * index + layer),
  );
  const kappa = complexAt(block.kernel.wavenumbers, index);
  if (dimension === 3 && [adjoint, hyper].every(({ re, im }) => re === 0 && im === 0)) {
    const factors = packFactors(machine, wide, [single, double, multiply(kappa, double)]);
    return (from, to, corner) =>
      kernels.assembleSpace(wide, targets, from, to, sources, count, kappa.re, kappa.im, factors, ...corner);
  }
  const useTable = packTable(machine, wide, dimension, block.kernel, index);
  const bend = scale(multiply(multiply(kappa, kappa), hyper), -1);
  const factors = packFactors(machine, wide, [single, bend, double, scale(adjoint, -1), hyper]);
  return (from, to, corner) => {
    useTable();
    kernels.assemble(wide, targets, from, to, sources, count, dimension, factors, ...corner);
  };
}

/** Writes rows `from` up to `to` of one matrix into the top of `out`, and zeros into the rest. */
export type RowWriter = (from: number, to: number, out: Matrix) => void;

function addCorrection(
  { rowStarts, columns }: Corrections,
  values: Float64Array,
  machine: Machine,
  ...[from, to, out]: Parameters<RowWriter>
): void {
  const numbers = view(machine, out);
  for (let row = from; row < to; row++) {
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      const at = 2 * (row - from) * out.stride + columns[entry];
      numbers[at] += values[2 * entry];
      numbers[at + out.stride] += values[2 * entry + 1];
    }
  }
}

/**
 * Packs what a batch's matrices share, in the current scope; the function returned does the same for one matrix.
 * `floor` is added to every entry of an operator.
 */
export function prepareBatch(
  machine: Machine,
  wide: boolean,
  batch: MatrixBatch,
  floor = 0,
): (index: number) => RowWriter {
  if (batch.kind === "dense") {
    return (index) => (from, to, out) => {
      const { values, columns } = hostMatrix(batch.entries, index, batch.rows, batch.columns);
      upload(machine, { values: values.subarray(2 * from * columns), rows: to - from, columns }, out);
    };
  }
  const shared = batch.blocks.map((block) => ({
    block,
    targets: packNodes(machine, wide, block.targets, 1),
    sources: packSources(machine, wide, block.sources),
  }));
  const corrections = prepareCorrections(machine, batch);
  return (index) => {
    const values = corrections.select(index);
    const adders = shared.map((part) => prepareBlock(machine, wide, part, index));
    return (from, to, out) => {
      view(machine, out).fill(floor);
      for (const [at, block] of batch.blocks.entries()) {
        const first = Math.max(from - block.row, 0);
        const last = Math.min(to - block.row, block.targets.count);
        if (first < last) adders[at](first, last, planes(out, block.row + first - from, block.column));
      }
      addCorrection(corrections, values(), machine, from, to, out);
    };
  };
}

function packStrengths(
  { sources: { count }, strengths }: FieldBatch,
  frequency: number,
  lanes: number,
  out: Float32Array | Float64Array,
): void {
  for (let node = 0, from = 4 * frequency * count; node < count; node++) {
    const at = 4 * node - 3 * (node % lanes);
    for (let part = 0; part < 4; part++) out[at + part * lanes] = strengths[from++];
  }
}

/** Complex [frequency][target], before any mixing. */
export function sumPotentials(machine: Machine, wide: boolean, batch: FieldBatch): Float64Array {
  const { frequencies, targets: count } = fieldShape(batch);
  const { dimension, count: sourceCount } = batch.sources;
  const lanes = laneCount(wide);
  const targets = packNodes(machine, wide, nodesAt(batch.targets, dimension), 1);
  const sources = packSources(machine, wide, batch.sources);
  const spanStarts = machine.pack(batch.spanStarts);
  const spans = machine.pack(batch.spans);
  const length = 4 * lanes * Math.ceil(sourceCount / lanes);
  const strengths = machine.borrow(length * numberBytes(wide));
  const out = machine.borrow(16 * count);
  const values = new Float64Array(2 * frequencies * count);
  for (let frequency = 0; frequency < frequencies; frequency++) {
    machine.scoped(() => {
      packTable(machine, wide, dimension, batch.kernel, frequency)();
      packStrengths(batch, frequency, lanes, machine.numbers(wide, strengths, length).fill(0));
      machine.kernels.potentials(wide, targets, count, spanStarts, spans, sources, strengths, dimension === 2, out);
      values.set(machine.numbers(true, out, 2 * count), 2 * frequency * count);
    });
  }
  return values;
}

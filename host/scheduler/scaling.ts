/** Brings data of any size into the range of float32 by exact powers of two, and takes the results back. */
import { type Backend, NOT_FINITE, type Vectors } from "../../engine/backend.ts";
import { fieldShape } from "../../engine/operator/batch.ts";
import type { MatrixBatch } from "../../engine/operator/types.ts";

/** Within this factor of 1, data are left alone and not copied. */
const HARMLESS = 2 ** 16;

/** One factor for each column of each of `count` complex matrices: near its largest entry, or NaN if one is not finite. */
function columnSizes(values: Float64Array, count: number, width: number): Float64Array {
  const sizes = new Float64Array(count * width);
  const length = values.length / count;
  for (let column = 0; column < sizes.length; column++) {
    const start = Math.floor(column / width) * length;
    let largest = 0;
    for (let at = start + 2 * (column % width); at < start + length; at += 2 * width) {
      largest = Math.max(largest, Math.abs(values[at]), Math.abs(values[at + 1]));
    }
    const harmless = largest === 0 || (largest < HARMLESS && largest > 1 / HARMLESS);
    if (!Number.isFinite(largest)) sizes[column] = Number.NaN;
    else sizes[column] = harmless ? 1 : 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(largest))));
  }
  return sizes;
}

function timesColumns(values: Float64Array, width: number, factors: Float64Array): Float64Array {
  const length = (values.length * width) / factors.length;
  const scaled = new Float64Array(values.length);
  for (let column = 0; column < factors.length; column++) {
    const start = Math.floor(column / width) * length;
    for (let at = start + 2 * (column % width); at < start + length; at += 2 * width) {
      scaled[at] = values[at] * factors[column];
      scaled[at + 1] = values[at + 1] * factors[column];
    }
  }
  return scaled;
}

function scaleColumns(values: Float64Array, width: number, factors: Float64Array): Float64Array {
  if (factors.every((factor) => factor === 1)) return values;
  return timesColumns(values, width, factors);
}

/** A column that is not finite is sent as zeros, since a GPU may turn NaN into anything; its size brings NaN back. */
function normalise(values: Float64Array, count: number, width: number): [values: Float64Array, sizes: Float64Array] {
  const sizes = columnSizes(values, count, width);
  const scaled = scaleColumns(
    values,
    width,
    sizes.map((size) => 1 / size),
  );
  return [sizes.some(Number.isNaN) ? scaled.map((value) => value || 0) : scaled, sizes];
}

function normaliseBatch(batch: MatrixBatch): [batch: MatrixBatch, sizes: Float64Array] {
  if (batch.kind !== "dense") return [batch, new Float64Array(batch.count).fill(1)];
  const [entries, sizes] = normalise(batch.entries, batch.count, 1);
  return [{ ...batch, entries }, sizes];
}

/** Runs a map that is linear in the vectors, and of degree `power` in the matrices. */
async function throughScaled(
  { width, values }: Vectors,
  matrixSizes: Float64Array,
  power: 1 | -1,
  action: (vectors: Vectors) => Promise<Float64Array>,
): Promise<Float64Array> {
  const [scaled, sizes] = normalise(values, matrixSizes.length, width);
  const factors = sizes.map((size, column) => size * matrixSizes[Math.floor(column / width)] ** power);
  return scaleColumns(await action({ width, values: scaled }), width, factors);
}

export function withScaling(backend: Backend): Backend {
  return {
    async factor(batch, request) {
      const [scaled, sizes] = normaliseBatch(batch);
      const factors = await backend.factor(scaled, request);
      return {
        status: factors.status.map((status, index) => (Number.isNaN(sizes[index]) ? NOT_FINITE : status)),
        solve: (right, transposed, signal) =>
          throughScaled(right, sizes, -1, (vectors) => factors.solve(vectors, transposed, signal)),
        dispose: () => factors.dispose(),
      };
    },
    multiply(batch, vectors, request) {
      const [scaled, sizes] = normaliseBatch(batch);
      return throughScaled(vectors, sizes, 1, (own) => backend.multiply(scaled, own, request));
    },
    async hold(strips, request) {
      const held = await backend.hold(strips, request);
      const sizes = new Float64Array(strips.count).fill(1);
      return {
        multiply: (values, signal) =>
          throughScaled({ width: 1, values }, sizes, 1, (own) => held.multiply(own.values, signal)),
        dispose: () => held.dispose(),
      };
    },
    async evaluate(batch, request) {
      const { frequencies, outputs, targets } = fieldShape(batch);
      const [strengths, sizes] = normalise(batch.strengths, frequencies, 1);
      const [mixing, outputSizes] = normalise(scaleColumns(batch.mixing, frequencies, sizes), outputs, 1);
      const field = await backend.evaluate({ ...batch, strengths, mixing }, request);
      outputSizes.forEach((size, output) => {
        if (size !== 1) for (let at = output * targets; at < (output + 1) * targets; at++) field[at] *= size;
      });
      return field;
    },
    bessel: (which, points, request) => backend.bessel(which, points, request),
  };
}

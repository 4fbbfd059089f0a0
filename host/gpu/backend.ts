/** The GPU back end: cuts batches to the device's limits. All its arithmetic is float32. */
import type { Backend, Factors, Held, Request, Vectors } from "../../engine/backend.ts";
import {
  concatenate,
  fieldShape,
  ranges,
  sliceBatch,
  sliceFrequencies,
  sliceTargets,
  sliceVectors,
} from "../../engine/operator/batch.ts";
import type { FieldBatch, MatrixBatch, Strips } from "../../engine/operator/types.ts";
import { stateBatch } from "../../engine/quadrature/bands.ts";
import type { BesselFunction } from "../../engine/special/bessel.ts";
import { abortable } from "../abort.ts";
import { applyOperator, assembleOperator, inputBytes, sumPotentials, tableBytes } from "./assembly.ts";
import { type GpuContext, MOST_GROUPS } from "./context.ts";
import { type DeviceFactors, factorMatrices, multiplyMatrices, solveVectors } from "./dense.ts";
import { GpuCapacity } from "./failures.ts";
import { type Recorder, recordParts } from "./recorder.ts";

async function readFloats(recorder: Recorder, buffer: GPUBuffer, length: number): Promise<Float32Array> {
  return new Float32Array(await recorder.read(buffer, 4 * length));
}

export class GpuBackend implements Backend {
  readonly context: GpuContext;
  private heldTest: Promise<void> | undefined;

  constructor(context: GpuContext) {
    this.context = context;
  }

  async factor(given: MatrixBatch, request: Request): Promise<Factors> {
    const batch = stateBatch(given);
    const { context } = this;
    const { count, rows: size } = batch;
    const parts = ranges(count, context.capacity(Math.max(8 * size * size, inputBytes(batch))));
    const stored: DeviceFactors[] = [];
    const dispose = (): void => {
      for (const { matrices } of stored) matrices.destroy();
    };
    try {
      await recordParts(context, request, parts, async (recorder, from, to) => {
        const matrices =
          batch.kind === "dense"
            ? recorder.upload(new Float32Array(batch.entries.subarray(2 * from * size * size, 2 * to * size * size)))
            : assembleOperator(recorder, sliceBatch(batch, from, to));
        stored.push(await factorMatrices(recorder, matrices, to - from, size));
      });
    } catch (error) {
      dispose();
      throw error;
    }
    const solve: Factors["solve"] = async ({ width, values }, transposed, signal) => {
      const solution = new Float64Array(values.length);
      for (const [index, [from, to]] of parts.entries()) {
        const own = (all: Float64Array): Float64Array => all.subarray(2 * from * size * width, 2 * to * size * width);
        const groups = ranges(width, context.capacity(8 * (to - from) * size));
        await recordParts(context, { signal }, groups, (recorder, ...group) =>
          solveVectors(recorder, stored[index], { width, values: own(values) }, group, transposed, own(solution)),
        );
      }
      return solution;
    };
    return { status: Int32Array.from(stored.flatMap(({ status }) => [...status])), solve, dispose };
  }

  async multiply(given: MatrixBatch, vectors: Vectors, request: Request): Promise<Float64Array> {
    const batch = stateBatch(given);
    const { count, rows, columns } = batch;
    const { width } = vectors;
    const { lanes, tile } = this.context.tiling;
    const widest = batch.kind === "dense" ? MOST_GROUPS * lanes * tile : MOST_GROUPS;
    if (width > widest) throw new GpuCapacity(`A product on the GPU has at most ${widest} columns.`);
    const parts = ranges(
      count,
      this.context.capacity(Math.max(inputBytes(batch), 8 * width * Math.max(rows, columns))),
    );
    const products = await recordParts(this.context, request, parts, async (recorder, from, to) => {
      const part = sliceBatch(batch, from, to);
      const own = sliceVectors(vectors, count, from, to);
      const upload = (values: Float64Array): GPUBuffer => recorder.upload(new Float32Array(values));
      const product =
        part.kind === "dense"
          ? multiplyMatrices(recorder, upload(part.entries), upload(own.values), [to - from, rows, columns, width])
          : applyOperator(recorder, part, own);
      return new Float64Array(await readFloats(recorder, product, 2 * (to - from) * rows * width));
    });
    return concatenate(products);
  }

  /** Rejects with `GpuUntrusted` if the kernels for strips fail their self-test. */
  async hold(strips: Strips, request: Request): Promise<Held> {
    const [{ holdStrips }, { testHeld }] = await Promise.all([import("./held.ts"), import("./held-test.ts")]);
    const hold: Backend["hold"] = async (...given) => holdStrips(this.context, ...given);
    this.heldTest ??= testHeld({ hold });
    await abortable(this.heldTest, request.signal);
    return hold(strips, request);
  }

  async evaluate(batch: FieldBatch, request: Request): Promise<Float64Array> {
    const { context } = this;
    const { frequencies, outputs, targets } = fieldShape(batch);
    const field = new Float64Array(outputs * targets);
    const frequencyBytes = Math.max(16 * batch.sources.count, 8 * outputs, tableBytes(batch.kernel));
    const targetBytes = Math.max(48, 8 * frequencies, 8 * outputs, (2 * batch.spans.byteLength) / targets);
    for (const [low, high] of ranges(frequencies, context.capacity(frequencyBytes))) {
      const band = sliceFrequencies(batch, low, high);
      await recordParts(
        context,
        request,
        ranges(targets, context.capacity(targetBytes)),
        async (recorder, from, to) => {
          const width = to - from;
          const potentials = sumPotentials(recorder, sliceTargets(band, from, to));
          const mixing = recorder.upload(new Float32Array(band.mixing));
          const mixed = multiplyMatrices(recorder, mixing, potentials, [1, outputs, high - low, width]);
          const sums = await readFloats(recorder, mixed, 2 * outputs * width);
          for (let output = 0; output < outputs; output++) {
            for (let at = 0; at < width; at++) field[output * targets + from + at] += sums[2 * (output * width + at)];
          }
        },
      );
    }
    return field;
  }

  async bessel(which: BesselFunction, points: Float64Array, request: Request): Promise<Float64Array> {
    const { besselOnDevice } = await import("./bessel.ts");
    return besselOnDevice(this.context, which, points, request);
  }
}

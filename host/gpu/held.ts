/** Strips in device buffers. A slab has some rows of every matrix, and is as large as a binding, whatever the strips' heights. */
import type { Held, Request } from "../../engine/backend.ts";
import { ranges, sliceBatch } from "../../engine/operator/batch.ts";
import { activeMatrices } from "../../engine/operator/strips.ts";
import type { BatchShape, Strip, Strips } from "../../engine/operator/types.ts";
import { HELD_PRODUCT } from "../../shaders/strips.ts";
import { createPacer } from "../pacing.ts";
import { addOperator, DISPATCH_COST, ENTRY_COST, inputBytes, type Slab } from "./assembly.ts";
import { type GpuContext, MOST_GROUPS } from "./context.ts";
import { GpuCapacity } from "./failures.ts";
import { cutRuns, writePolar } from "./polar.ts";
import { type Control, type Recorder, record } from "./recorder.ts";

/** Strips that are not stored pass through slabs of about this size. */
const PASSING_BYTES = 2 ** 25;

type Runs = [from: number, to: number][];

/** The buffers of one product. */
interface Operands {
  readonly active: number;
  readonly chosen: GPUBuffer;
  readonly vectors: GPUBuffer;
  readonly products: GPUBuffer;
}

function runsOf(matrices: readonly number[]): Runs {
  const runs: Runs = [];
  for (const matrix of matrices) {
    const last = runs.at(-1);
    if (last?.[1] === matrix) last[1]++;
    else runs.push([matrix, matrix + 1]);
  }
  return runs;
}

/** The slabs' tops count from the strip's. */
function writeStrip(recorder: Recorder, strip: Strip, runs: Runs, slabs: readonly Slab[]): void {
  if (strip.kind === "polar") {
    writePolar(recorder, strip, runs, slabs);
    return;
  }
  const matrixCost = ENTRY_COST * strip.columns * Math.min(strip.rows, slabs[0].rows);
  const together = Math.min(recorder.context.capacity(inputBytes(strip)), DISPATCH_COST / matrixCost);
  for (const [from, to] of cutRuns(runs, together)) addOperator(recorder, sliceBatch(strip, from, to), slabs, from);
}

function multiplySlab(recorder: Recorder, { buffer, top, rows }: Slab, shape: BatchShape, operands: Operands): void {
  recorder.dispatch({
    kernel: HELD_PRODUCT,
    parameters: [top, rows, shape.rows, shape.columns],
    buffers: [operands.chosen, buffer, operands.vectors, operands.products],
    groups: [Math.ceil(rows / 4), 1, operands.active],
    cost: 8 * operands.active * rows * shape.columns,
  });
}

/** Makes each strip while the device works on the one before. */
async function eachStrip(
  strips: Strips,
  control: Control,
  action: (strip: Strip, top: number) => Promise<void>,
): Promise<void> {
  const { heights } = strips;
  const pace = createPacer();
  let [previous, current] = [Promise.resolve(), Promise.resolve()];
  try {
    for (let index = 0, top = 0; index < heights.length; top += heights[index++]) {
      if (heights[index] === 0) continue;
      await pace();
      control.signal?.throwIfAborted();
      [previous, current] = [current, action(strips.strip(index), top)];
      // It is heard below, unless an earlier failure is.
      current.catch(() => undefined);
      await previous;
      control.onProgress?.(top / strips.rows);
    }
    await current;
    control.onProgress?.(1);
  } finally {
    // The caller may destroy the buffers that it writes to.
    await Promise.allSettled([current]);
  }
}

/** `action` dispatches the slabs' products, or runs them. */
function product(
  context: GpuContext,
  { count, rows, columns }: BatchShape,
  action: (recorder: Recorder, operands: Operands, active: number[], signal?: AbortSignal) => Promise<void> | void,
): Held["multiply"] {
  return (values, signal) =>
    record(context, { signal }, async (recorder) => {
      const active = activeMatrices(values, columns);
      if (active.length === 0) return new Float64Array(2 * count * rows);
      const [chosen, vectors] = [Int32Array.from(active), new Float32Array(values)].map((own) => recorder.upload(own));
      const products = recorder.zeros(8 * count * rows);
      await action(recorder, { active: active.length, chosen, vectors, products }, active, signal);
      return new Float64Array(new Float32Array(await recorder.readAtOnce(products, 8 * count * rows)));
    });
}

function streamStrips(context: GpuContext, strips: Strips, slabRows: number, { onProgress }: Control): Held {
  const rowBytes = 8 * strips.count * strips.columns;
  const multiply = product(context, strips, (_, operands, active, signal) =>
    eachStrip(strips, { signal, onProgress }, async (strip, top) => {
      // A polar strip's rows are all computed together.
      const longest = Math.min(slabRows, strip.kind === "polar" ? strip.rows : PASSING_BYTES / rowBytes);
      for (const [from, to] of ranges(strip.rows, longest)) {
        await record(context, { signal }, (recorder) => {
          const slab = { buffer: recorder.zeros(rowBytes * (to - from)), top: from, rows: to - from };
          writeStrip(recorder, strip, runsOf(active), [slab]);
          multiplySlab(recorder, { ...slab, top: top + from }, strips, operands);
          return recorder.finish();
        });
      }
    }),
  );
  return { multiply, dispose: () => undefined };
}

async function storeStrips(context: GpuContext, strips: Strips, slabRows: number, control: Control): Promise<Held> {
  const { count, columns } = strips;
  const { signal } = control;
  const slabs: Slab[] = [];
  const dispose = (): void => {
    for (const { buffer } of slabs.splice(0)) buffer.destroy();
  };
  try {
    await record(context, { signal }, (recorder) => {
      for (const [top, end] of ranges(strips.rows, slabRows))
        slabs.push({ buffer: recorder.keep(recorder.zeros(8 * count * (end - top) * columns)), top, rows: end - top });
      return recorder.finish();
    });
    await eachStrip(strips, control, (strip, top) =>
      record(context, { signal }, (recorder) => {
        const shifted = slabs.map((slab) => ({ ...slab, top: slab.top - top }));
        writeStrip(
          recorder,
          strip,
          [[0, count]],
          shifted.filter((slab) => slab.top < strip.rows && slab.top + slab.rows > 0),
        );
        return recorder.finish();
      }),
    );
  } catch (error) {
    dispose();
    throw error;
  }
  const multiply = product(context, strips, (recorder, operands) => {
    for (const slab of slabs) multiplySlab(recorder, slab, strips, operands);
  });
  return { multiply, dispose };
}

export function holdStrips(context: GpuContext, strips: Strips, request: Request): Promise<Held> | Held {
  const { count, rows, columns } = strips;
  if (count > MOST_GROUPS) throw new GpuCapacity(`The GPU holds at most ${MOST_GROUPS} matrices together.`);
  // The products must fit one binding too.
  context.capacity(8 * count * rows);
  const slabRows = context.capacity(8 * count * columns);
  return (strips.isReused ? storeStrips : streamStrips)(context, strips, slabRows, request);
}

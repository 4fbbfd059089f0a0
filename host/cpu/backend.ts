/** The CPU back end: cuts batches into tasks for the worker pool. */
import type { Backend, Factors, Fits, Held, Request, Vectors } from "../../engine/backend.ts";
import { thin } from "../../engine/numerics/arrays.ts";
import {
  concatenate,
  fieldShape,
  ranges,
  sliceBatch,
  sliceColumns,
  sliceFrequencies,
  sliceTargets,
  sliceVectors,
} from "../../engine/operator/batch.ts";
import type { DenseBatch, FieldBatch, MatrixBatch, Strips } from "../../engine/operator/types.ts";
import type { BesselFunction } from "../../engine/special/bessel.ts";
import { unpackFits } from "./least-squares.ts";
import type { Pool, Seat, TaskMaker } from "./pool.ts";

/** Real operations in a task: long enough to hide the messages, short enough to balance load and to cancel. */
const SHORTEST_TASK = 2e6;
const USUAL_TASK = 5e8;
/** What these cost, in operations of a matrix product. */
const KERNEL_ENTRY_COST = 80;
const BESSEL_COST = 10_000;
/** A worker's share of a frequency must be worth a table of its own, and pays only while others would stand idle. */
const FEWEST_PAIRS = 2e5;
const FEW_ROUNDS = 4;

let nextKey = 0;

function bulkOf(batch: MatrixBatch): Float64Array[] {
  return batch.kind === "trapezoid" ? [] : [batch.kind === "dense" ? batch.entries : batch.correction.values];
}

/** Up to `count` ranges of targets, with about as many sources each. */
function shareTargets(batch: FieldBatch, count: number): [from: number, to: number][] {
  const { targets, pairs } = fieldShape(batch);
  const cuts = [0];
  for (let target = 0, done = 0; target < targets - 1 && cuts.length < count; target++) {
    for (let span = batch.spanStarts[target]; span < batch.spanStarts[target + 1]; span++)
      done += batch.spans[2 * span + 1];
    if (done * count >= pairs * cuts.length) cuts.push(target + 1);
  }
  return cuts.map((from, at) => [from, cuts[at + 1] ?? targets]);
}

export class CpuBackend implements Backend {
  readonly pool: Pool;

  constructor(pool: Pool) {
    this.pool = pool;
  }

  async factor(batch: MatrixBatch, request: Request): Promise<Factors> {
    const { pool } = this;
    const wide = request.precision === "double";
    const cost = batch.rows ** 2 * (KERNEL_ENTRY_COST + (8 / 3) * batch.rows);
    const parts = this.divide(batch.count, cost).map(([from, to]) => ({ from, to, key: nextKey++ }));
    const holders = new Map<number, Seat>();
    const stopping = new AbortController();
    const dispose = (): void => {
      stopping.abort();
      for (const [key, seat] of holders) pool.release(key, seat);
    };
    const makers = parts.map(
      ({ from, to, key }): TaskMaker =>
        (seat) => {
          stopping.signal.throwIfAborted();
          holders.set(key, seat);
          const part = sliceBatch(batch, from, to);
          return { task: { type: "factor", key, wide, batch: part }, transfer: bulkOf(part) };
        },
    );
    const statuses = await this.runAll(makers, request).catch((error: unknown) => {
      dispose();
      throw error;
    });
    return {
      status: Int32Array.from(concatenate(statuses)),
      async solve(vectors, transposed, signal) {
        const solutions = parts.map(({ from, to, key }) => {
          const right = sliceVectors(vectors, batch.count, from, to);
          const make: TaskMaker = () => ({ task: { type: "solve", key, right, transposed }, transfer: [right.values] });
          return pool.run(make, signal, holders.get(key));
        });
        return concatenate(await Promise.all(solutions));
      },
      dispose,
    };
  }

  async multiply(batch: MatrixBatch, vectors: Vectors, request: Request): Promise<Float64Array> {
    const wide = request.precision === "double";
    const cost = batch.rows * batch.columns * (KERNEL_ENTRY_COST + 8 * vectors.width);
    const makers = this.divide(batch.count, cost).map(
      ([from, to]): TaskMaker =>
        () => {
          const part = sliceBatch(batch, from, to);
          const own = sliceVectors(vectors, batch.count, from, to);
          return {
            task: { type: "multiply", wide, batch: part, vectors: own },
            transfer: [...bulkOf(part), own.values],
          };
        },
    );
    return concatenate(await this.runAll(makers, request));
  }

  async hold(strips: Strips, request: Request): Promise<Held> {
    const { storeStrips, streamStrips } = await import("./held.ts");
    return strips.isReused
      ? storeStrips(this.pool, strips, request, nextKey++)
      : streamStrips(this.pool, strips, request);
  }

  async leastSquares(batch: DenseBatch, vectors: Vectors, cutoff: number, request: Request): Promise<Fits> {
    const { count, rows, columns } = batch;
    const cost = 8 * rows * columns * (Math.min(rows, columns) + 2 * vectors.width);
    const makers = this.divide(count, cost).map(
      ([from, to]): TaskMaker =>
        () => {
          const part = sliceBatch(batch, from, to);
          const right = sliceVectors(vectors, count, from, to);
          return { task: { type: "fit", batch: part, right, cutoff }, transfer: [part.entries, right.values] };
        },
    );
    return unpackFits(concatenate(await this.runAll(makers, request)), batch);
  }

  /** Potentials are shared out by frequency as far as can be, so that each table is built once; their sums by target. */
  async evaluate(batch: FieldBatch, request: Request): Promise<Float64Array> {
    const { frequencies, outputs, targets, pairs } = fieldShape(batch);
    const wide = request.precision === "double";
    const bands = this.divide(frequencies, pairs * KERNEL_ENTRY_COST);
    const isUneven = bands.length % this.pool.size !== 0 && frequencies < FEW_ROUNDS * this.pool.size;
    const shares = shareTargets(batch, isUneven ? Math.min(this.pool.size, Math.ceil(pairs / FEWEST_PAIRS)) : 1);
    const tiles = bands.flatMap((band) => shares.map((share) => ({ band, share })));
    const summers = tiles.map(
      ({ band, share }): TaskMaker =>
        () => {
          const part = sliceFrequencies(shares.length > 1 ? sliceTargets(batch, ...share) : batch, ...band);
          return { task: { type: "potentials", wide, batch: part }, transfer: [part.strengths] };
        },
    );
    const potentials = new Float64Array(2 * frequencies * targets);
    (await this.runAll(summers, request)).forEach((values, at) => {
      const { band, share } = tiles[at];
      const length = 2 * (share[1] - share[0]);
      for (let frequency = band[0], from = 0; frequency < band[1]; frequency++, from += length)
        potentials.set(values.subarray(from, from + length), 2 * (frequency * targets + share[0]));
    });

    const mixing: DenseBatch = { kind: "dense", count: 1, rows: outputs, columns: frequencies, entries: batch.mixing };
    const field = new Float64Array(outputs * targets);
    const mixed = this.divide(targets, 16 * outputs * frequencies).map(async ([from, to]) => {
      const width = to - from;
      const products = await this.pool.run(() => {
        const vectors = { width, values: sliceColumns(potentials, targets, from, to) };
        return { task: { type: "multiply", wide: true, batch: mixing, vectors }, transfer: [vectors.values] };
      }, request.signal);
      for (let output = 0; output < outputs; output++)
        thin(
          products.subarray(2 * output * width, 2 * (output + 1) * width),
          2,
          field.subarray(output * targets + from),
        );
    });
    await Promise.all(mixed);
    return field;
  }

  async bessel(which: BesselFunction, points: Float64Array, request: Request): Promise<Float64Array> {
    const makers = this.divide(points.length / 2, BESSEL_COST).map(
      ([from, to]): TaskMaker =>
        () => {
          const own = points.slice(2 * from, 2 * to);
          return { task: { type: "bessel", which, points: own }, transfer: [own] };
        },
    );
    return concatenate(await this.runAll(makers, request));
  }

  /** Ranges of items, in a number of tasks that the workers can share evenly unless they have other work. */
  private divide(count: number, itemCost: number): [from: number, to: number][] {
    const total = count * itemCost;
    const sharers = this.pool.isBusy ? 1 : this.pool.size;
    const even = sharers * Math.ceil(total / (USUAL_TASK * sharers));
    return ranges(count, Math.ceil(count / Math.max(1, Math.min(even, Math.floor(total / SHORTEST_TASK)))));
  }

  private runAll(makers: readonly TaskMaker[], { signal, onProgress }: Request): Promise<Float64Array[]> {
    let done = 0;
    return Promise.all(
      makers.map(async (make) => {
        const values = await this.pool.run(make, signal);
        onProgress?.(++done / makers.length);
        return values;
      }),
    );
  }
}

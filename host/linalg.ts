/** `bromwich/linalg`. Whatever is exported here is promised for good. */
import type { Fits, JobOptions, Vectors } from "../engine/backend.ts";
import { BromwichError, invalidInput, tooLarge } from "../engine/errors.ts";
import { concatenate, ranges } from "../engine/operator/batch.ts";
import type { DenseBatch } from "../engine/operator/types.ts";
import type { ComplexArray } from "../engine/result.ts";
import { type ArrayOptions, type ComplexInput, checkSize, lease, type Report, readArray, runDirect } from "./arrays.ts";
import { BOOLEAN, checkOptions, JOB_RULES } from "./options.ts";
import { Job, runJob } from "./scheduler/job.ts";

export type { ArrayOptions, ComplexArray, ComplexInput };

/** The solution of a matrix that is not regular is NaN. It spoils no other matrix of its batch. */
export type MatrixStatus = "regular" | "singular" | "not-finite";

export interface Transposing {
  /** Solves Aᵀ x = b, with no conjugation. */
  readonly transposed?: boolean;
}

export interface LuFactors extends Report {
  readonly status: readonly MatrixStatus[];
  /** The solution has the shape of `right`. */
  solve(right: ComplexInput, options?: Transposing & Pick<JobOptions, "signal">): Promise<ComplexArray & Report>;
  /** Frees the factors, which stay on the GPU or in the workers until then. */
  dispose(): void;
}

export interface LeastSquaresOptions extends ArrayOptions {
  /** A column is dropped when at most this fraction of its length lies outside the span of the columns kept. */
  readonly cutoff?: number;
}

export interface LeastSquaresSolution extends ComplexArray, Report {
  /** For each matrix, how many columns were kept. */
  readonly rank: readonly number[];
  /** A rank-deficient matrix still has a solution. One that is not finite gives NaN, and the rank 0. */
  readonly status: readonly ("full-rank" | "rank-deficient" | "not-finite")[];
}

const RANK_NAMES: LeastSquaresSolution["status"] = ["full-rank", "rank-deficient", "not-finite"];
const STATUS_NAMES: readonly MatrixStatus[] = ["regular", "singular", "not-finite"];

interface Matrices {
  readonly batch: DenseBatch;
  /** [count] for a batch, and [] for a single matrix. */
  readonly leading: readonly number[];
}

function readMatrices(input: unknown, field: string, square: boolean): Matrices {
  const { shape, data } = readArray(input, field);
  const [rows, columns] = shape.slice(-2);
  if (shape.length < 2 || shape.length > 3 || shape.includes(0) || (square && rows !== columns)) {
    const sides = square ? "n, n" : "rows, columns";
    throw invalidInput(
      `${field}.shape`,
      `must be [${sides}] or [count, ${sides}], all positive, not [${shape.join(", ")}]`,
    );
  }
  const leading = shape.slice(0, -2);
  return { batch: { kind: "dense", count: leading[0] ?? 1, rows, columns, entries: data }, leading };
}

/** One vector, or a matrix of them, for each matrix. */
function readVectors(
  input: unknown,
  { batch, leading }: Matrices,
  height = batch.columns,
): Vectors & Pick<ComplexArray, "shape"> {
  const { shape, data } = readArray(input, "right");
  const wanted = [...leading, height];
  if (shape.length > wanted.length + 1 || shape.includes(0) || wanted.some((length, at) => shape[at] !== length)) {
    throw invalidInput(
      "right.shape",
      `must be [${wanted.join(", ")}] or [${wanted.join(", ")}, width], not [${shape.join(", ")}]`,
    );
  }
  return { shape, width: shape[wanted.length] ?? 1, values: data };
}

/** Views what belongs to matrices `from` up to `to`, in any array that goes with the batch. */
function partOf({ count }: DenseBatch, from: number, to: number): (all: Float64Array) => Float64Array {
  return (all) => all.subarray((from * all.length) / count, (to * all.length) / count);
}

function tooManyBytes(what: string): BromwichError {
  return tooLarge("matrices.shape", `the factors of ${what} do not fit in memoryLimit`);
}

/** LU with partial pivoting of one matrix, [n, n], or of a batch, [count, n, n]. */
export async function factorLu(matrices: ComplexInput, options: ArrayOptions = {}): Promise<LuFactors> {
  const read = readMatrices(matrices, "matrices", true);
  const { resources, release } = lease(options);
  const precision = options.precision ?? "double";
  // The signal given here ends with the factorisation; each solve brings its own.
  const job = new Job(resources, { onProgress: options.onProgress });
  const report = async (): Promise<Report> => ({ backend: await job.describe(), warnings: [...job.warnings] });
  try {
    const { count, rows, entries } = read.batch;
    if (rows * Math.sqrt(count) > job.largestSystem(precision)) throw tooManyBytes(`${count} matrices of size ${rows}`);
    const request = {
      precision,
      signal: options.signal,
      onProgress: (fraction: number) => job.report(fraction, "factoring"),
    };
    // Refinement, and recovery from a lost device, need the entries after the caller has its array back.
    const factors = await job.factor({ ...read.batch, entries: entries.slice() }, request);
    job.report(1, "done");
    let disposed = false;
    return {
      ...(await report()),
      status: Array.from(factors.status, (status) => STATUS_NAMES[status]),
      async solve(right, own = {}) {
        checkOptions(own, { signal: JOB_RULES.signal, transposed: BOOLEAN });
        if (disposed) throw new BromwichError("disposed", "These factors were disposed.");
        const vectors = readVectors(right, read);
        return {
          shape: vectors.shape,
          data: await factors.solve(vectors, own.transposed ?? false, own.signal),
          ...(await report()),
        };
      },
      dispose() {
        disposed = true;
        factors.dispose();
        release();
      },
    };
  } catch (error) {
    release();
    throw error;
  }
}

/** Solves A x = b, a part of the batch at a time, so that the batch may exceed `memoryLimit`. */
export async function solveLinear(
  matrices: ComplexInput,
  right: ComplexInput,
  options: ArrayOptions & Transposing = {},
): Promise<ComplexArray & Report & Pick<LuFactors, "status">> {
  const read = readMatrices(matrices, "matrices", true);
  const { shape, width, values } = readVectors(right, read);
  const { batch } = read;
  const { resources, release } = lease(options, { transposed: BOOLEAN });
  const precision = options.precision ?? "double";
  const solving = runJob(resources, options, async (compute) => {
    if (batch.rows > compute.largestSystem(precision)) throw tooManyBytes(`a matrix of size ${batch.rows}`);
    const solutions: Float64Array[] = [];
    const status: MatrixStatus[] = [];
    for (const [from, to] of ranges(batch.count, compute.batchLength(batch, precision))) {
      const part = partOf(batch, from, to);
      const onProgress = (fraction: number): void =>
        compute.report((from + 0.9 * fraction * (to - from)) / batch.count, "factoring");
      const factors = await compute.factor(
        { ...batch, count: to - from, entries: part(batch.entries) },
        { precision, onProgress },
      );
      try {
        solutions.push(await factors.solve({ width, values: part(values) }, options.transposed ?? false));
        for (const own of factors.status) status.push(STATUS_NAMES[own]);
      } finally {
        factors.dispose();
      }
    }
    compute.report(1, "done");
    return { shape, data: concatenate(solutions), status };
  });
  return solving.finally(release);
}

/** Minimises |A x − b| for [rows, columns] or [count, rows, columns], by QR with column pivoting and truncation. */
export async function solveLeastSquares(
  matrices: ComplexInput,
  right: ComplexInput,
  options: LeastSquaresOptions = {},
): Promise<LeastSquaresSolution> {
  const read = readMatrices(matrices, "matrices", false);
  const { batch } = read;
  const { rows, columns } = batch;
  const { width, values, shape: given } = readVectors(right, read, rows);
  const shape = given.with(read.leading.length, columns);
  checkSize(shape, "right.shape");
  const { resources, release } = lease(options, {
    cutoff: ["a number from 0 to below 1", (value) => typeof value === "number" && value >= 0 && value < 1],
  });
  try {
    const reason = "least squares need float64, which only the CPU has";
    if (resources.backend === "gpu") {
      throw invalidInput(
        options.solver ? "options.solver" : "options.backend",
        `${reason}; use backend "auto" or "cpu"`,
      );
    }
    if (options.precision === "single") throw invalidInput("options.precision", 'least squares are "double" only');
    const cutoff = options.cutoff ?? Math.max(rows, columns, 16) * Number.EPSILON;
    return await runJob(resources, options, async (compute) => {
      if (rows * (columns + width) > compute.largestSystem("double") ** 2)
        throw tooManyBytes(`a matrix of ${rows} by ${columns}`);
      const fits: Fits[] = [];
      for (const [from, to] of ranges(
        batch.count,
        compute.batchLength({ ...batch, columns: columns + width }, "double"),
      )) {
        const part = partOf(batch, from, to);
        const own = { ...batch, count: to - from, entries: part(batch.entries) };
        const onProgress = (fraction: number): void =>
          compute.report((from + fraction * (to - from)) / batch.count, "fitting");
        fits.push(await compute.leastSquares(own, { width, values: part(values) }, cutoff, { onProgress }));
      }
      compute.report(1, "done");
      return {
        shape,
        data: concatenate(fits.map(({ solutions }) => solutions)),
        rank: fits.flatMap(({ ranks }) => [...ranks]),
        status: fits.flatMap(({ status }) => Array.from(status, (own) => RANK_NAMES[own])),
      };
    });
  } finally {
    release();
  }
}

/** The product of [rows, n] or [count, rows, n] with one vector, or a matrix of them, for each matrix. */
export async function multiplyMatrices(
  left: ComplexInput,
  right: ComplexInput,
  options: ArrayOptions = {},
): Promise<ComplexArray & Report> {
  const read = readMatrices(left, "left", false);
  const vectors = readVectors(right, read);
  const shape = vectors.shape.with(read.leading.length, read.batch.rows);
  checkSize(shape, "right.shape");
  return runDirect(options, {}, async (compute, request) => ({
    shape,
    data: await compute.multiply(read.batch, vectors, request),
  }));
}

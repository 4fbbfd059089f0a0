import type { BatchShape, DenseBatch, FieldBatch, MatrixBatch, Strips } from "./operator/types.ts";
import type { Diagnostics, Progress, Warning } from "./result.ts";
import type { BesselFunction } from "./special/bessel.ts";

export type Precision = "single" | "double";

export const UNIT_ROUNDOFF: Readonly<Record<Precision, number>> = { single: 2 ** -24, double: 2 ** -53 };

/** A matrix's status word. */
export const REGULAR = 0;
export const SINGULAR = 1;
export const NOT_FINITE = 2;

/**
 * A pivot counts as zero when it is at most this many roundoffs of Σ |l_kj| |u_jk|, the terms it was left over from.
 * Unlike a comparison with the largest entry, that does not depend on how the columns are scaled.
 */
export const PIVOT_ROUNDOFFS = 8;

/** Vectors that go with a batch: complex [matrix][row][width]. */
export interface Vectors {
  readonly width: number;
  readonly values: Float64Array;
}

/** One piece of dense work. */
export interface Request {
  readonly precision: Precision;
  readonly signal?: AbortSignal;
  /** Hears the fraction done. */
  readonly onProgress?: (fraction: number) => void;
}

/** LU factors of a batch. They stay where they were made until `dispose`. */
export interface Factors {
  readonly status: Int32Array;
  /** Solves A x = b, or Aᵀ x = b. The solution of a matrix that is not regular is NaN. */
  solve(right: Vectors, transposed: boolean, signal?: AbortSignal): Promise<Float64Array>;
  dispose(): void;
}

/** Matrices that stay where they were assembled until `dispose`, for an iteration. */
export interface Held {
  /** Complex [matrix][row], from complex [matrix][column]. A matrix whose vector is all zeros costs nothing. */
  multiply(values: Float64Array, signal?: AbortSignal): Promise<Float64Array>;
  dispose(): void;
}

/** Least-squares solutions of a batch. */
export interface Fits {
  /** Complex [matrix][column][width]. The unknowns of dropped columns are 0, and all are NaN if the matrix is not finite. */
  readonly solutions: Float64Array;
  /** How many columns were kept. */
  readonly ranks: Int32Array;
  /** `SINGULAR` where the rank is below both the number of rows and the number of columns. */
  readonly status: Int32Array;
}

/** Dense work on whole batches. The GPU, the worker pool, the plain reference and the scheduler all offer it. */
export interface Backend {
  /** Assembles the matrices and factors them with partial pivoting. */
  factor(batch: MatrixBatch, request: Request): Promise<Factors>;
  /** A x. An operator's matrices are never stored. */
  multiply(batch: MatrixBatch, vectors: Vectors, request: Request): Promise<Float64Array>;
  /** Assembles the strips, and keeps them for products with one vector each. */
  hold(strips: Strips, request: Request): Promise<Held>;
  /** Real [output][target]. */
  evaluate(batch: FieldBatch, request: Request): Promise<Float64Array>;
  bessel(which: BesselFunction, points: Float64Array, request: Request): Promise<Float64Array>;
}

/** What a solver has for one job: a back end that meets any precision, and the limits of the machine. */
export interface Compute extends Backend {
  /**
   * Minimises |A x − b| by QR with column pivoting, in float64 and so on the CPU. A column is dropped when at most
   * `cutoff` of its length lies outside the span of those that were kept.
   */
  leastSquares(batch: DenseBatch, right: Vectors, cutoff: number, request?: Omit<Request, "precision">): Promise<Fits>;
  /** Whether float32 work runs on a GPU, and so is worth far more of it to avoid float64. */
  favoursSingle(): Promise<boolean>;
  /** Whether the user insisted on the GPU, so that a method which can use it comes first. */
  readonly demandsGpu: boolean;
  /** Says that the job's main work is of a sort that only the CPU has, so that the report names no idle GPU. */
  noteCpuWork(): void;
  /** How many complex entries fit in memory. Strips beyond that, in all that is held at once, are not stored. */
  capacity(precision: Precision): number;
  /** The size of the largest system that fits in memory. */
  largestSystem(precision: Precision): number;
  /** How many matrices to factor at once. */
  batchLength(shape: BatchShape, precision: Precision): number;
  /** Lets the event loop run if it has waited long, and throws if the job was cancelled. */
  pause(): Promise<void>;
  report(fraction: number, stage: string): void;
  warn(warning: Warning): void;
}

export interface JobOptions {
  /** Cancels the job: its promise rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** Runs `action` as one job, and adds to its result what the job has to tell. */
export type JobRunner = <Result extends object>(
  options: JobOptions,
  action: (compute: Compute) => Promise<Result>,
) => Promise<Result & Pick<Diagnostics, "warnings" | "backend">>;

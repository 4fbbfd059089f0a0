/** What `bromwich/linalg` and `bromwich/special` share: their arrays and their options. */
import type { Compute, Precision, Request } from "../engine/backend.ts";
import { invalidInput, tooLarge } from "../engine/errors.ts";
import { MAX_OUTPUT_NUMBERS } from "../engine/problem/limits.ts";
import { describe, formatCount, isList, isRecord } from "../engine/problem/wording.ts";
import type { ComplexArray, Diagnostics } from "../engine/result.ts";
import { checkOptions, JOB_RULES, oneOf, type Rules, SOLVER_RULES, type SolveOptions } from "./options.ts";
import { runJob } from "./scheduler/job.ts";
import { Resources } from "./scheduler/resources.ts";
import { resourcesOf, type Solver } from "./solver.ts";

/** Row-major, with each element stored as the pair (re, im). */
export interface ComplexInput {
  readonly shape: readonly number[];
  readonly data: ArrayLike<number>;
}

export interface ArrayOptions extends SolveOptions {
  /** Lends its warm device and workers, in place of `backend`, `device`, `memoryLimit` and `threads`. */
  readonly solver?: Solver;
  readonly precision?: Precision;
}

export type Report = Pick<Diagnostics, "warnings" | "backend">;

export function elementCount(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * length, 1);
}

export function checkSize(shape: readonly number[], field: string): void {
  if (2 * elementCount(shape) <= MAX_OUTPUT_NUMBERS) return;
  throw tooLarge(
    field,
    `the shape [${shape.join(", ")}] is over the limit of ${formatCount(MAX_OUTPUT_NUMBERS / 2)} elements`,
  );
}

/** A Float64Array is used as it is, and anything else is copied. */
export function readArray(input: unknown, field: string): ComplexArray {
  if (!isRecord(input)) throw invalidInput(field, `must be an object with "shape" and "data", not ${describe(input)}`);
  const { shape, data } = input;
  if (!Array.isArray(shape) || shape.length > 32 || !shape.every((length) => Number.isInteger(length) && length >= 0)) {
    throw invalidInput(`${field}.shape`, `must be a list of at most 32 whole numbers, not ${describe(shape)}`);
  }
  checkSize(shape, `${field}.shape`);
  const length = 2 * elementCount(shape);
  if (!isList(data) || data.length !== length) {
    throw invalidInput(
      `${field}.data`,
      `must hold ${formatCount(length)} numbers, (re, im) for each element, not ${describe(data)}`,
    );
  }
  if (data instanceof Float64Array) return { shape: [...shape], data };
  const numbers = Float64Array.from(data, (value, at) => {
    if (typeof value !== "number")
      throw invalidInput(`${field}.data[${at}]`, `must be a number, not ${describe(value)}`);
    return value;
  });
  return { shape: [...shape], data: numbers };
}

/** @internal The resources that options name or ask for. `release` frees them unless they are a solver's. */
export function lease(options: ArrayOptions, extra: Rules = {}): { resources: Resources; release(): void } {
  const lent = resourcesOf(options?.solver);
  checkOptions(options, {
    ...(lent ? {} : SOLVER_RULES),
    ...JOB_RULES,
    ...extra,
    solver: ["the result of createSolver", () => lent !== undefined],
    precision: oneOf("single", "double"),
  });
  const resources = lent ?? new Resources(options);
  return { resources, release: () => void (lent || resources.close()) };
}

/** Runs one operation that cannot be refined, so that a GPU can do it in float32 only. */
export async function runDirect(
  options: ArrayOptions,
  extra: Rules,
  action: (compute: Compute, request: Request) => Promise<ComplexArray>,
): Promise<ComplexArray & Report> {
  const { resources, release } = lease(options, extra);
  try {
    const onGpu = resources.backend === "gpu";
    const precision = options.precision ?? (onGpu ? "single" : "double");
    if (onGpu && precision === "double") throw invalidInput("options.precision", 'the GPU does this in "single" only');
    return await runJob(resources, options, async (compute) => {
      const result = await action(compute, {
        precision,
        onProgress: (fraction) => compute.report(fraction, "computing"),
      });
      compute.report(1, "done");
      return result;
    });
  } finally {
    release();
  }
}

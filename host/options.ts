/** The options of the public entry points, and their checks. */
import type { JobOptions } from "../engine/backend.ts";
import { invalidInput } from "../engine/errors.ts";
import { describe, fieldPath, isRecord, listNames, presentFields, suggest } from "../engine/problem/wording.ts";

/** `auto` takes a GPU only if it is real hardware. `gpu` takes any adapter, and fails if there is none. */
export type BackendChoice = "auto" | "gpu" | "cpu";

/** `GPUDevice`, in a way that also compiles in a project without WebGPU's types. */
type Device = typeof globalThis extends { GPUDevice: { prototype: infer Own } } ? Own : never;

export interface SolverOptions {
  readonly backend?: BackendChoice;
  /** The app's own device. It is never destroyed. */
  readonly device?: Device;
  /** In bytes, for the matrices that one job holds at once. 512 MiB by default. */
  readonly memoryLimit?: number;
  /** CPU workers. One for each core by default, up to 16. */
  readonly threads?: number;
}

export interface SolveOptions extends SolverOptions, JobOptions {}

/** For each option: what it must be, and the test of that. */
export type Rules = Readonly<Record<string, readonly [wanted: string, test: (value: unknown) => boolean]>>;

const MOST_THREADS = 256;
const LEAST_MEMORY = 2 ** 20;

export function oneOf(...words: string[]): Rules[string] {
  return [listNames(words, "or"), (value) => words.some((word) => word === value)];
}

export const BOOLEAN: Rules[string] = ["true or false", (value) => typeof value === "boolean"];

export const SOLVER_RULES: Rules = {
  backend: oneOf("auto", "gpu", "cpu"),
  device: ["a GPUDevice", (value) => isRecord(value) && typeof value.createBuffer === "function"],
  memoryLimit: [
    `a number of bytes, at least ${LEAST_MEMORY}`,
    (value) => typeof value === "number" && value >= LEAST_MEMORY,
  ],
  threads: [
    `a whole number from 1 to ${MOST_THREADS}`,
    (value) => typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= MOST_THREADS,
  ],
};

export const JOB_RULES: Rules = {
  signal: ["an AbortSignal", (value) => isRecord(value) && typeof value.throwIfAborted === "function"],
  onProgress: ["a function", (value) => typeof value === "function"],
};

export function checkOptions(options: unknown, rules: Rules): void {
  if (!isRecord(options)) throw invalidInput("options", `must be an object, not ${describe(options)}`);
  const known = Object.keys(rules);
  for (const name of presentFields(options)) {
    const field = fieldPath("options", name);
    if (!known.includes(name))
      throw invalidInput(field, `unknown option; ${suggest(name, known, `use ${listNames(known, "or")}`)}`);
    const [wanted, test] = rules[name];
    if (!test(options[name])) throw invalidInput(field, `must be ${wanted}, not ${describe(options[name])}`);
  }
}

/** What the page asks of its worker. Each call is whole in itself, so a new worker can repeat it. */
import type { BackendReport, Progress, Shape, SolverOptions, Warning } from "bromwich";
import type { Frames, SampleOptions, Scene } from "bromwich/view";

/** A time, or a complex wavenumber. */
export type Moment = number | readonly [re: number, im: number];

export interface Job {
  readonly text: string;
  readonly backend: NonNullable<SolverOptions["backend"]>;
  /** Asks for a rough solve, and at one moment only if that is known. */
  readonly preview?: { readonly at?: Moment };
}

export interface Chart {
  readonly title: string;
  readonly axis: string;
  readonly x: readonly number[];
  /** Whether x runs over the frames. Otherwise a series has a curve for each frame, or one for all. */
  readonly isByFrame: boolean;
  readonly series: readonly { readonly name: string; readonly curves: readonly Float64Array[] }[];
}

export interface Reading {
  readonly name: string;
  /** One for each frame, or one for all. */
  readonly values: readonly string[];
}

export interface Report {
  readonly frameCount: number;
  readonly moments: readonly Moment[];
  readonly charts: readonly Chart[];
  readonly readings: readonly Reading[];
  /** What takes its place while the canvas shows one of these. */
  readonly others?: Readonly<Record<string, Report>>;
}

export interface Outcome extends Report {
  readonly isPreview: boolean;
  readonly errorEstimate: number;
  readonly tolerance: number;
  readonly warnings: readonly Warning[];
  readonly backend: BackendReport;
  /** Its size, such as "120 unknowns". */
  readonly work: string;
  readonly seconds: number;
}

export interface Calls {
  outline(text: string): Scene;
  /** A small problem's chart, from a solve of its own. */
  sketch(text: string): Frames;
  solve(job: Job): Outcome;
  sample(request: { job: Job } & Pick<SampleOptions, "box" | "nodes" | "show" | "slice" | "surface">): Frames;
  write(request: { job: Job; format: "json" | "csv" | "svg" | "vtp" | "vti" }): Blob;
  readShape(file: File): Extract<Shape, { type: "mesh" | "path" }>;
  /** "hardware", "software" or "none". */
  findGpu(nothing: undefined): string;
}

export type Input<Name extends keyof Calls> = Parameters<Calls[Name]>[0];
export type Output<Name extends keyof Calls> = ReturnType<Calls[Name]>;

export interface Fault {
  readonly message: string;
  /** Such as `boundaries[2].shape`. */
  readonly field?: string;
}

export type Request = { readonly id: number } & (
  | { readonly name: keyof Calls; readonly input: unknown }
  | { readonly name: "cancel" }
);

export type Reply = { readonly id: number } & (
  | { readonly output: unknown }
  | { readonly progress: Progress }
  | { readonly fault: Fault }
);

export function faultOf(error: unknown): Fault {
  const { message = String(error), field } = (error ?? {}) as Partial<Fault>;
  return { message, field };
}

/** What a kind of problem supplies so that its results can be shown. Everything else in this folder serves all kinds. */
import type { JobOptions } from "../../engine/backend.ts";
import { invalidInput } from "../../engine/errors.ts";
import { isSpatial } from "../../engine/problem/dimension.ts";
import { type Kind, readKind } from "../../engine/problem/kind.ts";
import type { Warning } from "../../engine/result.ts";
import type { Problem, Result, Solver } from "../solver.ts";
import type { Series, Table } from "./csv.ts";
import type { Drawing } from "./picture/types.ts";
import type { FilmFormat, PictureRequest, VtkFormat } from "./request.ts";
import type { Summary } from "./summary.ts";

/** Computes what a picture shows, from the problem's result where that is cheapest. The warnings concern that work alone. */
export type PictureJob<Own = Result> = (
  result: Own,
  solver: Solver,
  options: JobOptions,
) => Promise<{ picture: Drawing; warnings: readonly Warning[] }>;

export interface RecordingOptions extends JobOptions {
  onWarning(warning: Warning): void;
}

/** Starts a film or a sound. Its bytes are computed as they are asked for, and so are its warnings. */
export type RecordingJob<Own = Result> = (
  result: Own,
  options: RecordingOptions,
) => Promise<{ caption: string; chunks: AsyncIterable<Uint8Array> }>;

export type VtkJob<Own = Result> = (result: Own, options: JobOptions) => Promise<Iterable<string>>;

/** The tables that will be written. */
export interface Wanted {
  readonly json?: boolean;
  readonly csv?: boolean;
  /** The grid on its own. */
  readonly grid?: boolean;
}

export interface Presenter<Own = Result> {
  /** What to solve instead of the given problem, if the outputs that are wanted need less. */
  readonly problem?: Problem;
  summarise(result: Own): Summary;
  tabulate(result: Own): Table | Series;
  /** Refuses at once a picture that this problem does not have. */
  planPicture(request: PictureRequest): PictureJob<Own>;
  /** The kinds that have a map: its grid as SVG, and the map itself as JSON. */
  writeSvg?(result: Own): Iterable<string>;
  writeMap?(result: Own): Iterable<string>;
  /** Like `planPicture`, for the kinds that have films and sounds. `stretch` is in seconds for each unit of time. */
  planFilm?(request: PictureRequest, format: FilmFormat): RecordingJob<Own>;
  planSound?(request: PictureRequest, stretch?: number): RecordingJob<Own>;
  /** Problems in space: the surfaces or the grid. Refuses at once what this one does not have, blaming `field`. */
  planVtk?(format: VtkFormat, field: string): VtkJob<Own>;
}

const LOADERS = {
  diffusion: async () => (await import("./diffusion/presenter.ts")).presentDiffusion,
  laplace: async () => (await import("./laplace/presenter.ts")).presentLaplace,
  helmholtz: async () => (await import("./helmholtz/presenter.ts")).presentHelmholtz,
  wave: async () => (await import("./wave/presenter.ts")).presentWave,
  "inverse-scattering": async () => (await import("./inverse/presenter.ts")).presentInverse,
  "conformal-map": async () => (await import("./conformal/presenter.ts")).presentConformal,
  eigenmodes: async () => (await import("./eigenmodes/presenter.ts")).presentEigenmodes,
  "laplace-inversion": async () => (await import("./inversion/presenter.ts")).presentInversion,
  volterra: async () => (await import("./volterra/presenter.ts")).presentVolterra,
  loudspeaker: async () => (await import("./loudspeaker/presenter.ts")).presentLoudspeaker,
  interface: async () => (await import("./interface/presenter.ts")).presentInterface,
};

const SPACE_LOADERS: Partial<Record<Kind, () => Promise<unknown>>> = {
  diffusion: async () => (await import("./space/diffusion.ts")).presentSpaceDiffusion,
  laplace: async () => (await import("./space/laplace.ts")).presentSpaceLaplace,
  helmholtz: async () => (await import("./space/helmholtz.ts")).presentSpaceHelmholtz,
  wave: async () => (await import("./space/wave.ts")).presentSpaceWave,
};

/** Checks the problem as `solve` does. The presenter takes only that problem's result. */
export async function createPresenter(problem: Problem, wanted: Wanted = {}): Promise<Presenter> {
  const kind = readKind(problem);
  const load = (isSpatial(problem) && SPACE_LOADERS[kind]) || LOADERS[kind];
  const present = (await load()) as (problem: Problem, wanted: Wanted) => Presenter;
  return present(problem, wanted);
}

/** Refuses a kind that has no map, blaming `field`. */
export function mapWriter(
  presenter: Presenter,
  format: "svg" | "map",
  field: string,
): (result: Result) => Iterable<string> {
  const write = format === "svg" ? presenter.writeSvg : presenter.writeMap;
  if (write) return write;
  throw invalidInput(field, `only a conformal map has ${format === "svg" ? "a picture in SVG" : "a map to save"}`);
}

/** Refuses a problem in the plane, blaming `field`. */
export function vtkWriter({ planVtk }: Presenter, format: VtkFormat, field: string): VtkJob {
  if (planVtk) return planVtk(format, field);
  throw invalidInput(field, "only a problem in space is written as VTK");
}

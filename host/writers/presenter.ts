/** What a kind of problem supplies so that its results can be shown. Everything else in this folder serves all kinds. */
import type { JobOptions } from "../../engine/backend.ts";
import { readKind } from "../../engine/problem/kind.ts";
import type { Warning } from "../../engine/result.ts";
import type { Problem, Result, Solver } from "../solver.ts";
import type { Table } from "./csv.ts";
import type { Picture } from "./picture/types.ts";
import type { Summary } from "./summary.ts";

export const QUANTITIES = ["field", "capture-map"] as const;

export interface PictureRequest {
  readonly time?: number;
  readonly show?: (typeof QUANTITIES)[number];
}

/** Computes what a picture shows. The warnings concern that work alone. */
export type PictureJob = (
  solver: Solver,
  options: JobOptions,
) => Promise<{ picture: Picture; warnings: readonly Warning[] }>;

export interface Presenter {
  summarise(result: Result): Summary;
  tabulate(result: Result): Table;
  /** Refuses at once a picture that this problem does not have. */
  planPicture(request: PictureRequest): PictureJob;
}

const LOADERS = {
  diffusion: async () => (await import("./diffusion/presenter.ts")).presentDiffusion,
};

/** Checks the problem as `solve` does. */
export async function createPresenter(problem: Problem): Promise<Presenter> {
  return (await LOADERS[readKind(problem)]())(problem);
}

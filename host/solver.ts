import type { JobOptions, JobRunner } from "../engine/backend.ts";
import type { ConformalMapProblem, ConformalMapResult } from "../engine/conformal/types.ts";
import type { DiffusionProblem, DiffusionResult } from "../engine/diffusion/types.ts";
import type { EigenmodesProblem, EigenmodesResult } from "../engine/eigenmodes/types.ts";
import type { HelmholtzProblem, HelmholtzResult } from "../engine/helmholtz/types.ts";
import type { InterfaceProblem, InterfaceResult } from "../engine/interface/types.ts";
import type { InverseScatteringProblem, InverseScatteringResult } from "../engine/inverse/types.ts";
import type { LaplaceInversionProblem, LaplaceInversionResult } from "../engine/inversion/types.ts";
import type { LaplaceProblem, LaplaceResult } from "../engine/laplace/types.ts";
import type { LoudspeakerProblem, LoudspeakerResult } from "../engine/loudspeaker/types.ts";
import { isSpatial } from "../engine/problem/dimension.ts";
import { hasDenseWork, readKind } from "../engine/problem/kind.ts";
import type { VolterraProblem, VolterraResult } from "../engine/volterra/types.ts";
import type { WaveProblem, WaveResult } from "../engine/wave/types.ts";
import { readFromDisk } from "./disk.ts";
import { checkOptions, JOB_RULES, SOLVER_RULES, type SolveOptions, type SolverOptions } from "./options.ts";
import { resolveFiles } from "./readers/resolve-files.ts";
import { runJob } from "./scheduler/job.ts";
import { Resources, withResources } from "./scheduler/resources.ts";

interface Kinds {
  diffusion: { problem: DiffusionProblem; result: DiffusionResult };
  laplace: { problem: LaplaceProblem; result: LaplaceResult };
  helmholtz: { problem: HelmholtzProblem; result: HelmholtzResult };
  wave: { problem: WaveProblem; result: WaveResult };
  "inverse-scattering": { problem: InverseScatteringProblem; result: InverseScatteringResult };
  "conformal-map": { problem: ConformalMapProblem; result: ConformalMapResult };
  eigenmodes: { problem: EigenmodesProblem; result: EigenmodesResult };
  "laplace-inversion": { problem: LaplaceInversionProblem; result: LaplaceInversionResult };
  volterra: { problem: VolterraProblem; result: VolterraResult };
  loudspeaker: { problem: LoudspeakerProblem; result: LoudspeakerResult };
  interface: { problem: InterfaceProblem; result: InterfaceResult };
}

export type Problem = Kinds[keyof Kinds]["problem"];
export type Result<Kind extends keyof Kinds = keyof Kinds> = Kinds[Kind]["result"];

/** Keeps the GPU device, its pipelines and the workers warm between problems. */
export interface Solver {
  /** Several solves may run at once. */
  solve<Given extends Problem>(problem: Given, options?: JobOptions): Promise<Result<Given["kind"]>>;
  /** Frees the device and the workers. Solves under way are rejected; finished results stay usable. */
  dispose(): void;
}

const LOADERS = {
  diffusion: async () => (await import("../engine/diffusion/solve.ts")).solveDiffusion,
  laplace: async () => (await import("../engine/laplace/solve.ts")).solveLaplace,
  helmholtz: async () => (await import("../engine/helmholtz/solve.ts")).solveHelmholtz,
  wave: async () => (await import("../engine/wave/solve.ts")).solveWave,
  "inverse-scattering": async () => (await import("../engine/inverse/solve.ts")).solveInverse,
  "conformal-map": async () => (await import("../engine/conformal/solve.ts")).solveConformal,
  eigenmodes: async () => (await import("../engine/eigenmodes/solve.ts")).solveEigenmodes,
  "laplace-inversion": async () => (await import("../engine/inversion/solve.ts")).solveInversion,
  volterra: async () => (await import("../engine/volterra/solve.ts")).solveVolterra,
  loudspeaker: async () => (await import("../engine/loudspeaker/solve.ts")).solveLoudspeaker,
  interface: async () => (await import("../engine/interface/solve.ts")).solveInterface,
};

const SPACE_LOADERS: Partial<typeof LOADERS> = {
  diffusion: async () => (await import("../engine/space/diffusion/solve.ts")).solveSpaceDiffusion,
  laplace: async () => (await import("../engine/space/laplace/solve.ts")).solveSpaceLaplace,
  helmholtz: async () => (await import("../engine/space/helmholtz/solve.ts")).solveSpaceHelmholtz,
  wave: async () => (await import("../engine/space/wave/solve.ts")).solveSpaceWave,
};

const resourcesBySolver = new WeakMap<object, Resources>();

/** @internal */
export function resourcesOf(solver: unknown): Resources | undefined {
  return resourcesBySolver.get(solver as object);
}

export function createSolver(options: SolverOptions = {}): Solver {
  checkOptions(options, SOLVER_RULES);
  const resources = new Resources({ ...options });
  const solver: Solver = {
    async solve(problem, jobOptions = {}) {
      resources.checkOpen();
      const kind = readKind(problem);
      let isSolved = false;
      // A result outlives its solver: once that is disposed, `evaluate` brings its own resources.
      const run: JobRunner = (own, action) => {
        checkOptions(own, JOB_RULES);
        if (!isSolved || !resources.closed) return runJob(resources, own, action, hasDenseWork(kind));
        return withResources(resources.options, (fresh) => runJob(fresh, own, action));
      };
      const own = await resolveFiles(problem, readFromDisk);
      const solveKind = await ((isSpatial(own) && SPACE_LOADERS[kind]) || LOADERS[kind])();
      const result = await solveKind(own, run, jobOptions);
      isSolved = true;
      return result;
    },
    dispose: () => resources.close(),
  };
  resourcesBySolver.set(solver, resources);
  return solver;
}

/** Solves one problem, and leaves nothing running. */
export async function solve<Given extends Problem>(
  problem: Given,
  options: SolveOptions = {},
): Promise<Result<Given["kind"]>> {
  checkOptions(options, { ...SOLVER_RULES, ...JOB_RULES });
  const { signal, onProgress, ...solverOptions } = options;
  const solver = createSolver(solverOptions);
  try {
    return await solver.solve(problem, { signal, onProgress });
  } finally {
    solver.dispose();
  }
}

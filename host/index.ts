/** `bromwich`. Whatever is exported here is promised for good. */
export type { JobOptions } from "../engine/backend.ts";
export type { ConformalMapField, ConformalMapProblem, ConformalMapResult } from "../engine/conformal/types.ts";
export type { DiffusionField, DiffusionProblem, DiffusionResult } from "../engine/diffusion/types.ts";
export type { EigenmodesField, EigenmodesProblem, EigenmodesResult } from "../engine/eigenmodes/types.ts";
export { BromwichError } from "../engine/errors.ts";
export type { HelmholtzField, HelmholtzProblem, HelmholtzResult } from "../engine/helmholtz/types.ts";
export type { InterfaceProblem, InterfaceResult } from "../engine/interface/types.ts";
export type { InverseScatteringProblem, InverseScatteringResult } from "../engine/inverse/types.ts";
export type { LaplaceInversionProblem, LaplaceInversionResult } from "../engine/inversion/types.ts";
export type { LaplaceField, LaplaceProblem, LaplaceResult } from "../engine/laplace/types.ts";
export type { LoudspeakerProblem, LoudspeakerResult } from "../engine/loudspeaker/types.ts";
export type { Boundary, Condition, Grid, Places, Shape } from "../engine/problem/types.ts";
export type { BackendReport, ComplexArray, Progress, RealArray, SurfaceField, Warning } from "../engine/result.ts";
export type { VolterraProblem, VolterraResult } from "../engine/volterra/types.ts";
export type { WaveField, WaveProblem, WaveResult } from "../engine/wave/types.ts";
export type { SolveOptions, SolverOptions } from "./options.ts";
export { createSolver, type Problem, type Result, type Solver, solve } from "./solver.ts";

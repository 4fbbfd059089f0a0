/** `method: "small-bodies"`: the asymptotic model with which La Croix and Lindsay (2025) compare their method. */
import type { JobOptions, JobRunner } from "../backend.ts";
import type { DiffusionModel, DiffusionResult } from "../diffusion/types.ts";
import { tooLarge } from "../errors.ts";
import { logarithmicCapacity } from "../laplace/capacity.ts";
import { sum } from "../numerics/arrays.ts";
import { LOOSEST_AIM } from "../unresolved.ts";
import { invertTransforms, type SolvedWindow } from "./result.ts";
import { createScene } from "./scene.ts";
import { type Sink, solveSinks } from "./small-body-system.ts";
import { departuresOf, smallBodyWindow } from "./small-body-window.ts";
import { planWindows } from "./windows.ts";

/** Nodes are cheap here, so nearly all of the tolerance is left to the model. */
const CONTOUR_SHARE = 0.01;
const CAPACITY_SHARE = 0.01;
const FINEST_CAPACITY = 1e-10;
const SOLVING_PROGRESS = 0.5;
const SHORTFALL =
  'the small-body model needs bodies far smaller than √(D t) and than their distances; use method "auto"';

export async function solveSmallBodies(
  model: DiffusionModel,
  run: JobRunner,
  options: JobOptions,
): Promise<DiffusionResult> {
  const scene = createScene(model, "small-bodies");
  return run(options, async (compute) => {
    const [unknowns, limit] = [scene.bodies.length, compute.largestSystem("double")];
    if (unknowns > limit)
      throw tooLarge("boundaries", `they need ${unknowns} unknowns, and memoryLimit holds ${limit}.`);
    compute.report(0, "solving");
    const scaled: number[] = [];
    const target = Math.max(FINEST_CAPACITY, CAPACITY_SHARE * Math.min(model.tolerance, LOOSEST_AIM));
    for (const { shape } of model.boundaries)
      scaled.push((await logarithmicCapacity(compute, shape, target)) / scene.domain.unit);
    const planned = await planWindows(compute, scene, model.times, CONTOUR_SHARE * model.tolerance);
    const frequencies = sum(planned.map(({ contour }) => contour.nodes.length));
    const departures = departuresOf(scene, scaled);
    const windows: SolvedWindow[] = [];
    let done = 0;
    for (const own of planned) {
      const sinks: Sink[][][] = [];
      for (const s of own.contour.nodes) {
        sinks.push(await solveSinks(compute, scene, scaled, s));
        compute.report((SOLVING_PROGRESS * ++done) / frequencies, "solving");
      }
      windows.push(smallBodyWindow(scene, departures, own, sinks));
    }
    const transforms = { scene, windows, work: { unknowns, frequencies }, shortfall: SHORTFALL };
    return invertTransforms(compute, run, model, transforms, SOLVING_PROGRESS);
  });
}

/** A wave outside one soft sphere, by the indirect equation that the user names (Betcke, Salles and Śmigaj 2017). */
import type { JobOptions, JobRunner } from "../../backend.ts";
import type { Stepping, WaveResult } from "../../wave/types.ts";
import { type Ball, ballOf } from "../geometry/ball.ts";
import type { SpaceWaveModel } from "../model.ts";
import type { Where } from "../wave/groups.ts";
import { createSpaceScene } from "../wave/scene.ts";
import { resultOf, solveFrequencies } from "../wave/solve.ts";
import { type DensitySpot, SphereGroup } from "./group.ts";
import { densityOf, warnOfPoles } from "./outputs.ts";
import { analyticityRadius } from "./poles.ts";
import type { Equation } from "./read.ts";

export function solveIndirect(
  model: SpaceWaveModel,
  equation: Equation,
  run: JobRunner,
  options: JobOptions,
): Promise<WaveResult> {
  return run(options, async (compute) => {
    compute.report(0, "planning");
    const scene = createSpaceScene(model);
    const ball = ballOf(model.boundaries[0].shape, scene.domain) as Ball;
    const { scheme, timeStep } = model.stepping as Stepping;
    const radius = await analyticityRadius(compute, equation, scheme, (timeStep * scene.timeFactor) / ball.radius);
    const solution = await solveFrequencies<Where | DensitySpot>(compute, scene, async (stage) => {
      warnOfPoles(compute, stage.prepared.spectra.plan, radius, model.tolerance);
      return async (later, nodes, onProgress) => {
        const group = new SphereGroup(stage, ball, nodes);
        await group.solve(later, equation);
        onProgress(1);
        return group;
      };
    });
    return {
      ...(await resultOf(compute, run, scene, solution)),
      analyticityRadius: radius,
      density: async (request: unknown, own: JobOptions = {}) =>
        run(own, (later) => densityOf(later, scene, ball, solution, request)),
    };
  });
}

/** `method: "lightning"` (La Croix and Lindsay 2025): a least-squares fit on the polygons at each node of a contour. */
import type { JobOptions, JobRunner } from "../backend.ts";
import type { DiffusionModel, DiffusionResult } from "../diffusion/types.ts";
import { largest, sum } from "../numerics/arrays.ts";
import { concatenate } from "../operator/batch.ts";
import { formatCount } from "../problem/wording.ts";
import { findCorners } from "./corners.ts";
import { sumSeries } from "./field.ts";
import { fitWindow, layOutWindow, mostUnknowns, tooManyUnknowns, type WindowFit, type WindowLayout } from "./refine.ts";
import { invertTransforms, type SolvedWindow } from "./result.ts";
import { createScene } from "./scene.ts";
import { planWindows, type Window } from "./windows.ts";

const CONTOUR_SHARE = 0.25;
/** The misfit says little about the error until the series has begun to converge. */
const LOOSEST_AIM = 1e-2;
const FITTING_PROGRESS = 0.9;

function solvedWindow(planned: Window, { fits, rates, error }: WindowFit): SolvedWindow {
  return {
    ...planned,
    rates,
    error: error + planned.contourError,
    async scattered(compute, drive, points) {
      const sums = fits.map(({ expansions, layout, drives }) =>
        sumSeries(compute, expansions, layout.kappa, drives[drive].coefficients, points),
      );
      return { transforms: concatenate(await Promise.all(sums)), error: 0 };
    },
  };
}

export async function solveByLightning(
  model: DiffusionModel,
  run: JobRunner,
  options: JobOptions,
): Promise<DiffusionResult> {
  const scene = createScene(model, "lightning");
  const aim = Math.min(model.tolerance, LOOSEST_AIM);
  return run(options, async (compute) => {
    compute.report(0, "placing poles");
    const vertices = sum(scene.bodies.map(({ polygon }) => polygon.length));
    // One pole has two terms.
    if (2 * vertices > mostUnknowns(compute)) throw tooManyUnknowns(`over ${formatCount(2 * vertices)}`);
    const corners = findCorners(scene);
    const planned: WindowLayout[] = [];
    for (const own of await planWindows(compute, scene, model.times, CONTOUR_SHARE * aim))
      planned.push(await layOutWindow(compute, scene, corners, own, aim));
    const fitted: WindowFit[] = [];
    for (const [at, own] of planned.entries()) {
      const advance = (fraction: number): void =>
        compute.report((FITTING_PROGRESS * (at + fraction)) / planned.length, "fitting");
      fitted.push(await fitWindow(compute, scene, corners, own, advance));
    }
    const work = {
      unknowns: largest(fitted.flatMap(({ fits }) => fits.map(({ columns }) => columns))),
      frequencies: sum(fitted.map(({ solves }) => solves)),
    };
    const shortfall = fitted.some(({ ranOutOfMemory }) => ranOutOfMemory)
      ? "more poles and centres do not fit in memoryLimit"
      : 'more poles and centres no longer lower the misfit; use method "auto"';
    const windows = planned.map((own, at) => solvedWindow(own, fitted[at]));
    return invertTransforms(compute, run, model, { scene, windows, work, shortfall }, FITTING_PROGRESS);
  });
}

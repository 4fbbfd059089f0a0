/** What a picture of a Laplace problem shows. */
import type { LaplaceField, LaplaceModel, LaplaceProblem, LaplaceResult } from "../../../engine/laplace/types.ts";
import { bodiesOf, POTENTIAL_WORDS } from "../picture/bodies.ts";
import { steadyView } from "../picture/frame.ts";
import { pictureTolerance, sampleSolution } from "../picture/solution.ts";
import type { PictureJob } from "../presenter.ts";
import { checkRequest, type PictureRequest } from "../request.ts";
import { sampleData } from "../stretches.ts";
import { potentialScale } from "./scales.ts";

export function planLaplacePicture(
  title: string,
  problem: LaplaceProblem,
  model: LaplaceModel,
  request: PictureRequest,
): PictureJob<LaplaceResult> {
  checkRequest(request, "Laplace", ["field"]);
  const bodies = bodiesOf(model, POTENTIAL_WORDS);
  const view = steadyView(model.places, bodies, []);
  return async (result, solver, options) => {
    options.onProgress?.({ fraction: 0, stage: "drawing" });
    // A result with gradients has a finer mesh, and evaluates three numbers at each place.
    const tolerance = model.gradient ? pictureTolerance(model.tolerance) : model.tolerance;
    const bare = { ...problem, points: undefined, grid: undefined, gradient: false, tolerance };
    const solved = model.gradient ? await solver.solve(bare, { signal: options.signal }) : result;
    const pick = ({ field }: LaplaceField): Float64Array => field.data;
    const subject = { view, tolerance, scale: potentialScale(sampleData(model)), peaks: [], pick };
    const { warnings, ...sampled } = await sampleSolution(solved, subject, options);
    const lettering = { title, caption: "Potential", quantity: "u" };
    return { picture: { ...lettering, ...sampled, view, isLinear: true, bodies, markers: [] }, warnings };
  };
}

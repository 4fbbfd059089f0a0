/** What a picture of a Laplace problem shows. */
import type { LaplaceField, LaplaceModel, LaplaceResult } from "../../../engine/laplace/types.ts";
import { bodiesOf } from "../picture/bodies.ts";
import { steadyView } from "../picture/frame.ts";
import { sampleSolution } from "../picture/solution.ts";
import type { PictureJob } from "../presenter.ts";
import { checkRequest, type PictureRequest } from "../request.ts";
import { potentialScale } from "./scales.ts";

export function planLaplacePicture(
  title: string,
  model: LaplaceModel,
  request: PictureRequest,
): PictureJob<LaplaceResult> {
  checkRequest(request, "Laplace", ["field"]);
  const bodies = bodiesOf(model, { dirichlet: "grounded", neumann: "insulated" });
  const view = steadyView(model.places, bodies, []);
  return async (result, _, options) => {
    const pick = ({ field }: LaplaceField): Float64Array => field.data;
    const subject = { view, tolerance: model.tolerance, scale: potentialScale(model), peaks: [], pick };
    const { warnings, ...sampled } = await sampleSolution(result, subject, options);
    const lettering = { title, caption: "Potential", quantity: "u" };
    return { picture: { ...lettering, ...sampled, view, isLinear: true, bodies, markers: [] }, warnings };
  };
}

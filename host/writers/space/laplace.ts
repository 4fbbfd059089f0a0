import type { LaplaceProblem, LaplaceResult } from "../../../engine/laplace/types.ts";
import { readSpaceLaplace } from "../../../engine/space/laplace/read.ts";
import { tabulateLaplace } from "../laplace/presenter.ts";
import { summariseLaplace } from "../laplace/summary.ts";
import type { Presenter } from "../presenter.ts";
import { checkRequest } from "../request.ts";
import { titleOf } from "../text.ts";
import { planSpacePicture } from "./picture.ts";
import { spacePotentialScale } from "./scales.ts";
import { planVtk } from "./vtk.ts";

export function presentSpaceLaplace(problem: LaplaceProblem): Presenter<LaplaceResult> {
  const model = readSpaceLaplace(problem);
  const setup = { ...model, title: titleOf(problem) ?? "Laplace's equation", dimension: 3 };
  return {
    summarise: (result) => summariseLaplace(setup, result, spacePotentialScale(model)),
    tabulate: (result) => tabulateLaplace(setup, result),
    planPicture(request) {
      checkRequest(request, "Laplace", ["field"]);
      return planSpacePicture(setup.title, { ...problem, gradient: false }, request);
    },
    planVtk: planVtk(setup),
  };
}

import { readLaplace } from "../../../engine/laplace/read.ts";
import type { LaplaceModel, LaplaceProblem, LaplaceResult } from "../../../engine/laplace/types.ts";
import { boundaryAxis, COMPONENT_AXIS, placeAxis, type Table } from "../csv.ts";
import type { Presenter } from "../presenter.ts";
import { titleOf } from "../text.ts";
import { planLaplacePicture } from "./picture.ts";
import { summariseLaplace } from "./summary.ts";

function tabulateLaplace(model: LaplaceModel, result: LaplaceResult): Table {
  const [boundary, place] = [boundaryAxis(model.boundaries), placeAxis(model.places)];
  return {
    axes: [boundary, place, COMPONENT_AXIS],
    outputs: [
      { name: "flux", axes: [boundary], data: result.flux.data },
      { name: "field", axes: [place], data: result.field.data },
      { name: "gradient", axes: [place, COMPONENT_AXIS], data: result.gradient?.data ?? [] },
      { name: "errorEstimate", axes: [], data: [result.errorEstimate] },
    ],
  };
}

export function presentLaplace(problem: LaplaceProblem): Presenter<LaplaceResult> {
  const model = readLaplace(problem);
  const title = titleOf(problem) ?? "Laplace's equation";
  return {
    summarise: (result) => summariseLaplace(title, model, result),
    tabulate: (result) => tabulateLaplace(model, result),
    planPicture: (request) => planLaplacePicture(title, problem, model, request),
  };
}

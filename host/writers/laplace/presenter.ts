import { readLaplace } from "../../../engine/laplace/read.ts";
import type { LaplaceProblem, LaplaceResult } from "../../../engine/laplace/types.ts";
import { boundaryAxis, componentAxis, placeAxis, type Table } from "../csv.ts";
import type { Presenter } from "../presenter.ts";
import { sampleData } from "../stretches.ts";
import type { Setup } from "../summary.ts";
import { titleOf } from "../text.ts";
import { planLaplacePicture } from "./picture.ts";
import { potentialScale } from "./scales.ts";
import { summariseLaplace } from "./summary.ts";

export function tabulateLaplace({ boundaries, places, dimension }: Setup, result: LaplaceResult): Table {
  const [boundary, place, component] = [
    boundaryAxis(boundaries),
    placeAxis(places, dimension),
    componentAxis(dimension),
  ];
  return {
    axes: [boundary, place, component],
    outputs: [
      { name: "flux", axes: [boundary], data: result.flux.data },
      { name: "field", axes: [place], data: result.field.data },
      { name: "gradient", axes: [place, component], data: result.gradient?.data ?? [] },
      { name: "errorEstimate", axes: [], data: [result.errorEstimate] },
    ],
  };
}

export function presentLaplace(problem: LaplaceProblem): Presenter<LaplaceResult> {
  const model = readLaplace(problem);
  const title = titleOf(problem) ?? "Laplace's equation";
  const setup = { ...model, title, dimension: 2 };
  return {
    summarise: (result) => summariseLaplace(setup, result, potentialScale(sampleData(model))),
    tabulate: (result) => tabulateLaplace(setup, result),
    planPicture: (request) => planLaplacePicture(title, problem, model, request),
  };
}

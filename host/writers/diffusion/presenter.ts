import { readDiffusion } from "../../../engine/diffusion/read.ts";
import type { DiffusionModel, DiffusionProblem, DiffusionResult } from "../../../engine/diffusion/types.ts";
import { boundaryAxis, listAxis, placeAxis, type Table } from "../csv.ts";
import type { Presenter } from "../presenter.ts";
import { titleOf } from "../text.ts";
import { planDiffusionPicture } from "./picture.ts";
import { summariseDiffusion } from "./summary.ts";

function tabulateDiffusion(model: DiffusionModel, result: DiffusionResult): Table {
  const [time, boundary, place] = [
    listAxis("time", model.times),
    boundaryAxis(model.boundaries),
    placeAxis(model.places),
  ];
  return {
    axes: [time, boundary, place],
    outputs: [
      { name: "captured", axes: [time, boundary], data: result.captured.data },
      { name: "flux", axes: [time, boundary], data: result.flux.data },
      { name: "survival", axes: [time], data: result.survival.data },
      { name: "field", axes: [time, place], data: result.field.data },
      { name: "captureMap", axes: [time, place], data: result.captureMap?.data ?? [] },
      { name: "errorEstimate", axes: [], data: [result.errorEstimate] },
    ],
  };
}

export function presentDiffusion(problem: DiffusionProblem): Presenter<DiffusionResult> {
  const model = readDiffusion(problem);
  const title = titleOf(problem) ?? "Diffusion";
  return {
    summarise: (result) => summariseDiffusion(title, model, result),
    tabulate: (result) => tabulateDiffusion(model, result),
    planPicture: (request) => planDiffusionPicture(title, problem, model, request),
  };
}

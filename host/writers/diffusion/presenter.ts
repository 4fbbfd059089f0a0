import { readDiffusion } from "../../../engine/diffusion/read.ts";
import type { DiffusionProblem, DiffusionResult } from "../../../engine/diffusion/types.ts";
import { boundaryAxis, listAxis, placeAxis, type Table } from "../csv.ts";
import type { Presenter } from "../presenter.ts";
import { titleOf } from "../text.ts";
import { planDiffusionPicture } from "./picture.ts";
import { densityScale, massScale } from "./scales.ts";
import { type DiffusionSetup, summariseDiffusion } from "./summary.ts";

export function tabulateDiffusion(model: DiffusionSetup, result: DiffusionResult): Table {
  const [time, boundary, place] = [
    listAxis("time", model.times),
    boundaryAxis(model.boundaries),
    placeAxis(model.places, model.dimension),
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
  const setup = { ...model, title, dimension: 2 };
  return {
    summarise: (result) =>
      summariseDiffusion(setup, result, { mass: massScale(model), densityAt: densityScale(model) }),
    tabulate: (result) => tabulateDiffusion(setup, result),
    planPicture: (request) => planDiffusionPicture(title, problem, model, request),
  };
}

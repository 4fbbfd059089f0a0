import type { DiffusionProblem, DiffusionResult } from "../../../engine/diffusion/types.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import { readSpaceDiffusion } from "../../../engine/space/diffusion/read.ts";
import { showsMap } from "../diffusion/picture.ts";
import { tabulateDiffusion } from "../diffusion/presenter.ts";
import { summariseDiffusion } from "../diffusion/summary.ts";
import type { Presenter } from "../presenter.ts";
import { nearestIndex } from "../request.ts";
import { titleOf } from "../text.ts";
import { planSpacePicture } from "./picture.ts";
import { spaceDensityScale, surveySpaceInitial } from "./scales.ts";
import { planVtk } from "./vtk.ts";

export function presentSpaceDiffusion(problem: DiffusionProblem): Presenter<DiffusionResult> {
  const model = readSpaceDiffusion(problem);
  const setup = { ...model, title: titleOf(problem) ?? "Diffusion", dimension: 3 };
  const massOf = (): number =>
    largest([...model.sources.map(({ strength }) => strength), surveySpaceInitial(model).mass]);
  return {
    summarise: (result) => summariseDiffusion(setup, result, { mass: massOf(), densityAt: spaceDensityScale(model) }),
    tabulate: (result) => tabulateDiffusion(setup, result),
    planPicture(request) {
      const isMap = showsMap(model, request);
      const times = [model.times[nearestIndex(model.times, request.time)]];
      const own = { ...problem, times, captureMap: isMap && (problem.captureMap || true) };
      return planSpacePicture(setup.title, own, { ...request, show: isMap ? "capture-map" : "field" });
    },
    planVtk: planVtk(setup),
  };
}

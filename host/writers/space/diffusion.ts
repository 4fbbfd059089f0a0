import type { DiffusionProblem, DiffusionResult } from "../../../engine/diffusion/types.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import { readSpaceDiffusion } from "../../../engine/space/diffusion/read.ts";
import { createDomain } from "../../../engine/space/geometry/domain.ts";
import { tabulateDiffusion } from "../diffusion/presenter.ts";
import { spreadingScale } from "../diffusion/scales.ts";
import { summariseDiffusion } from "../diffusion/summary.ts";
import type { Presenter } from "../presenter.ts";
import { titleOf } from "../text.ts";
import { refusePicture } from "./picture.ts";
import { sampleSurfaces } from "./samples.ts";

export function presentSpaceDiffusion(problem: DiffusionProblem): Presenter<DiffusionResult> {
  const model = readSpaceDiffusion(problem);
  const setup = { ...model, title: titleOf(problem) ?? "Diffusion", dimension: 3 };
  const densityAt = spreadingScale(model, sampleSurfaces(model, createDomain(model)), 3);
  const mass = largest(model.sources.map(({ strength }) => strength));
  return {
    summarise: (result) => summariseDiffusion(setup, result, { mass, densityAt }),
    tabulate: (result) => tabulateDiffusion(setup, result),
    planPicture: refusePicture,
  };
}

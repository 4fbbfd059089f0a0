import type { LaplaceProblem, LaplaceResult } from "../../../engine/laplace/types.ts";
import { createDomain } from "../../../engine/space/geometry/domain.ts";
import { readSpaceLaplace } from "../../../engine/space/laplace/read.ts";
import { tabulateLaplace } from "../laplace/presenter.ts";
import { potentialScale } from "../laplace/scales.ts";
import { summariseLaplace } from "../laplace/summary.ts";
import type { Presenter } from "../presenter.ts";
import { titleOf } from "../text.ts";
import { refusePicture } from "./picture.ts";
import { sampleSurfaces } from "./samples.ts";

export function presentSpaceLaplace(problem: LaplaceProblem): Presenter<LaplaceResult> {
  const model = readSpaceLaplace(problem);
  const setup = { ...model, title: titleOf(problem) ?? "Laplace's equation", dimension: 3 };
  const scale = potentialScale(sampleSurfaces(model, createDomain(model)));
  return {
    summarise: (result) => summariseLaplace(setup, result, scale),
    tabulate: (result) => tabulateLaplace(setup, result),
    planPicture: refusePicture,
  };
}

import { readLaplace } from "../../../engine/laplace/read.ts";
import type { LaplaceModel, LaplaceProblem, LaplaceResult } from "../../../engine/laplace/types.ts";
import { potentialScale } from "../../writers/laplace/scales.ts";
import { sampleData } from "../../writers/stretches.ts";
import { choose, type Show, type Subject } from "../subject.ts";

export function laplaceSubject(
  model: Pick<LaplaceModel, "tolerance">,
  scale: number,
  result: LaplaceResult,
  show?: Show,
): Subject {
  choose(show, ["field"]);
  return {
    labels: ["steady"],
    tolerance: model.tolerance,
    quantity: "u",
    isLinear: true,
    caption: () => "Potential",
    scale: () => scale,
    async evaluate(places, options) {
      const found = await result.evaluate(places, options);
      return [found.field.data, found];
    },
  };
}

export function viewLaplace(problem: LaplaceProblem, result: LaplaceResult, show?: Show): Subject {
  const model = readLaplace(problem);
  return laplaceSubject(model, potentialScale(sampleData(model)), result, show);
}

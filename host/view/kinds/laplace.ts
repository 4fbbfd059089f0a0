import { readLaplace } from "../../../engine/laplace/read.ts";
import type { LaplaceProblem, LaplaceResult } from "../../../engine/laplace/types.ts";
import { potentialScale } from "../../writers/laplace/scales.ts";
import { sampleData } from "../../writers/stretches.ts";
import { choose, type Show, type Subject } from "../subject.ts";

export function viewLaplace(problem: LaplaceProblem, result: LaplaceResult, show?: Show): Subject {
  const model = readLaplace(problem);
  choose(show, ["field"]);
  return {
    labels: ["steady"],
    tolerance: model.tolerance,
    quantity: "u",
    isLinear: true,
    caption: () => "Potential",
    scale: () => potentialScale(sampleData(model)),
    async evaluate(grid, options) {
      const found = await result.evaluate({ grid }, options);
      return [found.field.data, found];
    },
  };
}

import { readDiffusion } from "../../../engine/diffusion/read.ts";
import type { DiffusionModel, DiffusionProblem, DiffusionResult } from "../../../engine/diffusion/types.ts";
import { densityScale, hasDensity, type Release } from "../../writers/diffusion/scales.ts";
import { formatNumber } from "../../writers/text.ts";
import { choose, type Show, type Subject } from "../subject.ts";

export function diffusionSubject(
  model: Release & Pick<DiffusionModel, "times" | "tolerance" | "captureMap">,
  scaleAt: (time: number) => number,
  result: DiffusionResult,
  show?: Show,
): Subject {
  const choices: Show[] = hasDensity(model) ? ["field"] : [];
  const isMap = choose(show, model.captureMap ? [...choices, "capture-map"] : choices) === "capture-map";
  return {
    labels: Array.from(model.times, (time) => `t = ${formatNumber(time, 4)}`),
    tolerance: model.tolerance,
    quantity: isMap ? "probability" : "density",
    isLinear: isMap,
    caption: (label) => (isMap ? `Probability of capture by ${label}` : `Density at ${label}`),
    scale: (frame) => (isMap ? 1 : scaleAt(model.times[frame])),
    async evaluate(places, options) {
      const found = await result.evaluate(places, options);
      return [((isMap && found.captureMap) || found.field).data, found];
    },
  };
}

export function viewDiffusion(problem: DiffusionProblem, result: DiffusionResult, show?: Show): Subject {
  const model = readDiffusion(problem);
  return diffusionSubject(model, densityScale(model), result, show);
}

import { readWave } from "../../../engine/wave/read.ts";
import type { WaveModel, WaveProblem, WaveResult } from "../../../engine/wave/types.ts";
import { driveScale } from "../../writers/wave/scales.ts";
import { SHOWN } from "../../writers/wave/stage.ts";
import { clockLabels } from "../../writers/wave/steadiness.ts";
import { choose, type Show, type Subject } from "../subject.ts";

export function waveSubject(
  model: Pick<WaveModel, "times" | "tolerance">,
  scale: number,
  result: WaveResult,
  wanted?: Show,
): Subject {
  const show = choose(wanted, ["field", "scattered"]);
  return {
    labels: clockLabels(model.times),
    tolerance: model.tolerance,
    quantity: "u",
    isLinear: true,
    isWave: true,
    isSigned: true,
    isFilm: true,
    isBlankInside: show === "scattered",
    caption: (label) => `${SHOWN[show]} at ${label}`,
    scale: () => scale,
    async evaluate(places, options) {
      const found = await result.evaluate(places, options);
      return [found[show].data, found];
    },
  };
}

export function viewWave(problem: WaveProblem, result: WaveResult, show?: Show): Subject {
  const model = readWave(problem);
  return waveSubject(model, driveScale(model), result, show);
}

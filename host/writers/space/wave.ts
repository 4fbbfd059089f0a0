import { largest } from "../../../engine/numerics/arrays.ts";
import { splitVolumeMesh } from "../../../engine/space/marching/coupled/given.ts";
import { readSpacePlaces } from "../../../engine/space/read/places.ts";
import { readSpaceWave } from "../../../engine/space/wave/read.ts";
import { createSpaceScene } from "../../../engine/space/wave/scene.ts";
import type { WaveProblem, WaveResult } from "../../../engine/wave/types.ts";
import type { Presenter, Wanted } from "../presenter.ts";
import { titleOf } from "../text.ts";
import { leanProblem, tabulateTraces } from "../wave/presenter.ts";
import { dataScale, pulseSize } from "../wave/scales.ts";
import { planWaveSound } from "../wave/sound.ts";
import { chooseShown } from "../wave/stage.ts";
import { summariseWave } from "../wave/summary.ts";
import { refusePicture } from "./picture.ts";
import { sampleSurfaces } from "./samples.ts";

export function presentSpaceWave(given: WaveProblem, wanted: Wanted): Presenter<WaveResult> {
  const problem = leanProblem(given, wanted);
  const model = readSpaceWave(problem);
  const places = readSpacePlaces({ points: given.points, grid: given.grid });
  const setup = { ...model, title: titleOf(given) ?? "Wave equation", dimension: 3, places };
  const scene = createSpaceScene(model.artificialBoundary === "mesh" ? splitVolumeMesh(model).model : model);
  const scale = largest([
    model.initial?.amplitude ?? pulseSize(scene, 1 / (4 * Math.PI)),
    dataScale(model, sampleSurfaces(scene.model, scene.domain)),
  ]);
  return {
    problem,
    summarise: (result) => summariseWave(setup, result, scale),
    tabulate: (result) => tabulateTraces(setup, result),
    planPicture: refusePicture,
    planSound: (request, stretch) => planWaveSound(setup, scale, chooseShown(model, request), stretch),
  };
}

import { invalidInput } from "../../../engine/errors.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import { readSpacePlaces } from "../../../engine/space/read/places.ts";
import { readSpaceWave } from "../../../engine/space/wave/read.ts";
import type { WaveProblem, WaveResult } from "../../../engine/wave/types.ts";
import type { Presenter, Wanted } from "../presenter.ts";
import { nearestIndex } from "../request.ts";
import { titleOf } from "../text.ts";
import { leanProblem, tabulateTraces } from "../wave/presenter.ts";
import { planWaveSound } from "../wave/sound.ts";
import { chooseShown } from "../wave/stage.ts";
import { summariseWave } from "../wave/summary.ts";
import { planSpaceFilm, planSpaceWavePicture } from "./picture.ts";
import { spaceDriveScale } from "./scales.ts";
import { planVtk } from "./vtk.ts";

export function presentSpaceWave(given: WaveProblem, wanted: Wanted): Presenter<WaveResult> {
  const problem = leanProblem(given, wanted);
  const model = readSpaceWave(problem);
  const places = readSpacePlaces({ points: given.points, grid: given.grid });
  const setup = { ...model, title: titleOf(given) ?? "Wave equation", dimension: 3, places };
  const { title, times } = setup;
  return {
    problem,
    summarise: (result) => summariseWave(setup, result, spaceDriveScale(model)),
    tabulate: (result) => tabulateTraces(setup, result),
    planPicture(request) {
      const [show, { time }, last] = [chooseShown(model, request), request, largest(times)];
      if (time !== undefined && time > last)
        throw invalidInput("--time", `${time} is after the problem's last time, ${last}`);
      return planSpaceWavePicture(
        title,
        given,
        { ...request, show },
        time === undefined ? time : nearestIndex(times, time),
      );
    },
    planFilm: (request, format) =>
      planSpaceFilm(title, given, times, { ...request, show: chooseShown(model, request) }, format),
    planVtk: planVtk(setup),
    planSound: (request, stretch) => planWaveSound(setup, spaceDriveScale(model), chooseShown(model, request), stretch),
  };
}

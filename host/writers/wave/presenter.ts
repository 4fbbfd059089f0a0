import { invalidInput } from "../../../engine/errors.ts";
import { readPlaces } from "../../../engine/problem/places.ts";
import { readWave } from "../../../engine/wave/read.ts";
import type { WaveProblem, WaveResult } from "../../../engine/wave/types.ts";
import type { Series } from "../csv.ts";
import type { Presenter, Wanted } from "../presenter.ts";
import type { PictureRequest } from "../request.ts";
import { titleOf } from "../text.ts";
import { planWaveFilm } from "./film.ts";
import { planWavePicture } from "./picture.ts";
import { driveScale } from "./scales.ts";
import { planWaveSound } from "./sound.ts";
import { chooseShown, type Stage, setStage } from "./stage.ts";
import { summariseWave, type WaveSetup } from "./summary.ts";

/** The listed points, or the grid's nodes if there are none, as for a row of receivers. */
export function tabulateTraces({ places: { points, count }, dimension }: WaveSetup, result: WaveResult): Series {
  const traces = Array.from({ length: points.length / dimension || count }, (_, place) =>
    (["field", "scattered"] as const).map((name) => {
      const { shape, data } = result[name];
      return { name: `${name}_${place}`, value: (row: number) => data[row * shape[1] + place] };
    }),
  );
  const times = result.times.data;
  return { length: times.length, columns: [{ name: "time", value: (row) => times[row] }, ...traces.flat()] };
}

/** Pictures and films evaluate the result for themselves, so a grid that no table holds is not solved for. */
export function leanProblem(given: WaveProblem, wanted: Wanted): WaveProblem {
  if (wanted.csv && !given.points?.length && !given.grid)
    throw invalidInput("--csv", 'there are no traces; give "points" or a "grid"');
  const needsGrid = wanted.json || wanted.grid || (wanted.csv && !given.points?.length);
  return needsGrid ? given : { ...given, grid: undefined };
}

export function presentWave(given: WaveProblem, wanted: Wanted): Presenter<WaveResult> {
  const problem = leanProblem(given, wanted);
  const model = readWave(problem);
  const places = readPlaces({ points: given.points, grid: given.grid });
  const title = titleOf(given) ?? "Wave equation";
  const setup = { ...model, title, dimension: 2, places };
  const stageFor = (request: PictureRequest): Stage => setStage(title, model, places, request);
  return {
    problem,
    summarise: (result) => summariseWave(setup, result, driveScale(model)),
    tabulate: (result) => tabulateTraces(setup, result),
    planPicture: (request) => planWavePicture(model, stageFor(request), request.time),
    planFilm: (request, format) => planWaveFilm(model, places, stageFor(request), format),
    planSound: (request, stretch) => planWaveSound(setup, driveScale(model), chooseShown(model, request), stretch),
  };
}

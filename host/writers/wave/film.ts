/** A film of a wave: one frame for each of the problem's times, all on one colour scale. */
import { invalidInput, tooLarge } from "../../../engine/errors.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import type { PlacesModel } from "../../../engine/problem/model.ts";
import type { Grid } from "../../../engine/problem/types.ts";
import { formatCount } from "../../../engine/problem/wording.ts";
import type { WaveModel, WaveResult } from "../../../engine/wave/types.ts";
import { writeApng } from "../film/apng.ts";
import { writeGif } from "../film/gif.ts";
import { createPainter } from "../film/painter.ts";
import { STENCIL } from "../film/resampling.ts";
import { LEAST_SPAN } from "../picture/colour-scale.ts";
import { createView, longerSide } from "../picture/frame.ts";
import type { View } from "../picture/types.ts";
import type { RecordingJob } from "../presenter.ts";
import type { FilmFormat } from "../request.ts";
import { counted } from "../summary.ts";
import { formatNumber } from "../text.ts";
import { pitchOf } from "./pitch.ts";
import { latticesOf } from "./reels.ts";
import { driveScale, errorOf } from "./scales.ts";
import { SHOWN, type Stage, survey } from "./stage.ts";
import { clockLabels, typicalPeak } from "./steadiness.ts";

const WRITERS = { apng: writeApng, gif: writeGif };
const MOST_FRAMES = 100_000;
/** In pixels, along the longer side of the plot. */
const SIDES = { least: 560, most: 1024 };
/** Along the longer side, if the problem has no grid. */
const USUAL_NODES = 160;
/** At the mean pitch, which leaves six nodes for waves four times as fast. */
const NODES_PER_WAVELENGTH = 24;
/** Along each side: the places whose traces give the pitch. */
const PROBES = 8;
/** In hundredths of a second. Browsers slow down a GIF whose frames are any shorter. */
const DELAYS = { least: 2, most: 20 };
const USUAL_DURATION = 800;
/** The colours end at a round number, which may be this many times the film's size. */
const CLIPPED = 1.2;

/** The problem's own grid, continued over a view that had to be widened, with nodes no closer than `finest`. */
function filmGrid(view: View, given: Grid | undefined, finest: number): Grid {
  const nodes = (axis: number): number => {
    const own = given ? (given.max[axis] - given.min[axis]) / (given.size[axis] - 1) : longerSide(view) / USUAL_NODES;
    return Math.max(STENCIL, Math.round((view.max[axis] - view.min[axis]) / Math.max(own, finest)) + 1);
  };
  return { min: view.min, max: view.max, size: [nodes(0), nodes(1)] };
}

/** As in a picture, every second pixel is enough, unless the waves are short. Anything finer than a pixel is lost. */
function finestSpacing({ speed, boundaries }: WaveModel, { pixel }: View, pitch: number): number {
  const speeds = boundaries.map(({ condition }) => (condition.type === "penetrable" ? condition.speed : speed));
  const wavelength = Math.min(speed, ...speeds) / pitch;
  return Math.max(pixel, Math.min(2 * pixel, wavelength / NODES_PER_WAVELENGTH));
}

export function frameDelay(count: number): number {
  return Math.max(DELAYS.least, Math.min(DELAYS.most, Math.round(USUAL_DURATION / count)));
}

export function planWaveFilm(
  model: WaveModel,
  places: PlacesModel,
  { frame, show, scenery }: Stage,
  format: FilmFormat,
): RecordingJob<WaveResult> {
  const times = model.times.toSorted().filter((time, at, all) => time !== all[at - 1]);
  const count = times.length;
  if (count < 2) throw invalidInput("--film", 'a film has a frame for each of the "times", so it needs two or more');
  if (count > MOST_FRAMES)
    throw tooLarge("--film", `${formatCount(count)} frames are over the limit of ${formatCount(MOST_FRAMES)}`);
  const given = places.grid?.size.every((nodes) => nodes > 1) ? places.grid : undefined;
  const view = createView(frame, Math.max(SIDES.least, Math.min(SIDES.most, largest(given?.size ?? []))));
  const delay = frameDelay(count);

  return async (result, options) => {
    options.onProgress?.({ fraction: 0, stage: "filming" });
    const glimpses = (await survey(result, view, options)).map((glimpse) => glimpse[show]);
    const size = typicalPeak(glimpses);
    const noise = errorOf(model, result) * Math.max(driveScale(model), size);
    const peak = Math.max(size, LEAST_SPAN * noise) || 1;
    const isClipped = size > noise && glimpses.some((sizes) => largest(sizes) > CLIPPED * peak);
    const caption = isClipped ? `${SHOWN[show]} (peaks clipped)` : SHOWN[show];
    const probes = { grid: { min: view.min, max: view.max, size: [PROBES, PROBES] as const } };
    const pitch = await pitchOf(result, { places: probes, show, noise }, options);
    const grid = filmGrid(view, given, finestSpacing(model, view, pitch));
    const clocks = clockLabels(times);
    const longest = clocks.reduce((best, clock) => (clock.length >= best.length ? clock : best));
    const { paint, ...page } = createPainter({ ...scenery, caption, view, noise }, size, longest);
    async function* frames(): AsyncGenerator<Uint8Array> {
      let at = 0;
      for await (const lattice of latticesOf(result, { grid, times, show, peak }, options)) {
        yield paint(lattice, clocks[at++]);
      }
    }
    return {
      caption: `${SHOWN[show]}, ${counted(count, "frame")} in ${formatNumber((count * delay) / 100, 3)} s`,
      chunks: WRITERS[format]({ ...page, count, delay, frames: frames() }),
    };
  };
}

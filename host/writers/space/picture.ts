/** The pictures and films of problems in space. */
import type { JobOptions } from "../../../engine/backend.ts";
import { invalidInput, tooLarge } from "../../../engine/errors.ts";
import { sum } from "../../../engine/numerics/arrays.ts";
import { formatCount } from "../../../engine/problem/wording.ts";
import type { Problem, Result } from "../../solver.ts";
import { buildScene } from "../../view/scene.ts";
import { buildSpaceFrames } from "../../view/space/frames.ts";
import { usualCamera } from "../../view/space/projection.ts";
import type { Scenery } from "../../view/space/types.ts";
import type { Frame, Frames } from "../../view/types.ts";
import { writeApng } from "../film/apng.ts";
import { writeGif } from "../film/gif.ts";
import { choosePalette } from "../film/palette.ts";
import type { Canvas } from "../picture/canvas.ts";
import type { PictureJob, RecordingJob } from "../presenter.ts";
import type { FilmFormat, PictureRequest } from "../request.ts";
import { counted } from "../summary.ts";
import { formatNumber } from "../text.ts";
import { frameDelay } from "../wave/film.ts";
import type { Stand } from "./page.ts";

/** In pixels. */
const SIZES = { picture: [860, 760], film: [580, 500] } as const;
/** Of a solve that is made for a picture alone. The eye tells no more from lit colours. */
const TOLERANCES = { least: 1e-3, most: 1e-2 };
/** Along each side of the bounds: the places at which such a solve must meet it. */
const WITNESSES = 5;
const MOST_FRAMES = 2000;
/** A film's palette is chosen from this many of its frames, in colours with these bits. */
const SURVEYED_FRAMES = 5;
const COLOUR_MASK = 0xf8;

async function sceneryOf(problem: Problem): Promise<Scenery> {
  return (await buildScene(problem)).scenery as Scenery;
}

function sample(
  problem: Problem,
  result: Result,
  scenery: Scenery,
  { show, slice, surface }: PictureRequest,
  { signal, onProgress }: JobOptions,
): Promise<Frames> {
  const report: JobOptions["onProgress"] = ({ fraction }) => onProgress?.({ fraction, stage: "drawing" });
  return buildSpaceFrames(problem, result, scenery, {
    show,
    slice: slice === "none" ? false : slice,
    surface,
    signal,
    onProgress: report,
  });
}

async function planPages(
  title: string,
  scenery: Scenery,
  request: PictureRequest,
  size: Stand["size"],
): Promise<(frame: Frame) => Canvas> {
  const { drawSpacePage } = await import("./page.ts");
  const camera = {
    ...usualCamera(typeof request.slice === "object" ? request.slice : scenery.slice),
    ...request.camera,
  };
  return (frame) => drawSpacePage({ title, scenery, camera, size }, frame);
}

/** From a rough solve of its own, of `problem`, which has just the time or wavenumber that is pictured. */
export function planSpacePicture(
  title: string,
  problem: Problem & { tolerance?: number },
  request: PictureRequest,
): PictureJob {
  return async (_result, solver, options) => {
    options.onProgress?.({ fraction: 0, stage: "drawing" });
    const scenery = await sceneryOf(problem);
    const grid = { ...scenery.bounds, size: [WITNESSES, WITNESSES, WITNESSES] as const };
    const tolerance = Math.max(TOLERANCES.least, Math.min(TOLERANCES.most, problem.tolerance ?? 0));
    const rough = { ...problem, points: undefined, grid, tolerance } as Problem;
    const { list, warnings } = await sample(
      rough,
      await solver.solve(rough, { signal: options.signal }),
      scenery,
      request,
      options,
    );
    const draw = await planPages(title, scenery, request, SIZES.picture);
    return { picture: { caption: list[0].caption, canvas: draw(list[0]) }, warnings };
  };
}

/** The one in which the surfaces are most stirred, or with no coloured surface, the slice. */
function liveliest(list: readonly Frame[]): Frame {
  const powerOf = (heights: Float32Array = new Float32Array()): number =>
    sum(Float64Array.from(heights, (own) => own ** 2 || 0));
  const onSurface = list.map(({ coat }) => powerOf(coat?.heights));
  const powers = onSurface.some(Boolean) ? onSurface : list.map(({ sheet }) => powerOf(sheet?.heights));
  return list[powers.reduce((best, power, at) => (power >= powers[best] ? at : best), 0)];
}

/** A wave is not solved again, since one time costs as much as all. */
export function planSpaceWavePicture(
  title: string,
  problem: Problem,
  request: PictureRequest,
  frame?: number,
): PictureJob {
  return async (result, _solver, options) => {
    const scenery = await sceneryOf(problem);
    const { list, warnings } = await sample(problem, result, scenery, request, options);
    const chosen = frame === undefined ? liveliest(list) : list[frame];
    const draw = await planPages(title, scenery, request, SIZES.picture);
    return { picture: { caption: chosen.caption, canvas: draw(chosen) }, warnings };
  };
}

export function planSpaceFilm(
  title: string,
  problem: Problem,
  times: Float64Array,
  request: PictureRequest,
  format: FilmFormat,
): RecordingJob {
  const order = [...times.keys()]
    .sort((a, b) => times[a] - times[b])
    .filter((own, at, all) => times[own] !== times[all[at - 1]]);
  const count = order.length;
  if (times.length > MOST_FRAMES)
    throw tooLarge(
      "--film",
      `${formatCount(times.length)} frames are over the limit of ${formatCount(MOST_FRAMES)} in space`,
    );
  if (count < 2) throw invalidInput("--film", 'a film has a frame for each of the "times", so it needs two or more');
  return async (result, options) => {
    const scenery = await sceneryOf(problem);
    const { list, warnings } = await sample(problem, result, scenery, request, options);
    warnings.forEach(options.onWarning);
    const draw = await planPages(title, scenery, request, SIZES.film);
    // Fewer colours make the search for the nearest quick, and white stays white.
    const coarse = ({ data }: Canvas): Uint8ClampedArray => data.map((own) => (own & COLOUR_MASK) | (own >> 5));
    const surveyed = Array.from({ length: SURVEYED_FRAMES }, (_, at) =>
      draw(list[order[Math.floor(((at + 0.5) * count) / SURVEYED_FRAMES)]]),
    );
    const { width, height } = surveyed[0];
    const all = new Uint8ClampedArray(3 * width * height * SURVEYED_FRAMES);
    for (const [at, page] of surveyed.entries()) all.set(coarse(page), at * page.data.length);
    const palette = choosePalette([], all);
    async function* frames(): AsyncGenerator<Uint8Array> {
      for (const [at, frame] of order.entries()) {
        options.onProgress?.({ fraction: at / count, stage: "filming" });
        const data = coarse(draw(list[frame]));
        yield new Uint8Array(width * height).map((_, pixel) =>
          palette.nearest(data[3 * pixel], data[3 * pixel + 1], data[3 * pixel + 2]),
        );
      }
    }
    const delay = frameDelay(count);
    return {
      caption: `${counted(count, "frame")} in ${formatNumber((count * delay) / 100, 3)} s`,
      chunks: (format === "gif" ? writeGif : writeApng)({
        width,
        height,
        palette: palette.colours,
        count,
        delay,
        frames: frames(),
      }),
    };
  };
}

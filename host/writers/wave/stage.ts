/** What a picture and a film of a wave have in common: the frame, the bodies, and a coarse look at the whole time. */
import type { JobOptions } from "../../../engine/backend.ts";
import { invalidInput } from "../../../engine/errors.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import type { PlacesModel } from "../../../engine/problem/model.ts";
import { evenlySpaced } from "../../../engine/problem/spacing.ts";
import type { Grid } from "../../../engine/problem/types.ts";
import type { WaveModel, WaveResult } from "../../../engine/wave/types.ts";
import { bodiesOf, WAVE_WORDS } from "../picture/bodies.ts";
import { longerSide, steadyFrame } from "../picture/frame.ts";
import type { Box, Picture } from "../picture/types.ts";
import { checkRequest, type PictureRequest } from "../request.ts";
import type { Setup } from "../summary.ts";

export const SHOWN = { field: "Total field", scattered: "Scattered field" };
export type Shown = keyof typeof SHOWN;

export interface Stage {
  readonly frame: Box;
  readonly show: Shown;
  readonly scenery: Omit<Picture, "caption" | "view" | "samples" | "noise">;
}

/** The sizes of each field's values at one time, ascending, over the places that have one. */
export type Glimpse = { readonly time: number } & Readonly<Record<Shown, Float64Array>>;

const SURVEY_NODES = 40;
const SURVEY_TIMES = 200;

export function chooseShown({ boundaries }: Pick<Setup, "boundaries">, request: PictureRequest): Shown {
  checkRequest(request, "wave", ["field", "scattered"], "time");
  if (request.show === "scattered" && boundaries.length === 0)
    throw invalidInput("--show", "nothing is scattered without a boundary");
  return (request.show ?? "field") as Shown;
}

export function setStage(title: string, model: WaveModel, places: PlacesModel, request: PictureRequest): Stage {
  const show = chooseShown(model, request);
  const { incident, initial } = model;
  const sources = incident && "source" in incident ? [incident.source] : [];
  const bodies = bodiesOf(model, WAVE_WORDS);
  const reach = model.speed * largest(model.times) + 4 * (initial?.width ?? 0);
  return {
    frame: steadyFrame(places, bodies, initial ? [initial.center] : sources, reach || 1),
    show,
    scenery: {
      title,
      quantity: "u",
      isLinear: true,
      isWave: true,
      isSigned: true,
      isBlankInside: show === "scattered",
      bodies,
      markers: sources.map((at) => ({ at, isNegative: false })),
    },
  };
}

function surveyGrid(box: Box): Grid {
  const nodes = (axis: number): number =>
    Math.max(8, Math.round((SURVEY_NODES * (box.max[axis] - box.min[axis])) / longerSide(box)));
  return { min: box.min, max: box.max, size: [nodes(0), nodes(1)] };
}

/** The fields on a coarse grid, at a spread of the problem's times in ascending order. */
export async function survey(result: WaveResult, box: Box, { signal }: JobOptions): Promise<Glimpse[]> {
  const all = result.times.data.toSorted();
  const length = Math.min(all.length, SURVEY_TIMES);
  const times = Array.from({ length }, (_, at) => all[Math.round(evenlySpaced(0, all.length - 1, length, at))]);
  const found = await result.evaluate({ grid: surveyGrid(box), times }, { signal });
  const count = found.field.shape[1];
  const sizes = (show: Shown, at: number): Float64Array =>
    found[show].data
      .subarray(at * count, (at + 1) * count)
      .filter(Number.isFinite)
      .map(Math.abs)
      .sort();
  return times.map((time, at) => ({ time, field: sizes("field", at), scattered: sizes("scattered", at) }));
}

/** The checks of the view's arguments. */
import { invalidInput } from "../../engine/errors.ts";
import { describe, isRecord } from "../../engine/problem/wording.ts";
import { BOOLEAN, JOB_RULES, oneOf, type Rules } from "../options.ts";
import { QUANTITIES, SURFACE_QUANTITIES } from "../writers/quantities.ts";
import type { Surface } from "./types.ts";

const FEWEST_NODES = 16;
const MOST_NODES = 1e6;

function isBox(box: unknown): boolean {
  if (!isRecord(box) || !Array.isArray(box.min) || !Array.isArray(box.max)) return false;
  const { min, max } = box;
  const isSpanned = (axis: number): boolean =>
    [min[axis], max[axis], max[axis] - min[axis]].every(Number.isFinite) && max[axis] > min[axis];
  return isSpanned(0) && isSpanned(1);
}

const box: Rules[string] = ["{ min: [x, y], max: [x, y] }, with max the greater", isBox];

export const SAMPLE_RULES: Rules = {
  ...JOB_RULES,
  box,
  nodes: [
    `a number from ${FEWEST_NODES} to ${MOST_NODES}`,
    (value) => typeof value === "number" && value >= FEWEST_NODES && value <= MOST_NODES,
  ],
  show: oneOf(...QUANTITIES),
  slice: [
    '{ axis: "x", "y" or "z", at: a number }, or false',
    (value) =>
      value === false ||
      (isRecord(value) && ["x", "y", "z"].includes(value.axis as string) && Number.isFinite(value.at)),
  ],
  surface: oneOf(...SURFACE_QUANTITIES),
};

export const STYLE_RULES: Rules = {
  frame: ["a whole number, 0 or more", (value) => Number.isInteger(value) && Number(value) >= 0],
  dark: BOOLEAN,
  lettering: BOOLEAN,
};

const frames: Rules[string] = ["what `sampleResult` gave", (value) => isRecord(value) && Array.isArray(value.list)];

function isCamera(camera: unknown): boolean {
  if (!isRecord(camera)) return false;
  const { azimuth = 0, elevation = 0, zoom = 1, shift = [0, 0], ...others } = camera;
  const numbers = Array.isArray(shift) && shift.length === 2 ? [azimuth, elevation, zoom, ...shift] : [Number.NaN];
  return Object.keys(others).length === 0 && numbers.every(Number.isFinite) && Number(zoom) > 0;
}

export const CAMERA_RULES: Rules = {
  camera: ["{ azimuth, elevation, zoom, shift: [x, y] }, each optional, with a positive zoom", isCamera],
};

export const DRAW_RULES: Rules = { ...STYLE_RULES, box, frames };
export const SPACE_DRAW_RULES: Rules = { ...STYLE_RULES, ...CAMERA_RULES, frames };

export function contextOf(canvas: Surface): CanvasRenderingContext2D {
  if (typeof canvas?.getContext !== "function")
    throw invalidInput("canvas", `must be a canvas, not ${describe(canvas)}`);
  const context = canvas.getContext("2d");
  if (!context) throw invalidInput("canvas", "it already has a context that is not 2d");
  return context as CanvasRenderingContext2D;
}

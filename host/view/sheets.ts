/** From a field's values on a lattice to places on a colour bar. */
import { tooLarge } from "../../engine/errors.ts";
import { largest } from "../../engine/numerics/arrays.ts";
import type { Grid } from "../../engine/problem/types.ts";
import { formatCount } from "../../engine/problem/wording.ts";
import { STENCIL } from "../writers/film/resampling.ts";
import { type ColourScale, SHADES } from "../writers/picture/colour-scale.ts";
import { planExtension } from "../writers/picture/extension.ts";
import { pictureTolerance } from "../writers/picture/solution.ts";
import type { Box } from "../writers/picture/types.ts";
import { typicalPeak } from "../writers/wave/steadiness.ts";
import { MOST_FRAMES, type Subject } from "./subject.ts";
import type { ColourBar, Sheet } from "./types.ts";

/** In all frames together. A longer film gets a coarser lattice. */
const MOST_NUMBERS = 6e6;
/** Of a film's frames and of each one's nodes, about this many choose its colours. */
const SURVEYED = { frames: 50, nodes: 2000 };
/** Far past the ends of the bar, a value would make the cubics ring round it. */
const OVERSHOOT = 0.5;
/** With fewer nodes to a wavelength, the lattice shows waves that are not there. */
const FEWEST_PER_WAVE = 2;

/** The cells are about square. */
export function gridFor({ labels }: Subject, { min, max }: Box, wanted: number): Grid {
  if (labels.length > MOST_FRAMES)
    throw tooLarge("result", `${formatCount(labels.length)} frames are over the limit of ${formatCount(MOST_FRAMES)}`);
  const nodes = Math.min(wanted, MOST_NUMBERS / labels.length);
  const ratio = (max[0] - min[0]) / (max[1] - min[1]);
  const along = (share: number): number =>
    Math.round(Math.max(STENCIL, Math.min(nodes / STENCIL, Math.sqrt(nodes * share))));
  return { min, max, size: [along(ratio), along(1 / ratio)] };
}

export function filmPeak(count: number, valuesAt: (frame: number) => Float64Array): number {
  const frames: Float64Array[] = [];
  for (let frame = count - 1; frame >= 0; frame -= Math.ceil(count / SURVEYED.frames)) {
    const values = valuesAt(frame);
    const sizes: number[] = [];
    for (let at = 0; at < values.length; at += Math.ceil(values.length / SURVEYED.nodes))
      if (Number.isFinite(values[at])) sizes.push(Math.abs(values[at]));
    frames.push(Float64Array.from(sizes).sort());
  }
  return typicalPeak(frames);
}

export function barOf(scale: ColourScale, noise: number, hasContours: boolean): ColourBar {
  const zero = scale.position(0);
  return {
    palette: Uint8Array.from(Array.from({ length: SHADES }, (_, shade) => scale.colourAt(shade / (SHADES - 1))).flat()),
    ticks: scale.ticks.map(({ value, label }) => ({ position: scale.position(value), label })),
    zero,
    levels: hasContours ? scale.levels.map((level) => scale.position(level) - zero) : [],
    noise: scale.position(noise) - zero,
    isDiverging: scale.isDiverging,
  };
}

/** In place. Interpolating these, not the values, keeps a steep field smooth under logarithmic colours. */
export function toHeights(values: Float64Array, { position }: ColourScale): void {
  const zero = position(0);
  for (let at = 0; at < values.length; at++)
    values[at] = Math.max(-OVERSHOOT, Math.min(1 + OVERSHOOT, position(values[at]))) - zero;
}

/** A solve does better than a loose tolerance, which would wash out the colours. */
export function errorShown({ tolerance }: Subject, errorEstimate: number): number {
  return Math.max(Math.min(tolerance, pictureTolerance(tolerance)), errorEstimate);
}

export function isAliased({ wavelength }: Subject, { min, max, size }: Grid, frame: number): boolean {
  const cell = largest(size.map((count, axis) => (max[axis] - min[axis]) / (count - 1)));
  return (wavelength?.(frame) ?? Infinity) < FEWEST_PER_WAVE * cell;
}

/** The function takes a frame's values, in rows from the top down, and overwrites them. */
export function planSheets(
  { quantity, isBlankInside = false, hasNodes }: Subject,
  { min, max, size: [columns, rows] }: Grid,
): (values: Float64Array, colours: { scale: ColourScale; bar: ColourBar }) => Sheet {
  let extension: { gaps: number; extend(values: Float64Array): void } | undefined;
  return (values, { scale, bar }) => {
    toHeights(values, scale);
    const gaps = values.filter(Number.isNaN).length;
    if (extension?.gaps !== gaps) extension = { gaps, extend: planExtension({ columns, rows, values }) };
    extension.extend(values);
    return {
      box: { min, max },
      columns,
      rows,
      heights: Float32Array.from(values),
      bar,
      quantity,
      isBlankInside,
      hasNodes,
    };
  };
}

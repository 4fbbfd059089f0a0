/** Chooses how values become colours and contour lines. */
import { interpolateOrRd, interpolatePuOr, interpolateRdBu, interpolateViridis } from "d3-scale-chromatic";
import { formatNumber } from "../text.ts";
import type { Colour } from "./canvas.ts";
import { linearTicks, multiplesWithin, roundStep, type Tick } from "./ticks.ts";
import type { Picture } from "./types.ts";

interface Spacing {
  /** From 0 at the foot of the colour bar to 1 at its head. */
  position(value: number): number;
  readonly ticks: readonly Tick[];
  /** The values of the contour lines, ascending. */
  readonly levels: readonly number[];
  /** What a reader must be told about the scale. */
  readonly remark?: string;
}

export interface ColourScale extends Spacing {
  colourAt(position: number): Colour;
  /** Whether zero is pale, so that lines need to be dark. */
  readonly isDiverging: boolean;
}

/** The colours span at least this many times the noise, which is then too faint to see. */
export const LEAST_SPAN = 100;
/** The logarithmic scale reaches down to this share of the peak, or to this many times the noise. */
const DEEPEST_SHARE = 1e-3;
const NOISE_CLEARANCE = 30;
/** A field is peaked if under a sixth of the region reaches a tenth of its greatest size. */
const PEAKED = { area: 1 / 6, height: 0.1 };
/** Odd, so that zero lies in the middle of a shade, and the sign of the error does not show. */
export const SHADES = 255;

function parseColour(css: string): Colour {
  const [red, green, blue] = css.startsWith("#")
    ? [1, 3, 5].map((at) => Number.parseInt(css.slice(at, at + 2), 16))
    : css.slice("rgb(".length, -1).split(",").map(Number);
  return [red, green, blue];
}

/** The ends move out to the next contour level, so that a range of almost 1 ends at 1. */
function linearSpacing(least: number, greatest: number): Spacing {
  const step = roundStep((greatest - least) / 22);
  const [low, high] = [step * Math.floor(least / step + 0.01), step * Math.ceil(greatest / step - 0.01)];
  return {
    position: (value) => (value - low) / (high - low),
    ticks: linearTicks(low, high, 8),
    levels: multiplesWithin(low, high, step),
  };
}

/** Logarithmic above `knee` and linear below it, so that zero and both signs have their place. */
function logarithmicSpacing(low: number, high: number, knee: number): Spacing {
  const warp = (value: number): number => Math.asinh(value / knee);
  const [foot, head] = [warp(low), warp(high)];
  const powers = multiplesWithin(Math.log10(knee), Math.log10(Math.max(high, -low)), 1).map((power) => 10 ** power);
  const ladder = (factors: number[]): number[] => {
    const sizes = powers.flatMap((power) => factors.map((factor) => factor * power));
    return [...sizes.map((size) => -size).reverse(), 0, ...sizes].filter((value) => value >= low && value <= high);
  };
  return {
    position: (value) => (warp(value) - foot) / (head - foot),
    ticks: ladder([1]).map((value) => ({ value, label: formatNumber(value) })),
    levels: ladder([1, 2, 5]),
    remark: "logarithmic colours",
  };
}

function isPeaked(values: Float64Array, peak: number): boolean {
  let [inside, tall] = [0, 0];
  for (const value of values) {
    if (!Number.isNaN(value)) inside++;
    if (Math.abs(value) > PEAKED.height * peak) tall++;
  }
  return tall < PEAKED.area * inside;
}

/** The range of a field of one sign starts at zero, unless that wastes most colours. A plateau goes in the middle. */
function sizeRange(smallest: number, greatest: number, noise: number): [low: number, high: number] {
  const span = LEAST_SPAN * noise;
  if (smallest <= greatest / 2 || greatest <= span) return [0, Math.max(greatest, span) || 1];
  return greatest - smallest > span ? [smallest, greatest] : [0, 2 * greatest];
}

/** A picture's second scale has other hues. */
export function chooseColourScale(
  { samples, noise, isLinear, isSigned }: Pick<Picture, "samples" | "noise" | "isLinear" | "isSigned">,
  isSecond = false,
): ColourScale {
  const { least, greatest, values } = samples;
  const peak = Math.max(greatest, -least);
  const isDiverging = isSigned || Math.min(greatest, -least) > 3 * noise;
  const isNegative = !isDiverging && -least > Math.max(greatest, 3 * noise);
  const [near, far] = sizeRange(isNegative ? -greatest : least, peak, noise);
  const [low, high] = isDiverging ? [-far, far] : isNegative ? [-far, -near] : [near, far];

  const knee = 10 ** Math.ceil(Math.log10(Math.max((DEEPEST_SHARE * peak) / 3, NOISE_CLEARANCE * noise)));
  const isLogarithmic = !isLinear && knee > 0 && peak > 20 * knee && isPeaked(values, peak);
  const spacing = isLogarithmic ? logarithmicSpacing(low, high, knee) : linearSpacing(low, high);
  // A line at the level of a plateau would trace nothing but the error.
  const levels = spacing.levels.filter(
    (level) => level > least + 3 * noise && level < greatest - 3 * noise && (level !== 0 || isDiverging),
  );

  const [signed, rising] = isSecond
    ? [(position: number) => interpolatePuOr(1 - position), interpolateOrRd]
    : [interpolateRdBu, interpolateViridis];
  const palette = Array.from({ length: SHADES }, (_, shade) => {
    const position = shade / (SHADES - 1);
    return parseColour(isDiverging ? signed(1 - position) : rising(isNegative ? 1 - position : position));
  });
  const colourAt = (position: number): Colour => palette[Math.round((SHADES - 1) * Math.max(0, Math.min(1, position)))];
  const isFlat = greatest - least <= 2 * noise && noise > 0;
  const remark = isFlat ? `${peak <= noise ? "zero" : "uniform"} to within ${formatNumber(noise, 1)}` : spacing.remark;
  return { ...spacing, levels, remark, colourAt, isDiverging };
}

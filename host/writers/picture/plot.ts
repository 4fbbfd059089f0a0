/** Draws what lies within a picture's frame: the field, its contour lines, the bodies and the sources. */
import { countUpTo } from "../../../engine/numerics/arrays.ts";
import type { Point } from "../../../engine/problem/types.ts";
import { Canvas, type Colour, circle, type Path, rectangle } from "./canvas.ts";
import type { ColourScale } from "./colour-scale.ts";
import { toPixels } from "./frame.ts";
import type { Body, Line, Look, Picture, Samples } from "./types.ts";

export const PAPER: Colour = [255, 255, 255];
export const INK: Colour = [28, 32, 40];
/** For a body whose condition changes along its boundary. */
const PATCHWORK: Colour = [244, 240, 230];
const BEYOND_WALL: Colour = [243, 244, 246];

/** The fills differ in lightness as well as hue, so that they can be told apart in grey. */
const LOOKS: Readonly<Record<Look, { fill: Colour; edge: Colour }>> = {
  dark: { fill: [18, 18, 26], edge: [255, 104, 84] },
  light: { fill: [226, 230, 236], edge: [142, 151, 166] },
  mixed: { fill: [104, 108, 120], edge: [255, 176, 59] },
  driven: { fill: [222, 214, 240], edge: [112, 82, 176] },
  fed: { fill: [196, 226, 200], edge: [40, 124, 72] },
  clear: { fill: BEYOND_WALL, edge: INK },
};

/** In pixels. */
const BODY_EDGE = 2;
const WALL_EDGE = 4;
const SCREEN_CORE = 2.5;
const SCREEN_EDGE = 5.5;
const CONTOUR_REACH = 1;
const LONELY_GAP = 300;

const CONTOUR_OPACITY = 0.3;

/** How much of a pixel the nearest contour line covers, from the field's slope there. */
function contourCoverage({ columns, values }: Samples, at: number, levels: readonly number[], noise: number): number {
  const value = values[at];
  const above = countUpTo(levels, value);
  const [lower, upper] = [levels[above - 1] ?? -Infinity, levels[above] ?? Infinity];
  const across = at % columns > 0 ? (values[at + 1] - values[at - 1]) / 2 : values[at + 1] - value;
  const down = at >= columns ? (values[at + columns] - values[at - columns]) / 2 : values[at + columns] - value;
  const slope = Math.hypot(across, down);
  const coverage = CONTOUR_REACH - Math.min(value - lower, upper - value) / slope;
  // Where the field is flat at zero, its sign is that of the error.
  if (!(coverage > 0) || Math.max(Math.abs(value), 4 * slope) < noise) return 0;
  // Lines that crowd together fade out, or they would merge into a fringe.
  const nearest = value - lower < upper - value ? above - 1 : above;
  const gap =
    Math.min(...[-1, 1].map((side) => Math.abs((levels[nearest + side] ?? Infinity) - levels[nearest]))) / slope;
  // The line of zeros fades too as it leaves the others, rather than ending abruptly on a plain.
  const remoteness = levels[nearest] === 0 ? gap / LONELY_GAP : 0;
  return coverage * Math.max(0, Math.min(1, (gap - 2) / 4, 2 - 2 * remoteness));
}

function drawField(canvas: Canvas, { samples, noise, isWave }: Picture, scale: ColourScale): void {
  for (let row = 0, pixel = 0; row < canvas.height; row++) {
    for (let column = 0; column < canvas.width; column++, pixel++) {
      const at = row * samples.columns + column;
      if (Number.isNaN(samples.values[at])) continue;
      const colour = scale.colourAt(scale.position(samples.values[at]));
      canvas.blend(pixel, colour, 1);
      const coverage = isWave ? 0 : contourCoverage(samples, at, scale.levels, noise);
      if (coverage > 0) canvas.blend(pixel, scale.isDiverging ? INK : PAPER, CONTOUR_OPACITY * coverage);
    }
  }
}

/** A screen is drawn as the thinnest of bodies, since a line of one colour would vanish against part of the field. */
function drawLines(canvas: Canvas, lines: readonly Line[], thickness: number): void {
  for (const look of new Set(lines.map((line) => line.look))) {
    const pathsOf = (isScreen: boolean): Path[] =>
      lines.filter((line) => line.look === look && line.isScreen === isScreen).map(({ points }) => points);
    canvas.stroke(pathsOf(false), thickness, LOOKS[look].edge);
    canvas.stroke(pathsOf(true), SCREEN_EDGE, LOOKS[look].edge);
    canvas.stroke(pathsOf(true), SCREEN_CORE, LOOKS[look].fill);
  }
}

function isPenetrable({ lines }: Body): boolean {
  return lines[0].look === "clear";
}

/** The body is in pixels. */
export function drawBody(canvas: Canvas, body: Body, isBlankInside = false): void {
  const { loops, lines, encloses } = body;
  const isUniform = lines.every(({ look }) => look === lines[0].look);
  if (encloses) canvas.fill([...loops, rectangle(0, 0, canvas.width, canvas.height)], BEYOND_WALL);
  else if (isBlankInside || !isPenetrable(body)) canvas.fill(loops, isUniform ? LOOKS[lines[0].look].fill : PATCHWORK);
  drawLines(canvas, lines, encloses || !isUniform ? WALL_EDGE : BODY_EDGE);
}

export function drawMarker(canvas: Canvas, [x, y]: Point, isNegative: boolean, radius = 6): void {
  const [disc, arm] = [circle([x, y], radius), radius / 2];
  const bars: Path[] = [
    [
      [x - arm, y],
      [x + arm, y],
    ],
    [
      [x, y - arm],
      [x, y + arm],
    ],
  ];
  canvas.fill([disc], PAPER);
  canvas.stroke([disc, ...bars.slice(0, isNegative ? 1 : 2)], radius / 4.5, INK);
}

export function drawPlot(picture: Picture, scale: ColourScale): Canvas {
  const { view, bodies, markers } = picture;
  const canvas = new Canvas(view.width, view.height, BEYOND_WALL);
  drawField(canvas, picture, scale);
  const inPixels = (path: Path): Path => path.map((point) => toPixels(view, point));
  // Penetrable bodies come first, since they may hold others.
  for (const { loops, lines, encloses } of bodies.toSorted(
    (a, b) => Number(isPenetrable(b)) - Number(isPenetrable(a)),
  )) {
    const placed = lines.map((line) => ({ ...line, points: inPixels(line.points) }));
    drawBody(canvas, { loops: loops.map(inPixels), lines: placed, encloses }, picture.isBlankInside);
  }
  // Many markers at full size would hide the field.
  const radius = markers.length > 40 ? 3 : undefined;
  for (const { at, isNegative } of markers) drawMarker(canvas, toPixels(view, at), isNegative, radius);
  return canvas;
}

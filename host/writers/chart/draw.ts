/** Draws a chart with its axes and legend, on a raster or a 2D canvas alike. All lengths are in pixels. */
import type { Point } from "../../../engine/problem/types.ts";
import { type Colour, circle, type Path, rectangle } from "../picture/canvas.ts";
import type { Tick } from "../picture/ticks.ts";
import type { Box } from "../picture/types.ts";
import { positionOn, ticksOf } from "./axis.ts";
import type { Chart, Trace } from "./types.ts";

export interface Plotter {
  readonly theme: { readonly paper: Colour; readonly ink: Colour; readonly accent: Colour };
  stroke(paths: readonly Path[], thickness: number, colour: Colour): void;
  fill(paths: readonly Path[], colour: Colour): void;
  /** From its left end, at half its height. */
  write(text: string, at: Point): void;
  widthOf(text: string): number;
}

/** The room that a line of text takes. */
const LEADING = 26;
const GAP = 8;
const SWATCH = 22;
/** The least from one tick to the next. */
const TICK_SPACING = { across: 60, up: 36 };
const LINE = 2;
const DOT_RADIUS = 3;

export function tint({ theme }: Plotter, colour: Colour, share: number): Colour {
  const [red, green, blue] = theme.paper.map((own, channel) => own + share * (colour[channel] - own));
  return [red, green, blue];
}

/** `plot.min` is the top left corner. */
function placer({ min, max }: Box): (point: Point) => Point {
  return ([x, y]) => [min[0] + x * (max[0] - min[0]), max[1] - y * (max[1] - min[1])];
}

function segment(from: Point, to: Point): Path {
  return [from, to];
}

function drawAreas(plotter: Plotter, traces: readonly Trace[], plot: Box): void {
  for (const { area = [] } of traces) {
    const loops = area.map((loop) => loop.map(placer(plot)));
    plotter.fill(loops, tint(plotter, plotter.theme.accent, 0.25));
  }
}

function drawLines(plotter: Plotter, traces: readonly Trace[], plot: Box): void {
  const [place, { accent }] = [placer(plot), plotter.theme];
  for (const { lines, dots } of traces) {
    const paths = lines.map((line) => line.map(place));
    plotter.stroke(paths, LINE, accent);
    for (const dot of dots) plotter.fill([circle(place(dot), DOT_RADIUS)], accent);
  }
}

export function drawTraces(plotter: Plotter, traces: readonly Trace[], plot: Box): void {
  drawAreas(plotter, traces, plot);
  drawLines(plotter, traces, plot);
}

/** From `right` leftwards, as far as there is room. */
function drawLegend(plotter: Plotter, traces: readonly Trace[], left: number, [right, middle]: Point): void {
  let end = right;
  for (const { label, lines, area } of traces.toReversed()) {
    const start = end - plotter.widthOf(label) - GAP - SWATCH;
    if (start < left) return;
    const outline = area ? rectangle(0, 0, 1, 1) : segment([0, 0.5], [1, 0.5]);
    const swatch: Trace =
      area || lines.length > 0
        ? { label, lines: [outline], dots: [], area: area && [outline] }
        : { label, lines, dots: [[0.8, 0.5]] };
    drawTraces(plotter, [swatch], { min: [start, middle - 6], max: [start + SWATCH, middle + 6] });
    plotter.write(label, [start + SWATCH + GAP, middle]);
    end = start - 2 * GAP;
  }
}

/** Fills `room`, whose `min` is its top left corner. The cursor marks one place on the chart. */
export function drawChart(plotter: Plotter, chart: Chart, room: Box, cursor?: Point): void {
  const { across, up, traces } = chart;
  const { ink, paper } = plotter.theme;
  const widest = (ticks: readonly Tick[]): number => Math.max(0, ...ticks.map(({ label }) => plotter.widthOf(label)));
  const crisp = (place: number): number => Math.floor(place) + 0.5;
  const [top, bottom] = [room.min[1] + LEADING, room.max[1] - 1.75 * LEADING].map(crisp);
  const upright = ticksOf(up, Math.max(4, (bottom - top) / TICK_SPACING.up));
  const labelWidth = widest(ticksOf(across, 10));
  const [left, right] = [room.min[0] + widest(upright) + GAP, room.max[0] - labelWidth / 2].map(crisp);
  if (right <= left || bottom <= top) return;
  const plot: Box = { min: [left, top], max: [right, bottom] };
  const place = placer(plot);
  const rule = (path: Path, value: number): void => plotter.stroke([path], 1, tint(plotter, ink, value ? 0.12 : 0.4));

  drawAreas(plotter, traces, plot);
  for (const { value, label } of upright) {
    const y = crisp(place([0, positionOn(up, value)])[1]);
    rule(segment([left, y], [right, y]), value);
    plotter.write(label, [left - GAP - plotter.widthOf(label), y]);
  }
  const spacing = Math.max(TICK_SPACING.across, labelWidth + 2 * GAP);
  for (const { value, label } of ticksOf(across, Math.max(2, (right - left) / spacing))) {
    const x = crisp(place([positionOn(across, value), 0])[0]);
    rule(segment([x, top], [x, bottom]), value);
    plotter.write(label, [x - plotter.widthOf(label) / 2, bottom + 0.6 * LEADING]);
  }
  plotter.stroke([rectangle(left, top, right - left, bottom - top)], 1, tint(plotter, ink, 0.6));
  plotter.write(across.label, [(left + right - plotter.widthOf(across.label)) / 2, bottom + 1.4 * LEADING]);
  plotter.write(up.label, [room.min[0], top - 0.7 * LEADING]);
  drawLegend(plotter, traces, room.min[0] + plotter.widthOf(up.label) + 2 * GAP, [right, top - 0.7 * LEADING]);
  drawLines(plotter, traces, plot);
  if (!cursor) return;
  plotter.stroke([segment(place([cursor[0], 0]), place([cursor[0], 1]))], 1, tint(plotter, ink, 0.6));
  if (!Number.isFinite(cursor[1])) return;
  const ring = [circle(place(cursor), 1.5 * DOT_RADIUS)];
  plotter.fill(ring, paper);
  plotter.stroke(ring, LINE, ink);
}

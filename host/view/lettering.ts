/** The caption, legend, axes and colour bar, which lie over the picture so that it can fill the canvas. */
import type { Point } from "../../engine/problem/types.ts";
import { circle } from "../writers/picture/canvas.ts";
import { toPixels } from "../writers/picture/frame.ts";
import { linearTicks } from "../writers/picture/ticks.ts";
import type { Line, View } from "../writers/picture/types.ts";
import { css, type Pen } from "./pen.ts";
import type { Frame, Scene, Sheet } from "./types.ts";

/** In CSS pixels. */
export const INSET = 8;
export const BAR_ROOM = 80;
const PADDING = 7;
const LEADING = 20;
const BAR = { width: 12, tallest: 240, share: 0.3 };
const TICK_SPACING = 90;

export type Entry = [label: string, draw: (centre: Point) => void];

function plate({ context, theme }: Pen, left: number, top: number, width: number, height: number): void {
  context.fillStyle = css(theme.paper, 0.88);
  context.beginPath();
  context.roundRect(left, top, width, height, 5);
  context.fill();
}

/** Gives its bottom left corner. */
export function drawColourBar(
  pen: Pen,
  view: Pick<View, "width" | "height">,
  { bar, quantity }: Pick<Sheet, "bar" | "quantity">,
  top: number,
): Point {
  const height = Math.round(Math.min(BAR.tallest, BAR.share * view.height));
  if (height < 2 * LEADING) return [view.width, top];
  const labels = Math.max(...bar.ticks.map(({ label }) => pen.widthOf(label)), 0);
  const width = Math.max(BAR.width + PADDING + labels, pen.widthOf(quantity)) + 2 * PADDING;
  const [left, head] = [view.width - INSET - width, top + LEADING + 10];
  plate(pen, left, top, width, height + LEADING + 22);
  pen.write(quantity, [left + PADDING, top + 12]);
  const gradient = pen.context.createLinearGradient(0, head + height, 0, head);
  for (let at = 0; at < bar.palette.length; at += 3)
    gradient.addColorStop(at / (bar.palette.length - 3), css(bar.palette.subarray(at)));
  pen.context.fillStyle = gradient;
  pen.context.fillRect(left + PADDING, head, BAR.width, height);
  let below = Infinity;
  for (const { position, label } of bar.ticks) {
    const [x, y] = [left + PADDING + BAR.width, head + height * (1 - position)];
    if (below - y < 13) continue;
    pen.context.fillStyle = css(pen.theme.ink);
    pen.context.fillRect(x, y - 0.5, 3, 1);
    pen.write(label, [x + PADDING, y]);
    below = y;
  }
  return [left, top + height + LEADING + 22];
}

export function markEntries(
  pen: Pen,
  markers: readonly Omit<Scene["markers"][number], "at">[],
  probes: number,
): Entry[] {
  const entries = new Map<string, Entry[1]>();
  for (const { isNegative, label = isNegative ? "negative source" : "source" } of markers)
    entries.set(label, (at) => pen.source(at, isNegative));
  if (probes > 0) entries.set("probe", (at) => pen.probe(at));
  return [...entries];
}

function legendOf(pen: Pen, { bodies, markers, probes }: Scene): Entry[] {
  const swatch = (line: Line, [x, y]: Point): void => {
    const points = line.isScreen ? [-4, 4].map((step): Point => [x + step, y - step]) : circle([x, y], 5.5);
    pen.body({ loops: line.isScreen ? [] : [points], lines: [{ ...line, points }], encloses: false }, [], false, false);
  };
  const entries = new Map<string, Entry[1]>();
  for (const line of bodies.flatMap(({ lines }) => lines)) entries.set(line.label, (at) => swatch(line, at));
  return [...entries, ...markEntries(pen, markers, probes.length)];
}

/** It keeps to the left of `edge`. Gives its bottom edge. */
export function drawHeading(pen: Pen, edge: number, caption: string | undefined, legend: readonly Entry[]): number {
  const room = edge - 2 * INSET - 2 * PADDING;
  let [x, row, widest] = [0, caption ? 1 : 0, caption ? Math.min(room, pen.widthOf(caption)) : 0];
  const places = legend.map(([label]): Point => {
    const width = 18 + pen.widthOf(label);
    if (x > 0 && x + width > room) [x, row] = [0, row + 1];
    widest = Math.max(widest, x + width);
    x += width + 12;
    return [INSET + PADDING + x - width - 12, INSET + 12 + row * LEADING];
  });
  const rows = legend.length > 0 ? row + 1 : row;
  if (rows === 0) return INSET;
  plate(pen, INSET, INSET, widest + 2 * PADDING, rows * LEADING + 4);
  if (caption) pen.write(caption, [INSET + PADDING, INSET + 12], room);
  for (const [at, [label, draw]] of legend.entries()) {
    draw([places[at][0] + 6, places[at][1]]);
    pen.write(label, [places[at][0] + 18, places[at][1]]);
  }
  return INSET + rows * LEADING + 4;
}

/** Labels along the bottom and, below `top`, the left. */
function drawAxes(pen: Pen, view: View, top: number): void {
  const { min, max, width, height } = view;
  const tag = (label: string, left: number, middle: number): void => {
    plate(pen, left - 3, middle - 8, pen.widthOf(label) + 6, 16);
    pen.write(label, [left, middle + 0.5]);
  };
  const room = TICK_SPACING + pen.widthOf(linearTicks(min[0], max[0], 10)[0].label);
  for (const { value, label } of linearTicks(min[0], max[0], Math.max(3, width / room))) {
    const [[x], half] = [toPixels(view, [value, 0]), pen.widthOf(label) / 2];
    if (x < half + 6 || x > width - half - 6) continue;
    plate(pen, x - 1, height - 6, 2, 6);
    tag(label, x - half, height - 14);
  }
  for (const { value, label } of linearTicks(min[1], max[1], Math.max(3, height / TICK_SPACING))) {
    const [, y] = toPixels(view, [0, value]);
    if (y < top + 12 || y > height - 32) continue;
    plate(pen, 0, y - 1, 6, 2);
    tag(label, 9, y);
  }
}

export function drawLettering(pen: Pen, view: View, scene: Scene, frame?: Frame): void {
  const edge = frame?.sheet ? drawColourBar(pen, view, frame.sheet, INSET)[0] : view.width;
  drawAxes(pen, view, drawHeading(pen, edge, frame?.caption, legendOf(pen, scene)));
}

/** Lays out a picture: the plot with its heading, axes, colour bar and legend. All lengths are in pixels. */
import { encode } from "fast-png";
import type { Point } from "../../../engine/problem/types.ts";
import { barOf } from "../../view/sheets.ts";
import type { Paint } from "../../view/space/types.ts";
import { drawChart, type Plotter } from "../chart/draw.ts";
import type { Chart } from "../chart/types.ts";
import { Canvas, type Colour, circle, type Path, rectangle } from "./canvas.ts";
import { type ColourScale, chooseColourScale, SHADES } from "./colour-scale.ts";
import { toPixels } from "./frame.ts";
import { drawText, type TextStyle, textWidth, wrapText } from "./lettering.ts";
import { ACCENT, INK, PAPER } from "./looks.ts";
import { drawBody, drawMarker, drawPlot } from "./plot.ts";
import { drawSketchPlot, drawWithPen } from "./sketch.ts";
import { linearTicks, type Tick } from "./ticks.ts";
import { drawTile } from "./tiles.ts";
import type { ContactSheet, Drawing, Line, Picture, Sketch, View } from "./types.ts";

const GREY: Colour = [78, 86, 100];
const TITLE: TextStyle = { size: 19, weight: 2.3, colour: INK };
export const CAPTION: TextStyle = { size: 14, weight: 1.5, colour: GREY };
const LABEL: TextStyle = { size: 12, weight: 1.35, colour: GREY };

export const MARGIN = 28;
const TITLE_LEADING = 31;
/** Of the caption's baseline, above the plot. */
export const CAPTION_RISE = 18.5;
const TICK_LENGTH = 5;
const LABEL_OFFSET = 11;
const BAR_GAP = 26;
const BAR_WIDTH = 20;
const FOOT_HEIGHT = 88;
const LEGEND_LEADING = 26;
const LEAST_SHEET_WIDTH = 600;
const CHART = { width: 1000, height: 560 };

export type LegendSymbol = (canvas: Canvas, centre: Point) => void;

interface LegendEntry {
  readonly label: string;
  readonly offset: Point;
  readonly drawSymbol: LegendSymbol;
}

function widestLabel(ticks: readonly Pick<Tick, "label">[]): number {
  return Math.ceil(Math.max(0, ...ticks.map(({ label }) => textWidth(label, LABEL))));
}

/** A tick on an upright edge. `side` is 1 for the right and −1 for the left. */
function drawSideTick(canvas: Canvas, [x, y]: Point, side: number, label: string): void {
  const level = Math.floor(y) + 0.5;
  canvas.stroke(
    [
      [
        [x, level],
        [x + side * TICK_LENGTH, level],
      ],
    ],
    1,
    GREY,
  );
  drawText(canvas, label, [x + side * LABEL_OFFSET, level + LABEL.size / 2], LABEL, side < 0 ? 1 : 0);
}

function drawBorder(canvas: Canvas, [left, top]: Point, width: number, height: number): void {
  canvas.stroke([rectangle(left - 0.5, top - 0.5, width + 1, height + 1)], 1, GREY);
}

function drawAxes(canvas: Canvas, view: View, [left, top]: Point, upright: readonly Tick[]): void {
  drawBorder(canvas, [left, top], view.width, view.height);
  for (const { value, label } of upright) {
    drawSideTick(canvas, [left - 1, top + toPixels(view, [0, value])[1]], -1, label);
  }
  const usual = linearTicks(view.min[0], view.max[0], view.width / 80);
  const room = Math.max(80, widestLabel(usual) + 30);
  const bottom = top + view.height + 1;
  for (const { value, label } of linearTicks(view.min[0], view.max[0], view.width / room)) {
    const x = Math.floor(left + toPixels(view, [value, 0])[0]) + 0.5;
    canvas.stroke(
      [
        [
          [x, bottom],
          [x, bottom + TICK_LENGTH],
        ],
      ],
      1,
      GREY,
    );
    drawText(canvas, label, [x, bottom + LABEL_OFFSET + LABEL.size + 0.5], LABEL, 0.5);
  }
}

export function barRoom({ bar, quantity }: Paint): number {
  return Math.max(BAR_WIDTH + LABEL_OFFSET + widestLabel(bar.ticks), textWidth(quantity, LABEL));
}

export function drawColourBar(canvas: Canvas, { bar, quantity }: Paint, [left, top]: Point, height: number): void {
  for (let row = 0; row < height; row++) {
    const shade = 3 * Math.round((SHADES - 1) * (1 - (row + 0.5) / height));
    const [red, green, blue] = bar.palette.subarray(shade, shade + 3);
    canvas.fill([rectangle(left, top + row, BAR_WIDTH, 1)], [red, green, blue]);
  }
  drawBorder(canvas, [left, top], BAR_WIDTH, height);
  for (const { position, label } of bar.ticks) {
    drawSideTick(canvas, [left + BAR_WIDTH + 1, top + height * (1 - position)], 1, label);
  }
  drawText(canvas, quantity, [left, top - CAPTION_RISE], LABEL);
}

function drawSwatch(canvas: Canvas, line: Line, [x, y]: Point): void {
  const points: readonly Point[] = line.isScreen
    ? [
        [x - 6, y + 6],
        [x + 6, y - 6],
      ]
    : circle([x, y], 8);
  drawBody(canvas, { loops: line.isScreen ? [] : [points], lines: [{ ...line, points }], encloses: false });
}

function layOutLegend(picture: Picture | Sketch, width: number): LegendEntry[] {
  const entries = new Map<string, LegendSymbol>();
  for (const { label, loops, ...pen } of "layers" in picture ? picture.layers : []) {
    const swatch = ([x, y]: Point): Path =>
      loops[0].length === 1 ? [[x, y]] : pen.isOpen ? [-9, 9].map((step) => [x + step, y]) : circle([x, y], 8);
    if (label) entries.set(label, (canvas, centre) => drawWithPen(canvas, pen, [swatch(centre)]));
  }
  for (const line of "bodies" in picture ? picture.bodies.flatMap(({ lines }) => lines) : []) {
    entries.set(line.isScreen ? `screen (${line.label})` : line.label, (canvas, centre) =>
      drawSwatch(canvas, line, centre),
    );
  }
  return flowLegend(entries, picture.markers, width);
}

/** Each entry has an offset from the first, and a new row starts where `width` would be passed. The sources come last. */
export function flowLegend(
  symbols: ReadonlyMap<string, LegendSymbol>,
  markers: readonly { readonly isNegative: boolean }[],
  width: number,
): LegendEntry[] {
  const entries = new Map(symbols);
  for (const { isNegative } of markers) {
    entries.set(isNegative ? "negative source" : "source", (canvas, centre) => drawMarker(canvas, centre, isNegative));
  }
  let [pen, row] = [0, 0];
  return Array.from(entries, ([label, drawSymbol]) => {
    const room = textWidth(label, LABEL) + 50;
    if (pen + room > width) [pen, row] = [0, row + 1];
    pen += room;
    return { label, drawSymbol, offset: [pen - room, LEGEND_LEADING * row] };
  });
}

export function drawLegend(canvas: Canvas, legend: readonly LegendEntry[], [left, middle]: Point): void {
  for (const { label, drawSymbol, offset } of legend) {
    const [x, y] = [left + offset[0], middle + offset[1]];
    drawSymbol(canvas, [x + 9, y]);
    drawText(canvas, label, [x + 26, y + LABEL.size / 2], LABEL);
  }
}

/** `left` and `top` are the plot's. */
interface Page {
  readonly canvas: Canvas;
  readonly left: number;
  readonly top: number;
}

/** A page with its title and caption, and `height` more below them. */
export function startPage(title: string, caption: string, left: number, width: number, height: number): Page {
  const titleLines = wrapText(title, TITLE, width - left - MARGIN, 2);
  const top = MARGIN + TITLE_LEADING * titleLines.length + 36;
  const canvas = new Canvas(width, top + height, PAPER);
  for (const [index, line] of titleLines.entries()) {
    drawText(canvas, line, [left, MARGIN + TITLE.size + TITLE_LEADING * index], TITLE);
  }
  drawText(canvas, caption, [left, top - CAPTION_RISE], CAPTION);
  return { canvas, left, top };
}

/** The plot with all but its colour bar, for which `room` is kept on the right. */
function drawPage(picture: Picture | Sketch, caption: string, plot: Canvas, room: number): Page {
  const { view } = picture;
  const upright = linearTicks(view.min[1], view.max[1], Math.max(5, view.height / 80));
  const left = MARGIN + widestLabel(upright) + LABEL_OFFSET;
  const width = Math.ceil(left + view.width + BAR_GAP + room + MARGIN);
  const legend = layOutLegend(picture, width - left);
  const height = view.height + FOOT_HEIGHT + (legend.at(-1)?.offset[1] ?? 0);
  const { canvas, top } = startPage(picture.title, caption, left, width, height);
  canvas.paste(plot, left, top);
  drawAxes(canvas, view, [left, top], upright);
  drawLegend(canvas, legend, [left, top + view.height + 56.5]);
  return { canvas, left, top };
}

export function drawPicture(picture: Picture): Page & { scale: ColourScale } {
  const { view, quantity } = picture;
  const scale = chooseColourScale(picture);
  const paint = { bar: barOf(scale, picture.noise, false), quantity };
  const caption = scale.remark ? `${picture.caption} (${scale.remark})` : picture.caption;
  const page = drawPage(picture, caption, drawPlot(picture, scale), barRoom(paint));
  drawColourBar(page.canvas, paint, [page.left + view.width + BAR_GAP, page.top], view.height);
  return { ...page, scale };
}

export function plotterOn(canvas: Canvas): Plotter {
  return {
    theme: { paper: PAPER, ink: INK, accent: ACCENT },
    stroke: (paths, thickness, colour) => canvas.stroke(paths, thickness, colour),
    fill: (paths, colour) => canvas.fill(paths, colour),
    write: (text, [x, y]) => drawText(canvas, text, [x, y + LABEL.size / 2], LABEL),
    widthOf: (text) => textWidth(text, LABEL),
  };
}

function drawChartPage(title: string, chart: Chart): Page {
  const page = startPage(title, chart.caption, MARGIN, CHART.width, CHART.height + MARGIN);
  const { canvas, left, top } = page;
  drawChart(plotterOn(canvas), chart, { min: [left, top], max: [CHART.width - MARGIN, top + CHART.height] });
  return page;
}

function drawContactSheet(sheet: ContactSheet): Page {
  const { view, columns, tiles } = sheet;
  const [across, down] = [
    Math.max(view.width, ...tiles.map(({ label }) => Math.ceil(textWidth(label, LABEL)) + 8)),
    view.height + LEGEND_LEADING + 6,
  ];
  const width = Math.max(LEAST_SHEET_WIDTH, columns * across) + 2 * MARGIN;
  const page = startPage(sheet.title, sheet.caption, MARGIN, width, Math.ceil(tiles.length / columns) * down + MARGIN);
  tiles.forEach((tile, at) => {
    const [middle, top] = [page.left + ((at % columns) + 0.5) * across, page.top + Math.floor(at / columns) * down];
    page.canvas.paste(drawTile(sheet, tile), Math.round(middle - view.width / 2), top);
    drawText(page.canvas, tile.label, [middle, top + view.height + LABEL.size + 3.5], LABEL, 0.5);
  });
  return page;
}

function draw(drawing: Drawing): Pick<Page, "canvas"> {
  if ("canvas" in drawing) return drawing;
  if ("tiles" in drawing) return drawContactSheet(drawing);
  if ("traces" in drawing) return drawChartPage(drawing.title, drawing);
  return "layers" in drawing ? drawPage(drawing, drawing.caption, drawSketchPlot(drawing), 0) : drawPicture(drawing);
}

export function writePng(drawing: Drawing): Uint8Array {
  const { width, height, data } = draw(drawing).canvas;
  return encode({ width, height, data, channels: 3 }, { zlib: { level: 6 } });
}

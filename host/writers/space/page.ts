/** Lays out a picture of space: the rendering, with its heading, colour bars and legend. All lengths are in pixels. */
import type { Point } from "../../../engine/problem/types.ts";
import { MANY_MARKS } from "../../view/draw.ts";
import { drawCage, keyOf, visibleMarks } from "../../view/space/cage.ts";
import { createProjection, refine } from "../../view/space/projection.ts";
import { Raster } from "../../view/space/raster.ts";
import { plainColour, render } from "../../view/space/render.ts";
import type { Camera, Scenery } from "../../view/space/types.ts";
import type { Frame } from "../../view/types.ts";
import { Canvas, circle } from "../picture/canvas.ts";
import { PAPER } from "../picture/looks.ts";
import { drawMarker } from "../picture/plot.ts";
import {
  barRoom,
  drawColourBar,
  drawLegend,
  flowLegend,
  type LegendSymbol,
  MARGIN,
  plotterOn,
  startPage,
} from "../picture/png.ts";

export interface Stand {
  readonly title: string;
  readonly scenery: Scenery;
  readonly camera: Required<Camera>;
  /** Of the part that shows space. */
  readonly size: Point;
}

/** Each pixel is the mean of this many by this many. */
const FINENESS = 2;
/** Round the bounds, for the labels of the axes. */
const LABEL_ROOM = { left: 64, right: 24, foot: 44 };
const BAR_GAP = 60;
const TALLEST_BAR = 420;
const LEGEND_HEIGHT = 30;

function overlay(canvas: Canvas, { width, words }: Raster): void {
  const bytes = new Uint8Array(words.buffer);
  const sums = new Float64Array(4);
  for (let pixel = 0; pixel < canvas.width * canvas.height; pixel++) {
    const first = FINENESS * (Math.floor(pixel / canvas.width) * width + (pixel % canvas.width));
    sums.fill(0);
    for (let row = 0; row < FINENESS; row++) {
      for (let at = 0; at < 4 * FINENESS; at++) sums[at % 4] += bytes[4 * (first + row * width) + at];
    }
    const covered = sums[3] / 255;
    if (covered > 0)
      canvas.blend(pixel, [sums[0] / covered, sums[1] / covered, sums[2] / covered], covered / FINENESS ** 2);
  }
}

function drawPlot({ scenery, camera, size: [width, height] }: Stand, frame: Frame): Canvas {
  const canvas = new Canvas(width, height, PAPER);
  const room = { min: [LABEL_ROOM.left, 2], max: [width - LABEL_ROOM.right, height - LABEL_ROOM.foot] } as const;
  const projection = createProjection(scenery.bounds, room, camera);
  const raster = new Raster(FINENESS * width, FINENESS * height);
  render(raster, refine(projection, FINENESS), scenery, frame, 1.3 * FINENESS);
  drawCage(plotterOn(canvas), projection, scenery.bounds);
  overlay(canvas, raster);
  for (const { at, isNegative } of visibleMarks(scenery, projection, raster, FINENESS).sources)
    drawMarker(canvas, at, isNegative, scenery.sources.length > MANY_MARKS ? 3 : undefined);
  return canvas;
}

export function drawSpacePage(stand: Stand, frame: Frame): Canvas {
  const { title, scenery, size } = stand;
  const { paints, plain } = keyOf(scenery, frame);
  const width = Math.ceil(2 * MARGIN + size[0] + Math.max(0, ...paints.map(barRoom)));
  const symbols = new Map<string, LegendSymbol>(
    plain.map((body) => [body.label, (canvas, at) => canvas.fill([circle(at, 8)], plainColour(body))]),
  );
  const legend = flowLegend(symbols, scenery.sources, width - MARGIN);
  const foot = legend.length > 0 ? LEGEND_HEIGHT + legend[legend.length - 1].offset[1] : 0;
  const { canvas, left, top } = startPage(title, frame.caption, MARGIN, width, size[1] + foot + MARGIN / 2);
  canvas.paste(drawPlot(stand, frame), left, top);
  const step = Math.floor(Math.min(TALLEST_BAR + BAR_GAP, (size[1] - LABEL_ROOM.foot) / paints.length));
  for (const [at, paint] of paints.entries())
    drawColourBar(canvas, paint, [left + size[0], top + at * step + BAR_GAP - 10], step - BAR_GAP);
  drawLegend(canvas, legend, [left, top + size[1] + LEGEND_HEIGHT / 3 + 0.5]);
  return canvas;
}

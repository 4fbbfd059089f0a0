/** Draws a scene, and one frame of its result. */
import { invalidInput } from "../../engine/errors.ts";
import type { Point } from "../../engine/problem/types.ts";
import { describe } from "../../engine/problem/wording.ts";
import { checkOptions } from "../options.ts";
import { type Path, rectangle } from "../writers/picture/canvas.ts";
import { toPixels } from "../writers/picture/frame.ts";
import { INK, inDrawingOrder, WARM } from "../writers/picture/looks.ts";
import { nodalSegments } from "../writers/picture/nodal.ts";
import type { Box, View } from "../writers/picture/types.ts";
import { drawChartFrame } from "./chart.ts";
import { drawLettering } from "./lettering.ts";
import { paintSheet } from "./paint.ts";
import { DARK, LIGHT, Pen } from "./pen.ts";
import { contextOf, DRAW_RULES } from "./rules.ts";
import type { DrawOptions, Frame, Frames, Scene, Surface } from "./types.ts";

/** Many marks at full size would hide the field. */
export const MANY_MARKS = 40;
const FONT = "12px system-ui, sans-serif";

/** The box in the middle of a view of this size. Neighbouring pixels get different coordinates, however small the box. */
export function fitView({ min, max }: Box, width: number, height: number): View {
  const finest = 4 * Number.EPSILON * Math.max(...min.map(Math.abs), ...max.map(Math.abs));
  const pixel = Math.max((max[0] - min[0]) / width, (max[1] - min[1]) / height, finest);
  const corner = (side: number): Point => [
    (min[0] + max[0] + side * width * pixel) / 2,
    (min[1] + max[1] + side * height * pixel) / 2,
  ];
  return { min: corner(-1), max: corner(1), width, height, pixel };
}

/** @internal */
export function frameOf(frames?: Frames, index?: number): Frame | undefined {
  const frame = (index === undefined && frames?.whole) || frames?.list.at(index ?? -1);
  if (frames && !frame) throw invalidInput("options.frame", `must be below ${frames.list.length}, not ${index}`);
  return frame;
}

function drawContents(pen: Pen, view: View, { bodies, markers, probes }: Scene, frame?: Frame): void {
  const { sheet, loops = [], net } = frame ?? {};
  const whole = rectangle(-1, -1, view.width + 2, view.height + 2);
  const place = (path: Path): Path => path.map((point) => toPixels(view, point));
  pen.fill([whole], net ? pen.theme.paper : pen.theme.ground);
  net?.forEach((lines, family) => {
    pen.stroke(lines.filter(({ length }) => length > 0).map(place), 1.25, family === 0 ? pen.theme.accent : WARM);
  });
  if (sheet) {
    const [[left, bottom], [right, top]] = place([sheet.box.min, sheet.box.max]);
    pen.context.drawImage(paintSheet(pen.context, sheet), left, top, right - left, bottom - top);
    const { columns, rows, heights, bar } = sheet;
    const onCanvas = ([column, row]: Point): Point => [
      left + ((right - left) * column) / (columns - 1),
      top + ((bottom - top) * row) / (rows - 1),
    ];
    if (sheet.hasNodes)
      pen.stroke(
        nodalSegments(columns, heights, bar.noise).map((segment) => segment.map(onCanvas)),
        1.5,
        INK,
      );
  }
  for (const [at, loop] of loops.entries()) {
    const [path, isLast] = [place([...loop, loop[0]]), at === loops.length - 1];
    if (isLast) pen.fill([path], pen.theme.accent, 0.2);
    pen.stroke([path], isLast ? 3 : 1, isLast ? pen.theme.accent : pen.theme.ink, isLast ? 1 : 0.25);
  }
  for (const { loops, lines, encloses } of inDrawingOrder(bodies)) {
    const placed = lines.map((line) => ({ ...line, points: place(line.points) }));
    pen.body({ loops: loops.map(place), lines: placed, encloses }, whole, !!sheet?.isBlankInside, !!sheet);
  }
  for (const at of place(probes)) pen.probe(at, probes.length > MANY_MARKS ? 3 : undefined);
  for (const { at, isNegative } of markers)
    pen.source(toPixels(view, at), isNegative, markers.length > MANY_MARKS ? 3 : undefined);
}

/** @internal `draw` gets the canvas's size in CSS pixels, and works in those. */
export function drawWith(
  context: CanvasRenderingContext2D,
  canvas: Surface,
  isDark: boolean | undefined,
  draw: (pen: Pen, width: number, height: number) => void,
): void {
  if (canvas.width === 0 || canvas.height === 0) return;
  const ratio = canvas.width / (canvas.clientWidth || canvas.width);
  context.save();
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.lineCap = context.lineJoin = "round";
  Object.assign(context, { font: FONT, textBaseline: "middle", textAlign: "left" });
  draw(new Pen(context, isDark ? DARK : LIGHT), canvas.width / ratio, canvas.height / ratio);
  context.restore();
}

/** Covers the whole canvas. Lines and letters keep their size in CSS pixels, however many pixels the canvas has. */
export function drawScene(canvas: Surface, scene: Scene, options: DrawOptions = {}): void {
  const context = contextOf(canvas);
  if (!Array.isArray(scene?.bodies))
    throw invalidInput("scene", `must be what \`outlineProblem\` gave, not ${describe(scene)}`);
  if (scene.space) throw invalidInput("scene", "this problem lies in space; draw it with `drawSpace`");
  checkOptions(options, DRAW_RULES);
  const frame = frameOf(options.frames, options.frame);
  drawWith(context, canvas, options.dark, (pen, width, height) => {
    const view = fitView(options.box ?? scene.box, width, height);
    if (scene.isChart) return drawChartFrame(pen, width, height, frame, options.lettering);
    drawContents(pen, view, scene, frame);
    if (options.lettering !== false) drawLettering(pen, view, scene, frame);
  });
}

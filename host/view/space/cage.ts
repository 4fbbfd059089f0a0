/** What gives a picture of space its scale: the far sides of the bounds, ruled, with labels along three edges. */
import type { Point, SpacePoint } from "../../../engine/problem/types.ts";
import { type Plotter, tint } from "../../writers/chart/draw.ts";
import { linearTicks, type Tick } from "../../writers/picture/ticks.ts";
import { AXES } from "../../writers/text.ts";
import type { Frame } from "../types.ts";
import { type Projection, project } from "./projection.ts";
import type { Raster } from "./raster.ts";
import type { Bounds, Paint, Scenery, SolidBody } from "./types.ts";

/** In pixels. */
const TICK_SPACING = 48;
const LABEL_GAP = 7;
const HALF_LINE = 7;

/** The coordinates are along `axis` and the two that follow it in turn. */
type Placer = (axis: number, ...coordinates: number[]) => Point;

function labelAxis(plotter: Plotter, { min, max }: Bounds, place: Placer, axis: number, ticks: readonly Tick[]): void {
  const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
  const middle = (own: number): number => min[own] / 2 + max[own] / 2;
  const [from, to] = [min, max].map((end) => place(axis, end[axis], min[next], min[last]));
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  if (length < TICK_SPACING) return;
  // Of the four edges, the one that lies furthest out: below the picture, or to its left if the edge is upright.
  const normal = [(from[1] - to[1]) / length, (to[0] - from[0]) / length];
  const [outX, outY] = normal.map((own) => own * Math.sign(Math.abs(normal[1]) > 1e-6 ? normal[1] : -normal[0]));
  const edges = [min, max].flatMap((one) => [min, max].map((other) => [one[next], other[last]]));
  const reach = (edge: number[]): number => {
    const [x, y] = place(axis, middle(axis), ...edge);
    return x * outX + y * outY;
  };
  const edge = edges.reduce((best, own) => (reach(own) > reach(best) ? own : best));
  const depthOf = (text: string): number => (Math.abs(outX) * plotter.widthOf(text)) / 2 + Math.abs(outY) * HALF_LINE;
  const write = (text: string, value: number, gap: number): void => {
    const [[x, y], distance] = [place(axis, value, ...edge), gap + depthOf(text)];
    plotter.write(text, [x + distance * outX - plotter.widthOf(text) / 2, y + distance * outY]);
  };
  // A label at a corner would meet the next axis's.
  const clear = ticks.filter(
    ({ value }) => Math.min(value - min[axis], max[axis] - value) * length > HALF_LINE * (max[axis] - min[axis]),
  );
  for (const { value, label } of clear) write(label, value, LABEL_GAP);
  write(AXES[axis], middle(axis), 2 * LABEL_GAP + 2 * Math.max(0, ...clear.map(({ label }) => depthOf(label))));
}

/** It goes under the rendering. */
export function drawCage(plotter: Plotter, projection: Projection, bounds: Bounds): void {
  const { min, max } = bounds;
  const place: Placer = (axis, ...coordinates) => {
    const [x, y, z] = [0, 1, 2].map((own) => coordinates[(own - axis + 3) % 3]);
    const [across, down] = project(projection, [x, y, z]);
    return [across, down];
  };
  const ticks = [0, 1, 2].map((axis) => {
    const length = projection.scale * (max[axis] - min[axis]) * Math.sqrt(1 - projection.towardsEye[axis] ** 2);
    const widest = Math.max(0, ...linearTicks(min[axis], max[axis], 6).map(({ label }) => plotter.widthOf(label)));
    return linearTicks(
      min[axis],
      max[axis],
      Math.max(2, Math.min(12, length / Math.max(TICK_SPACING, widest + 12))) || 2,
    );
  });
  const grey = (share: number) => tint(plotter, plotter.theme.ink, share);
  for (const axis of [0, 1, 2]) {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    const far = (projection.towardsEye[axis] > 0 ? min : max)[axis];
    const side = [
      [min, min],
      [max, min],
      [max, max],
      [min, max],
      [min, min],
    ].map(([one, other]) => place(axis, far, one[next], other[last]));
    const rules = [
      ...ticks[next].map(({ value }) => [min, max].map((end) => place(axis, far, value, end[last]))),
      ...ticks[last].map(({ value }) => [min, max].map((end) => place(axis, far, end[next], value))),
    ];
    plotter.fill([side], grey(0.03 + 0.015 * axis));
    plotter.stroke(rules, 1, grey(0.13));
    plotter.stroke([side], 1, grey(0.3));
  }
  for (const axis of [0, 1, 2]) labelAxis(plotter, bounds, place, axis, ticks[axis]);
}

/** In pixels: how far behind a surface a mark may lie and still be seen. */
const MARK_LEAD = 8;

/** The marks that nothing hides, where they are in the picture. The raster's pixels are `factor` times finer. */
export function visibleMarks(
  { sources, probes }: Scenery,
  projection: Projection,
  raster: Raster,
  factor: number,
): { sources: { at: Point; isNegative: boolean }[]; probes: Point[] } {
  const find = (place: SpacePoint): Point[] => {
    const [x, y, depth] = project(projection, place);
    const [column, row] = [Math.floor(factor * x), Math.floor(factor * y)];
    const isWithin = column >= 0 && column < raster.width && row >= 0 && row < raster.height;
    return isWithin && factor * (depth + MARK_LEAD) > raster.depths[row * raster.width + column] ? [[x, y]] : [];
  };
  return {
    sources: sources.flatMap(({ at, isNegative }) => find(at).map((own) => ({ at: own, isNegative }))),
    probes: probes.flatMap(find),
  };
}

/** The colour bars that a frame needs, and one body of each sort that has the colour of its condition. */
export function keyOf({ solids }: Scenery, frame?: Frame): { paints: Paint[]; plain: SolidBody[] } {
  const all = [frame?.sheet, ...(frame?.coat?.paints ?? [])].filter((paint) => paint !== undefined);
  const plain = solids.bodies.filter((_, at) => !frame?.coat?.paints[at] && solids.owners.includes(at));
  return {
    paints: [...new Map(all.map((paint) => [paint.bar, paint])).values()],
    plain: [...new Map(plain.map((body) => [body.label, body])).values()],
  };
}

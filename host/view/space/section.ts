/** Where the surfaces meet a slice. */
import type { Grid, SpacePoint } from "../../../engine/problem/types.ts";
import { along, between, lengthOf, vectorAt } from "../../../engine/space/vectors.ts";
import { axesOf } from "./projection.ts";
import type { Bounds, Slice, Solids } from "./types.ts";

export type Segment = readonly [from: SpacePoint, to: SpacePoint, isWall: boolean];

/** Of the bounds. */
const NUDGE = 1.37e-4;
/** In cells. */
const CLEARANCE = 0.5;
const SAMPLES_PER_CELL = 8;

/** Moves a slice off any vertex or face that lies exactly in it. */
export function nudged(slice: Slice, { min, max }: Bounds): Slice {
  return { ...slice, at: slice.at + NUDGE * lengthOf(between(min, max)) };
}

export function sectionOf({ vertices, triangles, owners, bodies }: Solids, slice: Slice): Segment[] {
  const [across] = axesOf(slice);
  const segments: Segment[] = [];
  const heightOf = (corner: number): number => vertices[3 * triangles[corner] + across] - slice.at;
  for (let at = 0; at < triangles.length; at += 3) {
    if (heightOf(at) > 0 === heightOf(at + 1) > 0 && heightOf(at) > 0 === heightOf(at + 2) > 0) continue;
    const [from, to] = [0, 1, 2].flatMap((side) => {
      const [below, above] = [at + side, at + ((side + 1) % 3)].sort((a, b) => heightOf(a) - heightOf(b));
      if (heightOf(below) > 0 || heightOf(above) <= 0) return [];
      const [start, end] = [below, above].map((corner) => vectorAt(vertices, triangles[corner]));
      return [along(start, between(start, end), heightOf(below) / (heightOf(below) - heightOf(above)))];
    });
    segments.push([from, to, bodies[owners[at / 3]].encloses]);
  }
  return segments;
}

/** The nodes of a slice's lattice that keep clear of the surfaces. The others would cost the most, and force refinement. */
export function clearNodes(solids: Solids, slice: Slice, { min, max, size }: Grid): number[] {
  const axes = axesOf(slice).slice(1);
  const inCells = (place: SpacePoint): number[] =>
    axes.map((axis, at) => ((size[at] - 1) * (place[axis] - min[at])) / (max[at] - min[at]));
  const isNear = new Uint8Array(size[0] * size[1]);
  for (const [start, end] of sectionOf(solids, slice)) {
    const [from, to] = [start, end].map(inCells);
    const steps = Math.ceil(SAMPLES_PER_CELL * Math.min(Math.hypot(to[0] - from[0], to[1] - from[1]), isNear.length));
    for (let step = 0; step < steps; step++) {
      const [x, y] = from.map((own, axis) => own + (step / steps) * (to[axis] - own));
      const [column, row] = [Math.round(x), Math.round(y)];
      if (column >= 0 && column < size[0] && Math.hypot(x - column, y - row) < CLEARANCE)
        isNear[row * size[0] + column] = 1;
    }
  }
  return [...isNear.keys()].filter((node) => !isNear[node]);
}

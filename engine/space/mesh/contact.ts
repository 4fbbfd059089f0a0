/** Whether two triangles come within a distance of each other. A segment is a triangle with one corner twice. */
import type { SpacePoint } from "../../problem/types.ts";
import { along, between, cross, dot, lengthOf, stretch, vectorAt } from "../vectors.ts";
import { nextSide } from "./sides.ts";

/** The six corners, measured from the first; the six sides; and the two normals. */
const work = new Float64Array(42);
const SIDES = 18;
const NORMALS = 36;

/** Whether the triangles' shadows on this axis are more than `gap` apart. */
function separates(x: number, y: number, z: number, gap: number): boolean {
  const b = x * work[3] + y * work[4] + z * work[5];
  const c = x * work[6] + y * work[7] + z * work[8];
  const d = x * work[9] + y * work[10] + z * work[11];
  const e = x * work[12] + y * work[13] + z * work[14];
  const f = x * work[15] + y * work[16] + z * work[17];
  const space = Math.max(Math.min(d, e, f) - Math.max(0, b, c), Math.min(0, b, c) - Math.max(d, e, f));
  return space > 0 && space * space > gap * gap * (x * x + y * y + z * z);
}

function crossSeparates(a: number, b: number, gap: number): boolean {
  const x = work[a + 1] * work[b + 2] - work[a + 2] * work[b + 1];
  const y = work[a + 2] * work[b] - work[a] * work[b + 2];
  return separates(x, y, work[a] * work[b + 1] - work[a + 1] * work[b], gap);
}

/**
 * Looks for a separating axis. Any axis that separates is a proof, however badly it was rounded, so slivers and
 * triangles that are nearly coplanar need no cases of their own.
 */
function areApart(gap: number): boolean {
  for (let at = 0; at < 18; at++) work[SIDES + at] = work[at % 9 < 6 ? at + 3 : at - 6] - work[at];
  for (let at = 0; at < 6; at++) {
    const side = at < 3 ? SIDES : SIDES + 9;
    const next = side + ((at + 1) % 3);
    const last = side + ((at + 2) % 3);
    work[NORMALS + at] = work[next] * work[last + 3] - work[last] * work[next + 3];
  }
  for (let side = 0; side < 18; side += 3) {
    if (crossSeparates(SIDES + side, side < 9 ? NORMALS : NORMALS + 3, gap)) return true;
  }
  if (crossSeparates(SIDES, SIDES + 3, gap) || crossSeparates(SIDES + 9, SIDES + 12, gap)) return true;
  for (let side = SIDES; side < SIDES + 9; side += 3) {
    for (let other = SIDES + 9; other < NORMALS; other += 3) if (crossSeparates(side, other, gap)) return true;
    // For a segment in the plane of the other triangle, since it has no normal.
    if (crossSeparates(side + 9, NORMALS, gap)) return true;
  }
  for (let side = SIDES; side < NORMALS; side += 3) {
    if (separates(work[side], work[side + 1], work[side + 2], gap)) return true;
  }
  return false;
}

function distanceFromTriangle(point: SpacePoint, corners: readonly SpacePoint[]): number {
  const sides = corners.map((corner, at) => between(corner, corners[nextSide(at)]));
  const offsets = corners.map((corner) => between(corner, point));
  const normal = cross(sides[0], sides[1]);
  if (sides.every((side, at) => dot(cross(side, offsets[at]), normal) > 0)) {
    return Math.abs(dot(offsets[0], normal)) / lengthOf(normal);
  }
  const fromSides = sides.map((side, at) => {
    const share = Math.max(0, Math.min(1, dot(offsets[at], side) / dot(side, side) || 0));
    return lengthOf(along(offsets[at], side, -share));
  });
  return Math.min(...fromSides);
}

/** The distance is convex along the segment, so each step may drop a third of it. */
function nearestOnSegment(start: SpacePoint, end: SpacePoint, corners: readonly SpacePoint[]): SpacePoint {
  let [low, high] = [start, end];
  for (let step = 0; step < 96; step++) {
    const third = stretch(between(low, high), 1 / 3);
    const [lower, upper] = [along(low, third), along(high, third, -1)];
    if (distanceFromTriangle(lower, corners) <= distanceFromTriangle(upper, corners)) high = upper;
    else low = lower;
  }
  return low;
}

/** A point of one triangle within `gap` of the other. `corners` has the numbers of both's vertices; a segment comes second. */
export function findContact(vertices: Float64Array, corners: Int32Array, gap: number): SpacePoint | undefined {
  for (let corner = 0; corner < 6; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      work[3 * corner + axis] = vertices[3 * corners[corner] + axis] - vertices[3 * corners[0] + axis];
    }
  }
  return areApart(gap) ? undefined : locateContact(vectorAt(vertices, corners[0]), gap);
}

/** Where two triangles are nearest, one of them is at a side. */
function locateContact(origin: SpacePoint, gap: number): SpacePoint | undefined {
  const points = Array.from({ length: 6 }, (_, corner) => vectorAt(work, corner));
  for (let side = 0; side < 6; side++) {
    const other = side < 3 ? points.slice(3) : points.slice(0, 3);
    const nearest = nearestOnSegment(points[side], points[nextSide(side)], other);
    if (distanceFromTriangle(nearest, other) <= gap) return along(origin, nearest);
  }
  return undefined;
}

/** Measures of outlines, from the definitions of their segments. */
import type { Loop, Segment } from "../../engine/problem/model.ts";
import { check } from "../../engine/problem/schema.ts";
import { buildShape, shapeSchema } from "../../engine/problem/shapes.ts";
import type { FileContents, Point } from "../../engine/problem/types.ts";
import { readShape } from "../../host/geometry.ts";

export function loopsOf(shape: unknown): readonly Loop[] {
  const model = buildShape(check(shapeSchema, shape, "shape"), "shape", new Map());
  if (model.type !== "outline") throw new Error("The shape is not an outline.");
  return model.loops;
}

export const loopsIn = (name: string, contents: FileContents) => loopsOf(readShape(name, contents));

export function pointAt(segment: Segment, t: number): Point {
  if (segment.type === "arc") {
    const { center, radii, rotation, start, sweep } = segment;
    const [x, y] = [radii[0] * Math.cos(start + t * sweep), radii[1] * Math.sin(start + t * sweep)];
    const [cosine, sine] = [Math.cos(rotation), Math.sin(rotation)];
    return [center[0] + cosine * x - sine * y, center[1] + sine * x + cosine * y];
  }
  const points = [segment.from, ...(segment.type === "cubic" ? segment.controls : []), segment.to];
  const weights =
    segment.type === "line" ? [1 - t, t] : [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3];
  const [x, y] = [0, 1].map((axis) => points.reduce((sum, point, k) => sum + weights[k] * point[axis], 0));
  return [x, y];
}

const cross = (a: Point, b: Point) => a[0] * b[1] - a[1] * b[0];

/** ∫ x dy − y dx, in closed form. */
function twiceSweptArea(segment: Segment): number {
  const { from, to } = segment;
  if (segment.type === "line") return cross(from, to);
  if (segment.type === "arc") {
    return (
      segment.radii[0] * segment.radii[1] * segment.sweep + cross(segment.center, to) - cross(segment.center, from)
    );
  }
  const [a, b] = segment.controls;
  return (
    (6 * (cross(from, a) + cross(b, to)) + 3 * (cross(from, b) + cross(a, b) + cross(a, to)) + cross(from, to)) / 10
  );
}

/** Positive if the loop runs anticlockwise. */
export function areaOf({ segments }: Loop): number {
  return segments.reduce((sum, segment) => sum + twiceSweptArea(segment), 0) / 2;
}

export const cornersOf = ({ segments }: Loop) => segments.map(({ from }) => from.map((value) => value + 0));

export const gap = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** Closed polygons, given by their vertices. */
import type { Point } from "../problem/types.ts";

export type Polygon = readonly Point[];

export function distanceBetween(a: Point, b: Point): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}

/** The area is positive for counter-clockwise vertices. Sums start from a vertex, so a distant origin costs no digits. */
export function momentsOf(polygon: Polygon): { area: number; centroid: Point } {
  const [left, bottom] = polygon[0];
  let [twice, x, y] = [0, 0, 0];
  for (let at = 2; at < polygon.length; at++) {
    const [a, b] = [polygon[at - 1], polygon[at]].map((vertex) => [vertex[0] - left, vertex[1] - bottom]);
    const cross = a[0] * b[1] - a[1] * b[0];
    twice += cross;
    x += cross * (a[0] + b[0]);
    y += cross * (a[1] + b[1]);
  }
  return { area: twice / 2, centroid: [left + x / (3 * twice), bottom + y / (3 * twice)] };
}

/** The nearest point of the edge that starts at vertex `edge`. */
export function footOnEdge(polygon: Polygon, edge: number, point: Point): Point {
  const from = polygon[edge];
  const to = polygon[(edge + 1) % polygon.length];
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const along = ((point[0] - from[0]) * dx + (point[1] - from[1]) * dy) / (dx * dx + dy * dy);
  return along >= 1 ? to : along > 0 ? [from[0] + along * dx, from[1] + along * dy] : from;
}

/** The nearest point of the outline, and the distance to it, which is negative inside. */
export function nearestOn(polygon: Polygon, point: Point): { foot: Point; distance: number } {
  const [x, y] = point;
  let [least, foot, sign] = [Infinity, polygon[0], 1];
  for (let edge = 0; edge < polygon.length; edge++) {
    const own = footOnEdge(polygon, edge, point);
    const square = (own[0] - x) ** 2 + (own[1] - y) ** 2;
    if (square < least) [least, foot] = [square, own];
    const from = polygon[edge];
    const to = polygon[(edge + 1) % polygon.length];
    if (from[1] > y !== to[1] > y && x - from[0] < ((y - from[1]) * (to[0] - from[0])) / (to[1] - from[1]))
      sign = -sign;
  }
  return { foot, distance: sign * Math.sqrt(least) };
}

/** The radius, up to `most`, of the largest disc inside the polygon that touches it at `point`. */
export function inscribedRadius(polygon: Polygon, point: Point, inward: Point, most: number): number {
  for (let radius = most; ; ) {
    const { foot, distance } = nearestOn(polygon, [point[0] + radius * inward[0], point[1] + radius * inward[1]]);
    if (-distance >= 0.999 * radius) return radius;
    // The disc that also passes through the point in the way.
    const height = (foot[0] - point[0]) * inward[0] + (foot[1] - point[1]) * inward[1];
    const next = distanceBetween(foot, point) ** 2 / (2 * height);
    radius = next > 0 && next < radius ? next : radius / 2;
  }
}

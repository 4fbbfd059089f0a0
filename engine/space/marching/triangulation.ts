/** Curved triangles that carry continuous piecewise-linear functions. */
import type { TriangleMesh } from "../mesh/types.ts";
import { between, lengthOf, vectorAt } from "../vectors.ts";

/**
 * Writes six numbers from `out[at]` on: the point y(a, b) of a triangle, whose corners are (0, 0), (1, 0) and (0, 1),
 * and then the normal that points out of the region, with the length |y_a × y_b|.
 */
export type Chart = (triangle: number, a: number, b: number, out: Float64Array, at: number) => void;

export interface Triangulation extends TriangleMesh {
  readonly chart: Chart;
}

export function joinTriangulations(parts: readonly Triangulation[]): Triangulation {
  if (parts.length === 1) return parts[0];
  const vertices = Float64Array.from(parts.flatMap((part) => [...part.vertices]));
  const owners = parts.flatMap((part, index) => new Array<number>(part.triangles.length / 3).fill(index));
  const triangles = new Int32Array(3 * owners.length);
  const starts: number[] = [];
  let [corners, numbered] = [0, 0];
  for (const part of parts) {
    starts.push(corners / 3);
    for (const vertex of part.triangles) triangles[corners++] = numbered + vertex;
    numbered += part.vertices.length / 3;
  }
  const chart: Chart = (triangle, a, b, out, at) =>
    parts[owners[triangle]].chart(triangle - starts[owners[triangle]], a, b, out, at);
  return { vertices, triangles, chart };
}

/** The longest distance between two corners of one cell. `cells` is [cell][corner]. */
export function longestEdge(vertices: Float64Array, cells: Int32Array, corners = 3): number {
  let longest = 0;
  for (let at = 0; at < cells.length; at++) {
    for (let other = at - (at % corners); other < at; other++)
      longest = Math.max(longest, lengthOf(between(vectorAt(vertices, cells[at]), vectorAt(vertices, cells[other]))));
  }
  return longest;
}

/** A number for the edge between two vertices, whichever comes first. */
export function edgeKey(from: number, to: number): number {
  return Math.min(from, to) * 2 ** 26 + Math.max(from, to);
}

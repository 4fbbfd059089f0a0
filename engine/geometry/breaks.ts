/** Users' functions along an edge, and the places where they are not smooth. */
import { largest } from "../numerics/arrays.ts";
import { findBreaks } from "../numerics/chebyshev.ts";
import type { CurveFunction } from "../quadrature/mesh.ts";
import type { Edge } from "./edge.ts";
import type { Frame } from "./region.ts";

/** Data are not sampled nearer to an edge's end than this, where they may be infinite or belong to the next edge. */
const END_MARGIN = 1e-15;

/** A point of an edge, and the normal into its front cell. */
export function placeOn(edge: Edge, facing: number, t: number): Parameters<CurveFunction> {
  const inner = Math.min(1 - END_MARGIN, Math.max(END_MARGIN, t));
  const [[x, y], [dx, dy]] = [edge.point(inner), edge.tangent(inner)];
  const length = facing * Math.hypot(dx, dy);
  return [x, y, dy / length, -dx / length];
}

export function alongEdge(edge: Edge, facing: number, own: CurveFunction): (t: number) => number {
  return (t) => own(...placeOn(edge, facing, t));
}

/** Values at enough places to show a function's size. */
export function probe(value: (t: number) => number): number[] {
  return Array.from({ length: 33 }, (_, at) => value((at + 0.382) / 33));
}

/** None are reported for functions that are rough all over, as rounding is. */
export function breaksOf(
  { origin, unit }: Frame,
  functions: readonly ((t: number) => number)[],
  tolerance: number,
  samples = 0,
): number[] {
  const noise = 1e3 * Number.EPSILON * (1 + largest(origin) / unit);
  const scaled = functions.map((own) => {
    const size = largest(probe(own)) || 1;
    return (t: number): number => own(t) / size;
  });
  return (
    (scaled.length > 0 &&
      findBreaks(scaled, Math.max(1e-3 * tolerance, noise), samples / Math.max(1, scaled.length / 4))) ||
    []
  );
}

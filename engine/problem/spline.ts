/** The C² cubic spline through the corners of a polyline, with chord length as its parameter. */
import type { Loop } from "./model.ts";
import { cubicBetween, distance } from "./segments.ts";
import type { Point } from "./types.ts";

/** The neighbours' weights sum to 1/2, so each sweep at least halves the error. */
const SWEEPS = 56;

/**
 * The derivative m of one coordinate at each knot. With chords of length h and slope d before (−) and after (+) it,
 * continuity of the second derivative is 2m + w m₋ + (1 − w) m₊ = 3 (w d₋ + (1 − w) d₊), where w = h₊ / (h₋ + h₊).
 * A natural end, where the second derivative is 0, is the case w = 0 or 1. Solved by Gauss–Seidel.
 */
function solveDerivatives({ segments, closed }: Loop, lengths: readonly number[], axis: number): Float64Array {
  const count = segments.length;
  const slopes = segments.map(({ from, to }, index) => (to[axis] - from[axis]) / lengths[index]);
  const knots = closed ? count : count + 1;
  const [weights, sides, derivatives] = [0, 1, 2].map(() => new Float64Array(knots));
  for (let knot = 0; knot < knots; knot++) {
    const [before, after] = [(knot + count - 1) % count, knot % count];
    const isEnd = !closed && after === 0;
    weights[knot] = isEnd ? knot / count : lengths[after] / (lengths[before] + lengths[after]);
    sides[knot] = 3 * (weights[knot] * slopes[before] + (1 - weights[knot]) * slopes[after]);
  }
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let knot = 0; knot < knots; knot++) {
      const before = weights[knot] * derivatives[(knot + knots - 1) % knots];
      derivatives[knot] = (sides[knot] - before - (1 - weights[knot]) * derivatives[(knot + 1) % knots]) / 2;
    }
  }
  return derivatives;
}

/** Periodic if the polyline is closed, and natural if it is open. Each edge becomes one segment. */
export function smoothPolyline(polyline: Loop): Loop {
  const lengths = polyline.segments.map(({ from, to }) => distance(from, to));
  const [horizontal, vertical] = [0, 1].map((axis) => solveDerivatives(polyline, lengths, axis));
  function control([x, y]: Point, knot: number, step: number): Point {
    return [x + step * horizontal[knot % horizontal.length], y + step * vertical[knot % vertical.length]];
  }
  const segments = polyline.segments.map((line, index) => {
    const step = lengths[index] / 3;
    return (
      cubicBetween(line.from, [control(line.from, index, step), control(line.to, index + 1, -step)], line.to) ?? line
    );
  });
  return { segments, closed: polyline.closed };
}

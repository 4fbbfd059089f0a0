/** Sums a fitted series at many points. The poles are dipoles, which the back end sums far faster than this thread can. */
import type { Compute } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { type Complex, complex, complexAt, divide, interleave, multiply } from "../numerics/complex.ts";
import { createNodes, ranges } from "../operator/batch.ts";
import type { Point } from "../problem/types.ts";
import { distanceBetween } from "./polygon.ts";
import { combine, type Expansion, fillTerms, placeAt, positionOf } from "./series.ts";

/** With fewer points, a task costs more than it saves. */
const MANY_POINTS = 64;
/** Nearer to a corner than this, the rounding of the poles' own coordinates would show. */
const NEAR_CORNER = 1e-4;
const POINTS_PER_PAUSE = 256;

/** Real [re, im][point]. Each pole is two dipoles, since K₁(κr) (cos θ, sin θ) = (2π/κ) ∇_y G. */
function sumPoles(
  compute: Compute,
  poles: readonly Expansion[],
  kappa: Complex,
  coefficients: Float64Array,
  points: readonly Point[],
): Promise<Float64Array> {
  const sources = createNodes(2 * poles.length);
  sources.positions.set(poles.flatMap((pole) => [...positionOf(pole), ...positionOf(pole)]));
  sources.vectors.set(poles.flatMap(() => [1, 0, 0, 1]));
  const factor = divide(complex(2 * Math.PI), kappa);
  const strengths = Array.from({ length: sources.count }, (_, at) => [
    complex(0),
    multiply(factor, complexAt(coefficients, at)),
  ]);
  const targets = Float64Array.from(points.flat());
  const kernel = {
    wavenumbers: interleave([kappa]),
    nearest: poles.reduce((least, { depth }) => Math.min(least, depth / 2), Infinity),
    farthest: 2 * (largest(targets) + largest(sources.positions)),
  };
  const spanStarts = new Int32Array(points.length + 1).map((_, at) => at);
  const spans = new Int32Array(2 * points.length).map((_, at) => (at % 2) * sources.count);
  const mixing = Float64Array.of(1, 0, 0, -1);
  return compute.evaluate(
    { sources, kernel, strengths: interleave(strengths.flat()), targets, spanStarts, spans, mixing },
    { precision: "double" },
  );
}

/** Complex [point]. The poles must come first among the expansions. */
export async function sumSeries(
  compute: Compute,
  expansions: readonly Expansion[],
  kappa: Complex,
  coefficients: Float64Array,
  points: readonly Point[],
): Promise<Float64Array> {
  const poles = points.length < MANY_POINTS ? [] : expansions.filter(({ isPole }) => isPole);
  const corners = [...new Set(poles.map(({ anchor }) => anchor))];
  const isFar = points.map(
    (point) => poles.length > 0 && corners.every((corner) => distanceBetween(corner, point) > NEAR_CORNER),
  );
  const far = points.filter((_, at) => isFar[at]);
  const dipoles = far.length > 0 ? await sumPoles(compute, poles, kappa, coefficients, far) : [];
  const [whole, centres] = [0, poles.length].map((skipped) => ({
    own: expansions.slice(skipped),
    weights: coefficients.subarray(4 * skipped),
    terms: new Float64Array(coefficients.length - 4 * skipped),
  }));
  const sums = new Float64Array(2 * points.length);
  let next = 0;
  for (const [from, to] of ranges(points.length, POINTS_PER_PAUSE)) {
    await compute.pause();
    for (let at = from; at < to; at++) {
      const { own, weights, terms } = isFar[at] ? centres : whole;
      fillTerms(own, kappa, placeAt(points[at]), terms);
      const { re, im } = combine(terms, weights);
      sums[2 * at] = re + (isFar[at] ? dipoles[next] : 0);
      sums[2 * at + 1] = im + (isFar[at] ? dipoles[far.length + next++] : 0);
    }
  }
  return sums;
}

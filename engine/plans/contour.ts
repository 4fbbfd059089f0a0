/** Contours for the Bromwich integral of a real function whose transform is singular only on the negative real axis. */
import { type Complex, complex, divide, interleave, scale } from "../numerics/complex.ts";

/** f(t) = Re Σ weights_j exp(nodes_j t) F(nodes_j). The lower half of the contour is the mirror image. */
export interface Contour {
  readonly nodes: readonly Complex[];
  readonly weights: readonly Complex[];
}

/** For one time, with an error of about 10^(−1.2 count) (Dingfelder and Weideman 2015). */
export function talbotContour(time: number, count: number): Contour {
  const angles = Array.from({ length: count }, (_, j) => ((j + 0.5) * Math.PI) / count);
  const cotangent = (angle: number): number => 1 / Math.tan(0.6407 * angle);
  const slope = (angle: number): number => 0.5017 * (cotangent(angle) - 0.6407 * angle * (1 + cotangent(angle) ** 2));
  return {
    nodes: angles.map((angle) =>
      scale(complex(-0.6122 + 0.5017 * angle * cotangent(angle), 0.2645 * angle), (2 * count) / time),
    ),
    weights: angles.map((angle) => scale(complex(0.2645, -slope(angle)), 2 / time)),
  };
}

/** s = (size/last time)(1 + sin(iu − angle)), at u = (j + 1/2) step (after Weideman and Trefethen 2007). */
export interface Hyperbola {
  readonly count: number;
  readonly angle: number;
  readonly step: number;
  readonly size: number;
}

/** The logarithm of the largest exp(st) that is allowed, since it multiplies every error of the solves. */
const LARGEST_GROWTH = 2;

/**
 * The shortest hyperbola for times within `ratio` of each other on which three errors are about exp(−digits): those of
 * the strips towards the singularities and towards the right, and that of truncation at the first time.
 */
export function designHyperbola(ratio: number, digits: number): Hyperbola {
  let best = { count: Infinity, angle: 0, step: 0, size: 0 };
  for (let angle = 0.7; angle < 1.25; angle += 0.004) {
    const step = (2 * Math.PI * (Math.PI / 2 - angle)) / digits;
    const size = Math.min((2 * Math.PI * angle) / step - digits, LARGEST_GROWTH / (1 - Math.sin(angle)));
    const count = Math.acosh((1 + (digits * ratio) / size) / Math.sin(angle)) / step;
    if (size > 0 && count < best.count) best = { count, angle, step, size };
  }
  return { ...best, count: Math.ceil(best.count) };
}

export function hyperbolaContour(lastTime: number, { count, angle, step, size }: Hyperbola): Contour {
  const [sine, cosine, radius] = [Math.sin(angle), Math.cos(angle), size / lastTime];
  const places = Array.from({ length: count }, (_, j) => (j + 0.5) * step);
  return {
    nodes: places.map((u) => scale(complex(1 - sine * Math.cosh(u), cosine * Math.sinh(u)), radius)),
    weights: places.map((u) => scale(complex(cosine * Math.cosh(u), sine * Math.sinh(u)), (step * radius) / Math.PI)),
  };
}

/** The contour that gives a function's integral from 0, from the function's own transform. */
export function integrating({ nodes, weights }: Contour): Contour {
  return { nodes, weights: weights.map((weight, j) => divide(weight, nodes[j])) };
}

/** Complex [node]: 1/s. */
export function stepTransform({ nodes }: Contour): Float64Array {
  return interleave(nodes.map((node) => divide(complex(1), node)));
}

/** Complex [time][node]: what multiplies each F(s). */
export function mixingMatrix({ nodes, weights }: Contour, times: ArrayLike<number>): Float64Array {
  const mixing = new Float64Array(2 * times.length * nodes.length);
  for (let time = 0, at = 0; time < times.length; time++) {
    for (let j = 0; j < nodes.length; j++, at += 2) {
      const size = Math.exp(nodes[j].re * times[time]);
      if (size < 1e-40) continue;
      const re = size * Math.cos(nodes[j].im * times[time]);
      const im = size * Math.sin(nodes[j].im * times[time]);
      mixing[at] = weights[j].re * re - weights[j].im * im;
      mixing[at + 1] = weights[j].re * im + weights[j].im * re;
    }
  }
  return mixing;
}

/** Real [time][column], from complex transforms [node][column]. */
export function invert(mixing: Float64Array, nodes: number, transforms: Float64Array): Float64Array {
  const times = mixing.length / (2 * nodes);
  const columns = transforms.length / (2 * nodes);
  const values = new Float64Array(times * columns);
  for (let time = 0; time < times; time++) {
    for (let node = 0; node < nodes; node++) {
      const re = mixing[2 * (time * nodes + node)];
      const im = mixing[2 * (time * nodes + node) + 1];
      if (re === 0 && im === 0) continue;
      for (let to = time * columns, from = 2 * node * columns; to < (time + 1) * columns; to++, from += 2) {
        values[to] += re * transforms[from] - im * transforms[from + 1];
      }
    }
  }
  return values;
}

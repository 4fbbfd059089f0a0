/** Chebyshev series on [0, 1], and the places where a function has none. */
import { largest } from "./arrays.ts";
import { fourierCoefficients } from "./fft.ts";

const PROBE_DEGREE = 16;
/** A stretch this short that is still not smooth holds a break. */
const SHORTEST_SMOOTH = 2 ** -14;
/** Off centre, so that a break at a round fraction does not hide between two stretches. */
const SPLIT = 0.4831;
const MOST_PROBES = 20_000;

/** Interpolates at the degree + 1 extreme points, which include both ends. */
export function chebyshevSeries(value: (t: number) => number, degree: number): Float64Array {
  const samples = new Float64Array(4 * degree);
  for (let at = 0; at <= degree; at++) {
    samples[2 * at] = value(Math.cos((Math.PI * at) / (2 * degree)) ** 2);
    if (at > 0) samples[4 * degree - 2 * at] = samples[2 * at];
  }
  const spectrum = fourierCoefficients(samples);
  return Float64Array.from({ length: degree + 1 }, (_, k) => (k === 0 || k === degree ? 1 : 2) * spectrum[2 * k]);
}

/** By Clenshaw's recurrence. */
export function chebyshevValue(series: Float64Array, t: number): number {
  const x = 2 * t - 1;
  let next = 0;
  let after = 0;
  for (let k = series.length - 1; k > 0; k--) {
    const own = series[k] + 2 * x * next - after;
    after = next;
    next = own;
  }
  return series[0] + x * next - after;
}

export function chebyshevDerivative(series: Float64Array): Float64Array {
  const derivative = new Float64Array(series.length + 1);
  for (let k = series.length - 1; k > 0; k--) derivative[k - 1] = derivative[k + 1] + 4 * k * series[k];
  derivative[0] /= 2;
  return derivative.slice(0, Math.max(1, series.length - 1));
}

/** The runs of sample points within a stretch at which some function leaves its series, each with a point to spare. */
function hiddenFeatures(
  functions: readonly ((t: number) => number)[],
  from: number,
  to: number,
  threshold: number,
  samples: number,
): [start: number, end: number][] {
  const count = Math.floor(samples * (to - from));
  if (count <= PROBE_DEGREE) return [];
  const series = functions.map((own) => chebyshevSeries((t) => own(from + t * (to - from)), PROBE_DEGREE));
  const runs: [number, number][] = [];
  for (let at = 1; at < count; at++) {
    const misses = functions.some(
      (own, k) => Math.abs(own(from + (at / count) * (to - from)) - chebyshevValue(series[k], at / count)) > threshold,
    );
    const open = runs.at(-1);
    if (misses && open && open[1] >= at - 1) open[1] = at + 1;
    else if (misses) runs.push([at - 1, at + 1]);
  }
  return runs.map(([first, last]) => [from + (first / count) * (to - from), from + (last / count) * (to - from)]);
}

/**
 * The jumps, kinks and other singular points of some functions on [0, 1], ascending, down to a size of `threshold`.
 * One at an end is given as 0 or 1. Undefined if the functions are rough all over. A feature that only
 * some of `samples` evenly spaced points show and that is smooth, is set between two breaks.
 */
export function findBreaks(
  functions: readonly ((t: number) => number)[],
  threshold: number,
  samples = 0,
): number[] | undefined {
  let probes = 0;
  const roughness = (from: number, to: number): number => {
    probes++;
    return largest(
      functions.map((own) => largest(chebyshevSeries((t) => own(from + t * (to - from)), PROBE_DEGREE).subarray(-3))),
    );
  };
  const closeIn = (start: number, length: number): number => {
    let [from, width] = [start, length];
    while (width > 4e-16) {
      const sizes = [0, 0.25, 0.5].map((shift) => roughness(from + shift * width, from + (shift + 0.5) * width));
      if (largest(sizes) < threshold / 1000) break;
      from += 0.25 * sizes.indexOf(largest(sizes)) * width;
      width /= 2;
    }
    return from + width / 2;
  };
  const breaks: number[] = [];
  const search = (from: number, to: number): void => {
    if (probes > MOST_PROBES) return;
    if (roughness(from, to) <= threshold) {
      for (const [start, end] of hiddenFeatures(functions, from, to, Math.max(1e-9, 100 * threshold), samples)) {
        if (end - start > (to - from) / 2) continue;
        const known = breaks.length;
        search(start, end);
        if (breaks.length === known) breaks.push(start, end);
      }
      return;
    }
    if (to - from > SHORTEST_SMOOTH) {
      search(from, from + SPLIT * (to - from));
      search(from + SPLIT * (to - from), to);
    } else if (from === 0 || to === 1) breaks.push(Math.round(from));
    else if (!(from - (breaks.at(-1) ?? -1) < 4 * SHORTEST_SMOOTH)) {
      // The break may lie just beyond the stretch that felt it.
      const start = Math.max(0, from - 2 * SHORTEST_SMOOTH);
      breaks.push(closeIn(start, Math.min(1, to + 2 * SHORTEST_SMOOTH) - start));
    }
  };
  // Several stretches from the start, so that a narrow feature is not missed.
  const cuts = [0, 0.117, 0.243, 0.371, 0.493, 0.619, 0.739, 0.877, 1];
  for (let at = 1; at < cuts.length; at++) search(cuts[at - 1], cuts[at]);
  return probes > MOST_PROBES ? undefined : breaks;
}

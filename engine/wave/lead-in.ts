/**
 * A pulse such as a Gaussian is never exactly 0, and cutting it off at t = 0 would leave a small jump that costs many
 * frequencies. So its faint beginning is kept, and the difference from a start at rest is counted as an error.
 */
import { BromwichError } from "../errors.ts";
import { largest } from "../numerics/arrays.ts";

/** Over the signal's peak: a larger value at t = 0 is a true jump. */
export const FAINT = 1e-3;
const SAMPLES = 512;

/** The largest modulus at evenly spaced times. */
export function sizeBetween(signal: (time: number) => number, from: number, to: number): number {
  return largest(new Float64Array(SAMPLES + 1).map((_, at) => signal(from + ((to - from) * at) / SAMPLES)));
}

/** How long before t = 0, up to `longest`, the signal is still there and within `bound`. */
export function leadIn(signal: (time: number) => number, bound: number, longest: number): number {
  if (bound === 0) return 0;
  let lead = 0;
  try {
    for (let time = 1e-6 * longest; time < longest; time *= 1.1) {
      const size = Math.abs(signal(-time));
      if (size > bound) break;
      lead = time;
      if (size < 1e-12 * bound) break;
    }
  } catch (error) {
    if (!(error instanceof BromwichError)) throw error;
  }
  return lead;
}

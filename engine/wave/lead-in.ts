/**
 * A pulse such as a Gaussian is never exactly 0, and cutting it off at t = 0 would leave a small jump that costs many
 * frequencies. So its faint beginning is kept, and the difference from a start at rest is counted as an error.
 */
import { BromwichError } from "../errors.ts";
import { largest, sampleEvenly } from "../numerics/arrays.ts";

/** Over the signal's peak: a larger value at t = 0 is a true jump. */
export const FAINT = 1e-3;
const SAMPLES = 512;

/** The largest modulus at evenly spaced times. */
export function sizeBetween(signal: (time: number) => number, from: number, to: number): number {
  return largest(sampleEvenly(signal, from, (to - from) / SAMPLES, SAMPLES + 1));
}

export interface LeadIn {
  /** When the signal is taken to start: 0, or earlier. */
  readonly start: number;
  /** Its largest value up to t = 0, over its peak. */
  readonly jump: number;
}

/** Follows a signal back from t = 0, for at most `longest`, while it stays faint. `first` is its size at the start. */
export function leadIn(
  signal: (time: number) => number,
  first: number,
  peak: number,
  aim: number,
  longest: number,
): LeadIn {
  let [start, size] = [0, first];
  const bound = Math.max(2 * first, (aim * peak) / 50);
  try {
    for (let time = 1e-6 * longest; first < FAINT * peak && time < longest; time *= 1.1) {
      const own = Math.abs(signal(-time));
      if (own > bound) break;
      size = Math.max(size, own);
      if (own > 1e-9 * bound) start = -time;
    }
  } catch (error) {
    if (!(error instanceof BromwichError)) throw error;
  }
  return { start, jump: Math.min(1, size / peak || 0) };
}

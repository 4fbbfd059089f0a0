/** The size in time of a quantity that is known at a schedule's frequencies. */
import { largest, sum } from "../numerics/arrays.ts";
import { ConvolutionPlan } from "../plans/convolution.ts";
import { EXACT_SCHEME } from "../plans/schemes.ts";
import type { Schedule } from "./schedule.ts";

export interface Extremes {
  /** The largest value up to the last step. */
  readonly during: number;
  /** The largest integral of the modulus over those times. */
  readonly accumulated: number;
  /** The largest value before time 0. Causality makes it 0, so it shows aliasing and any pole within the contour. */
  readonly before: number;
}

/** Samples to a period of the highest band. */
const SAMPLES = 4;
/** The part of the period that counts as before time 0. */
const EARLY_SHARE = 1 / 8;

/** Over all the columns of complex [node][column]. Few bands need few times, however many steps there are. */
export function extremesOf({ plan, steps, filter }: Schedule, spectrum: Float64Array, columns: number): Extremes {
  const count = Math.min(plan.count, 2 ** Math.ceil(Math.log2(SAMPLES * filter.top)));
  const stride = plan.count / count;
  const coarse = new ConvolutionPlan(EXACT_SCHEME, { step: plan.step * stride, count, decay: plan.decay * stride });
  const undamping = (length: number, first: number): Float64Array =>
    new Float64Array(length).map((_, at) => Math.exp(coarse.decay * (first + at)) / stride);
  const early = Math.ceil(EARLY_SHARE * count);
  const [forward, backward] = [undamping(Math.min(count, Math.ceil(steps / stride) + 1), 0), undamping(early, -early)];
  let [during, accumulated, before] = [0, 0, 0];
  for (let column = 0; column < columns; column++) {
    const bands = new Float64Array(2 * coarse.bands);
    for (let node = 0, at = 2 * column; at < spectrum.length; node++, at += 2 * columns) {
      bands[2 * plan.bandOf(node)] += spectrum[at];
      bands[2 * plan.bandOf(node) + 1] += spectrum[at + 1];
    }
    const damped = coarse.dampedInverse(bands);
    const sizes = forward.map((factor, at) => Math.abs(factor * damped[at]));
    during = Math.max(during, largest(sizes));
    accumulated = Math.max(accumulated, coarse.step * sum(sizes));
    before = Math.max(before, largest(backward.map((factor, at) => factor * damped[count - early + at])));
  }
  return { during, accumulated, before };
}

/** The largest difference of two spectra, at any time up to the last step. */
export function largestGap(schedule: Schedule, first: Float64Array, second: Float64Array, columns: number): number {
  const difference = first.map((value, at) => value - second[at]);
  const { during, before } = extremesOf(schedule, difference, columns);
  return Math.max(during, before);
}

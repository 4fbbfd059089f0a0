/**
 * A pulse as boundary data for the scattered field. A time-stepping scheme samples the exact incident field, whose
 * transform then does not solve the scheme's own equation; nor does that of a wave which is cut off at t = 0. The
 * field depends on one coordinate alone, so each node's data are a Chebyshev series in that.
 */
import type { Compute } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { chebyshevSeries } from "../numerics/chebyshev.ts";
import type { ConvolutionPlan } from "../plans/convolution.ts";

export interface Sampling {
  readonly plan: ConvolutionPlan;
  readonly steps: number;
  /** Multiplies the samples at each time. */
  shape(time: number): number;
}

export interface Samples {
  /** For each Chebyshev point, from coordinate 1 down to 0: complex [node]. */
  readonly transforms: readonly Float64Array[];
  /** What the series miss, over the field's size. */
  readonly error: number;
}

const FIRST_DEGREE = 32;
const MOST_DEGREE = 512;
const MOST_SAMPLES = 2 ** 25;

export function seriesThrough(values: ArrayLike<number>): Float64Array {
  let at = 0;
  return chebyshevSeries(() => values[at++], values.length - 1);
}

export function sampleTimes({ plan, steps }: Sampling): Float64Array {
  return plan.sampleTimes(plan.count + steps);
}

/** `valuesAt` gives real [sample time][point], for coordinates from 0 to 1. */
export async function sampleAlong(
  compute: Compute,
  valuesAt: (points: readonly number[]) => Promise<Float64Array>,
  sampling: Sampling,
  target: number,
): Promise<Samples> {
  const { plan, steps, shape } = sampling;
  const times = sampleTimes(sampling);
  for (let degree = FIRST_DEGREE; ; degree *= 2) {
    const points = Array.from({ length: degree + 1 }, (_, at) => Math.cos((Math.PI * at) / (2 * degree)) ** 2);
    const values = await valuesAt(points);
    const rowAt = (time: number): Float64Array => values.subarray(time * points.length, (time + 1) * points.length);
    const wanted = (steps + 1) * plan.stages;
    const tails = new Float64Array(Math.min(wanted, 500)).map((_, at, { length }) =>
      largest(seriesThrough(rowAt(Math.floor(((at + 0.5) * wanted) / length))).subarray(-degree / 8)),
    );
    const tail = largest(tails) / largest(values.subarray(0, wanted * points.length)) || 0;
    if (tail > target && degree < MOST_DEGREE && 2 * values.length <= MOST_SAMPLES) continue;
    const transforms = [];
    for (const point of points.keys()) {
      await compute.pause();
      transforms.push(plan.transform(times.map((time, at) => shape(time) * values[at * points.length + point])));
    }
    return { transforms, error: 4 * tail };
  }
}

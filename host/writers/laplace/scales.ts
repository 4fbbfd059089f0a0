import { largest } from "../../../engine/numerics/arrays.ts";
import { type DataSample, depthOf } from "../stretches.ts";

/** The size of the potential that the boundary data produce. */
export function potentialScale(samples: readonly DataSample<number>[]): number {
  return largest(samples.map((sample) => (sample.condition.data?.(sample.place) ?? 0) * (depthOf(sample) ?? 1)));
}

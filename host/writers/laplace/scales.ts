import type { LaplaceModel } from "../../../engine/laplace/types.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import { depthOf, sampleData } from "../stretches.ts";

/** The size of the potential that the boundary data produce. */
export function potentialScale(model: LaplaceModel): number {
  return largest(
    sampleData(model).map((sample) => (sample.condition.data?.(sample.place) ?? 0) * (depthOf(sample) ?? 1)),
  );
}

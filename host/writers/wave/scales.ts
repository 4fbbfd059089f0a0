import { largest } from "../../../engine/numerics/arrays.ts";
import { createScene, type Timing } from "../../../engine/wave/scene.ts";
import type { WaveModel, WaveResult } from "../../../engine/wave/types.ts";
import { pictureTolerance } from "../picture/solution.ts";
import { type DataSample, depthOf, sampleData } from "../stretches.ts";

/** A point source's field is about this share of its signal, a wavelength away. */
const SOURCE_SIZE = 0.08;
/** Shares of the whole time. They avoid round numbers, at which a formula may be 0/0. */
const MOMENTS = Float64Array.from({ length: 509 }, (_, at) => (at + 0.382) / 509);

/** A point source's field counts as `sourceSize` times its signal. */
export function pulseSize(
  { pulse, last }: Pick<Timing<readonly number[]>, "pulse" | "last">,
  sourceSize = SOURCE_SIZE,
): number {
  if (!pulse) return 0;
  return ("center" in pulse ? sourceSize : 1) * largest(MOMENTS.map((share) => pulse.signal(share * last)));
}

/** The size of the waves that boundary data send out. */
export function dataScale(model: Pick<WaveModel, "times" | "speed">, samples: readonly DataSample<number>[]): number {
  const last = largest(model.times);
  const levels = samples.map((sample) => {
    const { signal } = sample.condition;
    if (signal?.type !== "formula") return 0;
    const depth = depthOf(sample);
    const size = largest(MOMENTS.map((share) => signal.value(sample.place, share * last)));
    return size * (depth === undefined ? 1 : Math.min(depth, model.speed * last));
  });
  return largest(levels);
}

/** The size of the field that drives the problem. Against it, the error of a place that nothing reaches is small. */
export function driveScale(model: WaveModel): number {
  return largest([model.initial?.amplitude ?? pulseSize(createScene(model)), dataScale(model, sampleData(model))]);
}

/** Against that size. A solve does better than a loose tolerance, which would wash out the colours. */
export function errorOf({ tolerance }: Pick<WaveModel, "tolerance">, { errorEstimate }: WaveResult): number {
  return Math.max(Math.min(tolerance, pictureTolerance(tolerance)), errorEstimate);
}

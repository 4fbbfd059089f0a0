/** Outputs that are judged case by case, each against its own size. */
import type { Compute } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { magnitude } from "../numerics/complex.ts";
import type { Location } from "./geometry/domain.ts";
import { fieldOf } from "./green/outputs.ts";
import type { Output, Reading, Response } from "./green/response.ts";
import { watchedAmong } from "./places.ts";

function largestModulus(values: Float64Array, part: number, parts: number): number {
  let most = 0;
  for (let at = (part * values.length) / parts; at < ((part + 1) * values.length) / parts; at += 2)
    most = Math.max(most, magnitude(values[at], values[at + 1]));
  return most;
}

/** `floor` times the drive's size is the least scale, and an error in the field counts `gain` times. */
export function steadyOutput({ task }: Response, measure: Output["measure"], floor = 1, gain = 1): Output {
  const { sizes, allowances } = task;
  return {
    measure,
    judge: (values, { errors, noise, doubts }) =>
      largest(
        sizes.map((size, at) => {
          const error = Math.max(largestModulus(errors, at, sizes.length), gain * doubts[at]) + gain * noise[at];
          return (
            error &&
            ((error / Math.max(floor * size, largestModulus(values, at, sizes.length))) * size) / allowances[at]
          );
        }),
      ),
  };
}

export interface Observed extends Reading {
  /** As `fieldOf` gives them. */
  readonly field: Float64Array;
  readonly gradient?: Float64Array;
}

/** The first values of the reading are those of `others`. */
export async function observe(
  compute: Compute,
  response: Response,
  places: readonly Location[],
  hasGradient: boolean,
  others: readonly Output[],
  onProgress: (fraction: number) => void,
): Promise<Observed> {
  const watched = watchedAmong(places);
  const sorts = hasGradient ? [false, true] : [false];
  const own = sorts.map((isGradient) =>
    steadyOutput(response, (level) => fieldOf(compute, level, watched, isGradient)),
  );
  const reading = await response.read(compute, { places: watched, hasGradient }, [...others, ...own], onProgress);
  const found = reading.values.slice(others.length);
  if (watched !== places)
    for (const [at, isGradient] of sorts.entries())
      found[at] = await fieldOf(compute, reading.level, places, isGradient);
  return { ...reading, field: found[0], gradient: found[1] };
}

import type { JobOptions } from "../../../engine/backend.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import type { Places } from "../../../engine/problem/types.ts";
import type { WaveResult } from "../../../engine/wave/types.ts";
import { largestFinite } from "../summary.ts";
import type { Shown } from "./stage.ts";

const FEWEST_SAMPLES = 2048;
/** As a share of the spacing of the samples. */
const STEP = 1e-3;

/**
 * The root mean square frequency, √(∫u′²/∫u²)/2π, in cycles for each unit of time; 0 if the traces are within `noise`.
 * The slopes come from close pairs of times, so that a wave faster than the samples is not taken for a slow one.
 */
export async function pitchOf(
  result: WaveResult,
  { places, show, noise }: { readonly places: Places; readonly show: Shown; readonly noise: number },
  { signal }: JobOptions,
): Promise<number> {
  const [last, count] = [largest(result.times.data), Math.max(FEWEST_SAMPLES, 2 * result.work.frequencies)];
  const sampleAt = async (offset: number): Promise<Float64Array> => {
    const times = { from: (last * offset) / count, to: (last * (count - 1 + offset)) / count, count };
    return (await result.evaluate({ ...places, times }, { signal }))[show].data;
  };
  const [before, after] = [await sampleAt(0.5), await sampleAt(0.5 + STEP)];
  const peak = largestFinite(before);
  if (!(peak > noise)) return 0;
  let [slopes, values] = [0, 0];
  for (let at = 0; at < before.length; at++) {
    slopes += ((after[at] - before[at]) / peak) ** 2 || 0;
    values += (before[at] / peak) ** 2 || 0;
  }
  return (Math.sqrt(slopes / values) * count) / (2 * Math.PI * STEP * last);
}

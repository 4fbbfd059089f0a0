/** One frame of a wave, at any time up to the last. */
import type { JobOptions } from "../../../engine/backend.ts";
import { invalidInput } from "../../../engine/errors.ts";
import { largest, sum } from "../../../engine/numerics/arrays.ts";
import type { Places } from "../../../engine/problem/types.ts";
import type { WaveField, WaveModel, WaveResult } from "../../../engine/wave/types.ts";
import { createView } from "../picture/frame.ts";
import { sampleSolution } from "../picture/solution.ts";
import type { PictureJob } from "../presenter.ts";
import { formatNumber } from "../text.ts";
import { driveScale, errorOf } from "./scales.ts";
import { type Glimpse, SHOWN, type Shown, type Stage, survey } from "./stage.ts";

/** When the scattered field has the greatest mean square. If it never rises above `noise`, the total field decides. */
function liveliestTime(glimpses: readonly Glimpse[], noise: number): number {
  const peakOf = (show: Shown): number => largest(glimpses.map((glimpse) => largest(glimpse[show])));
  const show = peakOf("scattered") > noise ? "scattered" : "field";
  const peak = peakOf(show) || 1;
  const powers = glimpses.map((glimpse) => sum(glimpse[show].map((size) => (size / peak) ** 2)));
  return glimpses[powers.lastIndexOf(largest(powers))].time;
}

export function planWavePicture(model: WaveModel, stage: Stage, wanted?: number): PictureJob<WaveResult> {
  const { frame, show, scenery } = stage;
  const last = largest(model.times);
  if (wanted !== undefined && wanted > last)
    throw invalidInput("--time", `${wanted} is after the problem's last time, ${last}`);
  const view = createView(frame);

  return async (result, _solver, options) => {
    options.onProgress?.({ fraction: 0, stage: "drawing" });
    const [scale, tolerance] = [driveScale(model), errorOf(model, result)];
    const time = wanted ?? liveliestTime(await survey(result, view, options), tolerance * scale);
    const evaluate = (places: Places, own?: JobOptions): Promise<WaveField> =>
      result.evaluate({ ...places, times: [time] }, own);
    const peaks = scenery.markers.map(({ at }) => at);
    const subject = { view, tolerance, scale, peaks, isWave: true, pick: (found: WaveField) => found[show].data };
    const { warnings, ...sampled } = await sampleSolution({ ...result, evaluate }, subject, options);
    return {
      picture: { ...scenery, caption: `${SHOWN[show]} at t = ${formatNumber(time)}`, view, ...sampled },
      warnings,
    };
  };
}

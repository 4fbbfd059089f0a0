/** The traces as sound: one channel for each listed point, from t = 0 to the last time. */
import { invalidInput, tooLarge } from "../../../engine/errors.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import { MAX_OUTPUT_NUMBERS, MAX_TIMES } from "../../../engine/problem/limits.ts";
import type { Point, SpacePoint } from "../../../engine/problem/types.ts";
import { formatCount } from "../../../engine/problem/wording.ts";
import type { WaveResult } from "../../../engine/wave/types.ts";
import { LEAST_SPAN } from "../picture/colour-scale.ts";
import { roundStep } from "../picture/ticks.ts";
import type { RecordingJob, RecordingOptions } from "../presenter.ts";
import { counted, largestFinite } from "../summary.ts";
import { formatNumber } from "../text.ts";
import { SAMPLE_RATE, wavHeader, wavSamples } from "../wav.ts";
import { pitchOf } from "./pitch.ts";
import { errorOf } from "./scales.ts";
import { SHOWN, type Shown } from "./stage.ts";
import type { WaveSetup } from "./summary.ts";

const MOST_CHANNELS = 1024;
/** In hertz. Traces whose pitch lies between these are taken to be in seconds, and others are brought near `aim`. */
const PITCHES = { lowest: 40, highest: SAMPLE_RATE / 4, aim: 500 };
/** A player reconstructs peaks between the samples, which need room too. */
const LOUDEST = 0.9;

/** A round number of seconds for each unit of time. Silence lasts about a second. */
function chooseStretch(pitch: number, last: number, longest: number): number {
  const isAudible = pitch >= PITCHES.lowest && pitch <= PITCHES.highest;
  const wanted = isAudible ? 1 : roundStep(pitch / PITCHES.aim || 1 / last);
  return Math.min(longest, Math.max(wanted, 2 / (SAMPLE_RATE * last)));
}

/** `scale` is the size of the drive, and `given` the number of seconds of sound for each unit of the problem's time. */
export function planWaveSound(model: WaveSetup, scale: number, show: Shown, given?: number): RecordingJob<WaveResult> {
  const { dimension } = model;
  const coordinates = model.places.points;
  const channels = coordinates.length / dimension;
  if (channels === 0) throw invalidInput("--wav", 'each channel is the trace at one of the "points"; list some');
  if (channels > MOST_CHANNELS)
    throw tooLarge("--wav", `${formatCount(channels)} channels are over the limit of ${formatCount(MOST_CHANNELS)}`);
  const last = largest(model.times);
  if (last === 0) throw invalidInput("--wav", "the problem ends at t = 0, so there is nothing to hear");
  const longest = (Math.floor(Math.min(MAX_TIMES, MAX_OUTPUT_NUMBERS / channels)) - 1) / (SAMPLE_RATE * last);
  if (given !== undefined) {
    const seconds = (stretch: number): string => `${formatNumber(stretch * last, 3)} s`;
    if (given > longest)
      throw tooLarge("--stretch", `the sound would last ${seconds(given)}, over the limit of ${seconds(longest)}`);
    if (given * last * SAMPLE_RATE < 1)
      throw invalidInput("--stretch", `the sound would last ${seconds(given)}, which is less than one sample`);
  }
  const points = Array.from({ length: channels }, (_, at): Point | SpacePoint => {
    const [x, y, z] = coordinates.subarray(dimension * at);
    return dimension === 2 ? [x, y] : [x, y, z];
  });

  return async (result, options) => {
    const { signal, onProgress, onWarning } = options;
    onProgress?.({ fraction: 0, stage: "recording" });
    const noise = errorOf(model, result) * scale;
    const pitch = await pitchOf(result, { places: { points }, show, noise }, options);
    const stretch = given ?? chooseStretch(pitch, last, longest);
    const rate = SAMPLE_RATE * stretch;
    const count = Math.floor(rate * last + 1e-6) + 1;
    const times = { from: 0, to: Math.min(last, (count - 1) / rate), count };
    // The samples are made twice, first for their peak, so that they need not be held.
    async function* pass(done: number): AsyncGenerator<Float64Array> {
      const report: RecordingOptions["onProgress"] = ({ fraction }) =>
        onProgress?.({ fraction: (done + fraction) / 2, stage: "recording" });
      for await (const piece of result.frames({ points, times }, { signal, onProgress: report })) {
        piece.warnings.forEach(onWarning);
        yield piece[show].data;
      }
    }
    let peak = 0;
    for await (const values of pass(0)) peak = Math.max(peak, largestFinite(values));
    // Traces that are only error must stay quiet.
    const fullScale = (peak > noise ? peak : LEAST_SPAN * noise) / LOUDEST || 1;
    async function* chunks(): AsyncGenerator<Uint8Array> {
      yield wavHeader(channels, count);
      for await (const values of pass(1)) yield wavSamples(values, fullScale);
    }

    const hertz = `${formatNumber(pitch / stretch, 2)} Hz`;
    if (pitch / stretch > PITCHES.highest) {
      const message = `The pitch, about ${hertz}, is too high for ${formatCount(SAMPLE_RATE)} samples a second; raise --stretch.`;
      onWarning({ code: "aliased", message });
    }
    const silent = result[show].data.subarray(0, channels).filter(Number.isNaN).length;
    if (silent > 0) {
      const message = `The ${SHOWN[show].toLowerCase()} has no value at ${counted(silent, "point")}, where there is silence.`;
      onWarning({ code: "silent-channel", message });
    }
    const facts = [
      `${SHOWN[show]} in ${counted(channels, "channel")}, ${formatNumber(count / SAMPLE_RATE, 3)} s`,
      stretch === 1 ? "in real time" : `a unit of time lasts ${formatNumber(stretch)} s`,
      pitch > 0 ? `pitch about ${hertz}` : "silent",
      `full scale is ${formatNumber(fullScale)}`,
    ];
    return { caption: facts.join("; "), chunks: chunks() };
  };
}

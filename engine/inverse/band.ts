/** The frequencies s = σ + iω from which echoes are summed: a damped Fourier inversion, which has no dispersion. */
import type { Precision } from "../backend.ts";
import { tooLarge } from "../errors.ts";
import { sum } from "../numerics/arrays.ts";
import { type Complex, complexAt, modulus, scale } from "../numerics/complex.ts";
import type { RealMatrix } from "../numerics/real-matrix.ts";
import { gentleFilter, resolveOnLine, sharpestFilter } from "../wave/line.ts";
import type { Scene } from "./scene.ts";

export interface Band {
  /** Of the echoes, against their size. */
  readonly accuracy: number;
  readonly precision: Precision;
  readonly frequencies: readonly Complex[];
  /** The signal's transform at each. */
  readonly amplitudes: readonly Complex[];
  /** The largest ω. */
  readonly top: number;
  /** What the frequencies left out would add to the signal, over its peak. */
  readonly loss: number;
  /** [time][frequency][re, im]: times the transforms' real and imaginary parts, this gives traces. */
  mixing(times: Float64Array): RealMatrix;
}

const MOST_FREQUENCIES = 2000;
/** A band is at most this many times as wide as the signal's main part. */
const WIDEST = 7;
/** Even a rough signal gets a band for this accuracy. */
const ROUGH_ACCURACY = 5e-4;
/** Float32 solves serve down to this accuracy, once the undamping has magnified their errors. */
const SINGLE_LIMIT = 1e-3;

/** How many of the values hold nearly all the energy. */
function mainWidth(spectrum: Float64Array): number {
  const energies = Array.from({ length: spectrum.length / 2 }, (_, at) => modulus(complexAt(spectrum, at)) ** 2);
  let [count, rest] = [0, 0.95 * sum(energies)];
  while (rest > 0) rest -= energies[count++];
  return count;
}

function checkCount(count: number): number {
  if (count <= MOST_FREQUENCIES) return count;
  const advice = "shorten the recording, or check the units";
  throw tooLarge("times", `the pulse needs over ${MOST_FREQUENCIES} frequencies up to the last time; ${advice}`);
}

/**
 * Different values of `stretch` give bands that share no frequency. A rough signal would ask for frequencies without
 * end, and for a mesh to match, so its band is less accurate than was asked.
 */
export function createBand(scene: Scene, accuracy: number, stretch = 1): Band {
  const span = scene.times[scene.times.length - 1];
  const digits = -Math.log10(accuracy);
  // A longer period needs less damping, and so magnifies rounding less.
  const period = stretch * span * (digits > 7 ? digits / 3.5 : 1.3);
  const line = { span, period, damping: -Math.log(accuracy) / period };
  const witness = { sample: (times: Float64Array) => times.map(scene.signal) };
  const spectra = resolveOnLine(line, [witness], accuracy, scene.signalStep);
  const { plan, effects } = spectra;
  const main = checkCount(mainWidth(effects[0]));
  const most = Math.ceil(Math.min(WIDEST, 1 + digits) * (main + 2));
  const sharpest = sharpestFilter(spectra, accuracy / 2);
  if (sharpest.top > most && accuracy < ROUGH_ACCURACY)
    return createBand(scene, Math.min(ROUGH_ACCURACY, accuracy * (sharpest.top > 4 * most ? 30 : 5)), stretch);
  const filter = sharpest.top <= most ? sharpest : gentleFilter(spectra, most);
  const bands = [...Array(Math.max(2, checkCount(filter.top))).keys()];
  const frequencies = bands.map((band) => plan.frequency(band));
  return {
    accuracy,
    precision: accuracy >= SINGLE_LIMIT ? "single" : "double",
    frequencies,
    amplitudes: bands.map((band) => scale(complexAt(effects[0], band), plan.step * filter.weight(band))),
    top: frequencies[bands.length - 1].im,
    loss: filter.error,
    mixing: (times) => ({
      rows: times.length,
      columns: 2 * bands.length,
      entries: plan.mixing(times, bands).map((value, at) => (at % 2 ? -value : value) / plan.step),
    }),
  };
}

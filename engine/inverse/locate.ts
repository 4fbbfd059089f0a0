/** Where a body may be, from the times at which its echoes arrive. Envelopes have no false minima a wavelength apart. */
import { largest } from "../numerics/arrays.ts";
import { multiply } from "../numerics/complex.ts";
import { fastLength, fourierValues } from "../numerics/fft.ts";
import { ranges } from "../operator/batch.ts";
import type { Point } from "../problem/types.ts";
import type { Scatterer } from "./echoes.ts";
import { travel } from "./scene.ts";
import { timeWeights, type WholeView } from "./views.ts";

const MOST_RECEIVERS = 48;
const MOST_CELLS = 300;
/** Against the best place's score. */
const LEAST_SCORE = 0.6;

/** The power of one receiver's trace, correlated with the signal, as a function of the delay. */
function matchedPower({ scene, band }: Scatterer, whole: WholeView, receiver: number): (delay: number) => number {
  const { frequencies, amplitudes, top } = band;
  const weights = timeWeights(whole, top);
  const length = fastLength(4 * frequencies.length);
  const series = new Float64Array(2 * length);
  frequencies.forEach(({ im }, index) => {
    let [real, imaginary] = [0, 0];
    whole.times.forEach((time, row) => {
      const value = weights[row] * whole.target.entries[row * scene.receivers.length + receiver];
      real += value * Math.cos(im * time);
      imaginary -= value * Math.sin(im * time);
    });
    const { re, im: part } = multiply({ re: real, im: imaginary }, { ...amplitudes[index], im: -amplitudes[index].im });
    series.set([re, part], 2 * index);
  });
  const values = fourierValues(series);
  const powers = Float64Array.from({ length }, (_, at) => values[2 * at] ** 2 + values[2 * at + 1] ** 2);
  const [step, peak] = [(2 * Math.PI) / frequencies[1].im / length, largest(powers) || 1];
  return (delay) => {
    const below = Math.floor(delay / step);
    const share = delay / step - below;
    return below >= 0 && below + 1 < length ? ((1 - share) * powers[below] + share * powers[below + 1]) / peak : 0;
  };
}

/** The peaks of a score on a square grid, highest first. */
function peaksOf(score: (place: Point) => number, [x, y]: Point, reach: number, cells: number): Point[] {
  const side = cells + 1;
  const places = Array.from(
    { length: side ** 2 },
    (_, at): Point => [x + reach * ((2 * (at % side)) / cells - 1), y + reach * ((2 * Math.floor(at / side)) / cells - 1)],
  );
  const scores = places.map(score);
  const least = LEAST_SCORE * largest(scores);
  const neighbours = [1, side - 1, side, side + 1].flatMap((offset) => [offset, -offset]);
  return [...scores.keys()]
    .filter((at) => scores[at] > least && !neighbours.some((offset) => scores[at + offset] > scores[at]))
    .sort((a, b) => scores[b] - scores[a])
    .map((at) => places[at]);
}

/** At most `most` places, the likeliest first. */
export async function locate(scatterer: Scatterer, whole: WholeView, most: number): Promise<Point[]> {
  const { compute, scene, band } = scatterer;
  const { incident, lead, receivers, times } = scene;
  const listeners: { at: Point; power(delay: number): number }[] = [];
  for (const [receiver] of ranges(receivers.length, Math.ceil(receivers.length / MOST_RECEIVERS))) {
    await compute.pause();
    listeners.push({ at: receivers[receiver], power: matchedPower(scatterer, whole, receiver) });
  }
  const score = ([x, y]: Point): number => {
    const arrival = travel(incident, x, y) - lead;
    let total = 0;
    for (const { at, power } of listeners) total += power(arrival + Math.sqrt((x - at[0]) ** 2 + (y - at[1]) ** 2));
    // The guess decides between places that the echoes cannot tell apart.
    return total * (1 - (0.1 * Math.hypot(x, y)) / reach);
  };
  const reach = Math.min(times[times.length - 1], 3 * Math.max(1, ...receivers.map(([x, y]) => Math.hypot(x, y))));
  const cells = Math.min(MOST_CELLS, Math.max(16, Math.ceil(reach * band.top)));
  return peaksOf(score, [0, 0], reach, cells)
    .slice(0, most)
    .map((place) => peaksOf(score, place, (2 * reach) / cells, 8)[0] ?? place);
}

/** Where a body may be, from the times at which its echoes arrive. Envelopes have no false minima a wavelength apart. */
import { largest } from "../numerics/arrays.ts";
import { complex, interleave, multiply } from "../numerics/complex.ts";
import { fastLength, fourierValues } from "../numerics/fft.ts";
import type { Point } from "../problem/types.ts";
import type { Scatterer } from "./echoes.ts";
import { travel } from "./scene.ts";
import { transformOf, type WholeView } from "./views.ts";

const MOST_CELLS = 300;
const MOST_PLACES = 6000;

/** The power of one receiver's trace, correlated with the signal, as a function of the delay. Its peak is 1. */
function matchedPower({ band }: Scatterer, whole: WholeView, receiver: number): (delay: number) => number {
  const { frequencies, amplitudes, top } = band;
  const length = fastLength(4 * frequencies.length);
  const undamped = frequencies.map(({ im }) => complex(0, im));
  const products = transformOf(whole, top, receiver, undamped).map((own, at) =>
    multiply(own, complex(amplitudes[at].re, -amplitudes[at].im)),
  );
  const series = new Float64Array(2 * length);
  series.set(interleave(products));
  const values = fourierValues(series);
  const powers = Float64Array.from({ length }, (_, at) => values[2 * at] ** 2 + values[2 * at + 1] ** 2);
  const [step, peak] = [(2 * Math.PI) / frequencies[1].im / length, largest(powers) || 1];
  return (delay) => (powers[Math.round(delay / step)] ?? 0) / peak;
}

/** The middles of a square's cells. */
function gridOf([x, y]: Point, side: number, cells: number): Point[] {
  const offset = (index: number): number => side * ((index + 0.5) / cells - 0.5);
  return Array.from({ length: cells ** 2 }, (_, at) => [x + offset(at % cells), y + offset(Math.floor(at / cells))]);
}

/** Some thousands of places on a grid of about this spacing, the likeliest first, as the listed receivers hear it. */
export async function likelyPlaces(
  scatterer: Scatterer,
  whole: WholeView,
  listed: readonly number[],
  spacing: number,
): Promise<Point[]> {
  const { compute, scene } = scatterer;
  const { incident, lead, receivers, times } = scene;
  const listeners: { at: Point; power(delay: number): number }[] = [];
  for (const receiver of listed) {
    await compute.pause();
    listeners.push({ at: receivers[receiver], power: matchedPower(scatterer, whole, receiver) });
  }
  const side = 2 * Math.min(times[times.length - 1], 3 * Math.max(1, ...receivers.map(([x, y]) => Math.hypot(x, y))));
  const cells = Math.min(MOST_CELLS, Math.max(40, Math.ceil(side / spacing)));
  const places = gridOf([0, 0], side, cells);
  const scores = places.map(([x, y]) => {
    const arrival = travel(incident, x, y) - lead;
    let total = 0;
    for (const { at, power } of listeners) total += power(arrival + Math.sqrt((x - at[0]) ** 2 + (y - at[1]) ** 2));
    return total;
  });
  const parts = Math.min(16, Math.ceil(side / cells / spacing));
  return [...scores.keys()]
    .sort((a, b) => scores[b] - scores[a])
    .slice(0, MOST_PLACES / parts ** 2)
    .flatMap((at) => gridOf(places[at], side / cells, parts));
}

/**
 * Linear views of the traces, in which echoes are fitted to the recordings. Both are sampled at the recorded times and
 * then viewed alike, so the true body fits in every view, however the times are spaced and wherever they stop.
 */
import { sum } from "../numerics/arrays.ts";
import { add, type Complex, complex, exp, scale } from "../numerics/complex.ts";
import { addProduct, type RealMatrix, zeroMatrix } from "../numerics/real-matrix.ts";
import { ranges } from "../operator/batch.ts";
import type { Band } from "./band.ts";
import type { Scatterer } from "./echoes.ts";
import { sumOfSquares } from "./normal-equations.ts";

export interface View {
  /** From an echo's transforms to the view's rows. */
  readonly mixing: RealMatrix;
  /** The recordings, [row][receiver]. */
  readonly target: RealMatrix;
}

/** The traces themselves, with samples that are closer than the band needs summed into one row, over √count. */
export interface WholeView extends View {
  /** Each row's mean time, and its number of samples. */
  readonly times: readonly number[];
  readonly counts: readonly number[];
}

/** In radians at the band's top. */
const WIDEST_BIN = 1.5;
const MOST_MIXING = 2 ** 20;
/** The first view holds this share of the echoes' energy, and each reaches this many times as high as the last. */
const FIRST_SHARE = 0.01;
const GROWTH = 1.4;

/** A band's mixing in pieces of consecutive times, each with the index of its first. */
export function* mixingPieces(band: Band, times: Float64Array): Generator<[first: number, mixing: RealMatrix]> {
  for (const [from, to] of ranges(times.length, MOST_MIXING / band.frequencies.length))
    yield [from, band.mixing(times.subarray(from, to))];
}

export async function wholeView({ compute, scene, band }: Scatterer): Promise<WholeView> {
  const [totals, counts]: number[][] = [[], []];
  let start = -Infinity;
  const bins = Array.from(scene.times, (time) => {
    if (band.top * (time - start) > WIDEST_BIN) {
      start = time;
      totals.push(0);
      counts.push(0);
    }
    totals[totals.length - 1] += time;
    counts[counts.length - 1]++;
    return counts.length - 1;
  });
  const gather = ({ columns, entries }: RealMatrix, first: number, rows: Float64Array): void => {
    for (let from = 0, time = first; from < rows.length; time++) {
      const share = 1 / Math.sqrt(counts[bins[time]]);
      for (let at = 0; at < columns; at++) entries[bins[time] * columns + at] += share * rows[from++];
    }
  };
  const target = zeroMatrix(counts.length, scene.receivers.length);
  const mixing = zeroMatrix(counts.length, 2 * band.frequencies.length);
  gather(target, 0, scene.data);
  for (const [first, piece] of mixingPieces(band, scene.times)) {
    await compute.pause();
    gather(mixing, first, piece.entries);
  }
  return { mixing, target, times: totals.map((total, row) => total / counts[row]), counts };
}

/** The factors that turn the rows into an integral over time. A long gap counts as one period at `top`. */
function timeWeights({ times, counts }: WholeView, top: number): number[] {
  const gap = (row: number): number => Math.min(times[row + 1] - times[row] || 0, (2 * Math.PI) / top);
  return counts.map((count, row) => (gap(row - 1) + gap(row)) / (2 * Math.sqrt(count)));
}

/** The Laplace transform of one receiver's recording, roughly: it takes no account of where that starts and stops. */
export function transformOf(
  whole: WholeView,
  top: number,
  receiver: number,
  frequencies: readonly Complex[],
): Complex[] {
  const { times, target } = whole;
  const values = timeWeights(whole, top).map((weight, row) => weight * target.entries[row * target.columns + receiver]);
  return frequencies.map((s) =>
    times.reduce(
      (total, time, row) => (time < 0 ? total : add(total, scale(exp(scale(s, -time)), values[row]))),
      complex(0),
    ),
  );
}

function firstRows({ columns, entries }: RealMatrix, rows: number): RealMatrix {
  return { rows, columns, entries: entries.subarray(0, rows * columns) };
}

/**
 * Views of ever more terms of the traces' cosine series, with the ω that each reaches. Long waves have few false minima,
 * and short ones show the detail. The first view is the lowest in which an echo stands out from the noise.
 */
export function lowViews(whole: WholeView, top: number): { view: View; reach: number }[] {
  const { times } = whole;
  const span = times[times.length - 1] - times[0];
  const rows = Math.min(times.length, Math.ceil((top * span) / Math.PI));
  if (rows < 4) return [];
  const weights = timeWeights(whole, top);
  const cosines = zeroMatrix(rows, times.length);
  for (let order = 0, at = 0; order < rows; order++) {
    for (const [row, time] of times.entries())
      cosines.entries[at++] = weights[row] * Math.cos((Math.PI * order * (time - times[0])) / span);
  }
  const [mixing, target] = [whole.mixing, whole.target].map((own) => addProduct(cosines, own));
  const energies = Array.from({ length: rows }, (_, order) =>
    sumOfSquares(target.entries.subarray(order * target.columns, (order + 1) * target.columns)),
  );
  const noise = energies.toSorted((a, b) => a - b)[rows >> 3];
  const total = sum(energies) - rows * noise;
  const echoUpTo = (count: number): number => sum(energies.slice(0, count)) - count * noise;
  let count = 2;
  while (count < rows && echoUpTo(count) < Math.max(FIRST_SHARE * total, count * noise)) count++;
  const views = [];
  for (; count < rows && echoUpTo(count) < 0.9 * total; count = Math.ceil(GROWTH * count)) {
    const view = { mixing: firstRows(mixing, count), target: firstRows(target, count) };
    views.push({ view, reach: (Math.PI * count) / span });
  }
  return views;
}

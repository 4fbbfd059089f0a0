/** The stretch of time that has to be solved for. */
import { largest } from "../numerics/arrays.ts";
import { complex } from "../numerics/complex.ts";
import { erfc } from "../special/error-function.ts";
import type { Witness } from "./line.ts";

export interface Window {
  /** Before `start` the boundaries feel nothing. */
  readonly start: number;
  readonly end: number;
  /** The largest of the signals up to the end. */
  readonly size: number;
  /** How many times larger the signals get after the end. */
  readonly growth: number;
  /** Multiplies the signals. It is 1 up to the end, and then stops any that grow without bound. */
  shape(time: number): number;
}

const SURVEY_COUNTS = [2048, 2 ** 15, 2 ** 19];
const LATER_COUNT = 512;
/** In the region's units, how far ahead to look at least. */
const LOOKAHEAD = 8;
const MOST_GROWTH = 100;
/** A shorter window would damp so strongly that the mesh had to resolve it. */
const SHORTEST = 1;

/** The largest of the witnesses at each of some evenly spaced times. */
function envelope(witnesses: readonly Witness[], from: number, to: number, count: number): Float64Array {
  const times = new Float64Array(count + 1).map((_, at) => from + ((to - from) * at) / count);
  return witnesses.reduce(
    (sizes, { sample }) => sample(times).map((own, at) => Math.max(sizes[at], Math.abs(own))),
    times.map(() => 0),
  );
}

/** Absent if nothing reaches a boundary in time. Values below `negligible` of the largest do not count. */
export function findWindow(
  witnesses: readonly Witness[],
  earliest: number,
  last: number,
  negligible: number,
  finest = Infinity,
): Window | undefined {
  if (!(last > earliest)) return undefined;
  let sizes: Float64Array = new Float64Array(0);
  for (const count of SURVEY_COUNTS) {
    if ((last - earliest) / count > finest && count < largest(SURVEY_COUNTS)) continue;
    sizes = envelope(witnesses, earliest, last, count);
    // A pulse that one sample alone has seen may have narrower company.
    const half = largest(sizes) / 2;
    if (sizes.filter((size) => size > half).length > 2 || (half === 0 && count > SURVEY_COUNTS[0])) break;
  }
  const peak = largest(sizes);
  if (peak === 0) return undefined;
  const ahead = Math.max(2 * (last - earliest), LOOKAHEAD);
  const later = envelope(witnesses, last, last + ahead, LATER_COUNT);
  const top = largest(later);
  // Where the last time catches only the foot of a pulse, the error is measured against a little more of it.
  const isRising = sizes.lastIndexOf(peak) > 0.8 * sizes.length;
  const isFoot = top > MOST_GROWTH * peak && isRising && later.indexOf(top) < 0.9 * LATER_COUNT;
  const end = isFoot ? last + (ahead * later.findIndex((size) => MOST_GROWTH * size >= top)) / LATER_COUNT : last;
  const size = isFoot ? top / MOST_GROWTH : peak;
  const onset = sizes.findIndex((own) => own > negligible * size);
  if (onset < 0) return undefined;
  const start = Math.max(
    earliest,
    Math.min(end - SHORTEST, earliest + ((last - earliest) * (onset - 1)) / (sizes.length - 1)),
  );
  if (isFoot || top <= MOST_GROWTH * peak) return { start, end, size, growth: Math.max(1, top / size), shape: () => 1 };
  const width = (end - start) / 16;
  const shape = (time: number): number => (time <= end ? 1 : erfc(complex((time - end) / width - 6)).re / 2);
  const stopped = later.map((own, at) => own * shape(last + (ahead * at) / LATER_COUNT));
  return { start, end, size, growth: Math.max(1, largest(stopped) / peak), shape };
}

/** The witness as a plan sees it, whose time 0 is the window's start. */
export function inWindow(witness: Witness, { start, shape }: Pick<Window, "start" | "shape">): Witness {
  return {
    ...witness,
    sample: (times) =>
      witness.sample(times.map((time) => time + start)).map((own, at) => own * shape(times[at] + start)),
  };
}

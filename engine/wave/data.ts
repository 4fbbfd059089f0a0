/** Boundary data as a sum of patterns in space times signals in time. A pattern is the data at one time. */
import type { Compute } from "../backend.ts";
import { largest, plus } from "../numerics/arrays.ts";
import { add, complex, divide, scale } from "../numerics/complex.ts";
import { approximateByCross, type Cross } from "../numerics/cross.ts";
import { concatenate, ranges } from "../operator/batch.ts";
import type { BoundaryFunction, LocalCondition } from "../problem/model.ts";
import { type LeadIn, leadIn } from "./lead-in.ts";
import { orZeroAfter, type Witness } from "./line.ts";
import type { Timing } from "./scene.ts";
import { survey } from "./window.ts";

export interface Data extends LeadIn, Pick<Cross, "toTerms"> {
  /** A condition's pattern for each term, in the user's units. */
  patterns(condition: LocalCondition): (BoundaryFunction | undefined)[];
  /** The data at the few places that determine the terms' signals. */
  readonly witnesses: readonly Witness[];
  /** What the terms leave out at other places and times, over the data's size. */
  readonly misfit: number;
}

const FIRST_PLACES = 120;
const FIRST_TIMES = 240;
const ROUNDS = 4;
const MOST_TERMS = 200;
/** A few places are watched closely. Many more take turns, so that a small patch is not missed. */
const SURVEYED_PLACES = 8;
const SWEPT_PLACES = 256;
const TURNS = 8;
const CHECKED_TIMES = 1024;
/** Later data count for less, as they do once damped, but a transform does hold them. */
const LATER_SPANS = 2;

/** A place on a boundary that has a signal. */
export interface DataPlace {
  readonly condition: LocalCondition;
  /** Of any function of the user's that is scaled like the data, in the region's units. */
  valueHere(pattern: BoundaryFunction | undefined): number;
  /** Of the body, or the inverse of the Robin length if that is more; and the slowness of the place's cell. */
  readonly bend: number;
  readonly slowness: number;
}

/** About `count` places, spread over the boundaries. Another `offset`, from 0 to 1, gives others. */
export type Spread = (count: number, offset: number) => DataPlace[];

interface Probe extends Witness, DataPlace {}

function patternAt({ timeFactor }: Timing, { signal }: LocalCondition, time: number): BoundaryFunction | undefined {
  return signal?.type === "formula" ? (place) => signal.value(place, time / timeFactor) : undefined;
}

function probesOf(scene: Timing, places: readonly DataPlace[], start: number): Probe[] {
  return places.map((place): Probe => {
    const { condition, valueHere, bend, slowness } = place;
    const signal = orZeroAfter(scene.last, (time) => (time < start ? 0 : valueHere(patternAt(scene, condition, time))));
    const probe = { ...place, sample: (times: Float64Array) => times.map(signal) };
    if (condition.type === "dirichlet") return probe;
    // A slope reaches the field over a radian, the body's radius or the Robin length, whichever is shortest.
    return { ...probe, transfer: (s) => divide(complex(1), add(complex(bend), scale(s, slowness))) };
  });
}

/** Real [probe][time], at ascending times. */
interface Check {
  readonly probes: readonly Probe[];
  readonly times: Float64Array;
  readonly values: Float64Array;
}

function checkAt(probes: readonly Probe[], times: Float64Array): Check {
  return { probes, times, values: concatenate(probes.map(({ sample }) => sample(times))) };
}

/** Samples of the data, at the times when they exceed `negligible` of their peak. */
function sweep({ last }: Timing, many: readonly Probe[], few: readonly Probe[], negligible: number): Check[] {
  const turns = Array.from({ length: TURNS }, (_, turn) => {
    const times = new Float64Array(CHECKED_TIMES / 4).map(
      (_, at, { length }) => (last * (at + (turn + 1) / TURNS)) / length,
    );
    return checkAt(
      many.filter((_, at) => at % TURNS === turn),
      times,
    );
  });
  const { sizes, timeOf } = survey(few, 0, last);
  const least = negligible * Math.max(largest(sizes), ...turns.map(({ values }) => largest(values)));
  const active = [...sizes.keys()].filter((at) => sizes[at] >= least).map(timeOf);
  const watched = Float64Array.from(
    ranges(active.length, Math.max(1, active.length / CHECKED_TIMES)),
    ([at]) => active[at],
  );
  const trimmed = turns.map(({ probes, times, values }) => {
    const isActive = times.map((_, time) =>
      Number(probes.some((_, at) => Math.abs(values[at * times.length + time]) >= least)),
    );
    return {
      probes,
      times: times.filter((_, at) => isActive[at]),
      values: values.filter((_, at) => isActive[at % times.length]),
    };
  });
  return [checkAt(few, watched), ...trimmed];
}

function largestMiss(values: Float64Array, factors: readonly number[], terms: readonly Float64Array[]): number {
  return largest(terms.reduce((rest, own, term) => plus(rest, own, -factors[term]), values));
}

export const NO_DATA: Data = { patterns: () => [], witnesses: [], toTerms: () => [], misfit: 0, jump: 0, start: 0 };

export async function separateData(compute: Compute, scene: Timing, spread: Spread): Promise<Data> {
  const target = scene.aim / 30;
  const { last } = scene;
  const everywhere = probesOf(scene, spread(SWEPT_PLACES, 0.7639), 0);
  const checks = sweep(scene, everywhere, probesOf(scene, spread(SURVEYED_PLACES, 0.7639), 0), 1e-3 * target);
  const peak = largest(checks.map(({ values }) => largest(values)));
  const sizeAt = (time: number): number =>
    largest(everywhere.map(({ valueHere, condition }) => valueHere(patternAt(scene, condition, time))));
  const { start, jump } = leadIn(sizeAt, sizeAt(0), peak, scene.aim, scene.model.stepping ? 0 : last);
  // A moving pulse may be between the checked places for as long as it takes to cross the region.
  const crossing = 2 * largest(scene.slowness);
  const active = checks.flatMap(({ times }) => (times.length > 0 ? [times[0], times[times.length - 1]] : []));
  const [from, to] = [Math.max(0, Math.min(...active) - crossing), Math.min(last, Math.max(...active) + crossing)];
  for (let round = 0; ; round++) {
    const probes = probesOf(scene, spread(FIRST_PLACES * 2 ** round, 0.382), start);
    const count = FIRST_TIMES * 2 ** round;
    const times = new Float64Array(1.5 * count + 1).map((_, at) =>
      at <= count ? from + ((to - from) * at) / count : last + (2 * LATER_SPANS * (last - from) * (at - count)) / count,
    );
    const entries = new Float64Array(probes.length * times.length);
    for (const [row, { sample }] of probes.entries()) {
      await compute.pause();
      entries.set(sample(times), row * times.length);
    }
    const early = (at: number): boolean => at % times.length <= count;
    const size = largest(entries.filter((_, at) => early(at)));
    const weights = times.map((time, column) => {
      const own = largest(probes.map((_, row) => entries[row * times.length + column]));
      return column <= count ? 1 : Math.min(Math.exp((-4 * (time - last)) / (last - from)), size / own || 1);
    });
    const weighted = entries.map((value, at) => value * weights[at % times.length]);
    const matrix = { rows: probes.length, columns: times.length, entries: weighted };
    const { rows, columns, toTerms } = approximateByCross(matrix, Math.max(2e-15, target / 10), MOST_TERMS);
    const patterns = (condition: LocalCondition): (BoundaryFunction | undefined)[] =>
      columns.map((column) => {
        const own = patternAt(scene, condition, times[column]);
        return own && ((place) => weights[column] * own(place));
      });
    const witnesses = rows.map((row) => probes[row]);
    const gaps = checks.map(({ probes: own, times: when, values }) => {
      const terms = toTerms(witnesses.map(({ sample }) => sample(when)));
      return own.map(({ valueHere, condition }, at) =>
        largestMiss(
          values.subarray(at * when.length, (at + 1) * when.length),
          patterns(condition).map(valueHere),
          terms,
        ),
      );
    });
    const misfit = largest(gaps.flat()) / Math.max(size, peak) || 0;
    if (misfit <= target || round === ROUNDS - 1 || rows.length === MOST_TERMS)
      return { patterns, witnesses, toTerms, misfit, jump, start };
  }
}

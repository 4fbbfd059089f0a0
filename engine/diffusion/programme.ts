/**
 * What drives a diffusion problem in time, whatever its geometry. Data that vary in time become a short sum of patterns
 * in space times signals in time, by cross approximation. Units are the region's, in which the diffusivity is 1.
 */
import { largest, sampleEvenly } from "../numerics/arrays.ts";
import { type Complex, complex, exp, multiply, scale } from "../numerics/complex.ts";
import { approximateByCross } from "../numerics/cross.ts";
import { ranges } from "../operator/batch.ts";
import type { Contour } from "../plans/contour.ts";
import type { Enclosure } from "../plans/enclosure.ts";
import { geometric } from "../plans/heat-plan.ts";
import type { BoundaryFunction, LocalCondition, Signal } from "../problem/model.ts";
import { SCANNED_TIMES } from "./signals.ts";

/** The columns of boundary data: the steady data, the capture map's, then the terms of formulas and of transforms. */
export const STEADY_COLUMN = 0;
export const MAP_COLUMN = 1;
export const FIRST_TERM_COLUMN = 2;

/** One real view of any signal: its value at a time, or a part of its transform at a frequency. */
export type Snapshot = (signal: Signal) => BoundaryFunction;

/** The data at one place, scaled to the region's units. */
export type Witness = (snapshot: Snapshot) => number;

export interface Separation {
  /** A condition's spatial pattern for each term, in the user's units. */
  patterns(condition: LocalCondition): (BoundaryFunction | undefined)[];
  /** The data at a few places, which determine the terms' signals. */
  readonly witnesses: readonly Witness[];
  /** Takes anything linear in the witnesses' signals, [witness][…], to the same for the terms. */
  toTerms(values: readonly Float64Array[]): Float64Array[];
  /** The data's largest value, and relative to that what the terms leave out. */
  readonly size: number;
  readonly misfit: number;
}

export interface Programme {
  readonly dimension: 2 | 3;
  /** Distances are from the nearest boundary. */
  readonly sources: readonly { readonly distance: number; readonly strength: number }[];
  readonly profile?: { readonly clearance: number; readonly absoluteMass: number; readonly peak: number };
  readonly formulas: Separation;
  readonly transforms: Separation;
  readonly timeFactor: number;
  readonly tolerance: number;
}

/** What a schedule needs to know of the boundaries. */
export interface Surroundings {
  readonly hasBoundary: boolean;
  carries(column: number): boolean;
  /** The bounded part of the region that holds mass and loses it most slowly. */
  readonly enclosure?: Enclosure;
}

/** One share of an output: the responses to steps in some columns of data, mixed into times. */
export interface Channel {
  /** The steady column also carries the sources and the initial profile. */
  readonly columns: readonly number[];
  /** For each column, complex [time][node]. */
  mixing(contour: Contour, times: Float64Array): Float64Array[];
  /** The least scale of the field at a time. */
  scale(time: number): number;
}

const MOST_TERMS = 32;
const SCANNED_PLACES = 4;
const EVEN_SNAPSHOTS = 200;
/** Along these rays the contours run. */
const SNAPSHOT_ANGLES = [0.2, 1.2, 2, 2.4];

export function atTime(time: number, timeFactor: number): Snapshot {
  return (signal) => (place) => (signal.type === "formula" ? signal.value(place, time / timeFactor) : 0);
}

/** One part of s F(s), which has the size of the signal. */
export function atFrequency(frequency: Complex, part: keyof Complex, timeFactor: number): Snapshot {
  const own = scale(frequency, timeFactor);
  return (signal) => (place) => (signal.type === "transform" ? multiply(own, signal.value(place, own))[part] : 0);
}

function separate(
  type: Signal["type"],
  places: readonly Witness[],
  snapshots: readonly Snapshot[],
  target: number,
): Separation {
  const samples = {
    rows: places.length,
    columns: snapshots.length,
    entries: Float64Array.from(places.flatMap((place) => snapshots.map(place))),
  };
  const { rows, columns, toTerms, size, misfit } = approximateByCross(samples, Math.max(1e-14, target), MOST_TERMS);
  return {
    patterns: ({ signal }) => columns.map((column) => (signal?.type === type ? snapshots[column](signal) : undefined)),
    witnesses: rows.map((row) => places[row]),
    toTerms,
    size,
    misfit,
  };
}

/** `placesOf` spreads some hundreds of places over the parts of the boundary that have such a signal. */
export function separateSignals(
  placesOf: (type: Signal["type"]) => readonly Witness[],
  userTimes: Float64Array,
  timeFactor: number,
  target: number,
): Pick<Programme, "formulas" | "transforms"> {
  const last = timeFactor * largest(userTimes) || 1;
  const first =
    timeFactor * userTimes.reduce((least, time) => (time > 0 ? Math.min(least, time) : least), last / timeFactor);
  const places = placesOf("formula");
  // A short pulse may fall between the snapshots, so a few places are scanned for their peaks.
  const peaks = ranges(places.length, Math.max(1, places.length / SCANNED_PLACES)).map(([from]) => {
    const step = last / SCANNED_TIMES;
    const sizes = sampleEvenly(
      (time) => Math.abs(places[from](atTime(time, timeFactor))),
      0.382 * step,
      step,
      SCANNED_TIMES,
    );
    return (sizes.indexOf(largest(sizes)) + 0.382) * step;
  });
  const times = [
    ...peaks,
    ...geometric(first / 100, last, 24),
    ...Array.from({ length: EVEN_SNAPSHOTS }, (_, at) => (last * (at + 0.618)) / EVEN_SNAPSHOTS),
  ];
  const frequencies = geometric(0.5 / last, 40 / first, 6).flatMap((size) =>
    SNAPSHOT_ANGLES.map((angle) => scale(exp(complex(0, angle)), size)),
  );
  const parts = frequencies.flatMap((frequency) =>
    (["re", "im"] as const).map((part) => atFrequency(frequency, part, timeFactor)),
  );
  return {
    formulas: separate(
      "formula",
      places,
      times.map((time) => atTime(time, timeFactor)),
      target / 100,
    ),
    transforms: separate("transform", placesOf("transform"), parts, target / 100),
  };
}

export function columnCount({ formulas, transforms }: Pick<Programme, "formulas" | "transforms">): number {
  return FIRST_TERM_COLUMN + formulas.witnesses.length + transforms.witnesses.length;
}

/** The mass against which errors are measured. */
export function massScale({ sources, profile }: Programme): number {
  return Math.max(largest(sources.map(({ strength }) => strength)), profile?.absoluteMass ?? 0);
}

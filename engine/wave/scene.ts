/** A wave problem in the region's units, in which the outer speed is 1; and what a method must deliver for it. */
import type { Compute, Precision } from "../backend.ts";
import { invalidInput } from "../errors.ts";
import { type Cells, createDomain, type Domain, placeSource, slownessOf } from "../geometry/cells.ts";
import { createRings } from "../geometry/rings.ts";
import { largest } from "../numerics/arrays.ts";
import type { Place } from "../panels/field.ts";
import type { PulseModel } from "../problem/incident.ts";
import type { BoundaryModel } from "../problem/model.ts";
import type { Point } from "../problem/types.ts";
import { LOOSEST_AIM } from "../unresolved.ts";
import { type LeadIn, leadIn } from "./lead-in.ts";
import type { InitialBump, WaveModel } from "./types.ts";
import { survey } from "./window.ts";

type Coordinates = readonly number[];

interface Emitter {
  /** The cell in which its field is given. */
  readonly cell: number;
  signal(time: number): number;
  /** The spacing of the signal's samples, if it has any. */
  readonly step?: number;
}

/** signal(t − direction·x). */
export interface PlanePulse<At = Point> extends Emitter {
  readonly direction: At;
}

/** Its signal acts from `start` on. An initial Gaussian is such a source, wherever it has not reached at t = 0. */
export interface RadialPulse<At = Point> extends Emitter, LeadIn {
  readonly center: At;
  /** From the nearest boundary. */
  readonly distance: number;
  readonly bump?: { readonly width: number; readonly amplitude: number };
}

export type Pulse<At = Point> = PlanePulse<At> | RadialPulse<At>;

/** What does not depend on the dimension. */
export interface Timing<At = Coordinates> {
  readonly model: Pick<WaveModel, "stepping" | "tolerance" | "times">;
  readonly domain: Cells;
  /** The region's time for each unit of the user's. */
  readonly timeFactor: number;
  /** The last time, in the region's units. */
  readonly last: number;
  /** For each cell, the outer speed over its own. */
  readonly slowness: readonly number[];
  /** The tolerance, or a smaller one if that is too loose for the estimates. */
  readonly aim: number;
  readonly pulse?: Pulse<At>;
}

export interface Scene extends Timing<Point> {
  readonly model: WaveModel;
  readonly domain: Domain;
}

/** A place in the region, and its position in the list of those that are wanted. */
export type Spot = Pick<Place, "cell" | "column" | "distance">;

/** The field that the boundaries add to the pulse in its own cell, and the whole field in any other, at some places. */
export interface Observation {
  /** Complex [node][place]. */
  readonly spectrum: Float64Array;
  /** Complex [time][node], for times in the region's units: the field is Re Σ mixing × spectrum. */
  mixing(times: Float64Array): Float64Array;
  /** Of that sum; float64 if absent. */
  readonly precision?: Precision;
  /** At any time, in the units of the tolerance; and why it is too large, if that is known. */
  readonly error: number;
  readonly shortfall?: string;
}

export interface Solution<Where = Place> {
  /** How many nodes an observation has at most. */
  readonly nodes: number;
  /** Within this distance of the boundary, `observe` needs a place's foot exactly. */
  readonly nearZone: number;
  work(): { unknowns: number; frequencies: number };
  observe(compute: Compute, places: readonly Where[]): Promise<Observation>;
}

const TIME_RANGE = 1e30;
/** In widths: where a Gaussian has fallen to rounding. */
export const BUMP_REACH = 8.6;

interface Drives<At> extends Pick<WaveModel, "speed" | "stepping" | "tolerance" | "times"> {
  readonly boundaries: readonly BoundaryModel<unknown, unknown>[];
  readonly incident?: PulseModel<At>;
  readonly initial?: Required<InitialBump<At>>;
}

type Frame<At> = Cells & { readonly origin: At; readonly unit: number };
/** From the user's place of a source, and its field, to where it lies in the region. */
type Placer<At> = (at: At, field: string) => Pick<RadialPulse<At>, "cell" | "center" | "distance">;

function pulseOf<At extends Coordinates>(
  { incident, initial, speed, times, tolerance }: Drives<At>,
  { origin, unit }: Frame<At>,
  slowness: number[],
  place: Placer<At>,
): Pulse<At> | undefined {
  const timeFactor = speed / unit;
  const isPlane = origin.length === 2;
  if (initial) {
    const placed = place(initial.center, "initial.center");
    const [width, amplitude] = [initial.width / unit, initial.amplitude];
    // Outside the Gaussian its field has the transform s τ² 2π exp(s²τ²/2) G, with τ the time to cross a width. In
    // space there is a further factor √(2π) × width.
    const crossing = width * slowness[placed.cell];
    const size = isPlane ? Math.sqrt(2 * Math.PI) : 2 * Math.PI * width;
    const signal = (time: number): number =>
      -amplitude * size * (time / crossing) * Math.exp(-((time / crossing) ** 2) / 2);
    return { ...placed, start: -BUMP_REACH * crossing, jump: 0, signal, bump: { width, amplitude } };
  }
  if (!incident) return undefined;
  const { value, step } = incident.signal;
  const sampled = { step: step && step * timeFactor };
  if ("source" in incident) {
    const placed = place(incident.source, "incident.source");
    const signal = (time: number): number => value(time / timeFactor) / (isPlane ? 1 : unit);
    const [last, delay] = [timeFactor * largest(times), slowness[placed.cell] * placed.distance];
    const sample = (own: Float64Array): Float64Array => own.map(signal);
    const heard = last > delay ? last - delay : last;
    const peak = heard > 0 ? largest(survey([{ sample }], 0, heard, sampled.step).sizes) : 0;
    const lead = leadIn(signal, Math.abs(signal(0)), peak, tolerance, heard);
    return { ...placed, ...lead, signal, ...sampled };
  }
  const { direction } = incident;
  const delay = direction.reduce((total, own, axis) => total + own * origin[axis], 0) / speed;
  return { cell: 0, direction, signal: (time) => value(time / timeFactor - delay), ...sampled };
}

export function createTiming<At extends Coordinates>(
  model: Drives<At>,
  domain: Frame<At>,
  place: Placer<At>,
): Timing<At> {
  const { boundaries, speed, times, tolerance } = model;
  const timeFactor = speed / domain.unit;
  const last = timeFactor * largest(times);
  if (largest(times) > 0 && !(last > 1 / TIME_RANGE && last < TIME_RANGE))
    throw invalidInput("times", `speed × the last time/size is not between ${1 / TIME_RANGE} and ${TIME_RANGE}.`);
  const slowness = slownessOf(domain, boundaries, speed);
  const aim = Math.min(tolerance, LOOSEST_AIM);
  return { model, domain, timeFactor, last, slowness, aim, pulse: pulseOf(model, domain, slowness, place) };
}

export function createScene(model: WaveModel): Scene {
  const { boundaries, tolerance } = model;
  const domain = createDomain(createRings(boundaries, Math.min(tolerance, LOOSEST_AIM) / 100), boundaries);
  const place: Placer<Point> = (at, field) => {
    const { x, y, cell, distance } = placeSource(domain, at, field);
    return { cell, center: [x, y], distance };
  };
  return { ...createTiming(model, domain, place), model, domain };
}

/** A wave problem in the region's units, in which the outer speed is 1; and what a method must deliver for it. */
import type { Compute, Precision } from "../backend.ts";
import { invalidInput } from "../errors.ts";
import { createDomain, type Domain, placeSource, slownessOf } from "../geometry/cells.ts";
import { createRings } from "../geometry/rings.ts";
import { largest } from "../numerics/arrays.ts";
import type { Place } from "../panels/field.ts";
import type { Point } from "../problem/types.ts";
import { LOOSEST_AIM } from "../unresolved.ts";
import { type LeadIn, leadIn } from "./lead-in.ts";
import type { WaveModel } from "./types.ts";
import { survey } from "./window.ts";

interface Emitter {
  /** The cell in which its field is given. */
  readonly cell: number;
  signal(time: number): number;
  /** The spacing of the signal's samples, if it has any. */
  readonly step?: number;
}

/** signal(t − direction·x). */
export interface PlanePulse extends Emitter {
  readonly direction: Point;
}

/** Its signal acts from `start` on. An initial Gaussian is such a source, wherever it has not reached at t = 0. */
export interface RadialPulse extends Emitter, LeadIn {
  readonly center: Point;
  /** From the nearest boundary. */
  readonly distance: number;
  readonly bump?: { readonly width: number; readonly amplitude: number };
}

export type Pulse = PlanePulse | RadialPulse;

export interface Scene {
  readonly model: WaveModel;
  readonly domain: Domain;
  /** The region's time for each unit of the user's. */
  readonly timeFactor: number;
  /** The last time, in the region's units. */
  readonly last: number;
  /** For each cell, the outer speed over its own. */
  readonly slowness: readonly number[];
  /** The tolerance, or a smaller one if that is too loose for the estimates. */
  readonly aim: number;
  readonly pulse?: Pulse;
}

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

export interface Solution {
  /** How many nodes an observation has at most. */
  readonly nodes: number;
  /** Within this distance of the boundary, `observe` needs a place's foot exactly. */
  readonly nearZone: number;
  work(): { unknowns: number; frequencies: number };
  observe(compute: Compute, places: readonly Place[]): Promise<Observation>;
}

const TIME_RANGE = 1e30;
/** In widths: where a Gaussian has fallen to rounding. */
export const BUMP_REACH = 8.6;

function pulseOf(
  { incident, initial, speed, times, tolerance }: WaveModel,
  domain: Domain,
  slowness: number[],
): Pulse | undefined {
  const { origin, unit } = domain;
  const timeFactor = speed / unit;
  if (initial) {
    const { x, y, cell, distance } = placeSource(domain, initial.center, "initial.center");
    const [width, amplitude] = [initial.width / unit, initial.amplitude];
    // Outside the Gaussian its field has the transform s τ² 2π exp(s²τ²/2) G, with τ the time to cross a width.
    const crossing = width * slowness[cell];
    const signal = (time: number): number =>
      -amplitude * Math.sqrt(2 * Math.PI) * (time / crossing) * Math.exp(-((time / crossing) ** 2) / 2);
    return {
      cell,
      center: [x, y],
      distance,
      start: -BUMP_REACH * crossing,
      jump: 0,
      signal,
      bump: { width, amplitude },
    };
  }
  if (!incident) return undefined;
  const { value, step } = incident.signal;
  const sampled = { step: step && step * timeFactor };
  if ("source" in incident) {
    const { x, y, cell, distance } = placeSource(domain, incident.source, "incident.source");
    const signal = (time: number): number => value(time / timeFactor);
    const last = timeFactor * largest(times);
    const sample = (own: Float64Array): Float64Array => own.map(signal);
    const heard = last > slowness[cell] * distance ? last - slowness[cell] * distance : last;
    const peak = heard > 0 ? largest(survey([{ sample }], 0, heard, sampled.step).sizes) : 0;
    const lead = leadIn(signal, Math.abs(signal(0)), peak, tolerance, heard);
    return { cell, center: [x, y], distance, ...lead, signal, ...sampled };
  }
  const { direction } = incident;
  const delay = (direction[0] * origin[0] + direction[1] * origin[1]) / speed;
  return { cell: 0, direction, signal: (time) => value(time / timeFactor - delay), ...sampled };
}

export function createScene(model: WaveModel): Scene {
  const { boundaries, speed, times } = model;
  const aim = Math.min(model.tolerance, LOOSEST_AIM);
  const domain = createDomain(createRings(boundaries, aim / 100), boundaries);
  const timeFactor = speed / domain.unit;
  const last = timeFactor * largest(times);
  if (largest(times) > 0 && !(last > 1 / TIME_RANGE && last < TIME_RANGE))
    throw invalidInput("times", `speed × the last time/size is not between ${1 / TIME_RANGE} and ${TIME_RANGE}.`);
  const slowness = slownessOf(domain, boundaries, speed);
  return { model, domain, timeFactor, last, slowness, aim, pulse: pulseOf(model, domain, slowness) };
}

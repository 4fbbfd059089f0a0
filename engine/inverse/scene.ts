/**
 * An inverse problem in its own units: the guess is the unit disc, the outer speed is 1, the largest recorded value is
 * 1, and time 0 is just before the pulse first reaches a receiver or the guess.
 */
import { invalidInput } from "../errors.ts";
import { largest } from "../numerics/arrays.ts";
import type { Incident, Point } from "../problem/types.ts";
import { LOOSEST_AIM } from "../unresolved.ts";
import type { InverseModel } from "./types.ts";

export interface Scene {
  readonly incident: Incident;
  /** The value of `travel` that the signal has reached at time 0. */
  readonly lead: number;
  signal(time: number): number;
  /** The spacing of the signal's samples, if it has any. */
  readonly signalStep?: number;
  /** The outer speed over the inner. */
  readonly slowness: number;
  readonly ratio: number;
  readonly receivers: readonly Point[];
  /** Ascending. Row k of `data` is row `order[k]` of the problem's. */
  readonly times: Float64Array;
  readonly order: readonly number[];
  readonly data: Float64Array;
  /** The recordings' own unit. */
  readonly peak: number;
  /** The tolerance, or a smaller one if that is too loose for the estimates. */
  readonly aim: number;
}

const ONSET_SAMPLES = 2 ** 15;
/** Of the recording's length: a fast body's echo runs ahead of the pulse. */
const HEAD_START = 0.05;
/** In guessed radii, of the way that a wave travels while it is recorded. */
const LENGTH_RANGE = 1e9;

/** How far the pulse travels to a point, from its source or from the line through the origin. */
export function travel(incident: Incident, x: number, y: number): number {
  if ("source" in incident) return Math.hypot(x - incident.source[0], y - incident.source[1]);
  return incident.direction[0] * x + incident.direction[1] * y;
}

/** The last argument between the two ends before which the signal is negligible. */
function findOnset(signal: (time: number) => number, from: number, to: number, negligible: number): number {
  const step = (to - from) / ONSET_SAMPLES;
  const values = new Float64Array(to > from ? ONSET_SAMPLES : 0).map((_, at) => signal(from + at * step));
  const least = negligible * largest(values);
  const first = values.findIndex((value) => Math.abs(value) > least);
  if (first < 0) {
    const advice = 'check the units of "speed", "times" and the positions';
    throw invalidInput("incident.signal", `it reaches no receiver by the last time, so it has no echo; ${advice}`);
  }
  return from + step * Math.max(0, first - 1);
}

export function createScene(model: InverseModel): Scene {
  const { speed, guess, penetrable, incident: pulse } = model;
  const place = ([x, y]: Point): Point => [(x - guess.center[0]) / guess.radius, (y - guess.center[1]) / guess.radius];
  const incident: Incident = "source" in pulse ? { source: place(pulse.source) } : { direction: pulse.direction };
  const receivers = model.receivers.map(place);
  const travels = [...receivers, [0, 0]].map(([x, y]) => travel(incident, x, y));
  const nearest = Math.min(...travels);
  const aim = Math.min(model.tolerance, LOOSEST_AIM);

  // Arguments of the signal, in the problem's units.
  const timeUnit = guess.radius / speed;
  const delay = "source" in pulse ? 0 : travel(pulse, ...guess.center) / speed;
  const earliest = "source" in pulse ? 0 : -delay - timeUnit * (Math.max(...travels) + 3);
  const latest = largest(model.times) - delay - timeUnit * nearest;
  if (!(largest([...travels, ...receivers.flat(), (latest - earliest) / timeUnit]) < LENGTH_RANGE))
    throw invalidInput("guess.radius", "is too small beside the positions and the times; check their units");
  const onset = findOnset(pulse.signal.value, earliest, latest, 1e-4 * aim);

  const lead = nearest - (HEAD_START * (latest - onset)) / timeUnit;
  const order = [...model.times.keys()].sort((a, b) => model.times[a] - model.times[b]);
  const times = Float64Array.from(order, (at) => (model.times[at] - delay - onset) / timeUnit - lead);
  if (!(times[times.length - 1] > 1 / LENGTH_RANGE))
    throw invalidInput("guess.radius", "is too large beside speed × the times; check their units");
  const [peak, width] = [largest(model.data), receivers.length];
  return {
    incident,
    lead,
    signal: (time) => pulse.signal.value(onset + time * timeUnit) / peak,
    signalStep: pulse.signal.step && pulse.signal.step / timeUnit,
    slowness: speed / penetrable.speed,
    ratio: penetrable.ratio,
    receivers,
    times,
    order,
    data: model.data.map((_, at) => model.data[order[Math.floor(at / width)] * width + (at % width)] / peak),
    peak,
    aim,
  };
}

/** The scene with its first `count` times. */
export function cropScene(scene: Scene, count: number): Scene {
  const data = scene.data.subarray(0, count * scene.receivers.length);
  return { ...scene, times: scene.times.subarray(0, count), data };
}

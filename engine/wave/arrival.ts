/** A pulse as it meets the boundaries of its cell. */

import type { Wave } from "../helmholtz/setting.ts";
import { type Complex, complexAt, exp, magnitude, multiply, scale } from "../numerics/complex.ts";
import { scaledGreen } from "../operator/green.ts";
import type { Piece } from "../panels/pieces.ts";
import type { Point } from "../problem/types.ts";
import { leadIn, sizeBetween } from "./lead-in.ts";
import { orZeroAfter, type Witness } from "./line.ts";
import type { PlanePulse, Pulse, RadialPulse, Scene, Timing } from "./scene.ts";

export interface Meeting<At = readonly number[]> {
  readonly pulse: Pulse<At>;
  /** Bounds on how far the wave has come, d·x or r, over the cell's boundaries. */
  readonly range: readonly [first: number, last: number];
  /** The signal with its delay counted from the first contact, and the field that it gives there. Nothing comes before `earliest`. */
  readonly witness: Witness;
  readonly earliest: number;
  /** The field's size on the boundaries at t = 0, which the witness need not show. */
  readonly unrest: number;
}

export interface Arrival extends Meeting<Point> {
  /** The field for a signal that is 1 at every frequency, with that delay. */
  readonly wave: Wave;
}

export function planeMeeting<At>({ last: end }: Timing, pulse: PlanePulse<At>, range: Meeting["range"]): Meeting<At> {
  const [first, last] = range;
  const signal = orZeroAfter(end, (time) => pulse.signal(time - first));
  const unrest = sizeBetween(signal, first - last, 0);
  const earliest = leadIn(signal, unrest, Number.MAX_VALUE, 0, end).start;
  return { pulse, range, witness: { sample: (times) => times.map(signal) }, earliest, unrest };
}

/** `transfer` gives the field at the first contact. */
export function radialMeeting<At>(
  scene: Timing,
  pulse: RadialPulse<At>,
  farthest: number,
  transfer: Witness["transfer"],
): Meeting<At> {
  const { cell, distance, start, bump } = pulse;
  const delay = scene.slowness[cell] * distance;
  const signal = orZeroAfter(scene.last, (time) => (time - delay < start ? 0 : pulse.signal(time - delay)));
  return {
    pulse,
    range: [distance, farthest],
    witness: { sample: (times) => times.map(signal), transfer },
    earliest: start + delay,
    unrest: bump ? Math.abs(bump.amplitude) * Math.exp(-((distance / bump.width) ** 2) / 2) : 0,
  };
}

interface Ring {
  readonly kappa: Complex;
  readonly radius: number;
  readonly value: Complex;
  readonly slope: Complex;
}

function rangeOf(
  { domain }: Scene,
  pieces: readonly Piece[],
  along: (x: number, y: number) => number,
): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const ring of new Set(pieces.map((piece) => piece.ring))) {
    for (const { start, end, sag } of domain.rings[ring].chords) {
      least = Math.min(least, along(...start) - sag, along(...end) - sag);
      greatest = Math.max(greatest, along(...start) + sag, along(...end) + sag);
    }
  }
  return [least, greatest];
}

function planeArrival(scene: Scene, pulse: PlanePulse, pieces: readonly Piece[]): Arrival {
  const { direction } = pulse;
  const along = (x: number, y: number): number => direction[0] * x + direction[1] * y;
  const [first, last] = rangeOf(scene, pieces, along);
  return {
    ...planeMeeting(scene, pulse, [first, last]),
    wave: {
      cell: 0,
      at(kappa, x, y, component) {
        const value = exp(scale(kappa, first - along(x, y)));
        return component === "value" ? value : multiply(value, scale(kappa, -direction[component]));
      },
    },
  };
}

/** G and −G′ on a circle, with the delay counted from `distance`. */
function ringAt(kappa: Complex, radius: number, distance: number): Ring {
  const [pair, delay] = [scaledGreen(kappa, radius), exp(scale(kappa, distance - radius))];
  return { kappa, radius, value: multiply(complexAt(pair, 0), delay), slope: multiply(complexAt(pair, 1), delay) };
}

function radialArrival(scene: Scene, pulse: RadialPulse, pieces: readonly Piece[]): Arrival {
  const { cell, center, distance } = pulse;
  const [, farthest] = rangeOf(scene, pieces, (x, y) => Math.hypot(x - center[0], y - center[1]));
  // A point's components are asked for in a row.
  let last: Ring | undefined;
  return {
    ...radialMeeting(scene, pulse, farthest, (s) =>
      complexAt(scaledGreen(scale(s, scene.slowness[cell]), distance), 0),
    ),
    wave: {
      cell,
      source: center,
      at(kappa, x, y, component): Complex {
        const radius = magnitude(x - center[0], y - center[1]);
        if (kappa !== last?.kappa || radius !== last.radius) last = ringAt(kappa, radius, distance);
        return component === "value"
          ? last.value
          : scale(last.slope, (center[component] - (component ? y : x)) / radius);
      },
    },
  };
}

/** Absent if there is no pulse, or no boundary for it to meet. */
export function arrivalOf(scene: Scene, all: readonly Piece[]): Arrival | undefined {
  const { pulse } = scene;
  const pieces = all.filter(({ cells }) => pulse && cells.includes(pulse.cell));
  if (!pulse || pieces.length === 0) return undefined;
  return "direction" in pulse ? planeArrival(scene, pulse, pieces) : radialArrival(scene, pulse, pieces);
}

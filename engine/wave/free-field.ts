/** A pulse's own field, with no boundary in the way. */
import type { Compute } from "../backend.ts";
import { tooLarge } from "../errors.ts";
import { largest } from "../numerics/arrays.ts";
import { complex } from "../numerics/complex.ts";
import { gaussRule } from "../numerics/legendre.ts";
import { tabulate } from "../numerics/tabulate.ts";
import type { PlanePosition } from "../problem/types.ts";
import { MANY_PLACES, radiiOf, superpose } from "./radial.ts";
import { BUMP_REACH, type PlanePulse, type Pulse, type RadialPulse } from "./scene.ts";
import { sourceField } from "./source-field.ts";

export interface FreeField<Where = PlanePosition> {
  /** Of what has been asked for so far, against the field's own size. */
  readonly error: number;
  /** Does now, and once, what `at` would most likely have to do. */
  prepare?(): void;
  /** Real [time][place], in a medium of this slowness. NaN at a source itself. */
  at(compute: Compute, places: readonly Where[], times: Float64Array, slowness: number): Promise<Float64Array>;
}

/** From this many values on, a table costs less than the function. */
const MANY_VALUES = 20_000;
const MOST_BUMP_NODES = 1e6;
const FINEST_TARGET = 3e-14;

function delay(signal: (time: number) => number, time: number, delays: Float64Array, out: Float64Array): void {
  for (let at = 0; at < delays.length; at++) out[at] = signal(time - delays[at]);
}

function planeField({ direction, signal }: PlanePulse, last: number, target: number): FreeField {
  const table = tabulate(signal, last, target);
  return {
    error: 0,
    async at(compute, places, times) {
      const values = new Float64Array(times.length * places.length);
      const delays = Float64Array.from(places, ({ x, y }) => direction[0] * x + direction[1] * y);
      const own = values.length < MANY_VALUES ? signal : table;
      for (const [row, time] of times.entries()) {
        if (places.length > MANY_PLACES) await compute.pause();
        delay(own, time, delays, values.subarray(row * places.length));
      }
      return values;
    },
  };
}

/** u = a w² ∫ exp(−k²w²/2) J₀(kr) cos(kt) k dk, by Gauss's rule, where J₀ is Re(−4i G) at κ = −ik. */
function bumpField(pulse: RadialPulse, { width, amplitude }: NonNullable<RadialPulse["bump"]>): FreeField {
  const { nodes, weights, order } = gaussRule(24);
  return {
    error: FINEST_TARGET,
    at(compute, places, times, slowness) {
      const reach = largest(times) / slowness;
      const radii = radiiOf(pulse, places, 1e-9 * width, reach + BUMP_REACH * width);
      const highest = BUMP_REACH / width;
      const panels = Math.ceil(2 + (highest * (reach + largest(radii))) / (1.5 * order));
      if (panels * order > MOST_BUMP_NODES)
        throw tooLarge("initial.width", `the wave travels over ${Math.floor(MOST_BUMP_NODES / 12)} widths.`);
      const wavenumbers = new Float64Array(panels * order).map(
        (_, at) => (highest / panels) * (Math.floor(at / order) + (1 + nodes[at % order]) / 2),
      );
      const shares = wavenumbers.map(
        (k, at) =>
          -2 *
          amplitude *
          width ** 2 *
          k *
          Math.exp(-((k * width) ** 2) / 2) *
          weights[at % order] *
          (highest / panels),
      );
      const mixing = (own: Float64Array): Float64Array =>
        new Float64Array(2 * own.length * shares.length).map((_, at) => {
          const node = (at >> 1) % shares.length;
          return (
            at % 2 &&
            shares[node] * Math.cos((wavenumbers[node] * own[Math.floor(at / (2 * shares.length))]) / slowness)
          );
        });
      return superpose(compute, { kappas: Array.from(wavenumbers, (k) => complex(0, -k)), mixing }, radii, times);
    },
  };
}

/** For times from 0 to `last`. */
export function createFreeField(pulse: Pulse, last: number, target: number): FreeField {
  const [span, own] = [last || Number.MIN_VALUE, Math.max(FINEST_TARGET, target)];
  if ("direction" in pulse) return planeField(pulse, last || 1, own);
  return pulse.bump ? bumpField(pulse, pulse.bump) : sourceField(pulse, span, own);
}

/** Fields that depend on the distance from one point, as sums over wavenumbers. */
import type { Compute } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { type Complex, complexAt, exp, interleave, multiply, scale } from "../numerics/complex.ts";
import { createNodes, ranges } from "../operator/batch.ts";
import { scaledGreen } from "../operator/green.ts";
import { invert } from "../plans/contour.ts";
import type { PlanePosition } from "../problem/types.ts";
import type { RadialPulse } from "./scene.ts";

/** From this many places on, the back end's tables cost less than the function. */
export const MANY_PLACES = 200;
const MOST_MIXING = 2 ** 21;

/** u = Re Σ mixing × exp(κ head) G(κ, r). The head start keeps a distant field from underflowing. */
export interface Superposition {
  readonly kappas: readonly Complex[];
  readonly head?: number;
  mixing(times: Float64Array): Float64Array;
}

/** Complex [κ][radius]. */
function greensAt(kappas: readonly Complex[], radii: Float64Array, head: number): Float64Array {
  const values: Complex[] = [];
  for (const kappa of kappas)
    for (const radius of radii)
      values.push(multiply(complexAt(scaledGreen(kappa, radius), 0), exp(scale(kappa, head - radius))));
  return interleave(values);
}

export async function superpose(
  compute: Compute,
  { kappas, mixing, head = 0 }: Superposition,
  radii: Float64Array,
  times: Float64Array,
): Promise<Float64Array> {
  const values = new Float64Array(times.length * radii.length);
  if (kappas.length === 0) return values;
  const few = (radii.length < MANY_PLACES || head > 0) && greensAt(kappas, radii, head);
  const targets = new Float64Array(2 * radii.length).map((_, at) => (at % 2 ? 0 : radii[at >> 1]));
  const batch = {
    sources: { ...createNodes(1), weights: Float64Array.of(1) },
    kernel: {
      wavenumbers: interleave(kappas),
      nearest: radii.reduce((a, b) => Math.min(a, b)),
      farthest: largest(radii),
    },
    strengths: new Float64Array(4 * kappas.length).map((_, at) => Number(at % 4 === 0)),
    targets,
    spanStarts: new Int32Array(radii.length + 1).map((_, at) => at),
    spans: new Int32Array(targets.length).map((_, at) => at % 2),
  };
  for (const [from, to] of ranges(times.length, MOST_MIXING / kappas.length)) {
    await compute.pause();
    const own = mixing(times.subarray(from, to));
    const part = few
      ? invert(own, kappas.length, few)
      : await compute.evaluate({ ...batch, mixing: own }, { precision: "double" });
    values.set(part, from * radii.length);
  }
  return values;
}

/** Places that the wave has not reached by the last time count as at that distance, where the field is still 0. */
export function radiiOf(
  { center }: RadialPulse,
  places: readonly PlanePosition[],
  least: number,
  most: number,
): Float64Array {
  return Float64Array.from(places, ({ x, y }) =>
    Math.min(most, Math.max(least, Math.hypot(x - center[0], y - center[1]))),
  );
}

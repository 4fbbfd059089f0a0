/** A density within a ball or a box, as a radial kernel sees it from one point. Units are the region's. */
import { add, type Complex, exp, interleave, modulus, multiply, scale } from "../../numerics/complex.ts";
import type { SpacePoint } from "../../problem/types.ts";

export type Density = (x: number, y: number, z: number) => number;

export interface Sizes {
  /** ∫ u0; and roughly ∫ |u0| and max |u0|. */
  readonly mass: number;
  readonly absoluteMass: number;
  readonly peak: number;
}

/** The kernel varies over no less than `finest`, and is negligible beyond `reach`. */
export interface Scales {
  readonly finest: number;
  readonly reach: number;
}

/** A mass at a distance, and the same times the cosine of its direction with the vector that was given. */
export type Visitor = (distance: number, mass: number, moment: number) => void;

export interface Release extends Sizes {
  /** Measured, over the heat field's scale. */
  readonly error: number;
  /** Visits the nodes of a quadrature rule. Only a ball takes `along`. */
  around(position: SpacePoint, scales: Scales, visit: Visitor, along?: SpacePoint): void;
  /** The field in free space, at positive times. */
  heat(position: SpacePoint, times: Float64Array): Float64Array;
}

/** The ends of panels from 0 to `length`, each as long as all before it. */
export function doublingEnds(first: number, length: number): number[] {
  const ends = [0];
  for (let end = first; 1.2 * end < length; end *= 2) ends.push(end);
  return length > 0 ? [...ends, length] : [];
}

/** Beyond this many √t, the heat kernel is below `target` of its peak, with room to spare. */
export function heatReach(target: number): number {
  return 2 * Math.sqrt(10 - Math.log(target));
}

/** The heat field by a rule. The times ascend. */
export function heatBy(
  around: Release["around"],
  position: SpacePoint,
  times: Float64Array,
  target: number,
): Float64Array {
  const values = new Float64Array(times.length);
  const scales = { finest: Math.sqrt(times[0]), reach: heatReach(target) * Math.sqrt(times[times.length - 1]) };
  around(position, scales, (distance, mass) => {
    for (let at = 0; at < times.length; at++) values[at] += mass * Math.exp((-distance * distance) / (4 * times[at]));
  });
  return values.map((value, at) => value / (4 * Math.PI * times[at]) ** 1.5);
}

/** The largest difference of two heat fields, over the size that such a field has at its time. */
export function heatGap(
  { peak, absoluteMass }: Omit<Sizes, "mass">,
  times: Float64Array,
  first: Float64Array,
  second: Float64Array,
): number {
  return Math.max(
    ...times.map(
      (time, at) => Math.abs(first[at] - second[at]) / Math.min(peak, absoluteMass / (4 * Math.PI * time) ** 1.5) || 0,
    ),
  );
}

/** The points of Lagrange's formula, and the bins before the distance 0. */
const STENCIL = 6;
const LEADING = 2;

/** Shares a mass among the bins from `first`, as interpolation at `x` between the third and the fourth of them does. */
function deposit(bins: Float64Array, first: number, x: number, mass: number): void {
  const [low, middle, high] = [(x + 2) * (x + 1), x * (x - 1), (x - 2) * (x - 3)];
  bins[first] -= (mass * (x + 1) * middle * high) / 120;
  bins[first + 1] += (mass * (x + 2) * middle * high) / 24;
  bins[first + 2] -= (mass * low * (x - 1) * high) / 12;
  bins[first + 3] += (mass * low * x * high) / 12;
  bins[first + 4] -= (mass * low * middle * (x - 3)) / 24;
  bins[first + 5] += (mass * low * middle * (x - 2)) / 120;
}

/**
 * Complex [frequency]: ∫ exp(−κr)/4πr u0, and its slope along a vector. One rule serves all frequencies, so its error
 * is that of the heat field. The masses are gathered on a grid of distances, where the exponentials are tabulated.
 */
export function potentialsOf(
  { around }: Release,
  kappas: readonly Complex[],
  target: number,
): (position: SpacePoint, along?: SpacePoint) => Float64Array[] {
  const finest = 1 / Math.max(...kappas.map(modulus));
  const scales = { finest, reach: (8 - Math.log(target)) / Math.min(...kappas.map(({ re }) => re)) };
  const step = Math.min(0.01, 0.1 * target ** (1 / STENCIL));
  const count = Math.ceil(Math.log1p((2 * scales.reach) / finest) / step) + STENCIL;
  const [masses, moments] = [0, 1].map(() => new Float64Array(count));
  const table: Float64Array[] = [];
  return (position, along) => {
    const visit: Visitor = (distance, mass, moment) => {
      const place = Math.log1p(distance / finest) / step;
      const first = Math.floor(place);
      deposit(masses, first, place - first, mass / (4 * Math.PI * distance));
      if (along) deposit(moments, first, place - first, moment / (4 * Math.PI * distance * distance));
    };
    masses.fill(0);
    moments.fill(0);
    around(position, scales, visit, along);
    const [values, slopes] = [0, 1].map(() => new Float64Array(2 * kappas.length));
    for (let bin = 0; bin < count; bin++) {
      if (masses[bin] === 0 && moments[bin] === 0) continue;
      table[bin] ??= exponentials(kappas, finest * Math.expm1(step * (bin - LEADING)));
      const row = table[bin];
      for (let at = 0; at < values.length; at++) {
        values[at] += masses[bin] * row[at];
        slopes[at] += moments[bin] * row[values.length + at];
      }
    }
    return [values, slopes];
  };
}

/** Complex [exp(−κr), (1 + κr) exp(−κr)][frequency]. */
function exponentials(kappas: readonly Complex[], distance: number): Float64Array {
  const values = kappas.map((kappa) => exp(scale(kappa, -distance)));
  return interleave([...values, ...values.map((own, at) => add(own, multiply(own, scale(kappas[at], distance))))]);
}

/** How slowly a closed region can lose its mass. Lengths are in the region's units. */
import { sum } from "../numerics/arrays.ts";

export interface Enclosure {
  /** In space, its volume. */
  readonly area: number;
  /** The slowest mode's rate of decay lies between these. */
  readonly slowest: readonly [low: number, high: number];
}

/** A stretch of boundary, and the integral of its Robin coefficient: Infinity if it is Dirichlet. */
export interface Outlet {
  readonly length: number;
  readonly absorption: number;
}

/**
 * The upper rate is the Rayleigh quotient of a constant. The lower one puts the way to an outlet, which grows with the
 * logarithm of its smallness, in series with the outlet itself; it is a generous estimate, not a bound.
 */
export function describeEnclosure(area: number, outlets: readonly Outlet[]): Enclosure {
  const conductances = outlets.map(({ length, absorption }) => 1 / (2 / absorption + Math.log(2 + 1 / length)));
  return { area, slowest: [Math.max(0, ...conductances) / area, sum(outlets.map((own) => own.absorption)) / area] };
}

/**
 * A mode's amplitude is about 1/area, while the density's scale falls to (4πt)^(−dimension/2) once the slowest mode has gone. This is
 * their ratio.
 */
export function modeWeight({ area, slowest }: Enclosure, time: number, dimension = 2): number {
  return Math.min((4 * Math.PI * time) ** (dimension / 2) / area, Math.exp(slowest[1] * time));
}

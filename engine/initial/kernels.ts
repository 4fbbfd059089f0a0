/** The radial kernels that a density is integrated against. */
import { type Complex, modulus } from "../numerics/complex.ts";
import { besselK } from "../special/modified-bessel.ts";

export interface Sizes {
  readonly peak: number;
  readonly absoluteMass: number;
}

/** One real function of the distance. */
export interface Column {
  /** The inverse of the length over which it varies. */
  readonly rate: number;
  /** What the errors of its integral are measured against. */
  readonly size: number;
}

export interface Kernels {
  readonly columns: readonly Column[];
  /** The columns that are hardest to integrate, one kernel for each octave of rates. They steer the refinement. */
  readonly probes: readonly number[];
  /** Whether they are infinite at r = 0. */
  readonly isSingular: boolean;
  /** Beyond this distance all are negligible. */
  readonly reach: number;
  /** Every column's value. */
  valuesAt(r: number): ArrayLike<number>;
}

/** In each octave of rates, the number of the kernel with the greatest difficulty. */
function hardestByOctave(rates: readonly number[], difficulties: readonly number[]): number[] {
  const ascending = [...rates.keys()].sort((a, b) => difficulties[a] - difficulties[b]);
  return [...new Map(ascending.map((at) => [Math.floor(Math.log2(rates[at])), at])).values()];
}

/** K0(κr)/2π, real and imaginary parts. κ² times it is measured like the heat field at t = 1/|κ|². */
export function potentialKernels(kappas: readonly Complex[], { peak, absoluteMass }: Sizes, target: number): Kernels {
  const pair = new Float64Array(4);
  return {
    columns: kappas
      .map(modulus)
      .flatMap((rate) => Array(2).fill({ rate, size: Math.min(peak / rate ** 2, absoluteMass / (4 * Math.PI)) })),
    probes: hardestByOctave(
      kappas.map(modulus),
      kappas.map(({ re, im }) => Math.abs(im) / re),
    ).flatMap((at) => [2 * at, 2 * at + 1]),
    isSingular: true,
    reach: (8 - Math.log(target)) / Math.min(...kappas.map(({ re }) => re)),
    valuesAt: (r) =>
      kappas.flatMap(({ re, im }) => {
        besselK(re * r, im * r, pair);
        return [pair[0] / (2 * Math.PI), pair[1] / (2 * Math.PI)];
      }),
  };
}

/** exp(−r²/4t)/4πt, for positive times. */
export function heatKernels(times: readonly number[], { peak, absoluteMass }: Sizes, target: number): Kernels {
  const rates = times.map((t) => 1 / Math.sqrt(t));
  return {
    columns: times.map((t, at) => ({ rate: rates[at], size: Math.min(peak, absoluteMass / (4 * Math.PI * t)) })),
    probes: hardestByOctave(rates, rates),
    isSingular: false,
    reach: Math.sqrt(4 * times.reduce((a, b) => Math.max(a, b), 0) * (6 - Math.log(target))),
    valuesAt: (r) => times.map((t) => Math.exp((-r * r) / (4 * t)) / (4 * Math.PI * t)),
  };
}

export function massKernel({ absoluteMass }: Sizes): Kernels {
  return {
    columns: [{ rate: 0, size: absoluteMass }],
    probes: [0],
    isSingular: false,
    reach: Infinity,
    valuesAt: () => [1],
  };
}

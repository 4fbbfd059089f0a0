/**
 * The analyticity radius of Betcke, Salles and Śmigaj (2017): the least |ζ| at which a scheme's δ(ζ)/Δt is a pole of an
 * equation's inverse. The sphere's radius is 1. Poles are the zeros of k_n, and the resonances of the ball inside.
 */
import type { Compute } from "../../backend.ts";
import {
  add,
  type Complex,
  complex,
  divide,
  modulus,
  multiply,
  scale,
  sqrt,
  subtract,
} from "../../numerics/complex.ts";
import { SCHEMES, type SchemeName } from "../../plans/schemes.ts";
import { outgoingRatios, regularRatios } from "./ratios.ts";
import type { Equation } from "./read.ts";

/** The scattering poles of higher degrees lie further from 0. */
const SCATTERING_DEGREES = 8;
/** The search for resonances ends this many degrees after both 2|η| and the nearest so far. */
const FURTHER_DEGREES = 40;
const MOST_DEGREES = 2000;
/** Resonances of one degree are at least π apart. */
const START_SPACING = 1.5;
const START_DECAYS = [0.3, 3];

/** Newton's method, from f′/f. Empty if it does not converge. */
function zeroNear(start: Complex, logarithmicSlope: (z: Complex) => Complex): Complex[] {
  for (let round = 0, z = start; round < 40; round++) {
    const slope = logarithmicSlope(z);
    if (!Number.isFinite(modulus(slope))) return round > 0 ? [z] : [];
    const step = divide(complex(1), slope);
    z = subtract(z, scale(step, Math.min(1, 2 / modulus(step))));
    if (modulus(step) <= 1e-12 * modulus(z)) return [z];
  }
  return [];
}

/** The zeros of the polynomial z^(n+1) exp(z) k_n(z), in the upper half plane. */
function scatteringPoles(n: number): Complex[] {
  const slope = (z: Complex): Complex =>
    add(complex(1), divide(subtract(complex(2 * n + 1), outgoingRatios(n + 1, z)[n]), z));
  return Array.from({ length: 2 * n }, (_, at) => (Math.PI * (at + 0.5)) / (4 * n)).flatMap((angle) =>
    zeroNear(complex(-0.8 * n * Math.cos(angle), 0.9 * n * Math.sin(angle)), slope),
  );
}

/** The zeros of z i_n′ + η i_n, up to a little beyond the modulus at which they are furthest from the imaginary axis. */
function robinPoles(n: number, coupling: Complex): Complex[] {
  const slope = (z: Complex): Complex => {
    // q = z i′/i obeys Riccati's equation z q′ = z² + n(n + 1) − q − q².
    const q = add(complex(n), regularRatios(n + 1, z)[n]);
    const rise = subtract(add(multiply(z, z), complex(n * (n + 1))), multiply(q, add(q, complex(1))));
    return divide(add(subtract(q, complex(n)), divide(rise, add(q, coupling))), z);
  };
  const shifted = add(coupling, complex(n));
  if (modulus(shifted) === 0) return [complex(0)];
  const starts = [
    sqrt(scale(shifted, -(2 * n + 3))),
    sqrt(subtract(multiply(coupling, coupling), complex(n * (n + 1)))),
  ];
  const highest = Math.hypot(n, modulus(coupling)) + 3 * Math.cbrt(n) + 8;
  for (let k = n + 0.5; k < highest; k += START_SPACING)
    starts.push(...START_DECAYS.map((decay) => complex(decay, coupling.im > 0 ? -k : k)));
  return starts.flatMap((start) => zeroNear(start, slope)).flatMap((z) => [z, scale(z, -1)]);
}

/** The least root of k cot k = 1 − η, for η ≥ 0. */
function lowestResonance(coupling: number): number {
  let [low, high] = [0, Math.PI];
  for (let round = 0; round < 60; round++) {
    const k = (low + high) / 2;
    if (k / Math.tan(k) > 1 - coupling) low = k;
    else high = k;
  }
  return low;
}

/** The least radius of the resonances. On the imaginary axis that is the lowest one's, since a scheme damps the others more. */
async function interiorRadius(
  compute: Compute,
  equation: Equation,
  radiusOf: (poles: Complex[]) => number,
): Promise<number> {
  if (equation === "single-layer") return radiusOf([complex(0, Math.PI)]);
  const { coupling } = equation;
  if (coupling === "s/c") return 1;
  if (coupling.im === 0 && coupling.re >= 0) return radiusOf([complex(0, lowestResonance(coupling.re))]);
  let least = Infinity;
  for (let n = 0, last = 2 * modulus(coupling); n < Math.min(MOST_DEGREES, last + FURTHER_DEGREES); n++) {
    await compute.pause();
    const own = radiusOf(robinPoles(n, coupling));
    if (own < least) [least, last] = [own, Math.max(last, n)];
  }
  return least;
}

/** `step` is c Δt over the sphere's radius. */
export async function analyticityRadius(
  compute: Compute,
  equation: Equation,
  scheme: SchemeName,
  step: number,
): Promise<number> {
  // A pole at a zero of the stability function has no finite ζ.
  const radiusOf = (poles: Complex[]): number =>
    Math.min(...poles.map((pole) => modulus(SCHEMES[scheme].preimage(scale(pole, step)))).filter(Number.isFinite));
  const scattering = Array.from({ length: SCATTERING_DEGREES }, (_, at) => radiusOf(scatteringPoles(at + 1)));
  // The trapezoid rule's symbol is itself infinite at ζ = −1.
  return Math.min(
    scheme === "trapezoid" ? 1 : Infinity,
    ...scattering,
    await interiorRadius(compute, equation, radiusOf),
  );
}

/**
 * Bessel functions of real order and complex argument, cut along the negative real axis, which is taken from above.
 * Everything follows from I and K of order ν ≥ 0 in the half-plane Re w ≥ 0.
 */
import {
  add,
  argument,
  type Complex,
  complex,
  divide,
  exp,
  log,
  modulus,
  multiply,
  scale,
  sqrt,
  subtract,
} from "../numerics/complex.ts";
import { type BesselKind, bessel } from "./bessel.ts";
import { gamma, halfTurns } from "./gamma.ts";

/** The largest order that callers should ask for: the work can grow like its square. */
export const MAX_BESSEL_ORDER = 1000;

const ONE = complex(1);
const NEGLIGIBLE = 1e-17;
/** A power of two, so that rescaling is exact. */
const RESCALING = 2 ** 200;

/** Two neighbouring members of a sequence, each to be multiplied by exp(`exponent`). */
interface Neighbours {
  readonly previous: Complex;
  readonly current: Complex;
  readonly exponent: number;
}

/** `value` exp(`exponent`), in two halves so that the exponential alone cannot overflow. */
function timesExponential(value: Complex, exponent: Complex): Complex {
  const half = exp(scale(exponent, 0.5));
  return multiply(multiply(value, half), half);
}

/**
 * Takes `steps` steps of next = previous + (2ν/w) current, from `current` of the given order. Upwards this is the
 * recurrence of K and downwards that of I, and each is stable in its own direction.
 */
function recur(start: Neighbours, w: Complex, order: number, steps: number, direction: 1 | -1): Neighbours {
  let { previous, current } = start;
  let rescalings = 0;
  for (let step = 0; step < steps; step++) {
    if (Math.abs(current.re) + Math.abs(current.im) > RESCALING) {
      previous = scale(previous, 1 / RESCALING);
      current = scale(current, 1 / RESCALING);
      rescalings++;
    }
    const next = add(previous, divide(scale(current, 2 * (order + direction * step)), w));
    previous = current;
    current = next;
  }
  return { previous, current, exponent: start.exponent + rescalings * Math.log(RESCALING) };
}

/**
 * exp(w) K(w) of orders μ − 1 and μ, for 0 ≤ μ < 1. On its path of steepest descent, ∫ exp(−w cosh t) cosh(μt) dt gives
 *
 *     exp(w) K_μ(w) = ∫ exp(−u²) cosh(2μ asinh q)/√(2w (1 + q²)) du over the real line, with q = u/√(2w).
 *
 * With u = a sinh v and a = min(1, |2w|^½) the integrand is analytic for |Im v| < π/4 however small w is, so the
 * trapezoid rule of step 0.1 is exact to rounding.
 */
function lowOrderK(order: number, w: Complex): Neighbours {
  const step = 0.1;
  const inverseRoot = divide(ONE, sqrt(scale(w, 2)));
  const width = Math.min(1, 1 / modulus(inverseRoot));
  const sums = [complex(0), complex(0)];
  for (let node = 0, u = 0; u < 7; u = width * Math.sinh(step * ++node)) {
    const q = scale(inverseRoot, u);
    const root = modulus(q) > 1e9 ? q : sqrt(add(ONE, multiply(q, q)));
    const angle = log(add(q, root));
    const weight = (node === 0 ? step / 2 : step) * Math.hypot(width, u) * Math.exp(-u * u);
    const factor = scale(divide(inverseRoot, root), weight);
    for (const index of [0, 1]) {
      const growing = exp(scale(angle, 2 * Math.abs(order - 1 + index)));
      sums[index] = add(sums[index], multiply(factor, add(growing, divide(ONE, growing))));
    }
  }
  return { previous: sums[0], current: sums[1], exponent: 0 };
}

/** exp(w) K(w) of orders ν − 1 and ν. */
function scaledK(order: number, w: Complex): Neighbours {
  const fraction = order % 1;
  return recur(lowOrderK(fraction, w), w, fraction, Math.floor(order), 1);
}

function rightK(order: number, w: Complex): Complex {
  const { current, exponent } = scaledK(order, w);
  return timesExponential(current, complex(exponent - w.re, -w.im));
}

/** 1 + t₁ + t₂ + ..., where tₖ = tₖ₋₁ `ratio` `factor`(k), until a term is negligible. */
function sumSeries(ratio: Complex, factor: (k: number) => number): Complex {
  let sum = ONE;
  for (let k = 1, term = ONE; modulus(term) > NEGLIGIBLE; k++) {
    term = scale(multiply(term, ratio), factor(k));
    sum = add(sum, term);
  }
  return sum;
}

/** I = (w/2)^ν Σ (w²/4)ᵏ/(k! Γ(ν + k + 1)). */
function smallArgumentI(order: number, w: Complex): Complex {
  const size = (modulus(w) / 2) ** order / gamma(complex(order + 1)).re;
  const sum = sumSeries(multiply(w, w), (k) => 1 / (4 * k * (order + k)));
  return multiply(scale(halfTurns(order * (argument(w) / Math.PI)), size), sum);
}

/** Hankel's expansion, with both exponentials since they are of one size near the imaginary axis. */
function largeArgumentI(order: number, w: Complex): Complex {
  const factor = (k: number): number => (4 * order * order - (2 * k - 1) ** 2) / (8 * k);
  const wave = (z: Complex): Complex => {
    return timesExponential(divide(sumSeries(divide(complex(-1), z), factor), sqrt(scale(w, 2 * Math.PI))), z);
  };
  const side = w.im < 0 ? -1 : 1;
  const phase = multiply(complex(0, side), halfTurns(side * order));
  return add(wave(w), multiply(phase, wave(scale(w, -1))));
}

/** Miller's downward recurrence, normalised by the Wronskian I_ν K_(ν−1) + I_(ν−1) K_ν = 1/w. */
function recurrenceI(order: number, w: Complex): Complex {
  const radius = modulus(w);
  // Past the turning point at order |w|, I falls off over a scale of |w|^⅓ orders.
  const steps = Math.ceil(Math.max(radius - order, 0) + 10 * Math.cbrt(radius) + 15);
  const i = recur({ previous: complex(0), current: ONE, exponent: 0 }, w, order + steps - 1, steps, -1);
  const k = scaledK(order, w);
  const wronskian = add(multiply(i.previous, k.previous), multiply(i.current, k.current));
  return timesExponential(divide(i.previous, multiply(w, wronskian)), complex(w.re - k.exponent, w.im));
}

function rightI(order: number, w: Complex): Complex {
  const radius = modulus(w);
  if (radius <= 2) return smallArgumentI(order, w);
  return radius > Math.max(30, (order * order) / 2) ? largeArgumentI(order, w) : recurrenceI(order, w);
}

/** I and K for ν ≥ 0. On the left, z = w exp(±iπ): I(z) = exp(±iπν) I(w) and K(z) = exp(∓iπν) K(w) ∓ iπ I(w). */
function modified(kind: "I" | "K", order: number, z: Complex): Complex {
  if (z.re >= 0) return kind === "I" ? rightI(order, z) : rightK(order, z);
  const side = z.im < 0 ? -1 : 1;
  const w = scale(z, -1);
  const i = rightI(order, w);
  if (kind === "I") return multiply(halfTurns(side * order), i);
  return subtract(multiply(halfTurns(-side * order), rightK(order, w)), multiply(complex(0, side * Math.PI), i));
}

/**
 * J, Y and H for ν ≥ 0. With ± the side of the real axis and w = ∓iz, J = exp(±iπν/2) I(w), and the Hankel function
 * that decays on that side is J ± iY = ∓(2i/π) exp(∓iπν/2) K(w).
 */
function ordinary(kind: "J" | "Y" | "H", order: number, z: Complex): Complex {
  const side = z.im < 0 ? -1 : 1;
  const w = complex(side * z.im, -side * z.re);
  const j = (): Complex => multiply(halfTurns((side * order) / 2), rightI(order, w));
  if (kind === "J") return j();
  const rotation = multiply(complex(0, (-2 * side) / Math.PI), halfTurns((-side * order) / 2));
  const decaying = multiply(rotation, rightK(order, w));
  if (kind === "Y") return multiply(complex(0, -side), subtract(decaying, j()));
  return side > 0 ? decaying : subtract(scale(j(), 2), decaying);
}

/** Order −ν from order ν > 0. A term with a zero weight is left out, since its function may overflow. */
function reflected(kind: BesselKind, order: number, z: Complex): Complex {
  const turn = halfTurns(order);
  const term = (weight: number, other: BesselKind): Complex => {
    return weight === 0 ? complex(0) : scale(besselAnyOrder(other, order, z), weight);
  };
  switch (kind) {
    case "J":
      return subtract(term(turn.re, "J"), term(turn.im, "Y"));
    case "Y":
      return add(term(turn.im, "J"), term(turn.re, "Y"));
    case "I": {
      if (z.re >= 0) return add(term(1, "I"), term((2 / Math.PI) * turn.im, "K"));
      return multiply(halfTurns(z.im < 0 ? order : -order), reflected("I", order, scale(z, -1)));
    }
    case "K":
      return term(1, "K");
    case "H":
      return multiply(turn, term(1, "H"));
  }
}

export function besselAnyOrder(kind: BesselKind, order: number, z: Complex): Complex {
  if (!Number.isFinite(order) || !Number.isFinite(modulus(z))) return complex(NaN, NaN);
  if (order < 0) return reflected(kind, -order, z);
  if (order === 0 || order === 1) return bessel(kind, order, z);
  // All positive orders have the same limits at the origin.
  if (z.re === 0 && z.im === 0) return bessel(kind, 1, z);
  const isPositive = z.im === 0 && z.re > 0;
  // Taken apart, the real part keeps its relative accuracy where Y dwarfs it.
  if (isPositive && kind === "H") return complex(besselAnyOrder("J", order, z).re, besselAnyOrder("Y", order, z).re);
  const value = kind === "I" || kind === "K" ? modified(kind, order, z) : ordinary(kind, order, z);
  return isPositive ? complex(value.re) : value;
}

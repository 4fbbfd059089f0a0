/** Bessel functions of orders 0 and 1 over the whole plane. Principal branches; the cut is taken from above. */
import { add, type Complex, complex, complexAt, exp, multiply, scale, subtract } from "../numerics/complex.ts";
import { scaledBesselI, scaledBesselK } from "./modified-bessel.ts";

/** H is the Hankel function of the first kind, J + iY. */
export type BesselKind = "J" | "Y" | "I" | "K" | "H";
export const BESSEL_KINDS: readonly BesselKind[] = ["J", "Y", "I", "K", "H"];

export interface BesselFunction {
  readonly kind: BesselKind;
  readonly order: 0 | 1;
  /** Asks for e^z K, e^(−|Re z|) I, e^(−|Im z|) J, e^(−|Im z|) Y or e^(−iz) H. */
  readonly scaled: boolean;
}

const pair = /* @__PURE__ */ new Float64Array(4);

/** Multiplies by i to the given power, exactly. */
function turn(value: Complex, quarters: number): Complex {
  const odd = quarters & 1 ? complex(-value.im, value.re) : value;
  return quarters & 2 ? scale(odd, -1) : odd;
}

function scaledI(order: number, z: Complex): Complex {
  const w = z.re < 0 ? scale(z, -1) : z;
  scaledBesselI(w.re, w.im, pair);
  return turn(multiply(complexAt(pair, order), exp(complex(0, w.im))), z.re < 0 ? 2 * order : 0);
}

/** On the left, K_n(w e^(±iπ)) = (−1)^n K_n(w) ∓ iπ I_n(w); `side` is that sign. */
function scaledK(order: number, z: Complex, side: number): Complex {
  if (z.re >= 0) {
    scaledBesselK(z.re, z.im, pair);
    return complexAt(pair, order);
  }
  scaledBesselK(-z.re, -z.im, pair);
  const decay = exp(z);
  const recessive = turn(multiply(multiply(complexAt(pair, order), decay), decay), 2 * order);
  scaledBesselI(-z.re, -z.im, pair);
  return add(recessive, multiply(complexAt(pair, order), complex(0, -side * Math.PI)));
}

/** J_n(z) = iⁿ I_n(−iz). */
function scaledJ(order: number, z: Complex): Complex {
  return turn(scaledI(order, turn(z, 3)), order);
}

/** H_n(z) = 2 K_n(−iz)/(π i^(n+1)), with K continued clockwise. J + iY would cancel in the upper half-plane. */
function scaledH(order: number, z: Complex): Complex {
  return turn(scale(scaledK(order, turn(z, 3), -1), 2 / Math.PI), 3 - order);
}

/** Y = (H − J)/i in the upper half-plane, where H is the smaller; below it by reflection. */
function scaledY(order: number, z: Complex): Complex {
  const upper = complex(z.re, Math.abs(z.im));
  const hankel = multiply(scaledH(order, upper), exp(complex(-2 * upper.im, upper.re)));
  const value = turn(subtract(hankel, scaledJ(order, upper)), 3);
  return z.im < 0 ? complex(value.re, -value.im) : value;
}

/** The scaled value, and the exponent that undoes the scaling. */
function scaledValue(kind: BesselKind, order: number, z: Complex): [Complex, Complex] {
  switch (kind) {
    case "I":
      return [scaledI(order, z), complex(Math.abs(z.re))];
    case "K":
      return [scaledK(order, z, z.im < 0 ? -1 : 1), scale(z, -1)];
    case "J":
      return [scaledJ(order, z), complex(Math.abs(z.im))];
    case "Y":
      return [scaledY(order, z), complex(Math.abs(z.im))];
    case "H":
      return [scaledH(order, z), turn(z, 1)];
  }
}

/** The limit along the positive real axis. */
function atOrigin(kind: BesselKind, order: number): Complex {
  if (kind === "K" || kind === "Y") return complex(kind === "K" ? Infinity : -Infinity);
  return complex(1 - order, kind === "H" ? -Infinity : 0);
}

export function bessel(kind: BesselKind, order: 0 | 1, z: Complex, scaled = false): Complex {
  if (!Number.isFinite(z.re) || !Number.isFinite(z.im)) return complex(Number.NaN, Number.NaN);
  if (z.re === 0 && z.im === 0) return atOrigin(kind, order);
  let [value, exponent] = scaledValue(kind, order, z);
  const isReal = z.im === 0 && kind !== "H" && (z.re > 0 || kind === "I" || kind === "J");
  if (isReal) value = complex(value.re);
  if (scaled) return value;
  if (exponent.im !== 0) value = multiply(value, exp(complex(0, exponent.im)));
  // Two half factors, since the whole one overflows before the product does.
  const half = Math.exp(exponent.re / 2);
  return complex(value.re && value.re * half * half, value.im && value.im * half * half);
}

/** Values at interleaved (re, im) points. */
export function besselValues({ kind, order, scaled }: BesselFunction, points: Float64Array): Float64Array {
  const values = new Float64Array(points.length);
  for (let index = 0; 2 * index < points.length; index++) {
    const value = bessel(kind, order, complexAt(points, index), scaled);
    values[2 * index] = value.re;
    values[2 * index + 1] = value.im;
  }
  return values;
}

/** The lightning series: terms K_n(κr) cos nθ and K_n(κr) sin nθ about points inside the bodies. */
import { type Complex, modulus } from "../numerics/complex.ts";
import type { Point } from "../problem/types.ts";
import { besselK } from "../special/modified-bessel.ts";

/** A place as a vertex plus an offset, so that places near one corner differ by all their digits. */
export interface Place {
  readonly anchor: Point;
  readonly offset: Point;
}

/** A pole has the order 1 alone. A centre has every order from 0 to `order`. */
export interface Expansion extends Place {
  readonly isPole: boolean;
  readonly order: number;
  /** Its distance from the boundary. */
  readonly depth: number;
  /** Each term takes a share spread/πr² of the collocation points, per unit length of boundary at a distance r. */
  readonly spread: number;
}

/** Past this value of Re κr a term is below any rounding. */
const NEGLIGIBLE_DECAY = 90;
const ORIGIN: Point = [0, 0];
const pair = /* @__PURE__ */ new Float64Array(4);

export function placeAt(point: Point): Place {
  return { anchor: point, offset: ORIGIN };
}

export function positionOf({ anchor, offset }: Place): Point {
  return [anchor[0] + offset[0], anchor[1] + offset[1]];
}

export function separation(a: Place, b: Place, axis: number): number {
  return a.anchor[axis] - b.anchor[axis] + (a.offset[axis] - b.offset[axis]);
}

export function termsOf({ isPole, order }: Expansion): number {
  return isPole ? 2 : 2 * order + 1;
}

export function countTerms(expansions: readonly Expansion[]): number {
  return expansions.reduce((count, own) => count + termsOf(own), 0);
}

/**
 * Writes every term's complex value at a place, and if `slopes` is given its derivative along `normal`.
 * K_n would overflow, so each step of K_{n+1} = K_{n−1} + 2n K_n/κr is divided by 1 + 2n/(|κ| depth).
 */
export function fillTerms(
  expansions: readonly Expansion[],
  kappa: Complex,
  place: Place,
  values: Float64Array,
  slopes?: Float64Array,
  normal: Point = ORIGIN,
): void {
  const size = modulus(kappa);
  const { re: kappaRe, im: kappaIm } = kappa;
  let at = 0;
  for (const expansion of expansions) {
    const x = separation(place, expansion, 0);
    const y = separation(place, expansion, 1);
    const r = Math.sqrt(x * x + y * y);
    if (kappaRe * r < NEGLIGIBLE_DECAY) besselK(kappaRe * r, kappaIm * r, pair);
    else pair.fill(0);
    const outward = (x * normal[0] + y * normal[1]) / r;
    const around = (x * normal[1] - y * normal[0]) / r;
    let lowerRe = pair[0];
    let lowerIm = pair[1];
    let re = pair[2];
    let im = pair[3];
    if (!expansion.isPole) {
      values[at] = lowerRe;
      values[at + 1] = lowerIm;
      if (slopes) {
        slopes[at] = -outward * (kappaRe * re - kappaIm * im);
        slopes[at + 1] = -outward * (kappaRe * im + kappaIm * re);
      }
      at += 2;
    }
    let cosine = x / r;
    let sine = y / r;
    for (let n = 1; n <= expansion.order; n++, at += 4) {
      values[at] = re * cosine;
      values[at + 1] = im * cosine;
      values[at + 2] = re * sine;
      values[at + 3] = im * sine;
      if (slopes) {
        // K_n′ = −K_{n−1} − n K_n/κr
        const radialRe = -outward * (kappaRe * lowerRe - kappaIm * lowerIm + (n * re) / r);
        const radialIm = -outward * (kappaRe * lowerIm + kappaIm * lowerRe + (n * im) / r);
        const turning = (around * n) / r;
        slopes[at] = radialRe * cosine - turning * re * sine;
        slopes[at + 1] = radialIm * cosine - turning * im * sine;
        slopes[at + 2] = radialRe * sine + turning * re * cosine;
        slopes[at + 3] = radialIm * sine + turning * im * cosine;
      }
      if (n === expansion.order) continue;
      const shrink = 1 / (1 + (2 * n) / (size * expansion.depth));
      const step = (2 * n) / (size * size * r);
      const nextRe = lowerRe + step * (kappaRe * re + kappaIm * im);
      const nextIm = lowerIm + step * (kappaRe * im - kappaIm * re);
      lowerRe = shrink * re;
      lowerIm = shrink * im;
      re = shrink * nextRe;
      im = shrink * nextIm;
      const turned = (cosine * x - sine * y) / r;
      sine = (sine * x + cosine * y) / r;
      cosine = turned;
    }
  }
}

/** Σ terms × coefficients, both complex. */
export function combine(terms: Float64Array, coefficients: Float64Array): Complex {
  let re = 0;
  let im = 0;
  for (let at = 0; at < terms.length; at += 2) {
    re += terms[at] * coefficients[at] - terms[at + 1] * coefficients[at + 1];
    im += terms[at] * coefficients[at + 1] + terms[at + 1] * coefficients[at];
  }
  return { re, im };
}

/** The term K₀(κr) about a point. */
export function monopoleAt(point: Point): Expansion {
  return { anchor: point, offset: ORIGIN, isPole: false, order: 0, depth: 0, spread: 0 };
}

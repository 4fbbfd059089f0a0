/** Quadrature for ∫∫ f(|x − y|) over two arcs, where f is analytic but for a logarithm at 0, and varies like exp(−κr). */
import { gaussRule } from "../numerics/legendre.ts";
import type { Arc } from "./arc.ts";

export const HIGHEST_ORDER = 10;
/** A half holds half of the integral, and so needs fewer digits. That ends the halving towards a point of contact. */
const DIGITS_PER_HALVING = 0.5;
/** Between the intervals that close in on the diagonal, and the radius of the Bernstein ellipse that it leaves them. */
const DIAGONAL_RATIO = 4;
const DIAGONAL_ELLIPSE = 3;
/** In the parameter, and in the region's units: rounding spoils a shorter arc. */
const SHORTEST = 2 ** -46;

export interface Sink {
  add(distance: number, weight: number): void;
}

/** Gauss's rule errs by ρ^(−2n) for a singularity at `clearance` half lengths from the middle. */
function orderFor(clearance: number, digits: number): number {
  return clearance > 1 ? Math.ceil(digits / (2 * Math.log(clearance + Math.sqrt(clearance ** 2 - 1)))) : Infinity;
}

export class PairRule {
  /** −log of the relative error. */
  readonly digits: number;
  /** [order]: the longest radius, and the greatest bend, that it can integrate. */
  private readonly radii: Float64Array;
  private readonly bends: Float64Array;

  /** `wavenumber` bounds |κ|. */
  constructor(wavenumber: number, accuracy: number) {
    this.digits = -Math.log(accuracy);
    const roots = new Float64Array(HIGHEST_ORDER + 1).map((_, order) => accuracy ** (0.5 / order));
    this.radii = roots.map((root, order) => (4 * order * root) / (Math.E * wavenumber));
    this.bends = roots.map((root) => Math.min(1, 2 * root));
  }

  /** The order that an arc needs far from any singularity. Above `HIGHEST_ORDER` it must be halved. */
  smoothOrder({ from, to, radius, bend }: Arc): number {
    if (to - from < SHORTEST || radius < SHORTEST) return 1;
    let order = 1;
    while (order <= HIGHEST_ORDER && !(radius / this.radii[order] + bend / this.bends[order] <= 1)) order++;
    return order;
  }

  /** The order that it needs at this distance from its middle to a singularity. */
  nearOrder({ from, to, radius }: Arc, distance: number, digits = this.digits): number {
    return to - from < SHORTEST || radius < SHORTEST || digits < 1 ? 1 : orderFor(distance / radius, digits);
  }

  /** Parts that are further apart than `reach` are left out. */
  integrate(a: Arc, b: Arc, reach: number, sink: Sink): void {
    if (a === b) this.overSelf(a, reach, 1 / a.measure ** 2, sink);
    else this.overPair(a, b, reach, this.digits, 1 / (a.measure * b.measure), sink);
  }

  private overPair(a: Arc, b: Arc, reach: number, digits: number, factor: number, sink: Sink): void {
    const between = Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
    if (between - a.radius - b.radius > reach) return;
    const smoothA = this.smoothOrder(a);
    const smoothB = this.smoothOrder(b);
    const orderA = Math.max(smoothA, this.nearOrder(a, between - b.radius, digits));
    const orderB = Math.max(smoothB, this.nearOrder(b, between - a.radius, digits));
    if (Math.max(orderA, orderB) > HIGHEST_ORDER) {
      const isRough = Math.max(smoothA, smoothB) > HIGHEST_ORDER;
      const splitsA = isRough ? smoothA > HIGHEST_ORDER : a.radius > b.radius;
      const left = isRough ? digits : digits - DIGITS_PER_HALVING;
      for (const half of (splitsA ? a : b).halves()) this.overPair(half, splitsA ? b : a, reach, left, factor, sink);
      return;
    }
    const first = a.rule(orderA);
    const second = b.rule(orderB);
    for (let i = 0; i < first.length; i += 3) {
      for (let j = 0; j < second.length; j += 3) {
        const distance = Math.sqrt((first[i] - second[j]) ** 2 + (first[i + 1] - second[j + 1]) ** 2);
        sink.add(distance, factor * first[i + 2] * second[j + 2]);
      }
    }
  }

  /** In the parameters' difference, on intervals that close in on 0, and their mean, in which the integrand is smooth. */
  private overSelf(arc: Arc, reach: number, factor: number, sink: Sink): void {
    const order = this.smoothOrder(arc) + 1;
    if (order > HIGHEST_ORDER) {
      const [first, second] = arc.halves();
      this.overSelf(first, reach, factor, sink);
      this.overSelf(second, reach, factor, sink);
      this.overPair(first, second, reach, this.digits, 2 * factor, sink);
      return;
    }
    const { edge, from, to } = arc;
    const along = gaussRule(edge.isStraight ? 1 : order);
    for (let top = 1, digits = this.digits + 2; digits > 0; top /= DIAGONAL_RATIO, digits -= Math.log(DIAGONAL_RATIO)) {
      const bottom = digits > Math.log(DIAGONAL_RATIO) ? top / DIAGONAL_RATIO : 0;
      const across = gaussRule(Math.max(order, Math.ceil(digits / (2 * Math.log(DIAGONAL_ELLIPSE)))));
      across.nodes.forEach((node, i) => {
        const gap = (to - from) * (bottom + ((top - bottom) * (1 + node)) / 2);
        const share = (factor * across.weights[i] * (top - bottom) * (to - from) * (to - from - gap)) / 2;
        along.nodes.forEach((other, j) => {
          const t = from + ((to - from - gap) * (1 + other)) / 2;
          const [[x, y], [u, v]] = [edge.point(t), edge.point(t + gap)];
          const [speed, later] = [t, t + gap].map((at) => Math.hypot(...edge.tangent(at)));
          // The difference of two close points has lost its digits.
          const distance = top * arc.bend < 1e-7 ? (gap * (speed + later)) / 2 : Math.hypot(x - u, y - v);
          sink.add(distance, share * along.weights[j] * speed * later);
        });
      });
    }
  }
}

/** Quadrature on the triangle with corners (0, 0), (1, 0) and (0, 1), and the choice of a rule. */
import { gaussRule } from "../../numerics/legendre.ts";

/** [point][a, b, weight] */
export type Rule = Float64Array;

export const HIGHEST_ORDER = 14;
/** A rule's error over the first Taylor term that it misses. Much of that cancels between neighbouring triangles. */
const ERROR_FACTOR = 0.01;

/** Gauss's rule on a square, one side of which is collapsed onto corner 0. That cancels 1/r there (Duffy 1982). */
function collapsedRule(order: number): Rule {
  const { nodes, weights } = gaussRule(order);
  const rule = new Float64Array(3 * order * order);
  for (let point = 0; point < order * order; point++) {
    const [out, across] = [Math.floor(point / order), point % order];
    const [radius, share] = [(1 + nodes[out]) / 2, (1 + nodes[across]) / 2];
    rule.set([radius * (1 - share), radius * share, (radius * weights[out] * weights[across]) / 4], 3 * point);
  }
  return rule;
}

function orbit(share: number, weight: number): number[] {
  return [share, share, weight, 1 - 2 * share, share, weight, share, 1 - 2 * share, weight];
}

const ROOT_15 = Math.sqrt(15);
const THREE_POINTS = Float64Array.from(orbit(1 / 6, 1 / 6));
/** Radon (1948), of degree 5. */
const SEVEN_POINTS = Float64Array.from([
  ...[1 / 3, 1 / 3, 9 / 80],
  ...[-ROOT_15, ROOT_15].flatMap((root) => orbit((6 + root) / 21, (155 + root) / 2400)),
]);

const collapsed: Rule[] = [];

/** For a target at corner 0. */
export function singularRule(order: number): Rule {
  collapsed[order] ??= collapsedRule(order);
  return collapsed[order];
}

/** For orders from 2 on. The degree is 2 × order − 2, or more. */
export function regularRule(order: number): Rule {
  return order === 2 ? THREE_POINTS : order === 3 ? SEVEN_POINTS : singularRule(order);
}

/**
 * The least order for an integrand whose Taylor terms over the triangle fall like ratio^n, times one that turns through
 * `phase` from the middle to a corner. Above `HIGHEST_ORDER` if none will do.
 */
export function orderFor(ratio: number, phase: number, accuracy: number): number {
  let analytic = ERROR_FACTOR * ratio * ratio * ratio;
  let wavy = (ERROR_FACTOR * phase * phase * phase) / 48;
  let order = 2;
  for (; order <= HIGHEST_ORDER && analytic + wavy > accuracy; order++) {
    analytic *= ratio * ratio;
    wavy *= (phase * phase) / (8 * order * (2 * order + 1));
  }
  return order;
}

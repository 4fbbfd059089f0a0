/** Patches that carry polynomials, given by their values at Gauss's nodes. They need not join up. */
import { gaussRule } from "../../numerics/legendre.ts";
import { type Box, type Pair, relativeTo, withRange } from "../geometry/face.ts";
import { gaussRuleOn, type Patch, RULE_FIELDS, type Rule } from "../geometry/patch.ts";
import type { Law, Sheet, Tile } from "../green/basis.ts";

export interface Element {
  readonly patch: Patch;
  /** The numbers of nodes along u and v. */
  readonly orders: Pair;
  readonly law: Law;
  /** As a face's. */
  readonly creases: Box;
  /** Whether the edge of a condition runs through it. */
  readonly isMixed: boolean;
  /** For each axis, whether the latest step refined it. */
  readonly isFresh: readonly boolean[];
}

export const HIGHEST_ORDER = 8;

/** In radians. At a milder crease the singularity is so weak that higher orders come first. */
export const SHARP = 0.5;

export function nodeCount({ orders }: Element): number {
  return orders[0] * orders[1];
}

/** Gauss's nodes, except that a triangle's only one lies at its centroid. */
export function nodeRule({ patch: { face, box }, orders }: Element, points?: Float64Array): Rule {
  if (orders[1] > 1 || !face.poles[3] || box[3] < 1) return gaussRuleOn(face, box, orders, points);
  const rule = gaussRuleOn(face, withRange(box, 1, box[2], (box[2] + 2) / 3), orders, points);
  for (let at = 0; at < rule.points.length; at++) if (at % RULE_FIELDS > 2) rule.points[at] *= 9 / 8;
  return rule;
}

export function withOrder(element: Element, axis: number, order: number): Element {
  return { ...element, orders: axis === 0 ? [order, element.orders[1]] : [element.orders[0], order] };
}

/** `crease` is that of the cuts. */
export function cutElement(element: Element, axis: number, cuts: readonly number[] = [0], crease = 0): Element[] {
  const { creases } = element;
  return element.patch.cut(axis, cuts).map((patch, at) => ({
    ...element,
    patch,
    creases: withRange(
      creases,
      axis,
      at === 0 ? creases[2 * axis] : crease,
      at === cuts.length ? creases[2 * axis + 1] : crease,
    ),
  }));
}

const denominators: Float64Array[] = [];

/** [parameter][node]: Lagrange's polynomials of an element along one axis, at parameters of its face. */
export function lagrangeTable(
  { patch, orders }: Element,
  axis: number,
  parameters: ArrayLike<number>,
  out: Float64Array = new Float64Array(parameters.length * orders[axis]),
): Float64Array {
  const order = orders[axis];
  if (order === 1) return out.fill(1, 0, parameters.length);
  const { nodes } = gaussRule(order);
  denominators[order] ??= nodes.map((own) =>
    nodes.reduce((product, other) => (other === own ? product : product / (own - other)), 1),
  );
  const factors = denominators[order];
  for (let row = 0, first = 0; row < parameters.length; row++, first += order) {
    const t = relativeTo(patch.box, axis, parameters[row]);
    for (let node = 0, before = 1; node < order; before *= t - nodes[node++])
      out[first + node] = factors[node] * before;
    for (let node = order - 1, after = 1; node >= 0; after *= t - nodes[node--]) out[first + node] *= after;
  }
  return out;
}

/** Complex [row][column], from the element's values, which start at node `first`. */
export function transformValues(
  [rows, columns]: Pair,
  down: Float64Array,
  across: Float64Array,
  values: Float64Array,
  first: number,
): Float64Array {
  const [height, width] = [down.length / rows, across.length / columns];
  const out = new Float64Array(2 * height * width);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < width; column++) {
      let re = 0;
      let im = 0;
      for (let node = 0, from = 2 * (first + row * columns); node < columns; node++, from += 2) {
        re += across[column * columns + node] * values[from];
        im += across[column * columns + node] * values[from + 1];
      }
      for (let at = 0, to = 2 * column; at < height; at++, to += 2 * width) {
        out[to] += down[at * rows + row] * re;
        out[to + 1] += down[at * rows + row] * im;
      }
    }
  }
  return out;
}

/** In half lengths. Beyond this the plain rule's error is like that of the polynomials themselves. */
const FARTHEST_NEAR = [0, 2, 5];

/** From this far off, the element's own nodes integrate well enough. */
export function reachOf({ patch, orders }: Element, digits: number): number {
  const along = (axis: number): number =>
    patch.halves[axis] *
    Math.min(FARTHEST_NEAR[Math.min(2, orders[axis])], Math.sinh(Math.max(6, digits) / (2 * orders[axis])));
  return Math.max(along(0), along(1));
}

export interface ElementSheet extends Sheet {
  readonly elements: readonly Element[];
}

export function createElementSheet(elements: readonly Element[]): ElementSheet {
  const laws: Law[] = [];
  const blocks = elements.map((element) => {
    const [first, size] = [laws.length, nodeCount(element)];
    while (laws.length < first + size) laws.push(element.law);
    return { first, size, law: element.law };
  });
  const size = laws.length;
  const points = new Float64Array(RULE_FIELDS * size);
  for (const [at, { first, size: own }] of blocks.entries())
    nodeRule(elements[at], points.subarray(RULE_FIELDS * first, RULE_FIELDS * (first + own)));
  const tiles = elements.map((element, at): Tile => {
    const { patch, orders } = element;
    const sampler: Tile["sampler"] = (us, vs) => {
      const [down, across] = [lagrangeTable(element, 0, us), lagrangeTable(element, 1, vs)];
      return (values) => transformValues(orders, down, across, values, blocks[at].first);
    };
    return { patch, degrees: [orders[0] - 1, orders[1] - 1], sampler };
  });
  return {
    elements,
    size,
    points,
    blocks,
    lawAt: (node) => laws[node],
    analyse: (values) => values,
    synthesise: (values) => values,
    functional: (values) => values.map((value, at) => value * points[RULE_FIELDS * (at >> 1) + 3]),
    clusters: (digits) =>
      elements.map((element, at) => {
        const reach = reachOf(element, digits);
        return { count: blocks[at].size, tiles: [tiles[at]], isFar: (x, y, z) => element.patch.gap(x, y, z) > reach };
      }),
  };
}

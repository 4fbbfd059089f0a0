/** What a row or a column of a matrix averages over: a stretch of an edge, or a single point. */
import { distanceTo } from "../geometry/chords.ts";
import type { Edge } from "../geometry/edge.ts";
import { gaussRule } from "../numerics/legendre.ts";
import type { Point } from "../problem/types.ts";

/** Halves are remembered down to this depth. Deeper ones serve one neighbour only. */
const KEPT_DEPTH = 3;
const INNER_PARTS = [0.29, 0.73];

export class Arc {
  readonly edge: Edge;
  readonly from: number;
  readonly to: number;
  /** The middle, and the distance from there to the further end. */
  readonly x: number;
  readonly y: number;
  readonly radius: number;
  readonly start: Point;
  readonly end: Point;
  /** About the length; 1 for a point. Averages are integrals over this. */
  readonly measure: number;
  /** The length over the distance in which the tangent, with its speed, changes by its own size. */
  readonly bend: number;
  private readonly depth: number;
  private readonly rules: Float64Array[] = [];
  private parts: [Arc, Arc] | undefined;

  constructor(edge: Edge, from: number, to: number, depth = 0) {
    this.edge = edge;
    this.from = from;
    this.to = to;
    this.depth = depth;
    const middle = edge.point((from + to) / 2);
    [this.x, this.y] = middle;
    [this.start, this.end] = from === to ? [middle, middle] : [edge.point(from), edge.point(to)];
    this.radius = Math.max(...[this.start, this.end].map(([x, y]) => Math.hypot(x - this.x, y - this.y)));
    this.measure = 1;
    this.bend = 0;
    if (from === to) return;
    const [tangent, first, last, ...inner] = [0.5, 0, 1, ...INNER_PARTS].map((part) =>
      edge.tangent(from + part * (to - from)),
    );
    const speed = Math.hypot(...tangent);
    const change = ([x, y]: Point): number => Math.hypot(x - tangent[0], y - tangent[1]) / speed;
    const curving = change([first[0] + last[0] - tangent[0], first[1] + last[1] - tangent[1]]);
    this.measure = ((to - from) * (4 * speed + Math.hypot(...first) + Math.hypot(...last))) / 6;
    if (!edge.isStraight) this.bend = 2 * Math.max(Math.sqrt(curving), ...[first, last, ...inner].map(change));
    if (this.bend > 1) this.radius = Math.max(this.radius, this.measure);
  }

  /** A bound on the distance from the chord. */
  get sag(): number {
    return this.radius * Math.min(2, this.bend / 3);
  }

  halves(): [Arc, Arc] {
    const { edge, from, to, depth } = this;
    const middle = (from + to) / 2;
    const parts = this.parts ?? [new Arc(edge, from, middle, depth + 1), new Arc(edge, middle, to, depth + 1)];
    if (depth < KEPT_DEPTH) this.parts = parts;
    return parts;
  }

  /** The edge's parameter at a node of Gauss's rule. */
  parameter(order: number, node: number): number {
    return this.from + ((this.to - this.from) * (1 + gaussRule(order).nodes[node])) / 2;
  }

  /** [node][x, y, weight] of Gauss's rule in the arc length. A point has one node, whatever the order. */
  rule(order: number): Float64Array {
    this.rules[order] ??= this.from === this.to ? Float64Array.of(this.x, this.y, 1) : this.createRule(order);
    return this.rules[order];
  }

  private createRule(order: number): Float64Array {
    const rule = new Float64Array(3 * order);
    gaussRule(order).weights.forEach((weight, node) => {
      const t = this.parameter(order, node);
      rule.set(this.edge.point(t), 3 * node);
      rule[3 * node + 2] = (weight * (this.to - this.from) * Math.hypot(...this.edge.tangent(t))) / 2;
    });
    return rule;
  }
}

export function pointArc(place: Point): Arc {
  const edge: Edge = { isStraight: true, point: () => place, tangent: () => [0, 0], reversed: () => edge };
  return new Arc(edge, 0, 0);
}

/** In steps: a distance this little below a whole number counts as that number, so that rounding decides no tie. */
const TIE = 1e-6;

function chordDistance(a: Arc, b: Arc): number {
  return Math.min(
    distanceTo(a, b.start[0], b.start[1]),
    distanceTo(a, b.end[0], b.end[1]),
    distanceTo(b, a.start[0], a.start[1]),
    distanceTo(b, a.end[0], a.end[1]),
  );
}

/** floor(distance/step) between two arcs that do not cross, or `most` if that is less. */
export function wholeSteps(a: Arc, b: Arc, step: number, most = Infinity): number {
  const stepsIn = (distance: number): number => Math.min(most, Math.floor(Math.max(0, distance) / step + TIE));
  const between = Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
  const least = stepsIn(between - a.radius - b.radius);
  if (least === stepsIn(between)) return least;
  const [distance, slack] = [chordDistance(a, b), a.sag + b.sag];
  const isSure = Math.max(a.bend, b.bend) <= 1 && stepsIn(distance - slack) === stepsIn(distance + slack);
  if (isSure || slack < 0.5 * TIE * step) return stepsIn(distance);
  const [[first, second], other] = a.sag > b.sag ? [a.halves(), b] : [b.halves(), a];
  return wholeSteps(second, other, step, wholeSteps(first, other, step, most));
}

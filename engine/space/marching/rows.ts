/** Integrates the convolution weights against the hat functions, for one target at a time. */
import type { SpacePoint } from "../../problem/types.ts";
import { along, between, lengthOf, stretch, unit } from "../vectors.ts";
import { Bands } from "./bands.ts";
import { HIGHEST_ORDER, orderFor, type Rule, regularRule, singularRule } from "./rules.ts";
import type { Triangulation } from "./triangulation.ts";
import { type Multistep, WeightSums, Windows } from "./weights.ts";

/** The layer potential D u − S q. Its columns are the vertices, for u, and then the slots, for q. */
export interface Layers {
  readonly surface: Triangulation;
  /** [triangle][corner]: the column of q there. It may jump between the triangles round a vertex. */
  readonly slots: Int32Array;
  readonly columns: number;
  /** If not, the vertices' columns stay empty. */
  readonly hasDouble: boolean;
  readonly scheme: Multistep;
  /** cΔt */
  readonly step: number;
  /** What the quadrature aims at. */
  readonly accuracy: number;
}

/** The a and b of a part's three corners, in its triangle's chart. */
type Part = readonly [a0: number, b0: number, a1: number, b1: number, a2: number, b2: number];

const WHOLE: Part = [0, 0, 1, 0, 0, 1];
const FROM_CORNER: readonly Part[] = [WHOLE, [1, 0, 0, 1, 0, 0], [0, 1, 0, 0, 1, 0]];
/** A point, its normal, and three hat functions times the weight. */
const STRIDE = 9;
/** Up to this order a whole triangle keeps its points; above the next a regular part is halved. */
const KEPT_ORDER = 5;
const SPLITTING_ORDER = 8;
/** In radii of a part: a closer target halves it. */
const NEAREST = 1.25;
const DEEPEST = 80;

export class RowIntegrator {
  readonly row: Bands;
  /** The steady double layer of 1 at the latest target: the solid angle of what is not region, over 4π. */
  steady = 0;
  /** The quadrature point closest to that target. Like `steady`, it is found only with a double layer. */
  readonly foot = { triangle: 0, a: 0, b: 0, distance: 0 };
  private readonly layers: Layers;
  private readonly windows: Windows;
  private readonly weights: WeightSums;
  /** [triangle][centre, radius, angle through which the normal turns from the centre to a corner] */
  private readonly balls: Float64Array;
  /** [order][triangle] */
  private readonly kept: Float64Array[][] = Array.from({ length: KEPT_ORDER + 1 }, () => []);
  private readonly points = new Float64Array(STRIDE * HIGHEST_ORDER ** 2);
  private target: SpacePoint = [0, 0, 0];

  constructor(layers: Layers, lastLag: number) {
    this.layers = layers;
    this.row = new Bands(layers.columns, 0, lastLag);
    this.windows = new Windows(layers.scheme, layers.accuracy / 10);
    this.weights = new WeightSums(layers.scheme, HIGHEST_ORDER ** 2, layers.hasDouble);
    this.balls = new Float64Array((5 * layers.surface.triangles.length) / 3);
    for (let triangle = 0; 5 * triangle < this.balls.length; triangle++) {
      const [center, normal] = this.chartAt(triangle, 1 / 3, 1 / 3);
      const corners = FROM_CORNER.map(([a, b]) => this.chartAt(triangle, a, b));
      const radius = Math.max(...corners.map(([place]) => lengthOf(between(center, place))));
      const turn = Math.max(...corners.map(([, own]) => lengthOf(between(unit(normal), unit(own)))));
      this.balls.set([...center, radius, turn], 5 * triangle);
    }
  }

  /** Fills `row`. `vertex` is the target's number, if it is one. */
  integrate(target: SpacePoint, vertex = -1): Bands {
    const { balls } = this;
    const { triangles } = this.layers.surface;
    this.target = target;
    this.steady = 0;
    this.foot.distance = Infinity;
    this.row.clear();
    for (let triangle = 0, at = 0; at < balls.length; triangle++, at += 5) {
      const x = balls[at] - target[0];
      const y = balls[at + 1] - target[1];
      const z = balls[at + 2] - target[2];
      const order = this.regularOrder(Math.sqrt(x * x + y * y + z * z), balls[at + 3], balls[at + 4]);
      if (order <= KEPT_ORDER) {
        const rule = regularRule(order);
        this.kept[order][triangle] ??= this.place(triangle, WHOLE, rule).slice(0, (STRIDE * rule.length) / 3);
        this.accumulate(triangle, this.kept[order][triangle], rule.length / 3);
        continue;
      }
      const corner = triangles.subarray(3 * triangle, 3 * triangle + 3).indexOf(vertex);
      if (corner < 0) this.addRegular(triangle, WHOLE, 0);
      else this.addSingular(triangle, FROM_CORNER[corner], 0);
    }
    return this.row;
  }

  private chartAt(triangle: number, a: number, b: number): [place: SpacePoint, normal: SpacePoint] {
    const { points } = this;
    this.layers.surface.chart(triangle, a, b, points, 0);
    return [
      [points[0], points[1], points[2]],
      [points[3], points[4], points[5]],
    ];
  }

  private cornersOf(triangle: number, part: Part): SpacePoint[] {
    return [0, 2, 4].map((at) => this.chartAt(triangle, part[at], part[at + 1])[0]);
  }

  /** Over a distance r, the scheme damps all that turns by more than about (4cΔt/r)^¼ in a step. */
  private phaseOver(length: number, distance: number): number {
    const { step } = this.layers;
    return (length / step) * Math.min(2, Math.sqrt(Math.sqrt((4 * step) / distance)));
  }

  private regularOrder(distance: number, radius: number, turn: number): number {
    if (distance < NEAREST * radius) return Infinity;
    const ratio = (0.6 * radius) / distance + 0.4 * turn;
    return orderFor(ratio, this.phaseOver(radius, distance - radius), this.layers.accuracy);
  }

  private turnOver(triangle: number, radius: number): number {
    return (this.balls[5 * triangle + 4] * radius) / this.balls[5 * triangle + 3];
  }

  /** Halves the longest side until a rule will do. What is left round a target on the surface is negligible. */
  private addRegular(triangle: number, part: Part, depth: number): void {
    const corners = this.cornersOf(triangle, part);
    const center = stretch(along(along(corners[0], corners[1]), corners[2]), 1 / 3);
    const radius = Math.max(...corners.map((corner) => lengthOf(between(center, corner))));
    const turn = this.turnOver(triangle, radius);
    const distance = lengthOf(between(center, this.target)) - (radius * turn) / 2;
    const order = this.regularOrder(distance, radius, turn);
    const isLeast = depth >= DEEPEST || radius < this.layers.accuracy * Math.min(this.layers.step, this.balls[5 * triangle + 3]);
    if (order <= SPLITTING_ORDER || isLeast) {
      this.addRule(triangle, part, regularRule(isLeast ? 3 : order));
      return;
    }
    const sides = corners.map((_, at) => lengthOf(between(corners[(at + 1) % 3], corners[(at + 2) % 3])));
    for (const half of halve(part, sides.indexOf(Math.max(...sides)))) this.addRegular(triangle, half, depth + 1);
  }

  /** The target is the part's corner 0. */
  private addSingular(triangle: number, part: Part, depth: number): void {
    const [apex, left, right] = this.cornersOf(triangle, part);
    const base = between(left, right);
    const [toLeft, toRight] = [between(apex, left), between(apex, right)];
    const reach = Math.max(lengthOf(toLeft), lengthOf(toRight));
    // Along the base, 1/r is analytic within the ellipse through the apex whose foci are the base's ends.
    const axis = (lengthOf(toLeft) + lengthOf(toRight)) / lengthOf(base);
    const ratio = 1 / (axis + Math.sqrt(Math.max(0, axis * axis - 1)));
    const { accuracy } = this.layers;
    const acrossOrder = orderFor(ratio, 0, accuracy);
    const outOrder = orderFor(0.4 * this.turnOver(triangle, reach), this.phaseOver(reach, 0), accuracy);
    const order = Math.max(3, acrossOrder, outOrder);
    if (order <= HIGHEST_ORDER || depth >= DEEPEST) {
      this.addRule(triangle, part, singularRule(Math.min(order, HIGHEST_ORDER)));
    } else if (acrossOrder > HIGHEST_ORDER) {
      for (const half of halve(part, 0)) this.addSingular(triangle, half, depth + 1);
    } else {
      const [a0, b0, a1, b1, a2, b2] = part;
      const [leftA, leftB, rightA, rightB] = [(a0 + a1) / 2, (b0 + b1) / 2, (a0 + a2) / 2, (b0 + b2) / 2];
      this.addSingular(triangle, [a0, b0, leftA, leftB, rightA, rightB], depth + 1);
      this.addRegular(triangle, [leftA, leftB, a1, b1, a2, b2], depth + 1);
      this.addRegular(triangle, [leftA, leftB, a2, b2, rightA, rightB], depth + 1);
    }
  }

  private addRule(triangle: number, part: Part, rule: Rule): void {
    this.accumulate(triangle, this.place(triangle, part, rule), rule.length / 3);
  }

  private place(triangle: number, [a0, b0, a1, b1, a2, b2]: Part, rule: Rule): Float64Array {
    const { points } = this;
    const area = Math.abs((a1 - a0) * (b2 - b0) - (a2 - a0) * (b1 - b0)) / (4 * Math.PI);
    for (let from = 0, at = 0; from < rule.length; from += 3, at += STRIDE) {
      const a = a0 + rule[from] * (a1 - a0) + rule[from + 1] * (a2 - a0);
      const b = b0 + rule[from] * (b1 - b0) + rule[from + 1] * (b2 - b0);
      this.layers.surface.chart(triangle, a, b, points, at);
      const jacobian = Math.sqrt(points[at + 3] ** 2 + points[at + 4] ** 2 + points[at + 5] ** 2);
      const weight = area * rule[from + 2] * jacobian;
      for (let axis = 3; axis < 6; axis++) points[at + axis] /= jacobian;
      points[at + 6] = weight * (1 - a - b);
      points[at + 7] = weight * a;
      points[at + 8] = weight * b;
    }
    return points;
  }

  private accumulate(triangle: number, points: Float64Array, count: number): void {
    const { target, foot } = this;
    const { step, hasDouble } = this.layers;
    const { delays, singles, doubles } = this.weights;
    let nearest = Infinity;
    let farthest = 0;
    for (let point = 0, at = 0; point < count; point++, at += STRIDE) {
      const x = points[at] - target[0];
      const y = points[at + 1] - target[1];
      const z = points[at + 2] - target[2];
      const distance = Math.sqrt(x * x + y * y + z * z);
      const inverse = distance > 0 ? 1 / distance : 0;
      delays[point] = distance / step;
      nearest = Math.min(nearest, distance);
      farthest = Math.max(farthest, distance);
      for (let corner = 0; corner < 3; corner++) singles[3 * point + corner] = -points[at + 6 + corner] * inverse;
      if (!hasDouble) continue;
      const obliquity = (x * points[at + 3] + y * points[at + 4] + z * points[at + 5]) * inverse * inverse;
      for (let to = 3 * point; to < 3 * point + 3; to++) doubles[to] = obliquity * singles[to];
      const weight = points[at + 6] + points[at + 7] + points[at + 8];
      this.steady -= obliquity * weight * inverse;
      if (distance < foot.distance) {
        foot.triangle = triangle;
        foot.distance = distance;
        foot.a = points[at + 7] / weight;
        foot.b = points[at + 8] / weight;
      }
    }
    const first = this.windows.first(Math.min(nearest / step, 2 * this.row.highest + FAR_BEYOND));
    if (first <= this.row.highest)
      this.addLags(triangle, count, first, Math.min(this.row.highest, this.windows.last(farthest / step)));
  }

  private addLags(triangle: number, count: number, first: number, last: number): void {
    const { row, weights } = this;
    const { slots, surface, hasDouble } = this.layers;
    const { values } = row;
    const { sums } = weights;
    const at = 3 * triangle;
    const slot0 = row.origin(slots[at]);
    const slot1 = row.origin(slots[at + 1]);
    const slot2 = row.origin(slots[at + 2]);
    const vertex0 = row.origin(surface.triangles[at]);
    const vertex1 = row.origin(surface.triangles[at + 1]);
    const vertex2 = row.origin(surface.triangles[at + 2]);
    weights.start(count, first);
    for (let lag = first; lag <= last; lag++) {
      weights.next();
      values[slot0 + lag] += sums[0];
      values[slot1 + lag] += sums[1];
      values[slot2 + lag] += sums[2];
      if (!hasDouble) continue;
      values[vertex0 + lag] += sums[3];
      values[vertex1 + lag] += sums[4];
      values[vertex2 + lag] += sums[5];
    }
    for (let corner = at; corner < at + 3; corner++) {
      row.widen(slots[corner], first, last);
      if (hasDouble) row.widen(surface.triangles[corner], first, last);
    }
  }
}

/** In steps, past twice the last lag: nothing from so far has arrived. */
const FAR_BEYOND = 400;

/** Cuts a part from one corner to the middle of the opposite side. That corner comes first in both halves. */
function halve(part: Part, corner: number): Part[] {
  const [a0, b0, a1, b1, a2, b2] = part.map((_, at) => part[(at + 2 * corner) % 6]);
  const [a, b] = [(a1 + a2) / 2, (b1 + b2) / 2];
  return [
    [a0, b0, a1, b1, a, b],
    [a0, b0, a, b, a2, b2],
  ];
}

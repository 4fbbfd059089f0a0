/** Parts of curved triangles, which remember their halves and their quadrature points. */
import type { SpacePoint } from "../../problem/types.ts";
import { between, lengthOf, unit, vectorAt } from "../vectors.ts";
import { type Rule, regularRule } from "./rules.ts";
import type { Chart } from "./triangulation.ts";

/** The a and b of three corners, in a triangle's chart. */
export type Corners = readonly [a0: number, b0: number, a1: number, b1: number, a2: number, b2: number];

/** The whole triangle, from each of its corners. */
export const FROM_CORNER: readonly Corners[] = [
  [0, 0, 1, 0, 0, 1],
  [1, 0, 0, 1, 0, 0],
  [0, 1, 0, 0, 1, 0],
];

/** A point, its unit normal, and three hat functions times the weight over 4π. */
export const POINT_FIELDS = 9;

/** What all the parts of a surface share. */
export interface Store {
  readonly chart: Chart;
  /** How many numbers they remember. */
  kept: number;
}

/** About what two halves hold before they have points. */
const PART_NUMBERS = 150;
const sample = /* @__PURE__ */ new Float64Array(6);

export class Part {
  readonly triangle: number;
  readonly places: readonly SpacePoint[];
  /** Of a ball that holds it. */
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly radius: number;
  /** The angle through which the normal turns from the middle to a corner. */
  readonly turn: number;
  private readonly store: Store;
  private readonly corners: Corners;
  private points: Float64Array[] = [];
  private own: Part[] | undefined;

  constructor(store: Store, triangle: number, corners: Corners) {
    this.store = store;
    this.triangle = triangle;
    this.corners = corners;
    const at = (a: number, b: number): SpacePoint[] => {
      store.chart(triangle, a, b, sample, 0);
      return [vectorAt(sample, 0), unit(vectorAt(sample, 1))];
    };
    const ends = [0, 2, 4].map((from) => at(corners[from], corners[from + 1]));
    const middle = at((corners[0] + corners[2] + corners[4]) / 3, (corners[1] + corners[3] + corners[5]) / 3);
    [this.x, this.y, this.z] = middle[0];
    [this.radius, this.turn] = [0, 1].map((own) =>
      Math.max(...ends.map((end) => lengthOf(between(middle[own], end[own])))),
    );
    this.places = ends.map(([place]) => place);
  }

  /** The length of the side opposite a corner. */
  side(corner: number): number {
    return lengthOf(between(this.places[(corner + 1) % 3], this.places[(corner + 2) % 3]));
  }

  /** The greatest distance from a corner to another, or to one of some points inside. */
  width(): number {
    const points = this.regularPoints(3);
    const inner = Array.from({ length: points.length / POINT_FIELDS }, (_, at) =>
      vectorAt(points, (POINT_FIELDS / 3) * at),
    );
    return Math.max(
      ...this.places.flatMap((corner) => [...this.places, ...inner].map((own) => lengthOf(between(corner, own)))),
    );
  }

  /** Cut across the longest side. */
  halves(): Part[] {
    if (!this.own) {
      const sides = [0, 1, 2].map((corner) => this.side(corner));
      this.own = this.cutFrom(sides.indexOf(Math.max(...sides)));
      this.store.kept += PART_NUMBERS;
    }
    return this.own;
  }

  /** Cut from a corner to the middle of the opposite side. That corner comes first in both halves. */
  cutFrom(corner: number): Part[] {
    const [a0, b0, a1, b1, a2, b2] = this.corners.map((_, at) => this.corners[(at + 2 * corner) % 6]);
    const [a, b] = [(a1 + a2) / 2, (b1 + b2) / 2];
    return [this.part([a0, b0, a1, b1, a, b]), this.part([a0, b0, a, b, a2, b2])];
  }

  /** The quarter at corner 0, and then the rest in two. */
  cutCorner(): Part[] {
    const [a0, b0, a1, b1, a2, b2] = this.corners;
    const [leftA, leftB, rightA, rightB] = [(a0 + a1) / 2, (b0 + b1) / 2, (a0 + a2) / 2, (b0 + b2) / 2];
    return [
      this.part([a0, b0, leftA, leftB, rightA, rightB]),
      this.part([leftA, leftB, a1, b1, a2, b2]),
      this.part([leftA, leftB, a2, b2, rightA, rightB]),
    ];
  }

  regularPoints(order: number): Float64Array {
    if (!this.points[order]) {
      this.points[order] = this.place(regularRule(order));
      this.store.kept += this.points[order].length;
    }
    return this.points[order];
  }

  /** [point][field] */
  place(rule: Rule): Float64Array {
    const [a0, b0, a1, b1, a2, b2] = this.corners;
    const points = new Float64Array((POINT_FIELDS * rule.length) / 3);
    const area = Math.abs((a1 - a0) * (b2 - b0) - (a2 - a0) * (b1 - b0)) / (4 * Math.PI);
    for (let from = 0, at = 0; from < rule.length; from += 3, at += POINT_FIELDS) {
      const a = a0 + rule[from] * (a1 - a0) + rule[from + 1] * (a2 - a0);
      const b = b0 + rule[from] * (b1 - b0) + rule[from + 1] * (b2 - b0);
      this.store.chart(this.triangle, a, b, points, at);
      const jacobian = Math.sqrt(points[at + 3] ** 2 + points[at + 4] ** 2 + points[at + 5] ** 2);
      const weight = area * rule[from + 2] * jacobian;
      for (let axis = 3; axis < 6; axis++) points[at + axis] /= jacobian;
      points[at + 6] = weight * (1 - a - b);
      points[at + 7] = weight * a;
      points[at + 8] = weight * b;
    }
    return points;
  }

  forget(): void {
    this.points = [];
    this.own = undefined;
  }

  private part(corners: Corners): Part {
    return new Part(this.store, this.triangle, corners);
  }
}

/** Integrates the convolution weights against the hat functions, for one target at a time. */
import type { SpacePoint } from "../../problem/types.ts";
import { Bands } from "./bands.ts";
import { FROM_CORNER, Part, POINT_FIELDS, type Store } from "./parts.ts";
import { HIGHEST_ORDER, orderFor, singularRule } from "./rules.ts";
import type { Triangulation } from "./triangulation.ts";
import { GROUP, type Multistep, WeightSums, Windows } from "./weights.ts";

/** The layer potential D u − S q. Its columns are the vertices, for u, and then the slots, for q. */
export interface Layers {
  readonly surface: Triangulation;
  /** [triangle][corner]: the column of q there. It may jump between the triangles round a vertex. */
  readonly slots: Int32Array;
  readonly columns: number;
  /** [triangle]: the cell that it bounds. Cells do not hear each other. All are 0 by default. */
  readonly cells?: readonly number[];
  /** If not, the vertices' columns stay empty. */
  readonly hasDouble: boolean;
  readonly scheme: Multistep;
  /** cΔt */
  readonly step: number;
  /** What the quadrature aims at. */
  readonly accuracy: number;
}

/** Above this order, or nearer than so many of its radii, a regular part is halved. */
const SPLITTING_ORDER = 7;
const NEAREST = 1.25;
const DEEPEST = 120;
const LOOSEST_ACCURACY = 1e-4;
/** How many numbers the parts may remember. */
const MOST_KEPT = 2 ** 23;
/** In steps, past twice the last lag: nothing from so far has arrived. */
const FAR_BEYOND = 400;

export class RowIntegrator {
  readonly row: Bands;
  /** The steady double layer of 1 at the latest target: the solid angle of what is not region, over 4π. */
  steady = 0;
  /** The quadrature point closest to that target. Like `steady`, it is found only with a double layer. */
  readonly foot = { triangle: 0, a: 0.5, b: 0.5, distance: Infinity };
  private readonly layers: Layers;
  private readonly windows: Windows;
  private readonly sums: WeightSums;
  private readonly store: Store;
  private readonly wholes: readonly Part[];
  private readonly target = new Float64Array(3);
  private isVertex = false;

  constructor(layers: Layers, lastLag: number) {
    const { surface, scheme } = layers;
    this.layers = layers;
    this.row = new Bands(layers.columns, 0, lastLag);
    this.windows = new Windows(scheme, layers.accuracy);
    this.sums = new WeightSums(scheme, HIGHEST_ORDER ** 2, layers.hasDouble);
    this.store = { chart: surface.chart, kept: 0 };
    this.wholes = Array.from(
      { length: surface.triangles.length / 3 },
      (_, at) => new Part(this.store, at, FROM_CORNER[0]),
    );
  }

  /** Fills `row`. `vertex` is the target's number, if it is one. */
  integrate(target: SpacePoint, cell: number, vertex = -1): Bands {
    const { wholes, store } = this;
    const { cells, surface } = this.layers;
    const { triangles } = surface;
    if (store.kept > MOST_KEPT) {
      for (const whole of wholes) whole.forget();
      store.kept = 0;
    }
    this.target.set(target);
    this.isVertex = vertex >= 0;
    this.steady = 0;
    this.foot.distance = Infinity;
    this.row.clear();
    for (let triangle = 0, at = 0; triangle < wholes.length; triangle++, at += 3) {
      if (cells && cells[triangle] !== cell) continue;
      const corner =
        triangles[at] === vertex ? 0 : triangles[at + 1] === vertex ? 1 : triangles[at + 2] === vertex ? 2 : -1;
      if (corner < 0) this.addRegular(wholes[triangle], 0);
      else this.addSingular(new Part(store, triangle, FROM_CORNER[corner]), 0);
    }
    return this.row;
  }

  /** Over a distance r, the scheme damps all that turns by more than about (cΔt/r)^¼ in a step. */
  private phaseOver(length: number, distance: number): number {
    const { step } = this.layers;
    return (length / step) * Math.min(2, Math.sqrt(Math.sqrt(step / distance)));
  }

  /** Halves the part until a rule will do. What is left round a target on the surface is negligible. */
  private addRegular(part: Part, depth: number): void {
    const { target } = this;
    const { accuracy, step } = this.layers;
    const { radius, turn } = part;
    const distance = Math.sqrt((part.x - target[0]) ** 2 + (part.y - target[1]) ** 2 + (part.z - target[2]) ** 2);
    // Near the target, a part's share of a potential falls with its size.
    const share = depth === 0 ? 1 : radius / Math.min(step, this.wholes[part.triangle].radius);
    const own = this.isVertex ? accuracy : Math.max(accuracy, Math.min(LOOSEST_ACCURACY, accuracy / (8 * share)));
    const order =
      distance < NEAREST * radius
        ? HIGHEST_ORDER
        : orderFor((0.6 * radius) / distance + 0.4 * turn, this.phaseOver(radius, distance - radius), own);
    if (order <= SPLITTING_ORDER) this.accumulate(part.triangle, part.regularPoints(order));
    else if (depth >= DEEPEST || share < accuracy) this.accumulate(part.triangle, part.regularPoints(2));
    else for (const half of part.halves()) this.addRegular(half, depth + 1);
  }

  /** The target is the part's corner 0. */
  private addSingular(part: Part, depth: number): void {
    const [base, left, right] = [0, 1, 2].map((corner) => part.side(corner));
    // Along the base, 1/r is analytic within the ellipse through the target whose foci are the base's ends.
    const axis = (left + right) / base;
    // These few integrals are the largest, and their errors do not cancel.
    const accuracy = this.layers.accuracy / 30;
    const acrossOrder = orderFor(1 / (axis + Math.sqrt(Math.max(0, axis * axis - 1))), 0, accuracy);
    const order = Math.max(
      3,
      acrossOrder,
      orderFor(0.6 * part.turn, this.phaseOver(Math.max(left, right), 0), accuracy),
    );
    if (order <= HIGHEST_ORDER || depth >= DEEPEST) {
      this.accumulate(part.triangle, part.place(singularRule(Math.min(order, HIGHEST_ORDER))));
    } else if (acrossOrder > HIGHEST_ORDER) {
      for (const half of part.cutFrom(0)) this.addSingular(half, depth + 1);
    } else {
      const [corner, ...rest] = part.cutCorner();
      this.addSingular(corner, depth + 1);
      for (const own of rest) this.addRegular(own, depth + 1);
    }
  }

  private accumulate(triangle: number, points: Float64Array): void {
    const { target, foot, row } = this;
    const { step, hasDouble } = this.layers;
    const { delays, obliquities, weights } = this.sums;
    const count = points.length / POINT_FIELDS;
    let nearest = Infinity;
    let farthest = 0;
    for (let point = 0, at = 0; point < count; point++, at += POINT_FIELDS) {
      const x = points[at] - target[0];
      const y = points[at + 1] - target[1];
      const z = points[at + 2] - target[2];
      const distance = Math.sqrt(x * x + y * y + z * z);
      const inverse = distance > 0 ? 1 / distance : 0;
      delays[point] = distance / step;
      if (distance < nearest) nearest = distance;
      if (distance > farthest) farthest = distance;
      weights[3 * point] = -points[at + 6] * inverse;
      weights[3 * point + 1] = -points[at + 7] * inverse;
      weights[3 * point + 2] = -points[at + 8] * inverse;
      if (!hasDouble) continue;
      const obliquity = (x * points[at + 3] + y * points[at + 4] + z * points[at + 5]) * inverse * inverse;
      const weight = points[at + 6] + points[at + 7] + points[at + 8];
      obliquities[point] = obliquity;
      this.steady -= obliquity * weight * inverse;
      if (distance < foot.distance) {
        foot.triangle = triangle;
        foot.distance = distance;
        foot.a = points[at + 7] / weight;
        foot.b = points[at + 8] / weight;
      }
    }
    const first = this.windows.first(Math.min(nearest / step, 2 * row.highest + FAR_BEYOND));
    if (first <= row.highest)
      this.addLags(triangle, count, first, Math.min(row.highest, this.windows.last(farthest / step)));
  }

  private addLags(triangle: number, count: number, first: number, last: number): void {
    const { row, sums } = this;
    const { slots, surface, hasDouble } = this.layers;
    sums.start(count);
    for (let lag = 0; lag <= last; lag += GROUP) {
      sums.advance();
      if (lag + GROUP <= first) continue;
      sums.sum();
      const length = Math.min(GROUP, row.highest + 1 - lag);
      addGroup(row, slots, triangle, lag, length, sums.singles, sums.scale);
      if (hasDouble) addGroup(row, surface.triangles, triangle, lag, length, sums.doubles, sums.scale);
    }
    const from = first - (first % GROUP);
    const to = Math.min(row.highest, last - (last % GROUP) + GROUP - 1);
    for (let corner = 3 * triangle; corner < 3 * triangle + 3; corner++) {
      row.widen(slots[corner], from, to);
      if (hasDouble) row.widen(surface.triangles[corner], from, to);
    }
  }
}

/** Adds `length` lags of a triangle's three sums to the columns of its corners. */
function addGroup(
  row: Bands,
  columns: Int32Array,
  triangle: number,
  lag: number,
  length: number,
  sums: Float64Array,
  scale: number,
): void {
  const { values } = row;
  for (let corner = 0; corner < 3; corner++) {
    const to = row.origin(columns[3 * triangle + corner]) + lag;
    for (let at = 0; at < length; at++) values[to + at] += scale * sums[GROUP * corner + at];
  }
}

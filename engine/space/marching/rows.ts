/** Integrates the convolution weights against the hat functions, for one target at a time. */
import type { SpacePoint } from "../../problem/types.ts";
import { Bands } from "./bands.ts";
import { DelayGrid } from "./delays.ts";
import { FROM_CORNER, Part, POINT_FIELDS, type Store } from "./parts.ts";
import { HIGHEST_ORDER, orderFor, singularRule } from "./rules.ts";
import type { Triangulation } from "./triangulation.ts";
import type { Multistep } from "./weights.ts";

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
/** How much farther from a corner a curved triangle may reach than the points that its width is taken from. */
const BULGE = 1.5;

export class RowIntegrator {
  readonly row: Bands;
  /** The steady double layer of 1 at the latest target: the solid angle of what is not region, over 4π. */
  steady = 0;
  /** The quadrature point closest to that target. Like `steady`, it is found only with a double layer. */
  readonly foot = { triangle: 0, a: 0.5, b: 0.5, distance: Infinity };
  private readonly layers: Layers;
  private readonly grid: DelayGrid;
  /** [column]: its vertex. */
  private readonly owners: Int32Array;
  private readonly store: Store;
  private readonly wholes: readonly Part[];
  private readonly target = new Float64Array(3);
  private isVertex = false;

  constructor(layers: Layers, lastLag: number) {
    const { surface, scheme } = layers;
    this.layers = layers;
    this.row = new Bands(layers.columns, 0, lastLag);
    this.store = { chart: surface.chart, kept: 0 };
    this.wholes = Array.from(
      { length: surface.triangles.length / 3 },
      (_, at) => new Part(this.store, at, FROM_CORNER[0]),
    );
    const reaches = new Float64Array(layers.columns);
    this.owners = new Int32Array(layers.columns);
    for (const whole of this.wholes) {
      const reach = (BULGE * whole.width()) / layers.step;
      for (let at = 3 * whole.triangle; at < 3 * whole.triangle + 3; at++) {
        for (const column of layers.hasDouble ? [surface.triangles[at], layers.slots[at]] : [layers.slots[at]]) {
          this.owners[column] = surface.triangles[at];
          reaches[column] = Math.max(reaches[column], reach);
        }
      }
    }
    // The region's units make the boundaries' size about 1.
    this.grid = new DelayGrid(scheme, layers.accuracy, lastLag, reaches, 1 / layers.step);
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
    this.center();
    for (let triangle = 0, at = 0; triangle < wholes.length; triangle++, at += 3) {
      if (cells && cells[triangle] !== cell) continue;
      const corner =
        triangles[at] === vertex ? 0 : triangles[at + 1] === vertex ? 1 : triangles[at + 2] === vertex ? 2 : -1;
      if (corner < 0) this.addRegular(wholes[triangle], 0);
      else this.addSingular(new Part(store, triangle, FROM_CORNER[corner]), 0);
    }
    this.grid.drain(this.row, surface.vertices.length / 3);
    return this.row;
  }

  private center(): void {
    const { owners, target, grid } = this;
    const { step, surface } = this.layers;
    const { vertices } = surface;
    for (let column = 0; column < owners.length; column++) {
      const at = 3 * owners[column];
      const square =
        (vertices[at] - target[0]) ** 2 + (vertices[at + 1] - target[1]) ** 2 + (vertices[at + 2] - target[2]) ** 2;
      grid.center(column, Math.sqrt(square) / step);
    }
  }

  /** Over a distance r, the scheme damps all that turns by more than about (cΔt/r)^¼ in a step. */
  private phaseOver(length: number, distance: number): number {
    const { step } = this.layers;
    return distance > this.grid.horizon * step
      ? 0
      : (length / step) * Math.min(2, Math.sqrt(Math.sqrt(step / distance)));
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
    const { target, foot, grid } = this;
    const { step, hasDouble, slots, surface } = this.layers;
    for (let at = 0; at < points.length; at += POINT_FIELDS) {
      const x = points[at] - target[0];
      const y = points[at + 1] - target[1];
      const z = points[at + 2] - target[2];
      const distance = Math.sqrt(x * x + y * y + z * z);
      if (distance === 0) continue;
      const factor = -1 / distance;
      const a = factor * points[at + 6];
      const b = factor * points[at + 7];
      const c = factor * points[at + 8];
      const hasArrived = distance < grid.horizon * step;
      if (hasArrived) {
        grid.select(distance / step);
        grid.add(slots, triangle, a, b, c);
      }
      if (!hasDouble) continue;
      const obliquity = (x * points[at + 3] + y * points[at + 4] + z * points[at + 5]) * factor * factor;
      if (hasArrived) grid.add(surface.triangles, triangle, obliquity * a, obliquity * b, obliquity * c);
      this.steady += obliquity * (a + b + c);
      if (distance < foot.distance) {
        foot.triangle = triangle;
        foot.distance = distance;
        foot.a = b / (a + b + c);
        foot.b = c / (a + b + c);
      }
    }
  }
}

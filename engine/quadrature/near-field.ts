/**
 * Layer potentials right up to a smooth boundary. The trapezoid rule errs by about exp(−2π distance/spacing), so a
 * curve is refined, by halving, for the targets close to it. Closer than the finest level allows, the value is
 * interpolated along the normal, from the value and slope on the curve and from a few points further out.
 */
import { type Curve, pointAt } from "../geometry/curve.ts";
import { bentDistance, type Foot, leastDistance } from "../geometry/proximity.ts";
import { countUpTo, lagrangeWeights, largest } from "../numerics/arrays.ts";
import type { CurveGrid } from "./grading.ts";
import { type Mesh, onCurve } from "./mesh.ts";

/** A density is interpolated along its curve through this many nodes, of a mesh refined to this level at least. */
export const ALONG_LEVEL = 4;
const ALONG_POINTS = 10;

/** The curves round one cell. */
export interface CellCurves {
  readonly grids: readonly CurveGrid[];
  /** For each curve, 1 if its normal points into the cell, and otherwise −1. */
  readonly sides: readonly number[];
}

/** One curve's mesh, refined 2^level times, as consecutive sources. */
export interface Layer {
  readonly curve: number;
  readonly level: number;
  readonly start: number;
  readonly count: number;
}

/** value = onValue u + onSlope ∂u/∂n + Σ weights_k (target `first` + k), with u at the foot. */
export interface Interpolation {
  readonly curve: number;
  readonly angle: number;
  readonly onValue: number;
  readonly onSlope: number;
  readonly first: number;
  readonly weights: readonly number[];
}

/** The nodes and weights that interpolate at θ = `angle` among a curve's ascending angles. */
export function alongCurve(angles: Float64Array, angle: number): { nodes: number[]; weights: number[] } {
  const { length } = angles;
  const laps = Math.floor((angle - angles[0]) / (2 * Math.PI));
  const own = angle - 2 * Math.PI * laps;
  const first = countUpTo(angles, own) - ALONG_POINTS / 2;
  const places = Array.from({ length: ALONG_POINTS }, (_, at) => first + at);
  const nodes = places.map((place) => (place + length) % length);
  const offsets = places.map((place, at) => angles[nodes[at]] - own + 2 * Math.PI * Math.floor(place / length));
  return { nodes, weights: lagrangeWeights(offsets, 0) };
}

/** How a target is treated, for an error of about exp(−digits). */
export interface NearRule {
  /** The distance, in spacings, from which the plain rule will do. */
  readonly clearance: number;
  readonly finestLevel: number;
  /** The points along the normal through which to interpolate, in steps of the finest level's clearance. */
  readonly steps: readonly number[];
}

export function nearRule(digits: number): NearRule {
  return {
    // Grading and the density's own waves shorten the distance that counts.
    clearance: (1.2 * digits) / (2 * Math.PI),
    // The steps stay below a quarter of a spacing, and shorter still where the digits are many.
    finestLevel: digits <= 21 ? 4 : digits <= 28 ? 5 : 6,
    steps: Array.from({ length: Math.min(7, Math.max(3, Math.round(digits / 3.5))) }, (_, k) => k + 1),
  };
}

/** Collects targets, and for each the sources that it must sum over. */
export class TargetPlan {
  readonly positions: number[] = [];
  readonly spanStarts: number[] = [0];
  readonly spans: number[] = [];
  /** The mesh's own nodes come first, as level 0. */
  readonly layers: Layer[];
  /** Bounds on the distances between targets and their sources. */
  nearest = Infinity;
  farthest = 0;
  /** The latest point's least distance from a curve, over the distance that the rule used there requires. */
  margin = Infinity;
  private readonly grids: readonly CurveGrid[];
  private readonly sides: readonly number[];
  /** Each curve as the cell sees it, for bounds only: from behind, a body is a wall. */
  private readonly shapes: readonly Curve[];
  private readonly mesh: Mesh;
  private readonly reach: number;
  private readonly widest: number[];
  private readonly refined = new Map<number, Layer>();

  /** A curve further than `reach` from a target contributes nothing. */
  constructor({ grids, sides }: CellCurves, mesh: Mesh, reach: number) {
    this.grids = grids;
    this.sides = sides;
    this.shapes = grids.map(({ curve }, at) => (sides[at] > 0 ? curve : { ...curve, encloses: !curve.encloses }));
    this.mesh = mesh;
    this.reach = reach;
    this.widest = grids.map((_, curve) => largest(onCurve(mesh, curve, mesh.weights)));
    this.layers = grids.map(({ count }, curve) => ({ curve, level: 0, start: mesh.starts[curve], count }));
  }

  private get sourceCount(): number {
    const last = this.layers[this.layers.length - 1];
    return last.start + last.count;
  }

  /** Plans a point of the region. Returns its target's number, or a recipe. */
  add(x: number, y: number, foot: Foot & { readonly curve: number }, rule: NearRule): number | Interpolation {
    const closest = rule.clearance / 2 ** rule.finestLevel;
    const { curve, angle, distance } = foot;
    const step = distance < closest * this.widest[curve] ? closest * this.spacingAt(curve, angle) : 0;
    if (distance >= step && distance > 0) return this.addDirect(x, y, distance, rule);

    const point = pointAt(this.grids[curve].curve, angle);
    const speed = this.sides[curve] * Math.hypot(point.dx, point.dy);
    const steps = distance > 0 ? rule.steps : [];
    const first = this.spanStarts.length - 1;
    for (const k of steps) {
      this.addDirect(point.x + (k * step * point.dy) / speed, point.y - (k * step * point.dx) / speed, step, rule);
    }
    // Hermite's basis with a double node at 0, from Lagrange's L_k on 0, 1, 2, …
    const t = distance > 0 ? distance / step : 0;
    const [atFoot, ...outer] = lagrangeWeights([0, ...steps], t);
    const harmonic = steps.reduce((total, k) => total + 1 / k, 0);
    const weights = outer.map((weight, at) => (weight * t) / steps[at]);
    this.margin = 1;
    return { curve, angle, onValue: atFoot * (1 + t * harmonic), onSlope: atFoot * t * step, first, weights };
  }

  private spacingAt(curve: number, angle: number): number {
    const { nodes, weights } = alongCurve(onCurve(this.mesh, curve, this.mesh.angles), angle);
    const heaviest = weights.indexOf(Math.max(...weights));
    return this.mesh.weights[this.mesh.starts[curve] + nodes[heaviest]];
  }

  /** The least of distance/spacing along a curve, for a point at least `distance` from it. */
  private spacingsAway(curve: number, x: number, y: number, distance: number): number {
    const { positions, weights, starts } = this.mesh;
    let least = Infinity;
    for (let node = starts[curve]; node < starts[curve + 1]; node++) {
      const spacing = weights[node] * weights[node];
      const square = (x - positions[2 * node]) ** 2 + (y - positions[2 * node + 1]) ** 2;
      least = Math.min(least, Math.max(square - 0.3 * spacing, distance * distance) / spacing);
    }
    return Math.sqrt(least);
  }

  private layer(curve: number, level: number): Layer {
    if (level === 0) return this.layers[curve];
    const key = curve + level * this.grids.length;
    let layer = this.refined.get(key);
    if (!layer) {
      layer = { curve, level, start: this.sourceCount, count: this.grids[curve].count * 2 ** level };
      this.refined.set(key, layer);
      this.layers.push(layer);
    }
    return layer;
  }

  private addDirect(x: number, y: number, distance: number, { clearance, finestLevel }: NearRule): number {
    const { grids, spans } = this;
    const firstSpan = spans.length;
    this.margin = Infinity;
    for (let curve = 0; curve < grids.length && distance <= this.reach; curve++) {
      const shape = this.shapes[curve];
      const least = Math.max(distance, leastDistance(shape, x, y));
      if (least > this.reach) continue;
      const bent = least > 0 ? bentDistance(shape, least) / least : 1;
      const isFar = bent * least > 1.5 * clearance * this.widest[curve];
      const away = isFar ? Infinity : (bent * this.spacingsAway(curve, x, y, least)) / clearance;
      const level = Math.min(finestLevel, Math.max(0, Math.ceil(-Math.log2(away))));
      const { start, count } = this.layer(curve, level);
      this.margin = Math.min(this.margin, away * 2 ** level);
      if (spans.length > firstSpan && spans[spans.length - 2] + spans[spans.length - 1] === start)
        spans[spans.length - 1] += count;
      else spans.push(start, count);
      this.farthest = Math.max(this.farthest, Math.max(0, leastDistance(shape, x, y)) + 2 * shape.radius);
      // An interpolation's outer points may come closer to another curve than to their own.
      this.nearest = Math.min(this.nearest, distance / 16);
    }
    this.positions.push(x, y);
    return this.spanStarts.push(spans.length / 2) - 2;
  }
}

/**
 * Layer potentials right up to a smooth boundary. The trapezoid rule errs by about exp(−2π distance/spacing), so a
 * curve is refined, by halving, for the targets close to it. Closer than the finest level allows, the value is
 * interpolated along the normal, from the value and slope on the curve and from a few points further out.
 */
import { type Curve, pointAt } from "../geometry/curve.ts";
import { bentDistance, type Foot, leastDistance } from "../geometry/proximity.ts";
import { countUpTo, lagrangeWeights } from "../numerics/arrays.ts";
import type { CurveGrid } from "./grading.ts";
import { type Mesh, onCurve } from "./mesh.ts";
import { cutIntoPatches, type Patch, patchOf } from "./patches.ts";

/** A density is interpolated along its curve through this many nodes, of a mesh refined to this level at least. */
export const ALONG_LEVEL = 4;
const ALONG_POINTS = 10;
/** A patch's share grows off the curve, so its plain rule needs this much more clearance. */
const PATCH_MARGIN = 1.2;
/** In clearances: a target this far off needs no closer look, and a patch this far off no scan. */
const SAFE_MARGIN = 1.25;
const SCANNED_MARGIN = 4;

/** The curves round one cell. */
export interface CellCurves {
  readonly grids: readonly CurveGrid[];
  /** For each curve, 1 if its normal points into the cell, and otherwise −1. */
  readonly sides: readonly number[];
}

/** A curve or a patch of it, refined 2^level times, as consecutive sources. */
export interface Layer {
  readonly curve: number;
  readonly patch: Patch;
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

/** Keeps further off, and interpolates through other points and more of them, on the same refined curves. */
export function stricterRule({ clearance, finestLevel, steps }: NearRule): NearRule {
  return { clearance: 1.3 * clearance, finestLevel, steps: [...steps, steps.length + 1, steps.length + 2] };
}

/** Collects targets, and for each the sources that it must sum over. */
export class TargetPlan {
  readonly positions: number[] = [];
  readonly spanStarts: number[] = [0];
  readonly spans: number[] = [];
  /** The mesh's own nodes come first, as level 0. */
  readonly layers: Layer[] = [];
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
  private readonly wholes: readonly Patch[];
  private readonly patches: readonly (readonly Patch[])[];
  /** For each curve, the last point that was measured against it, from which the next is seldom far. */
  private readonly scans: { x: number; y: number; spacings: number }[];
  private readonly refined = new Map<Patch, Layer[]>();

  /** A curve further than `reach` from a target contributes nothing. */
  constructor({ grids, sides }: CellCurves, mesh: Mesh, reach: number, digits: number) {
    this.grids = grids;
    this.sides = sides;
    this.shapes = grids.map(({ curve }, at) => (sides[at] > 0 ? curve : { ...curve, encloses: !curve.encloses }));
    this.mesh = mesh;
    this.reach = reach;
    this.wholes = grids.map(({ count }, curve) => patchOf(mesh, curve, 0, count));
    this.scans = grids.map(() => ({ x: 0, y: 0, spacings: 0 }));
    this.patches = cutIntoPatches(mesh, digits);
    for (const [curve, whole] of this.wholes.entries()) this.layer(curve, whole, 0);
  }

  /** Plans a point of the region. Returns its target's number, or a recipe. */
  add(x: number, y: number, foot: Foot & { readonly curve: number }, rule: NearRule): number | Interpolation {
    const closest = rule.clearance / 2 ** rule.finestLevel;
    const { curve, angle, distance } = foot;
    const step = distance < closest * this.wholes[curve].widest ? closest * this.spacingAt(curve, angle) : 0;
    if (distance >= step && distance > 0) return this.addDirect(x, y, distance, rule);

    const point = pointAt(this.grids[curve].curve, angle);
    const speed = this.sides[curve] * Math.hypot(point.dx, point.dy);
    const steps = distance > 0 ? rule.steps : [];
    const first = this.spanStarts.length - 1;
    for (const k of steps) {
      this.addDirect(
        point.x + (k * step * point.dy) / speed,
        point.y - (k * step * point.dx) / speed,
        step,
        rule,
        curve,
        0.9 * k * step,
      );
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

  /** The least of distance/spacing along a patch, for a point at least `distance` from it; or enough, past `most`. */
  private spacingsAway(curve: number, patch: Patch, x: number, y: number, distance: number, most: number): number {
    const bound = Math.max(distance, Math.sqrt((x - patch.x) ** 2 + (y - patch.y) ** 2) - patch.radius) / patch.widest;
    if (bound > most) return bound;
    const { positions, weights, starts } = this.mesh;
    const [start, end] = [starts[curve], starts[curve + 1]];
    let least = Infinity;
    for (let at = 0, node = patch.first + (patch.first < 0 ? end : start); at < patch.count; at++) {
      const spacing = weights[node] * weights[node];
      const square = (x - positions[2 * node]) ** 2 + (y - positions[2 * node + 1]) ** 2;
      least = Math.min(least, Math.max(square - 0.3 * spacing, distance * distance) / spacing);
      if (++node === end) node = start;
    }
    return Math.sqrt(least);
  }

  private layer(curve: number, patch: Patch, level: number): Layer {
    const layers = this.refined.get(patch) ?? [];
    if (layers[level]) return layers[level];
    const last = this.layers.at(-1);
    layers[level] = { curve, patch, level, start: last ? last.start + last.count : 0, count: patch.count * 2 ** level };
    this.refined.set(patch, layers);
    this.layers.push(layers[level]);
    return layers[level];
  }

  private addLayer({ start, count }: Layer): void {
    const { spans } = this;
    const last = spans.length - 1;
    if (last > 2 * this.spanStarts[this.spanStarts.length - 1] && spans[last - 1] + spans[last] === start)
      spans[last] += count;
    else spans.push(start, count);
  }

  /** Adds the sources of one curve, for a point that is at least `least` from it. */
  private addCurve(curve: number, x: number, y: number, least: number, { clearance, finestLevel }: NearRule): void {
    const whole = this.wholes[curve];
    const patches = this.patches[curve].length > 0 ? this.patches[curve] : [whole];
    const needed = clearance * (least > 0 ? least / bentDistance(this.shapes[curve], least) : 1);
    const levelOf = (away: number): number => (away >= 1 ? 0 : Math.min(finestLevel, Math.ceil(-Math.log2(away))));
    const last = this.scans[curve];
    const moved = Math.sqrt((x - last.x) ** 2 + (y - last.y) ** 2) / whole.narrowest;
    if (Math.max(least / whole.widest, last.spacings - moved) > SAFE_MARGIN * needed) {
      this.addLayer(this.layers[curve]);
      return;
    }
    const aways = patches.map(
      (patch) => this.spacingsAway(curve, patch, x, y, least, SCANNED_MARGIN * needed) / needed,
    );
    const away = Math.min(...aways);
    this.scans[curve] = { x, y, spacings: away * needed };
    const level = levelOf(away);
    const levels = aways.map((own) => (level > 0 && own < PATCH_MARGIN ? Math.max(1, levelOf(own)) : 0));
    const cost = patches.reduce((total, { count }, at) => total + count * 2 ** levels[at], 0);
    this.margin = Math.min(this.margin, away * 2 ** level);
    if (cost >= whole.count * 2 ** level) this.addLayer(this.layer(curve, whole, level));
    else for (const [at, patch] of patches.entries()) this.addLayer(this.layer(curve, patch, levels[at]));
  }

  /** The point is at least `distance` from every curve, and `further` from the curve `own`. */
  private addDirect(x: number, y: number, distance: number, rule: NearRule, own = -1, further = 0): number {
    this.margin = Infinity;
    for (let curve = 0; curve < this.shapes.length && distance <= this.reach; curve++) {
      const shape = this.shapes[curve];
      const outside = leastDistance(shape, x, y);
      if (outside > this.reach) continue;
      this.addCurve(curve, x, y, Math.max(distance, outside, curve === own ? further : 0), rule);
      this.farthest = Math.max(this.farthest, Math.max(0, outside) + 2 * shape.radius);
      // An interpolation's outer points may come closer to another curve than to their own.
      this.nearest = Math.min(this.nearest, distance / 16);
    }
    this.positions.push(x, y);
    return this.spanStarts.push(this.spans.length / 2) - 2;
  }
}

/** What the plain rule misses between one element and the targets near it, for any frequency. */
import { countUpTo } from "../../numerics/arrays.ts";
import type { Complex } from "../../numerics/complex.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import { DOUBLE, SINGLE } from "../green/plain.ts";
import type { Demand } from "../green/subdivision.ts";
import { type Element, nodeCount, reachOf } from "./element.ts";
import { Polygon } from "./flat.ts";
import { Integrator } from "./moments.ts";
import { MOST_TERMS, type RadialSeries, type RadialTable } from "./radial-series.ts";
import type { Aim } from "./tensor.ts";

/** A cell's targets, as the points of a rule, in runs that each lie within a ball: [x, y, z, radius, first, end]. */
export interface Targets {
  readonly points: Float64Array;
  readonly balls: Float64Array;
}

const RUN = 16;
/** The sine of the angle by which near targets may leave an element's plane. */
const GENTLE = 0.35;
const FIELDS = RULE_FIELDS;

export function gatherTargets(points: Float64Array): Targets {
  const count = points.length / FIELDS;
  const balls: number[] = [];
  for (let first = 0; first < count; first += RUN) {
    const end = Math.min(count, first + RUN);
    const [x, y, z] = points.subarray(FIELDS * ((first + end) >> 1));
    let square = 0;
    for (let at = FIELDS * first; at < FIELDS * end; at += FIELDS)
      square = Math.max(square, (points[at] - x) ** 2 + (points[at + 1] - y) ** 2 + (points[at + 2] - z) ** 2);
    balls.push(x, y, z, Math.sqrt(square), first, end);
  }
  return { points, balls: Float64Array.from(balls) };
}

function isWithin(x: number, y: number, z: number, radius: number): boolean {
  return x * x + y * y + z * z <= radius * radius;
}

function findNear({ patch }: Element, reach: number, { points, balls }: Targets): number[] {
  const { center } = patch;
  const limit = reach + patch.radius;
  const near: number[] = [];
  const x = center[0];
  const y = center[1];
  const z = center[2];
  for (let ball = 0; ball < balls.length; ball += 6) {
    if (!isWithin(balls[ball] - x, balls[ball + 1] - y, balls[ball + 2] - z, limit + balls[ball + 3])) continue;
    for (
      let target = balls[ball + 4] | 0, end = balls[ball + 5] | 0, at = FIELDS * target;
      target < end;
      target++, at += FIELDS
    ) {
      if (!isWithin(points[at] - x, points[at + 1] - y, points[at + 2] - z, limit)) continue;
      if (patch.gap(points[at], points[at + 1], points[at + 2]) <= reach) near.push(target);
    }
  }
  return near;
}

const weights = /* @__PURE__ */ new Float64Array(2 * MOST_TERMS);

export class NearField {
  readonly element: Element;
  /** The number of its first node among the targets. */
  readonly first: number;
  /** Ascending. */
  readonly targets: readonly number[];
  /** For each target: r₀, the series, and where its moments start. */
  private readonly starts: number[] = [];
  private readonly series: RadialSeries[] = [];
  private readonly offsets = [0];
  /** The series of every target, if it is in powers of r. */
  private readonly powers: RadialSeries | undefined;
  private readonly moments: Float64Array;
  private readonly layers: readonly number[];

  constructor(
    element: Element,
    first: number,
    layers: readonly number[],
    all: Targets,
    demand: Demand,
    table: RadialTable,
  ) {
    const { patch } = element;
    const reach = Math.min(demand.reach, reachOf(element, demand.digits));
    this.element = element;
    this.first = first;
    this.layers = layers;
    this.targets = findNear(element, reach, all);
    this.powers =
      nodeCount(element) === 1 && patch.holdsInPlane(patch.center[0], patch.center[1], patch.center[2])
        ? table.powersFor(reach + 2 * patch.radius)
        : undefined;
    this.moments = this.powers
      ? this.integrateExactly(all.points, this.powers.terms)
      : this.integrate(all.points, demand, table);
  }

  private integrate(points: Float64Array, demand: Demand, table: RadialTable): Float64Array {
    const { element, layers, targets } = this;
    const aims = targets.map((target, pair): Aim => {
      const [x, y, z] = [points[FIELDS * target], points[FIELDS * target + 1], points[FIELDS * target + 2]];
      const start = element.patch.gap(x, y, z);
      const series = table.seriesFor(
        Math.max(1e-3 * start, Math.min(demand.reach, element.patch.reach(x, y, z)) - start),
      );
      this.starts.push(start);
      this.series.push(series);
      this.offsets.push(this.offsets[pair] + layers.length * series.terms * nodeCount(element));
      return { x, y, z, start, width: series.width, terms: series.terms, reach: demand.reach };
    });
    const moments = new Float64Array(this.offsets[targets.length]);
    const integrator = new Integrator(element, demand, this.has(DOUBLE), this.has(SINGLE), moments);
    for (let pair = 0; pair < targets.length; pair++) {
      integrator.aimAt(aims[pair], this.offsets[pair]);
      integrator.addCorrection(targets[pair] - this.first);
    }
    return moments;
  }

  /** Against powers of r, for a constant on a flat element. */
  private integrateExactly(points: Float64Array, terms: number): Float64Array {
    const { targets, layers } = this;
    const { patch } = this.element;
    const [polygon, node] = [new Polygon(patch), FIELDS * this.first];
    const [hasDouble, hasSingle] = [this.has(DOUBLE), this.has(SINGLE)];
    const moments = new Float64Array(targets.length * layers.length * terms);
    let area = 0;
    let own = 0;
    let bend = 0;
    let isGentle = true;
    for (let pair = 0, to = 0; pair < targets.length; pair++, to += layers.length * terms) {
      const at = FIELDS * targets[pair];
      const single = hasDouble ? to + terms : to;
      const isCoplanar = at === node || patch.holdsInPlane(points[at], points[at + 1], points[at + 2]);
      polygon.writeMoments(
        points[at],
        points[at + 1],
        points[at + 2],
        isCoplanar,
        terms,
        moments,
        hasDouble ? to : -1,
        hasSingle ? single : -1,
      );
      area += points[at + 3];
      if (at === node) {
        own = to;
        continue;
      }
      const x = points[at] - points[node];
      const y = points[at + 1] - points[node + 1];
      const z = points[at + 2] - points[node + 2];
      const square = x * x + y * y + z * z;
      const distance = Math.sqrt(square);
      const slope = (x * points[node + 4] + y * points[node + 5] + z * points[node + 6]) / square;
      bend += slope;
      isGentle &&= Math.abs(slope) * distance < GENTLE * points[node + 3];
      for (let term = 0, power = 1 / distance; term < terms; term++, power *= distance) {
        if (hasDouble) moments[to + term] -= slope * power;
        if (hasSingle) moments[single + term] -= points[node + 3] * power;
      }
    }
    // Beyond the radius R, on a gently curved surface, the centroid's rule misses (spread/4) ∬ Δ(h/r³) of a smooth double
    // layer, or 9 h/r² times π spread/2R. That is of first order in the element's size, and goes back on the diagonal.
    const missed = (Math.PI * polygon.spread) / (2 * Math.sqrt(area / Math.PI));
    if (hasDouble && isGentle)
      moments[own] += (9 * missed * bend) / (points[node + 3] * Math.max(1, targets.length - 1));
    return moments;
  }

  /** The position in `targets` of the first that is at least this. */
  pairFrom(target: number): number {
    return countUpTo(this.targets, target - 1);
  }

  /** Writes the complex correction for each of the element's nodes. `frequency` is the place of κ in the table. */
  write(pair: number, layer: number, frequency: number, kappa: Complex, out: Float64Array, first: number): void {
    const { moments, powers, layers } = this;
    const { terms, coefficients } = powers ?? this.series[pair];
    const size = nodeCount(this.element);
    const isDouble = layer === DOUBLE;
    const re = powers ? 0 : kappa.re * this.starts[pair];
    const im = powers ? 0 : kappa.im * this.starts[pair];
    const decay = (re === 0 ? 1 : Math.exp(-re)) / (4 * Math.PI);
    const cosine = im === 0 ? decay : decay * Math.cos(im);
    const sine = im === 0 ? 0 : -decay * Math.sin(im);
    for (let term = 0, at = 4 * frequency * terms; term < terms; term++, at += 4) {
      // The double layer has (1 + κr₀ + κρ) exp(−κr).
      const real = isDouble
        ? (1 + re) * coefficients[at] - im * coefficients[at + 1] + coefficients[at + 2]
        : coefficients[at];
      const imaginary = isDouble
        ? (1 + re) * coefficients[at + 1] + im * coefficients[at] + coefficients[at + 3]
        : coefficients[at + 1];
      weights[2 * term] = cosine * real - sine * imaginary;
      weights[2 * term + 1] = cosine * imaginary + sine * real;
    }
    const start =
      (powers ? pair * layers.length * terms : this.offsets[pair]) + (layer === layers[0] ? 0 : terms * size);
    for (let node = 0; node < size; node++) {
      let real = 0;
      let imaginary = 0;
      for (let term = 0, at = start + node; term < terms; term++, at += size) {
        real += weights[2 * term] * moments[at];
        imaginary += weights[2 * term + 1] * moments[at];
      }
      out[first + 2 * node] = real;
      out[first + 2 * node + 1] = imaginary;
    }
  }

  has(layer: number): boolean {
    return this.layers.includes(layer);
  }
}

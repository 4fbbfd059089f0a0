/** What the plain rule misses between one element and the targets near it, for any frequency. */
import { countUpTo } from "../../numerics/arrays.ts";
import type { Complex } from "../../numerics/complex.ts";
import { nodesWithin, RULE_FIELDS } from "../geometry/patch.ts";
import { DOUBLE } from "../green/plain.ts";
import type { Demand } from "../green/subdivision.ts";
import { type Element, nodeCount, reachOf } from "./element.ts";
import { Integrator } from "./moments.ts";
import { MOST_TERMS, type RadialSeries, type RadialTable } from "./radial-series.ts";

/** A cell's targets, as the points of a rule, in runs that each lie within a ball: [x, y, z, radius, first, end]. */
export interface Targets {
  readonly points: Float64Array;
  readonly balls: Float64Array;
}

const RUN = 32;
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

function findNear({ patch }: Element, reach: number, { points, balls }: Targets): number[] {
  const [x, y, z] = patch.center;
  const limit = reach + patch.radius;
  const near: number[] = [];
  for (let ball = 0; ball < balls.length; ball += 6) {
    if (
      (balls[ball] - x) ** 2 + (balls[ball + 1] - y) ** 2 + (balls[ball + 2] - z) ** 2 >
      (limit + balls[ball + 3]) ** 2
    )
      continue;
    for (let target = balls[ball + 4], at = FIELDS * target; target < balls[ball + 5]; target++, at += FIELDS) {
      if ((points[at] - x) ** 2 + (points[at + 1] - y) ** 2 + (points[at + 2] - z) ** 2 > limit * limit) continue;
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
    const { patch, orders } = element;
    const { points } = all;
    const size = nodeCount(element);
    this.element = element;
    this.first = first;
    this.layers = layers;
    this.targets = findNear(element, Math.min(demand.reach, reachOf(element, demand.digits)), all);
    for (const [pair, target] of this.targets.entries()) {
      const [x, y, z] = [points[FIELDS * target], points[FIELDS * target + 1], points[FIELDS * target + 2]];
      const start = patch.gap(x, y, z);
      const series = table.seriesFor(Math.max(1e-3 * start, Math.min(demand.reach, patch.reach(x, y, z)) - start));
      this.starts.push(start);
      this.series.push(series);
      this.offsets.push(this.offsets[pair] + layers.length * series.terms * size);
    }
    this.moments = new Float64Array(this.offsets[this.targets.length]);
    const integrator = new Integrator(
      element,
      demand,
      layers[0] === DOUBLE,
      layers[layers.length - 1] !== DOUBLE,
      this.moments,
    );
    const [us, vs] = [nodesWithin(patch.box, 0, orders[0]), nodesWithin(patch.box, 1, orders[1])];
    for (const [pair, target] of this.targets.entries()) {
      const [at, node] = [FIELDS * target, target - first];
      const { width, terms } = this.series[pair];
      const aim = {
        x: points[at],
        y: points[at + 1],
        z: points[at + 2],
        start: this.starts[pair],
        width,
        terms,
        reach: demand.reach,
      };
      integrator.aimAt(aim, this.offsets[pair]);
      integrator.addCorrection(
        node >= 0 && node < size ? [us[Math.floor(node / orders[1])], vs[node % orders[1]]] : undefined,
      );
    }
  }

  /** The position in `targets` of the first that is at least this. */
  pairFrom(target: number): number {
    return countUpTo(this.targets, target - 1);
  }

  /** Writes the complex correction for each of the element's nodes. `frequency` is the place of κ in the table. */
  write(pair: number, layer: number, frequency: number, kappa: Complex, out: Float64Array, first: number): void {
    const { moments } = this;
    const { terms, coefficients } = this.series[pair];
    const size = nodeCount(this.element);
    const re = kappa.re * this.starts[pair];
    const im = kappa.im * this.starts[pair];
    const decay = Math.exp(-re) / (4 * Math.PI);
    const cosine = decay * Math.cos(im);
    const sine = -decay * Math.sin(im);
    for (let term = 0, at = 4 * frequency * terms; term < terms; term++, at += 4) {
      // The double layer has (1 + κr₀ + κρ) exp(−κr).
      const real =
        layer === DOUBLE
          ? (1 + re) * coefficients[at] - im * coefficients[at + 1] + coefficients[at + 2]
          : coefficients[at];
      const imaginary =
        layer === DOUBLE
          ? (1 + re) * coefficients[at + 1] + im * coefficients[at] + coefficients[at + 3]
          : coefficients[at + 1];
      weights[2 * term] = cosine * real - sine * imaginary;
      weights[2 * term + 1] = cosine * imaginary + sine * real;
    }
    const start = this.offsets[pair] + (layer === this.layers[0] ? 0 : terms * size);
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

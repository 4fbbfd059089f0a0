/** The rows of a layer at one ring of nodes: each node takes the polar rule, turned so that its pole lies there. */
import { type Complex, interleave } from "../../numerics/complex.ts";
import type { PolarBatch, SparseMap } from "../../operator/types.ts";
import { SINGLE } from "../green/plain.ts";
import { indicesOf, pairCount } from "./harmonics.ts";
import type { PolarRule } from "./polar-rule.ts";
import { rotationMap } from "./rotation.ts";
import { SERIES_FIELDS, type Series, writeWaves } from "./series.ts";

const FIELDS = SERIES_FIELDS;

/** Sums the waves of one point at each turn, into [turn][field]. `turns` is [turn][term][cos, sin]. */
function sumWaves(waves: Float64Array, turns: Float64Array, out: Float64Array): void {
  for (let to = 0, at = 0; to < out.length; to += FIELDS) {
    let x = 0;
    let y = 0;
    let z = 0;
    let a = 0;
    let b = 0;
    let c = 0;
    for (let from = 0; from < waves.length; from += FIELDS) {
      const factor = turns[at++];
      x += factor * waves[from];
      y += factor * waves[from + 1];
      z += factor * waves[from + 2];
      a += factor * waves[from + 3];
      b += factor * waves[from + 4];
      c += factor * waves[from + 5];
    }
    out[to] = x;
    out[to + 1] = y;
    out[to + 2] = z;
    out[to + 3] = a;
    out[to + 4] = b;
    out[to + 5] = c;
  }
}

/** Both layers of one ring, for the nodes at `angles` in φ. */
export class TurnedGrid {
  /** [point][node] */
  readonly distances: Float64Array;
  readonly singles: Float64Array;
  readonly doubles: Float64Array;
  readonly rotation: SparseMap;
  private readonly shape: Pick<PolarBatch, "rows" | "columns" | "maps" | "angles" | "orders">;
  private nearest = Infinity;
  private farthest = 0;

  constructor(series: Series, count: number, rule: PolarRule, theta: number, angles: Float64Array) {
    const length = rule.thetas.length * rule.phis.length * angles.length;
    [this.distances, this.singles, this.doubles] = [0, 1, 2].map(() => new Float64Array(length));
    this.rotation = rotationMap(count, theta);
    const maps = [...rule.maps, this.rotation];
    this.shape = { rows: angles.length, columns: 2 * pairCount(count), maps, angles, orders: indicesOf(count).orders };
    const turns = Float64Array.from(
      [...angles].flatMap((angle) =>
        series.terms.flatMap(({ order }) => [Math.cos(order * angle), Math.sin(order * angle)]),
      ),
    );
    const waves = new Float64Array(2 * FIELDS * series.terms.length);
    const [targets, sources] = [0, 1].map(() => new Float64Array(FIELDS * angles.length));
    const [cosine, sine] = [Math.cos(theta), Math.sin(theta)];
    writeWaves(series, sine, 0, cosine, waves);
    sumWaves(waves, turns, targets);
    for (let ring = 0, to = 0; ring < rule.thetas.length; ring++) {
      const [height, width] = [Math.cos(rule.thetas[ring]), Math.sin(rule.thetas[ring])];
      for (let at = 0; at < rule.phis.length; at++, to += angles.length) {
        const x = width * Math.cos(rule.phis[at]);
        writeWaves(
          series,
          x * cosine + height * sine,
          width * Math.sin(rule.phis[at]),
          height * cosine - x * sine,
          waves,
        );
        sumWaves(waves, turns, sources);
        this.measure(targets, sources, rule.weights[ring] / (4 * Math.PI), to);
      }
    }
  }

  batch(layer: number, kappas: readonly Complex[]): PolarBatch {
    const { distances, nearest, farthest } = this;
    const kernel = { wavenumbers: interleave(kappas), nearest, farthest };
    const [name, weights] =
      layer === SINGLE ? (["single", this.singles] as const) : (["double", this.doubles] as const);
    return { kind: "polar", count: kappas.length, ...this.shape, kernel, layer: name, distances, weights };
  }

  private measure(targets: Float64Array, sources: Float64Array, weight: number, first: number): void {
    for (let at = 0, to = first; at < targets.length; at += FIELDS, to++) {
      const x = targets[at] - sources[at];
      const y = targets[at + 1] - sources[at + 1];
      const z = targets[at + 2] - sources[at + 2];
      const square = x * x + y * y + z * z;
      const distance = Math.sqrt(square);
      if (distance < this.nearest) this.nearest = distance;
      if (distance > this.farthest) this.farthest = distance;
      this.distances[to] = distance;
      this.singles[to] = weight * Math.sqrt(sources[at + 3] ** 2 + sources[at + 4] ** 2 + sources[at + 5] ** 2);
      this.doubles[to] = (weight * (x * sources[at + 3] + y * sources[at + 4] + z * sources[at + 5])) / square;
    }
  }
}

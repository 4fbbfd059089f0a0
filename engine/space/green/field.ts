/** The layer potentials of a solved level, at any distance from the boundaries. */
import { type Compute, UNIT_ROUNDOFF } from "../../backend.ts";
import { largest } from "../../numerics/arrays.ts";
import { interleave } from "../../numerics/complex.ts";
import { concatenate } from "../../operator/batch.ts";
import { partsMixing } from "../../panels/field.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { gaussRuleOn, RULE_FIELDS } from "../geometry/patch.ts";
import { lengthOf } from "../vectors.ts";
import type { Cluster, Cover, Tile } from "./basis.ts";
import { accuraciesOf, kappasIn } from "./drive.ts";
import { nodesOf, spanOf } from "./plain.ts";
import { Demand, Piece, type Rules } from "./subdivision.ts";
import type { Level } from "./system.ts";

/** A place off the boundaries. Its rules also serve the `stencil`, which must lie much nearer to it than they do. */
export interface Target {
  readonly position: SpacePoint;
  readonly distance: number;
  readonly stencil?: readonly SpacePoint[];
}

/** A run of sources. */
interface Run extends Cover {
  readonly side: number;
  readonly first: number;
}

/** Complex strengths in one batch, and its targets. */
const MOST_STRENGTHS = 2 ** 20;
const MOST_TARGETS = 4096;
const MOST_CASES = 32;
/** Float32 sums lose about this many roundoffs. */
const ROUNDOFFS = 8;

/** The sources that some targets need: every node, and then finer rules on the tiles that are near. */
class Sources {
  readonly runs: Run[] = [];
  readonly targets: number[] = [];
  readonly spanStarts = [0];
  readonly spans: number[] = [];
  count = 0;
  nearest = Infinity;
  private readonly clusters: readonly (readonly Cluster[])[];
  private readonly demand: Demand;
  private readonly trees = new Map<Tile, { root: Piece<Run>; rules: Rules<Run> }>();
  private readonly covers = new Map<Cover, Run>();
  private own: number[] = [];

  constructor({ basis, setting }: Level, cell: number, clusters: readonly (readonly Cluster[])[], demand: Demand) {
    this.clusters = clusters;
    this.demand = demand;
    for (const [side, { shell }] of setting.domain.sides[cell].entries())
      this.addRun(side, basis.sheets[shell].points, basis.sheets[shell].synthesise);
  }

  add({ position, distance, stencil = [position] }: Target): void {
    const [x, y, z] = position;
    this.own = [];
    this.clusters.forEach((clusters, side) => {
      let { first } = this.runs[side];
      for (const cluster of clusters) {
        if (cluster.isFar(x, y, z)) this.addSpan(first, cluster.count);
        else this.addNear(side, cluster, position);
        first += cluster.count;
      }
    });
    for (const point of stencil) {
      this.targets.push(...point);
      for (const number of this.own) this.spans.push(number);
      this.spanStarts.push(this.spans.length / 2);
    }
    this.nearest = Math.min(this.nearest, distance / 2);
  }

  private addNear(side: number, { tiles, finer }: Cluster, [x, y, z]: SpacePoint): void {
    const cover = finer?.(x, y, z);
    if (cover) {
      const run = this.covers.get(cover) ?? this.addRun(side, cover.points, cover.sample);
      this.covers.set(cover, run);
      this.addSpan(run.first, cover.points.length / RULE_FIELDS);
    }
    for (const tile of cover ? [] : tiles) {
      const { root, rules } = this.treeOf(side, tile);
      root.visit(x, y, z, this.demand, rules);
    }
  }

  private addRun(side: number, points: Float64Array, sample: Run["sample"]): Run {
    const run = { side, first: this.count, points, sample };
    this.runs.push(run);
    this.count += points.length / RULE_FIELDS;
    return run;
  }

  private addSpan(first: number, count: number): void {
    const { own } = this;
    if (own.length > 0 && own[own.length - 2] + own[own.length - 1] === first) own[own.length - 1] += count;
    else own.push(first, count);
  }

  private treeOf(side: number, tile: Tile): { root: Piece<Run>; rules: Rules<Run> } {
    const tree = this.trees.get(tile) ?? {
      root: new Piece<Run>(tile.patch, tile.degrees),
      rules: {
        round: (order) => (order <= 4 ? 2 * Math.ceil(order / 2) : 4 * Math.ceil(order / 4)),
        make: ({ face, box }, orders) => {
          const { us, vs, points } = gaussRuleOn(face, box, orders);
          return this.addRun(side, points, tile.sampler(us, vs));
        },
        use: ({ first, points }) => this.addSpan(first, points.length / RULE_FIELDS),
      },
    };
    this.trees.set(tile, tree);
    return tree;
  }
}

function interlace(values: Float64Array, factor: number, out: Float64Array, first: number): void {
  for (let from = 0, to = first; from < values.length; from += 2, to += 4) {
    out[to] = factor * values[from];
    out[to + 1] = factor * values[from + 1];
  }
}

async function strengthsOf(
  compute: Compute,
  { setting, cases }: Level,
  cell: number,
  { runs, count }: Sources,
  from: number,
  to: number,
): Promise<Float64Array> {
  const strengths = new Float64Array(4 * (to - from) * count);
  const sides = setting.domain.sides[cell];
  for (let at = from; at < to; at++) {
    await compute.pause();
    const traces = cases[at].inCells[cell];
    const filled = traces.map(({ values, slopes }) => [largest(slopes) !== 0, largest(values) !== 0]);
    for (const { side, first, sample } of runs) {
      const start = 4 * ((at - from) * count + first);
      if (filled[side][0]) interlace(sample(traces[side].slopes), 1, strengths, start);
      if (filled[side][1]) interlace(sample(traces[side].values), -sides[side].sign, strengths, start + 2);
    }
  }
  return strengths;
}

/** Complex [case][point], where the points are the targets or their stencils. `extraDigits` are for differences. */
export async function potentialsAt(
  compute: Compute,
  level: Level,
  cell: number,
  targets: readonly Target[],
  extraDigits = 0,
): Promise<Float64Array> {
  const { setting, task, basis, cases } = level;
  const width = targets.reduce((count, { stencil }) => count + (stencil?.length ?? 1), 0);
  const values = new Float64Array(2 * cases.length * width);
  const sides = setting.domain.sides[cell];
  if (sides.length === 0) return values;
  const [kappas, accuracies] = [kappasIn(setting, cell, task.kappas), accuraciesOf(task)];
  const demand = new Demand(
    kappas,
    accuracies.map((accuracy) => Math.min(35, extraDigits + 1 - Math.log(accuracy))),
  );
  const clusters = sides.map(({ shell }) => basis.sheets[shell].clusters(demand.digits));
  const precision = Math.exp(-demand.digits) > (ROUNDOFFS * UNIT_ROUNDOFF.single) / Math.E ? "single" : "double";
  const together = Math.min(cases.length, MOST_CASES);
  for (let next = 0, done = 0; next < targets.length; ) {
    const sources = new Sources(level, cell, clusters, demand);
    const [first, limit] = [next, sources.count + MOST_STRENGTHS / together];
    for (; next < Math.min(targets.length, first + MOST_TARGETS) && sources.count < limit; next++) {
      if (next % 64 === 0) await compute.pause();
      sources.add(targets[next]);
    }
    const count = sources.targets.length / 3;
    const farthest =
      spanOf(setting.domain) + largest(targets.slice(first, next).map(({ position }) => lengthOf(position)));
    const shared = {
      sources: nodesOf(concatenate(sources.runs.map(({ points }) => points))),
      targets: Float64Array.from(sources.targets),
      spanStarts: Int32Array.from(sources.spanStarts),
      spans: Int32Array.from(sources.spans),
    };
    for (let from = 0; from < cases.length; from += together) {
      const to = Math.min(cases.length, from + together);
      const wavenumbers = interleave(cases.slice(from, to).map((_, at) => kappas[(from + at) % kappas.length]));
      const strengths = await strengthsOf(compute, level, cell, sources, from, to);
      const kernel = { wavenumbers, nearest: Math.min(sources.nearest, farthest), farthest };
      const parts = await compute.evaluate(
        { ...shared, kernel, strengths, mixing: partsMixing(to - from) },
        { precision },
      );
      for (let row = 0; row < 2 * (to - from); row++) {
        for (let at = 0; at < count; at++)
          values[2 * ((from + (row >> 1)) * width + done + at) + (row % 2)] = parts[row * count + at];
      }
    }
    done += count;
  }
  return values;
}

/** What the boundary must add to the pulse: the user's Dirichlet data less the pulse's own field. */
import type { Compute } from "../backend.ts";
import { placeOn } from "../geometry/breaks.ts";
import { toUser } from "../geometry/region.ts";
import { largest, sum } from "../numerics/arrays.ts";
import type { BoundaryPlace } from "../problem/types.ts";
import { createFreeField, type FreeField } from "../wave/free-field.ts";
import { orZeroAfter } from "../wave/line.ts";
import type { Pulse, Scene } from "../wave/scene.ts";
import type { Arc } from "./arc.ts";
import { type Site, sourceDistance, type TimedSignal, type Walls } from "./boundary.ts";
import { spread } from "./layout.ts";
import { HIGHEST_ORDER, type PairRule } from "./pair-rule.ts";

interface Node {
  readonly x: number;
  readonly y: number;
  readonly weight: number;
  /** As the user's formula sees it. */
  readonly place: BoundaryPlace;
}

export interface Samples {
  /** For each site, real [time]. */
  readonly values: Float64Array[];
  /** The largest of either part, up to the last time that is wanted. */
  readonly pulsePeak: number;
  readonly givenPeak: number;
}

/** The user's formula is tried at this many times for features that the rule would miss. */
const SNAPSHOTS = 7;
const MOST_HALVINGS = 24;
const MOST_NODES = 2000;

/** The signal need not make sense beyond what the boundary feels by the last time. */
function guarded({ domain, last }: Scene, pulse: Pulse): Pulse {
  const [dx, dy] = "direction" in pulse ? pulse.direction : [0, 0];
  const leads = domain.rings.flatMap(({ chords }) => chords.map(({ start }) => -dx * start[0] - dy * start[1]));
  return { ...pulse, signal: orZeroAfter(last + leads.reduce((a, b) => Math.max(a, b), -Infinity), pulse.signal) };
}

export class BoundaryData {
  readonly free: FreeField | undefined;
  private readonly scene: Scene;
  private readonly walls: Walls;
  private readonly times: Float64Array;
  private readonly wanted: number;

  /** The first `wanted` of the times decide the solution. */
  constructor(scene: Scene, walls: Walls, times: Float64Array, wanted: number) {
    this.scene = scene;
    this.walls = walls;
    this.times = times;
    this.wanted = wanted;
    this.free = scene.pulse && createFreeField(guarded(scene, scene.pulse), largest(times), scene.aim / 100);
  }

  /** The means over the sites, by a rule that suits the data's frequencies. A point needs none. */
  async sample(compute: Compute, sites: readonly Site[], rule?: PairRule): Promise<Samples> {
    const { times, wanted } = this;
    const groups = sites.map((site) => (rule ? this.resolve(site, rule) : this.nodesOn(site, site.arc, 1)));
    const nodes = groups.flat();
    const incident = await this.free?.at(compute, nodes, times, 1);
    const pulsePeak = incident ? largest(incident.subarray(0, wanted * nodes.length)) : 0;
    let [givenPeak, column] = [0, 0];
    const values: Float64Array[] = [];
    for (const [index, group] of groups.entries()) {
      const signal = this.walls.signalOn(sites[index].piece);
      const means = new Float64Array(times.length);
      for (const { weight, place } of group) {
        await compute.pause();
        const formula = signal && this.formulaAt(signal, place);
        for (let time = 0; time < times.length; time++) {
          const given = formula ? formula(times[time]) : 0;
          if (time < wanted) givenPeak = Math.max(givenPeak, Math.abs(given));
          means[time] += weight * (given - (incident ? incident[time * nodes.length + column] : 0));
        }
        column++;
      }
      values.push(means);
    }
    return { values, pulsePeak, givenPeak };
  }

  private formulaAt(signal: TimedSignal, place: BoundaryPlace): (time: number) => number {
    return orZeroAfter(this.scene.last, (time) => signal.value(place, time / this.scene.timeFactor));
  }

  private nodesOn({ piece, arc: whole }: Site, arc: Arc, order: number): Node[] {
    const rule = arc.rule(order);
    return Array.from({ length: rule.length / 3 }, (_, at) => {
      const [x, y] = toUser(this.scene.domain, rule[3 * at], rule[3 * at + 1]);
      const [, , nx, ny] = placeOn(piece.edge, -piece.facing, arc.parameter(order, at));
      return {
        x: rule[3 * at],
        y: rule[3 * at + 1],
        weight: rule[3 * at + 2] / whole.measure,
        place: { x, y, z: 0, nx, ny, nz: 0 },
      };
    });
  }

  /** Halves the arc where it is long, near the source, or where the user's formula has detail. */
  private resolve(site: Site, rule: PairRule): Node[] {
    const { aim } = this.scene;
    const signal = site.arc.radius > 0 ? this.walls.signalOn(site.piece) : undefined;
    const moments = signal ? spread([...this.times.subarray(0, this.wanted)], SNAPSHOTS) : [];
    const means = (nodes: readonly Node[]): number[] =>
      moments.map((time) =>
        sum(nodes.map(({ weight, place }) => weight * (signal ? this.formulaAt(signal, place)(time) : 0))),
      );
    const nodes: Node[] = [];
    let size = 0;
    const visit = (arc: Arc, halvings: number): void => {
      const away = sourceDistance(this.scene, arc);
      const order = Math.max(rule.smoothOrder(arc), rule.nearOrder(arc, away), signal ? 3 : 1);
      if (order > HIGHEST_ORDER) {
        for (const half of arc.halves()) visit(half, halvings);
        return;
      }
      const own = this.nodesOn(site, arc, order);
      const [coarse, fine] = [own, signal ? this.nodesOn(site, arc, 2 * order + 1) : own].map(means);
      size = Math.max(size, largest(fine));
      const isResolved = largest(fine.map((value, at) => value - coarse[at])) <= (aim / 100) * size;
      if (isResolved || halvings === MOST_HALVINGS || nodes.length > MOST_NODES) nodes.push(...own);
      else for (const half of arc.halves()) visit(half, halvings + 1);
    };
    visit(site.arc, 0);
    return nodes;
  }
}

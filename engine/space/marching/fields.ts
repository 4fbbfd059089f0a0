/** From a march to the total and the scattered field at any places and times, with their error. */
import type { Compute } from "../../backend.ts";
import { largest, plus } from "../../numerics/arrays.ts";
import { ranges } from "../../operator/batch.ts";
import { stencilAt } from "../../plans/convolution.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { admitError } from "../../unresolved.ts";
import type { WaveField } from "../../wave/types.ts";
import type { Location } from "../geometry/domain.ts";
import type { SpaceWaveModel } from "../model.ts";
import { CHUNK_PLACES, locatePlaces, watchedAmong } from "../places.ts";
import { admitGeometry } from "../setting.ts";
import { vectorAt } from "../vectors.ts";
import { pulseAt } from "../wave/scene.ts";
import { BLOCK } from "./bands.ts";
import type { Judged } from "./refine.ts";
import type { Triangulation } from "./triangulation.ts";
import type { OnProgress, Probe, Setting, Spot } from "./types.ts";

/** Takes values by step to values at some times. */
export class Clock {
  /** The first steps of the blocks that the times need. */
  readonly blocks: readonly number[];
  private readonly stencils: readonly ReturnType<typeof stencilAt>[];

  constructor({ timeStep }: Setting, times: Float64Array) {
    this.stencils = Array.from(times, (time) => stencilAt(time, timeStep));
    const blocks = new Set<number>();
    for (const { first, weights } of this.stencils)
      for (let step = first; step < first + weights.length; step++) blocks.add(step - (step % BLOCK));
    this.blocks = [...blocks];
  }

  read(values: Float64Array): Float64Array {
    const { stencils } = this;
    const own = new Float64Array(stencils.length);
    for (let time = 0; time < own.length; time++) {
      const { first, weights } = stencils[time];
      for (let at = 0; at < weights.length; at++) own[time] += weights[at] * values[first + at];
    }
    return own;
  }
}

/** The triangle whose corners' mean is nearest. */
function nearestTriangle({ triangles, vertices }: Triangulation, position: SpacePoint): number {
  let [best, least] = [0, Infinity];
  for (let triangle = 0; 3 * triangle < triangles.length; triangle++) {
    let square = 0;
    for (let axis = 0; axis < 3; axis++) {
      let offset = -3 * position[axis];
      for (let at = 3 * triangle; at < 3 * triangle + 3; at++) offset += vertices[3 * triangles[at] + axis];
      square += offset * offset;
    }
    if (square < least) [best, least] = [triangle, square];
  }
  return best;
}

/** In edges: nearer than this, the error depends on where in its triangle a place lies. */
const NEAR = 0.3;
/** Where no place is in the region, so many triangles are checked. */
const SPREAD = 12;

/** Evaluates a solution, and compares it with the rougher one. */
class Examiner {
  private readonly judged: Judged;
  private readonly clock: Clock;
  private readonly probe: Probe;
  private readonly rougher: Probe | undefined;
  private readonly checked = new Set<number>();
  /** The largest difference so far, times its factor. */
  private gap: number | undefined;
  private size = 0;

  constructor(judged: Judged, clock: Clock) {
    this.judged = judged;
    this.clock = clock;
    this.probe = judged.marched.createProbe();
    this.rougher = judged.rougher?.createProbe();
  }

  /** The scattered field, by time. */
  at(place: Spot): Float64Array {
    return this.clock.read(this.probe(place, this.clock.blocks));
  }

  /** The same, and it counts towards the error. */
  check(place: Location): Float64Array {
    const { position, distance, shell } = place;
    const { plan, marched, isRefined } = this.judged;
    const isNear = shell >= 0 && distance < NEAR * plan.mesh.sizes[shell];
    if (isNear && isRefined) this.checkTriangle(nearestTriangle(marched.walls.surface, position));
    return this.compare(place, isNear);
  }

  /** At the places that were checked, in the units of the tolerance. */
  error(): number {
    const { marched, leastError = 0 } = this.judged;
    const count = marched.walls.shells.length;
    const spread = this.gap === undefined ? SPREAD : 0;
    for (let at = 0; at < spread; at++) this.checkTriangle(Math.floor(((at + 0.5) * count) / SPREAD));
    if (!this.rougher) return Infinity;
    return Math.max(leastError, this.gap === 0 ? 0 : Number(this.gap) / Math.max(marched.peak, this.size));
  }

  /** At its middle and at a corner. */
  private checkTriangle(triangle: number): void {
    if (this.checked.has(triangle)) return;
    this.checked.add(triangle);
    const { surface, cells } = this.judged.marched.walls;
    const sample = new Float64Array(6);
    for (const share of [1 / 3, 0]) {
      surface.chart(triangle, share, share, sample, 0);
      this.compare({ position: vectorAt(sample, 0), cell: cells[triangle] }, true);
    }
  }

  private compare(place: Spot, isNear: boolean): Float64Array {
    const values = this.at(place);
    const others = this.rougher ? this.clock.read(this.rougher(place, this.clock.blocks)) : values;
    this.size = Math.max(this.size, largest(values));
    this.gap = Math.max(this.gap ?? 0, this.judged.factors[Number(isNear)] * largest(plus(values, others, -1)));
    return values;
  }
}

/** At the problem's times, and at some of its places. */
export async function measureError(compute: Compute, setting: Setting, judged: Judged): Promise<number> {
  const { places, times } = setting.model;
  const examiner = new Examiner(judged, new Clock(setting, times));
  const found = await locatePlaces(compute, setting.domain, places, 0, Math.min(places.count, CHUNK_PLACES));
  for (const place of watchedAmong(found)) {
    await compute.pause();
    examiner.check(place);
  }
  return examiner.error();
}

export async function findFields(
  compute: Compute,
  setting: Setting,
  judged: Judged,
  { places, times }: Pick<SpaceWaveModel, "places" | "times">,
  onProgress: OnProgress,
): Promise<Omit<WaveField, "warnings" | "backend">> {
  const { model, domain, pulse, timeFactor } = setting;
  const { count } = places;
  const examiner = new Examiner(judged, new Clock(setting, times));
  const [field, scattered] = [0, 1].map(() => new Float64Array(times.length * count).fill(Number.NaN));
  for (const [from, to] of ranges(count, CHUNK_PLACES)) {
    const found = await locatePlaces(compute, domain, places, from, to);
    const watched = new Set(watchedAmong(found));
    for (const place of found) {
      await compute.pause();
      onProgress(place.column / count);
      const values = watched.has(place) ? examiner.check(place) : examiner.at(place);
      const isLit = pulse?.cell === place.cell;
      for (let time = 0, at = place.column; time < times.length; time++, at += count) {
        const arriving = pulse ? pulseAt(pulse, place.position, times[time] * timeFactor, 1) : 0;
        field[at] = isLit ? values[time] + arriving : values[time];
        scattered[at] = isLit ? values[time] : values[time] - arriving;
      }
    }
  }
  const error = examiner.error() + admitGeometry(compute, domain);
  return {
    times: { shape: [times.length], data: times },
    field: { shape: [times.length, count], data: field },
    scattered: { shape: [times.length, count], data: scattered },
    errorEstimate: admitError(compute, error, model.tolerance, judged.shortfall),
  };
}

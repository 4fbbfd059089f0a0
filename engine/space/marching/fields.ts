/** From a march to the total and the scattered field at any places and times, with their error. */
import type { Compute } from "../../backend.ts";
import { stencilAt } from "../../plans/convolution.ts";
import { placeCoordinates } from "../../problem/places.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { admitError } from "../../unresolved.ts";
import type { WaveField } from "../../wave/types.ts";
import { type Location, locate } from "../geometry/domain.ts";
import { toRegion } from "../geometry/frame.ts";
import type { SpacePlaces } from "../model.ts";
import { vectorAt } from "../vectors.ts";
import { BLOCK } from "./bands.ts";
import type { Judged } from "./refine.ts";
import type { Triangulation } from "./triangulation.ts";
import type { OnProgress, Probe, Setting } from "./types.ts";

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

/** The middle and a corner of the triangle whose middle is nearest. */
function companionsOf({ triangles, vertices, chart }: Triangulation, position: SpacePoint): SpacePoint[] {
  const sample = new Float64Array(6);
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
  chart(best, 1 / 3, 1 / 3, sample, 0);
  return [vectorAt(sample, 0), vectorAt(vertices, triangles[3 * best])];
}

/** Of the places near a boundary, and of the others, so many are all checked; and then one in `STRIDE`. */
const ALL_CHECKED = 100;
const STRIDE = 13;
/** In edges: nearer than this, the error depends on where in its triangle a place lies. */
const NEAR = 0.3;

/** Evaluates a solution, and compares it with the rougher one. */
export class Examiner {
  private readonly judged: Judged;
  private readonly clock: Clock;
  private readonly probe: Probe;
  private readonly rougher: Probe | undefined;
  private readonly seen = [0, 0];
  private gap = 0;

  constructor(judged: Judged, clock: Clock) {
    this.judged = judged;
    this.clock = clock;
    this.probe = judged.marched.createProbe();
    this.rougher = judged.rougher?.createProbe();
  }

  /** At the places so far, in the units of the tolerance. */
  get error(): number {
    const { factor, marched } = this.judged;
    return !this.rougher ? Infinity : this.gap === 0 ? 0 : (factor * this.gap) / marched.peak;
  }

  /** The scattered field, by time. */
  at({ position, distance, shell }: Pick<Location, "position" | "distance" | "shell">): Float64Array {
    const { plan, marched, isRefined } = this.judged;
    const values = this.read(this.probe, position);
    const isNear = shell >= 0 && distance < NEAR * plan.mesh.sizes[shell];
    const count = this.seen[Number(isNear)]++;
    if (count >= ALL_CHECKED && count % STRIDE !== 0) return values;
    this.compare(position, values);
    const wall = isNear && isRefined ? marched.walls.parts.find((part) => part.shell === shell) : undefined;
    for (const other of wall ? companionsOf(wall.surface, position) : []) this.compare(other, this.read(this.probe, other));
    return values;
  }

  private read(probe: Probe, position: SpacePoint): Float64Array {
    return this.clock.read(probe(position, this.clock.blocks));
  }

  private compare(position: SpacePoint, values: Float64Array): void {
    const others = this.rougher ? this.read(this.rougher, position) : values;
    for (let at = 0; at < values.length; at++) this.gap = Math.max(this.gap, Math.abs(values[at] - others[at]));
  }
}

/** Nothing for a place outside the region. */
function locatePlace({ domain }: Setting, places: SpacePlaces, index: number): Location | undefined {
  const location = locate(domain, toRegion(domain, vectorAt(placeCoordinates(places, index, index + 1, 3), 0)));
  return domain.cells[location.cell].isActive ? location : undefined;
}

/** The error at some of the places; or if none is in the region, at a few vertices. */
export async function measureError(compute: Compute, setting: Setting, judged: Judged, places: SpacePlaces, times: Float64Array): Promise<number> {
  const examiner = new Examiner(judged, new Clock(setting, times));
  const count = Math.min(places.count, ALL_CHECKED);
  // Steps of the golden ratio fall into line with no grid.
  const indexOf = (at: number): number => (count === places.count ? at : Math.floor(places.count * ((at * 0.6180339887) % 1)));
  const found = Array.from({ length: count }, (_, at) => locatePlace(setting, places, indexOf(at)) ?? []).flat();
  const { vertices } = judged.marched.walls.surface;
  const spread = Array.from({ length: vertices.length > 0 ? STRIDE : 0 }, (_, at) => {
    return { position: vectorAt(vertices, Math.floor(((at + 0.5) * vertices.length) / 3 / STRIDE)), distance: 0, shell: -1 };
  });
  for (const location of found.length > 0 ? found : spread) {
    await compute.pause();
    examiner.at(location);
  }
  return examiner.error;
}

export async function findFields(
  compute: Compute,
  setting: Setting,
  judged: Judged,
  { places, times, tolerance }: { places: SpacePlaces; times: Float64Array; tolerance: number },
  onProgress: OnProgress,
): Promise<Omit<WaveField, "warnings" | "backend">> {
  const { incident, step, timeStep } = setting;
  const { count } = places;
  const examiner = new Examiner(judged, new Clock(setting, times));
  const [field, scattered] = [0, 1].map(() => new Float64Array(times.length * count).fill(Number.NaN));
  let isAny = false;
  for (let index = 0; index < count; index++) {
    await compute.pause();
    onProgress(index / count);
    const location = locatePlace(setting, places, index);
    if (!location) continue;
    isAny = true;
    const values = examiner.at(location);
    const isLit = incident?.cell === location.cell;
    for (let time = 0, at = index; time < times.length; time++, at += count) {
      const arriving = incident?.value(location.position, (times[time] * step) / timeStep) ?? 0;
      field[at] = isLit ? values[time] + arriving : values[time];
      scattered[at] = isLit ? values[time] : values[time] - arriving;
    }
  }
  const error = isAny ? examiner.error : await measureError(compute, setting, judged, places, times);
  return {
    times: { shape: [times.length], data: times },
    field: { shape: [times.length, count], data: field },
    scattered: { shape: [times.length, count], data: scattered },
    errorEstimate: admitError(compute, error, tolerance, judged.shortfall),
  };
}

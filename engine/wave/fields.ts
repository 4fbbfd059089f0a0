/** From a solution to the total and the scattered field, at any places and times. */
import type { Compute } from "../backend.ts";
import { thin } from "../numerics/arrays.ts";
import { ranges } from "../operator/batch.ts";
import { CHUNK_PLACES, cellsOf } from "../panels/field.ts";
import { invert } from "../plans/contour.ts";
import { admitError } from "../unresolved.ts";
import type { FreeField } from "./free-field.ts";
import type { Observation, Solution, Spot, Timing } from "./scene.ts";
import type { WaveField } from "./types.ts";
import { warnOfRoughness } from "./warnings.ts";

export interface Solved<Where> {
  readonly scene: Timing;
  readonly solution: Solution<Where>;
  readonly free?: FreeField<Where>;
}

/** The places that are wanted. */
export interface Wanted<Where> {
  readonly count: number;
  /** Those from `from` up to `to` that lie in the region. */
  locate(compute: Compute, from: number, to: number): Promise<Where[]>;
}

interface Chunk<Where> extends Observation {
  readonly places: readonly Where[];
}

/** Complex numbers in one chunk's spectrum, in all the chunks that are kept, and in one product. */
const CHUNK_NUMBERS = 2 ** 20;
const KEPT_NUMBERS = 2 ** 24;
const PRODUCT_NUMBERS = 2 ** 20;
/** A smaller product is not worth a task. */
const FEW_TERMS = 1e6;

/** Real [time][place]. */
export async function synthesise(
  compute: Compute,
  { spectrum, mixing, places, precision = "double" }: Chunk<unknown>,
  times: Float64Array,
): Promise<Float64Array> {
  const [width, nodes] = [places.length, spectrum.length / (2 * places.length)];
  if (nodes === 0) return new Float64Array(times.length * width);
  const entries = mixing(times);
  if (times.length * nodes * width < FEW_TERMS) return invert(entries, nodes, spectrum);
  const matrix = { kind: "dense", count: 1, rows: times.length, columns: nodes, entries } as const;
  return thin(await compute.multiply(matrix, { width, values: spectrum }, { precision }), 2);
}

/** Writes a cell's part of `values`, [time][place], plus `share` of its incident field, to rows of this width. */
function record(
  places: readonly Spot[],
  cell: number,
  values: Float64Array,
  incident: Float64Array | undefined,
  share: number,
  out: Float64Array,
  width: number,
): void {
  for (let from = 0, first = 0, next = 0; from < values.length; first += width) {
    for (let at = 0; at < places.length; at++, from++) {
      if (places[at].cell !== cell) continue;
      out[first + places[at].column] = incident && share !== 0 ? values[from] + share * incident[next++] : values[from];
    }
  }
}

/** Some places, whose spectra are kept if they fit, so that more times cost only their sums. */
export class Viewer<Where extends Spot> {
  private readonly solved: Solved<Where>;
  private readonly places: Wanted<Where>;
  private readonly kept: Chunk<Where>[] | undefined;

  constructor(solved: Solved<Where>, places: Wanted<Where>, isReused: boolean) {
    this.solved = solved;
    this.places = places;
    this.kept = isReused && solved.solution.nodes * places.count <= KEPT_NUMBERS ? [] : undefined;
  }

  /** How many times to ask for at once. Where the spectra must be found again for each piece, pieces are long. */
  get pieceLength(): number {
    return (this.kept ? PRODUCT_NUMBERS : KEPT_NUMBERS) / Math.max(1, this.places.count);
  }

  async fields(
    compute: Compute,
    times: Float64Array,
    onProgress: (fraction: number) => void,
  ): Promise<Omit<WaveField, "warnings" | "backend">> {
    const { scene, solution, free } = this.solved;
    const { count } = this.places;
    const [field, scattered] = [0, 1].map(() => new Float64Array(times.length * count).fill(Number.NaN));
    const parts = ranges(count, Math.min(CHUNK_PLACES, CHUNK_NUMBERS / Math.max(1, solution.nodes)));
    let worst: Pick<Observation, "error" | "shortfall"> | undefined;
    for (const [index, [from, to]] of parts.entries()) {
      await compute.pause();
      const chunk = this.kept?.[index] ?? (await this.observe(compute, from, to));
      if (this.kept) this.kept[index] = chunk;
      if (!worst || !(chunk.error <= worst.error)) worst = { error: chunk.error, shortfall: chunk.shortfall };
      const longest = PRODUCT_NUMBERS / Math.max(chunk.places.length, solution.nodes);
      for (const [first, last] of chunk.places.length > 0 ? ranges(times.length, longest) : []) {
        const own = times.slice(first, last).map((time) => time * scene.timeFactor);
        await this.fill(compute, chunk, own, field.subarray(first * count), scattered.subarray(first * count));
      }
      onProgress(to / count);
    }
    const { error, shortfall } = worst ?? (await solution.observe(compute, []));
    const shape = [times.length, count];
    const own = free?.error ?? 0;
    const reason = shortfall ?? (own > scene.model.tolerance / 2 ? warnOfRoughness(compute, own) : undefined);
    return {
      times: { shape: [times.length], data: times },
      field: { shape, data: field },
      scattered: { shape: [...shape], data: scattered },
      errorEstimate: admitError(compute, error + own, scene.model.tolerance, reason),
    };
  }

  private async observe(compute: Compute, from: number, to: number): Promise<Chunk<Where>> {
    const places = await this.places.locate(compute, from, to);
    return { ...(await this.solved.solution.observe(compute, places)), places };
  }

  private async fill(
    compute: Compute,
    chunk: Chunk<Where>,
    times: Float64Array,
    field: Float64Array,
    scattered: Float64Array,
  ): Promise<void> {
    const { scene, free } = this.solved;
    const { places } = chunk;
    const summing = synthesise(compute, chunk, times);
    summing.catch(() => undefined);
    for (const cell of cellsOf(places)) {
      const [isLit, isOuter] = [scene.pulse?.cell === cell, scene.domain.cells[cell].medium < 0];
      const within = places.filter((place) => place.cell === cell);
      const incident = isLit || isOuter ? await free?.at(compute, within, times, scene.slowness[cell]) : undefined;
      const values = await summing;
      record(places, cell, values, incident, Number(isLit), field, this.places.count);
      if (isOuter) record(places, cell, values, incident, Number(isLit) - 1, scattered, this.places.count);
    }
  }
}

/** Points along pieces of the boundary, as close together as a size function asks. */
import { countUpTo } from "../numerics/arrays.ts";
import type { Piece } from "../panels/pieces.ts";
import { Arc } from "./arc.ts";

/** A stretch so short that speed and size are nearly constant on it. */
interface Sample {
  readonly piece: Piece;
  readonly arc: Arc;
  size: number;
}

/** The wanted spacing on a short arc. */
export type SizeFunction = (arc: Arc, piece: Piece) => number;

const GENTLE_BEND = 0.03;
const EVEN_SIZE = 1.1;
const SHORTEST = 2 ** -40;
/** A parameter that stands still is bent at every scale. */
const SHORTEST_BENT = 2 ** -14;

/** The mean radius of curvature of a short arc. */
export function turningRadius({ edge, from, to, measure }: Arc): number {
  const [[x, y], [u, v]] = [0.25, 0.75].map((part) => edge.tangent(from + part * (to - from)));
  return measure / (2 * Math.abs(Math.atan2(x * v - y * u, x * u + y * v)));
}

/** The size is lowered until it changes by at most `slope` over unit length, round the pieces as round a ring. */
export function sampleSizes(pieces: readonly Piece[], sizeOn: SizeFunction, slope = Infinity): Sample[] {
  const samples: Sample[] = [];
  const longest = slope < Infinity ? 1 : Infinity;
  const cut = (piece: Piece, arc: Arc, size: number): void => {
    const span = arc.to - arc.from;
    const halves = arc.halves();
    const sizes = halves.map((half) => sizeOn(half, piece));
    const isEven = Math.max(size, ...sizes) <= EVEN_SIZE * Math.min(size, ...sizes) && arc.measure < longest * size;
    const isShort = isEven || arc.measure < size / 4 || span < SHORTEST;
    if (isShort && (arc.bend <= GENTLE_BEND || span < SHORTEST_BENT)) samples.push({ piece, arc, size });
    else for (const [at, half] of halves.entries()) cut(piece, half, sizes[at]);
  };
  for (const piece of pieces) {
    const whole = new Arc(piece.edge, 0, 1);
    cut(piece, whole, sizeOn(whole, piece));
  }
  for (const order of slope < Infinity ? [samples, samples.toReversed()] : []) {
    for (let at = 1; at < 2 * order.length; at++) {
      const [before, own] = [order[(at - 1) % order.length], order[at % order.length]];
      own.size = Math.min(own.size, before.size + (slope * (before.arc.measure + own.arc.measure)) / 2);
    }
  }
  return samples;
}

export interface Station {
  readonly piece: Piece;
  readonly t: number;
  /** The samples' size there. */
  readonly size: number;
}

export class Spacing {
  /** ∫ ds/spacing: how many points are wanted. */
  readonly total: number;
  private readonly samples: readonly Sample[];
  private readonly ends: Float64Array;

  constructor(samples: readonly Sample[], spacingOf = (size: number): number => size) {
    let total = 0;
    this.samples = samples;
    this.ends = Float64Array.from(samples, ({ arc, size }) => {
      total += arc.measure / spacingOf(size);
      return total;
    });
    this.total = total;
  }

  /** Where this fraction of the points lies behind. */
  at(fraction: number): Station {
    const { samples, ends, total } = this;
    const index = Math.min(samples.length - 1, countUpTo(ends, fraction * total));
    const { piece, arc, size } = samples[index];
    const start = ends[index - 1] ?? 0;
    const part = (fraction * total - start) / (ends[index] - start);
    const neighbour = samples[index + (part < 0.5 ? -1 : 1)]?.size ?? size;
    return { piece, t: arc.from + part * (arc.to - arc.from), size: size + Math.abs(part - 0.5) * (neighbour - size) };
  }
}

/** Data that vary in time, as a short sum of patterns in space times signals in time, by cross approximation. */

import { alongEdge } from "../../geometry/breaks.ts";
import type { Domain } from "../../geometry/cells.ts";
import { rescale } from "../../geometry/region.ts";
import { approximateByCross } from "../../numerics/cross.ts";
import type { Carrier } from "../../panels/pieces.ts";
import type { BoundaryFunction, LocalCondition, Signal } from "../../problem/model.ts";
import type { CurveFunction } from "../../quadrature/mesh.ts";

/** One real view of any signal: its value at a time, or a part of its transform at a frequency. */
export type Snapshot = (signal: Signal) => BoundaryFunction;

export interface Separation {
  /** A condition's spatial pattern for each term. */
  patterns(condition: LocalCondition): (CurveFunction | undefined)[];
  /** The data at a few places, which determine the terms' signals. */
  readonly witnesses: readonly ((snapshot: Snapshot) => number)[];
  /** Takes anything linear in the witnesses' signals, [witness][…], to the same for the terms. */
  toTerms(values: readonly Float64Array[]): Float64Array[];
  /** The data's largest value, and relative to that what the terms leave out. */
  readonly size: number;
  readonly misfit: number;
}

const MOST_TERMS = 32;
const PLACES = 240;

export function scaledData(
  domain: Domain,
  { type }: LocalCondition,
  own: BoundaryFunction | undefined,
): CurveFunction | undefined {
  return rescale(domain, own, type === "dirichlet" ? 2 : 3);
}

export function separate(
  domain: Domain,
  carriers: readonly Carrier[],
  type: Signal["type"],
  snapshots: readonly Snapshot[],
  target: number,
): Separation {
  const patternOf = (condition: LocalCondition, snapshot: Snapshot): CurveFunction | undefined =>
    condition.signal?.type === type ? scaledData(domain, condition, snapshot(condition.signal)) : undefined;
  const own = carriers.filter(({ condition }) => condition.signal?.type === type);
  const count = Math.max(4, Math.ceil(PLACES / own.length));
  const places = own.flatMap(({ piece, condition }) =>
    Array.from({ length: count }, (_, at) => (snapshot: Snapshot): number => {
      const pattern = patternOf(condition, snapshot);
      return pattern ? alongEdge(piece.edge, piece.facing, pattern)((at + 0.382) / count) : 0;
    }),
  );
  const samples = {
    rows: places.length,
    columns: snapshots.length,
    entries: Float64Array.from(places.flatMap((place) => snapshots.map(place))),
  };
  const { rows, columns, toTerms, size, misfit } = approximateByCross(samples, Math.max(1e-14, target), MOST_TERMS);
  return {
    patterns: (condition) => columns.map((column) => patternOf(condition, snapshots[column])),
    witnesses: rows.map((row) => places[row]),
    toTerms,
    size,
    misfit,
  };
}

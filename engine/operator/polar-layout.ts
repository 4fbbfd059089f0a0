/** The forms in which both back ends' kernels take a polar batch's maps and turns. */
import { type Precision, UNIT_ROUNDOFF } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import type { PolarBatch, SparseMap } from "./types.ts";

/** A map's rows, in bundles of one size whose rows have the same columns. So each input is loaded once for all. */
export interface Bundles {
  /** Bundle b has the entries from `starts[b]` up to `starts[b + 1]`. */
  readonly starts: Int32Array;
  /** [bundle][member]. A bundle that is short of members repeats its last. */
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** [entry][member] */
  readonly values: Float32Array | Float64Array;
}

function haveSameColumns({ rowStarts, columns }: SparseMap, row: number, other: number): boolean {
  const shift = rowStarts[other] - rowStarts[row];
  if (rowStarts[other + 1] - rowStarts[row + 1] !== shift) return false;
  for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) if (columns[at] !== columns[at + shift]) return false;
  return true;
}

function groupRows(map: SparseMap, size: number): number[][] {
  const { rowStarts, columns } = map;
  const groups: number[][] = [];
  const latest = new Map<number, number[]>();
  for (let row = 0; row + 1 < rowStarts.length; row++) {
    let hash = 0;
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) hash = (Math.imul(hash, 40503) + columns[at] + 1) | 0;
    const group = latest.get(hash);
    if (group && group.length < size && haveSameColumns(map, row, group[0])) group.push(row);
    else latest.set(hash, groups[groups.push([row]) - 1]);
  }
  return groups;
}

/** Values far below the rounding of the largest are dropped, since their products would be subnormal and slow. */
function bundleRows(map: SparseMap, size: number, precision: Precision): Bundles {
  const { rowStarts } = map;
  const groups = groupRows(map, size);
  const starts = new Int32Array(groups.length + 1);
  for (const [at, [row]] of groups.entries()) starts[at + 1] = starts[at] + rowStarts[row + 1] - rowStarts[row];
  const rows = new Int32Array(size * groups.length);
  const columns = new Int32Array(starts[groups.length]);
  const values = new (precision === "single" ? Float32Array : Float64Array)(size * columns.length);
  const least = largest(map.values) * UNIT_ROUNDOFF[precision] ** 2;
  for (let bundle = 0; bundle < groups.length; bundle++) {
    for (let member = 0; member < size; member++) {
      const row = groups[bundle][Math.min(member, groups[bundle].length - 1)];
      rows[size * bundle + member] = row;
      for (let from = rowStarts[row], to = starts[bundle]; to < starts[bundle + 1]; from++, to++) {
        columns[to] = map.columns[from];
        values[size * to + member] = Math.abs(map.values[from]) < least ? 0 : map.values[from];
      }
    }
  }
  return { starts, rows, columns, values };
}

/** The function bundles each map only once. */
export function createBundler(size: number, precision: Precision): (map: SparseMap) => Bundles {
  const known = new WeakMap<SparseMap, Bundles>();
  return (map) => {
    const bundles = known.get(map) ?? bundleRows(map, size, precision);
    known.set(map, bundles);
    return bundles;
  };
}

/** The longest vector on the way from the points to the columns. */
export function longestStage({ distances, rows, maps }: PolarBatch): number {
  return Math.max(distances.length / rows, ...maps.map(({ rowStarts }) => rowStarts.length - 1));
}

export interface Turns {
  /** How many different orders there are. */
  readonly width: number;
  /** For each pair of columns, which of them it has. */
  readonly slots: Int32Array;
  /** [row][slot][cosine, sine] */
  readonly phases: Float64Array;
}

export function tabulateTurns({ angles, orders }: PolarBatch): Turns {
  const slotOf = new Map([...new Set(orders)].map((order, slot) => [order, slot]));
  const width = slotOf.size;
  const phases = new Float64Array(2 * angles.length * width);
  for (const [order, slot] of slotOf) {
    for (let row = 0; row < angles.length; row++) {
      phases[2 * (row * width + slot)] = Math.cos(order * angles[row]);
      phases[2 * (row * width + slot) + 1] = Math.sin(order * angles[row]);
    }
  }
  return { width, slots: orders.map((order) => slotOf.get(order) as number), phases };
}

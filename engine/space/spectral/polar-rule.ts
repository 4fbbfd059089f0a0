/** Rules on the unit sphere for an integrand that is singular at the north pole. */
import { gaussRule, legendreValues } from "../../numerics/legendre.ts";
import type { SparseMap } from "../../operator/types.ts";
import { firstPair, legendreTable, pairCount } from "./harmonics.ts";

export interface PolarRule {
  readonly thetas: Float64Array;
  /** Of each point of a ring. */
  readonly weights: Float64Array;
  readonly phis: Float64Array;
  /** From values at [θ][φ] to their sums against the harmonics. */
  readonly maps: readonly SparseMap[];
}

function mapOf(
  rows: number,
  entriesOf: (row: number, add: (column: number, value: number) => void) => void,
): SparseMap {
  const rowStarts = new Int32Array(rows + 1);
  const [columns, values]: number[][] = [[], []];
  for (let row = 0; row < rows; row++) {
    entriesOf(row, (column, value) => {
      columns.push(column);
      values.push(value);
    });
    rowStarts[row + 1] = columns.length;
  }
  return { rowStarts, columns: Int32Array.from(columns), values: Float64Array.from(values) };
}

/** Where a ring's points have both mirror symmetries, they are first folded onto one quadrant for each sort of wave. */
function fourierMaps(count: number, rings: number, phis: Float64Array, isMirrored: boolean): SparseMap[] {
  const { length } = phis;
  const width = isMirrored ? length / 4 : length;
  const fold = mapOf(isMirrored ? rings * length : 0, (row, add) => {
    const [first, sort, at] = [row - (row % length), Math.floor((row % length) / width), row % width];
    const [parity, mirror] = [sort < 2 ? 1 : -1, sort % 2 === 0 ? 1 : -1];
    add(first + at, 1);
    add(first + length / 2 - 1 - at, parity * mirror);
    add(first + length / 2 + at, parity);
    add(first + length - 1 - at, mirror);
  });
  const waves = Array.from({ length: 2 * count }, (_, wave) =>
    phis.map((phi) => (wave % 2 === 0 ? Math.cos : Math.sin)((wave >> 1) * phi)),
  );
  const sums = mapOf(2 * count * rings, (row, add) => {
    const [ring, wave] = [Math.floor(row / (2 * count)), row % (2 * count)];
    for (let at = 0; at < width; at++) add(ring * length + (isMirrored ? (wave % 4) * width : 0) + at, waves[wave][at]);
  });
  return isMirrored ? [fold, sums] : [sums];
}

function createRule(
  count: number,
  thetas: Float64Array,
  weights: Float64Array,
  phis: Float64Array,
  isMirrored: boolean,
): PolarRule {
  const table = legendreTable(count, thetas);
  const orders = Array.from({ length: count }, (_, order) =>
    Array<number>(firstPair(count, order + 1) - firstPair(count, order)).fill(order),
  ).flat();
  const legendre = mapOf(2 * pairCount(count), (row, add) => {
    for (let ring = 0; ring < thetas.length; ring++)
      add(2 * (ring * count + orders[row >> 1]) + (row % 2), table[ring * pairCount(count) + (row >> 1)]);
  });
  return { thetas, weights, phis, maps: [...fourierMaps(count, thetas.length, phis, isMirrored), legendre] };
}

/** Gauss's rule in θ itself, up to `widest`: the area's sin θ cancels the singularity, whatever smooth part goes with it. */
export function polarRule(count: number, rings: number, azimuths: number, widest: number): PolarRule {
  const { nodes, weights } = gaussRule(rings);
  const length = 4 * Math.ceil(azimuths / 4);
  const thetas = nodes.map((node) => (widest * (1 + node)) / 2);
  const own = weights.map((weight, at) => (weight * widest * Math.sin(thetas[at]) * Math.PI) / length);
  return createRule(
    count,
    thetas,
    own,
    new Float64Array(length).map((_, at) => (2 * Math.PI * (at + 0.5)) / length),
    true,
  );
}

/** Wienert's rule (1990): the grid itself, with weights that are exact for a polynomial over the distance from the pole. */
export function wienertRule(count: number): PolarRule {
  const { nodes, weights } = gaussRule(count);
  const own = weights.map((weight, at) => {
    const series = legendreValues(count - 1, nodes[at]).reduce((a, b) => a + b);
    return (Math.PI / count) * weight * series * Math.sqrt(2 - 2 * nodes[at]);
  });
  return createRule(
    count,
    nodes.map(Math.acos),
    own,
    new Float64Array(2 * count).map((_, at) => (Math.PI * at) / count),
    false,
  );
}

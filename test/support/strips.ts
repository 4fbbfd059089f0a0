/** Random nodes and strips for the back ends. */
import { createNodes, distanceRange } from "../../engine/operator/batch.ts";
import type { SparseMap, Strip, Strips } from "../../engine/operator/types.ts";
import { randomValues } from "./random.ts";

/** Nodes spread along a spiral, `size` across and centred at `shift`. */
export function spiral(count: number, dimension: 2 | 3, seed: number, size = 1, shift = 0) {
  const nodes = createNodes(count, dimension);
  for (let node = 0; node < count; node++) {
    const radius = size * Math.sqrt((node + 0.5) / count);
    const place = [radius * Math.cos(2.4 * node + seed), radius * Math.sin(2.4 * node + seed), (size * node) / count];
    nodes.positions.set(
      place.slice(0, dimension).map((value) => value + shift),
      dimension * node,
    );
  }
  nodes.weights.set(randomValues(count, seed));
  nodes.vectors.set(randomValues(dimension * count, seed + 1).map((value) => 0.1 * size * value));
  return nodes;
}

/** Laplace, nearly so, decaying, oscillating, and decaying past the table's end. */
export const WAVENUMBERS = Float64Array.of(0, 0, 1e-6, 2e-6, 2, 3, 0, -12, 40, 25);

function stack(heights: number[], strip: (index: number) => Strip): Strips {
  const { count, columns } = strip(0);
  return { count, rows: heights.reduce((sum, height) => sum + height), columns, heights, strip, isReused: true };
}

/** In space, with a border column. The first strip's targets are among its sources. Plain ones have no K′ or T. */
export function operatorStrips(
  heights: number[],
  columns: number,
  { wavenumbers = WAVENUMBERS, isPlain = false } = {},
) {
  const count = wavenumbers.length / 2;
  const sources = spiral(columns - 1, 3, 1);
  return stack(heights, (index) => {
    const rows = heights[index];
    const targets = spiral(rows, 3, 2 + index);
    if (index === 0) targets.positions.set(sources.positions.subarray(0, 3 * Math.min(rows, 9)));
    const coefficients = randomValues(8 * count, index + 3).map((value, at) => (isPlain && at % 8 >= 4 ? 0 : value));
    const kernel = { wavenumbers, ...distanceRange(targets, sources) };
    const correction = {
      rowStarts: Int32Array.from({ length: rows + 1 }, (_, row) => 2 * row),
      columns: Int32Array.from({ length: 2 * rows }, (_, at) => (at % 2 ? 1 + ((7 * at) % (columns - 1)) : 0)),
      values: randomValues(4 * rows * count, index + 9).map((value) => 0.1 * value),
    };
    const blocks = [{ row: 0, column: 1, targets, sources, kernel, coefficients }];
    return { kind: "operator", count, rows, columns, blocks, correction };
  });
}

/** Row r has the columns that `pattern` gives it. */
export function sparseMap(rows: number, seed: number, pattern: (row: number) => number[]): SparseMap {
  const lists = Array.from({ length: rows }, (_, row) => pattern(row));
  const rowStarts = new Int32Array(rows + 1);
  for (const [row, list] of lists.entries()) rowStarts[row + 1] = rowStarts[row] + list.length;
  return { rowStarts, columns: Int32Array.from(lists.flat()), values: randomValues(rowStarts[rows], seed) };
}

export const run = (first: number, length: number, step = 1) => Array.from({ length }, (_, at) => first + step * at);

/** Rows of the maps share their columns in runs, by turns or not at all, and some are empty. The last map is a strip's own. */
export function polarStrips(heights: number[], layer: "single" | "double", wavenumbers = WAVENUMBERS) {
  const [points, columns] = [273, 22];
  const shared = [
    sparseMap(301, 1, (row) => run(13 * (Math.floor(row / 7) % 21), 13)),
    sparseMap(45, 2, (row) => (row === 4 ? [] : run(row % 5, 50 + (row % 5), 5))),
  ];
  return stack(heights, (index) => {
    const rows = heights[index];
    const own = sparseMap(columns, 3 + index, (row) => run(44 - row, 1 + ((row + index) % 9), -2));
    return {
      kind: "polar",
      count: wavenumbers.length / 2,
      rows,
      columns,
      kernel: { wavenumbers, nearest: 0.01, farthest: 2.01 },
      layer,
      distances: randomValues(points * rows, 4 + index).map((value) => 0.01 + 2 * value * value),
      weights: randomValues(points * rows, 5 + index),
      maps: [...shared, own],
      angles: randomValues(rows, 6).map((value) => 7 * value),
      orders: Int32Array.from({ length: columns / 2 }, (_, at) => ((13 * at) % 40) - 3),
    };
  });
}

/** The part of the self-test that comes before a device's first held strips, so that other work does not wait for it. */
import type { Backend } from "../../engine/backend.ts";
import { sum } from "../../engine/numerics/arrays.ts";
import { distanceRange, noCorrection } from "../../engine/operator/batch.ts";
import type { PolarBatch, Strip, Strips } from "../../engine/operator/types.ts";
import { referenceBackend } from "../../engine/reference/backend.ts";
import { compare, wavy } from "./self-test.ts";

/** More than the lanes of a product. */
const COLUMNS = 70;
const POINTS = 11;
const HEIGHTS = [5, 3, 1];

function awkwardStrips(): Strips {
  const wavenumbers = Float64Array.of(0.5, 0.25, 0.5, -9);
  const [targets, sources] = [HEIGHTS[0], COLUMNS].map((count) => ({
    dimension: 3 as const,
    count,
    positions: wavy(3 * count, count),
    weights: wavy(count, 0.2),
    vectors: wavy(3 * count, 0.4).map((value) => 0.1 * value),
  }));
  const kernel = { wavenumbers, ...distanceRange(targets, sources) };
  const blocks = [{ row: 0, column: 0, targets, sources, kernel, coefficients: wavy(16, 0.7) }];
  const map = {
    rowStarts: Int32Array.from({ length: COLUMNS + 1 }, (_, row) => 3 * row),
    columns: Int32Array.from({ length: 3 * COLUMNS }, (_, at) => (5 * at) % POINTS),
    values: wavy(3 * COLUMNS, 0.6),
  };
  const shape = { count: 2, columns: COLUMNS };
  const polar = (rows: number, layer: PolarBatch["layer"]): PolarBatch => ({
    ...shape,
    kind: "polar",
    rows,
    kernel: { wavenumbers, nearest: 0.1, farthest: 2.1 },
    layer,
    distances: wavy(POINTS * rows, 0.8).map((value) => value + 1.1),
    weights: wavy(POINTS * rows, 1.2),
    maps: [map],
    angles: wavy(rows, 1.3),
    orders: Int32Array.from({ length: COLUMNS / 2 }, (_, at) => at % 6),
  });
  const parts: Strip[] = [
    { ...shape, kind: "operator", rows: HEIGHTS[0], blocks, correction: noCorrection(HEIGHTS[0]) },
    polar(HEIGHTS[1], "single"),
    polar(HEIGHTS[2], "double"),
  ];
  return { ...shape, rows: sum(HEIGHTS), heights: HEIGHTS, strip: (index) => parts[index], isReused: true };
}

async function exercise(backend: Pick<Backend, "hold">): Promise<Record<string, Float64Array>> {
  const held = await backend.hold(awkwardStrips(), { precision: "single" });
  try {
    return { "product of strips": await held.multiply(wavy(4 * COLUMNS, 0.5)) };
  } finally {
    held.dispose();
  }
}

export async function testHeld(backend: Pick<Backend, "hold">): Promise<void> {
  compare(await exercise(backend), await exercise(referenceBackend));
}

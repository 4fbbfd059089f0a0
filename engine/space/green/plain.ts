/** The plain rule between points, as strips for a back end. */
import { type Complex, interleave } from "../../numerics/complex.ts";
import { createNodes, noCorrection, ranges } from "../../operator/batch.ts";
import type { Block, Kernel, Nodes, OperatorBatch } from "../../operator/types.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Domain } from "../geometry/domain.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import { lengthOf } from "../vectors.ts";

/** In the order of a `Mask`. */
export const DOUBLE = 0;
export const SINGLE = 1;
export const LAYERS = [DOUBLE, SINGLE] as const;

const STRIP_ENTRIES = 2 ** 21;
/** Enough for the workers to share one matrix. */
const FEWEST_STRIPS = 4;
const FEWEST_ROWS = 128;

/** With both a weight and a vector, which the layer chooses between. */
export function nodesOf(points: Float64Array): Nodes {
  const nodes = createNodes(points.length / RULE_FIELDS, 3);
  for (let node = 0; node < nodes.count; node++) {
    nodes.weights[node] = points[RULE_FIELDS * node + 3];
    for (let axis = 0; axis < 3; axis++) {
      nodes.positions[3 * node + axis] = points[RULE_FIELDS * node + axis];
      nodes.vectors[3 * node + axis] = points[RULE_FIELDS * node + 4 + axis];
    }
  }
  return nodes;
}

/** Points of a rule that have weight 1 and no normal. */
export function barePoints(positions: readonly SpacePoint[]): Float64Array {
  return Float64Array.from(positions.flatMap((position) => [...position, 1, 0, 0, 0]));
}

export function targetsOf(points: Float64Array, from: number, to: number): Nodes {
  const nodes = nodesOf(points.subarray(RULE_FIELDS * from, RULE_FIELDS * to));
  nodes.weights.fill(1);
  nodes.vectors.fill(0);
  return nodes;
}

/** No two points of the boundaries are further apart. */
export function spanOf({ shells }: Domain): number {
  return 2 * shells.reduce((most, { center, radius }) => Math.max(most, lengthOf(center) + radius), 0);
}

export function kernelOf(domain: Domain, kappas: readonly Complex[], nearest: number): Kernel {
  return { wavenumbers: interleave(kappas), nearest, farthest: spanOf(domain) };
}

export function layerBlock(layer: number, column: number, targets: Nodes, sources: Nodes, kernel: Kernel): Block {
  const coefficients = new Float64Array(4 * kernel.wavenumbers.length).map((_, at) =>
    Number(at % 8 === (layer === SINGLE ? 0 : 2)),
  );
  return { row: 0, column, targets, sources, kernel, coefficients };
}

export function plainBatch(blocks: readonly Block[], count: number, rows: number, columns: number): OperatorBatch {
  return { kind: "operator", count, rows, columns, blocks, correction: noCorrection(rows) };
}

export function stripRanges(rows: number, columns: number, count: number): [from: number, to: number][] {
  return ranges(rows, Math.max(FEWEST_ROWS, Math.min(rows / FEWEST_STRIPS, STRIP_ENTRIES / (columns * count))));
}

/** Laplace's equations among the few panels at a corner. */
import type { RealMatrix } from "../numerics/real-matrix.ts";
import { plainWeights, type Weights, weightsNear, weightsOn } from "./near-weights.ts";
import { type Loaded, type View, viewFrom } from "./traces.ts";

/** Weights that serve any scaled copy of the same panels, by row and source, with that source's length at the time. */
export type SimilarWeights = Map<number, Weights & { readonly length: number }>;

/**
 * Adds u − K u + S q to `matrix`, for the pairs of panels that are `wanted`. Rows go by [panel][cell][node], and
 * columns by [panel][unknown][node] and then the data.
 */
export function addEquations(
  matrix: RealMatrix,
  panels: readonly Loaded[],
  wanted: (target: number, source: number) => boolean,
  similar: SimilarWeights = new Map(),
): RealMatrix {
  const { order, nodes, weights } = panels[0].panel.rule;
  const { cells } = panels[0].panel.piece;
  const block = order * cells.length;
  const addPair = (
    row: number,
    node: number,
    target: number,
    source: number,
    { side, onValue, onSlope, hasData }: View,
  ): void => {
    const { panel, unknowns, given } = panels[source];
    let known = similar.get(row * panels.length + source);
    if (!known) {
      const [x, y] = panels[target].panel.positions.subarray(2 * node);
      const own =
        target === source
          ? weightsOn(panel, nodes[node], side)
          : (weightsNear(panel, x, y, side) ?? plainWeights(panel, x, y));
      known = { ...own, length: panel.length };
      similar.set(row * panels.length + source, known);
    }
    const growth = Math.log(panel.length / known.length);
    for (let j = 0, start = row * matrix.columns; j < order; j++) {
      const onU =
        (onValue * panel.facing * known.cauchyIm[j]) / (2 * Math.PI) + Number(target === source && j === node);
      const onQ = (-onSlope * (known.logarithm[j] + growth * weights[j]) * panel.speeds[j]) / (2 * Math.PI);
      for (let k = 0; k < unknowns.length; k++) {
        matrix.entries[start + source * block + k * order + j] +=
          onU * unknowns[k].values[j] + onQ * unknowns[k].slopes[j];
      }
      for (let k = 0; hasData && k < given.length; k++)
        matrix.entries[start + matrix.rows + k] += onU * given[k].values[j] + onQ * given[k].slopes[j];
    }
  };
  for (let row = 0; row < matrix.rows; row++) {
    const target = Math.floor(row / block);
    const view = viewFrom(panels[0].panel.piece, cells[Math.floor((row % block) / order)]) as View;
    for (const source of panels.keys()) if (wanted(target, source)) addPair(row, row % order, target, source, view);
  }
  return matrix;
}

/** Solves an equation's frequencies on one layout. */
import type { Compute } from "../backend.ts";
import { complex, interleave } from "../numerics/complex.ts";
import { ranges } from "../operator/batch.ts";
import { toColumns, toVectors } from "../operator/columns.ts";
import type { Equation } from "./equation.ts";
import type { Layout } from "./layout.ts";
import { buildOperator, type Columns, cornerData, findNearPairs, type NearPair } from "./operator.ts";
import { extraOn } from "./traces.ts";

/** A Dirichlet piece's equations are of the first kind, which float32 alone does not solve to five digits. */
const REQUEST = { precision: "double" } as const;

function unknownColumns(layout: Layout, equation: Equation): Columns {
  return {
    count: layout.size + equation.constraints.length,
    groups: ({ panel, column, unknowns }) =>
      unknowns.map((cauchy, k) => ({
        first: column + k * layout.rule.order,
        terms: [cauchy, ...equation.frequencies[0].extras.map((_, term) => extraOn(panel, term))],
      })),
    factors: (frequency) => [complex(1), ...equation.frequencies[frequency].extras],
    corner({ rows, columns, correction }, _, put) {
      for (let i = 0; i < rows.length; i++) {
        for (let j = 0; j < columns.length; j++)
          put(rows[i], columns[j], correction.entries[i * correction.columns + j], 0);
      }
    },
    isBordered: true,
  };
}

/** The sum of these columns is what an excitation's data add to the left side. */
function dataColumns(layout: Layout, equation: Equation, excitation: number): Columns {
  const { amplitudes } = equation.excitations[excitation];
  return {
    count: layout.size,
    groups: ({ panel, column, given }) =>
      panel.piece.law.data.some(Boolean)
        ? [{ first: column, terms: given.map((cauchy, at) => panel.piece.law.data[at] && cauchy) }]
        : [],
    factors: amplitudes,
    corner(corner, frequency, put) {
      corner.rows.forEach((row, at) => {
        const { re, im } = cornerData(corner, at, amplitudes(frequency));
        put(row, 0, re, im);
      });
    },
    isBordered: false,
  };
}

async function rightSide(
  compute: Compute,
  layout: Layout,
  pairs: readonly NearPair[],
  equation: Equation,
  excitation: number,
  frequencies: readonly number[],
): Promise<Float64Array> {
  const { amplitudes, incident } = equation.excitations[excitation];
  const known = interleave(
    frequencies.flatMap((frequency) => [
      ...layout.cells.flatMap(({ cell, panels }) =>
        panels.flatMap(({ panel: { positions } }) =>
          Array.from(
            layout.rule.nodes,
            (_, node) => incident?.(frequency, cell, positions[2 * node], positions[2 * node + 1]) ?? complex(0),
          ),
        ),
      ),
      ...equation.constraints.map((constraint) => constraint.rightSide(frequency, excitation)),
    ]),
  );
  const used = amplitudes(frequencies[0]).map(({ re, im }) => re !== 0 || im !== 0);
  if (!layout.boundary.pieces.some(({ law }) => law.data.some((own, column) => own && used[column]))) return known;
  const batch = buildOperator(layout, pairs, equation, dataColumns(layout, equation, excitation), frequencies);
  const ones = new Float64Array(2 * batch.count * batch.columns).map((_, at) => 1 - (at % 2));
  const products = await compute.multiply(batch, { width: 1, values: ones }, REQUEST);
  return known.map((value, at) => value - products[at]);
}

/** For each excitation, complex [frequency][unknown], with the constraints' unknowns last. */
export async function solveLayout(
  compute: Compute,
  layout: Layout,
  equation: Equation,
  onProgress: (fraction: number) => void,
): Promise<Float64Array[]> {
  const pairs = findNearPairs(layout);
  const columns = unknownColumns(layout, equation);
  const [count, size] = [equation.frequencies.length, columns.count];
  const solutions = equation.excitations.map(() => new Float64Array(2 * count * size));
  // The correction holds several panels of each row, so it counts as more columns.
  const longest = compute.batchLength({ count, rows: size, columns: size + 12 * layout.rule.order }, REQUEST.precision);
  for (const [from, to] of ranges(count, longest)) {
    await compute.pause();
    const frequencies = Array.from({ length: to - from }, (_, at) => from + at);
    const advance = (done: number): void => onProgress((from + done * (to - from)) / count);
    const factoring = compute.factor(buildOperator(layout, pairs, equation, columns, frequencies), {
      ...REQUEST,
      onProgress: advance,
    });
    try {
      const sides = solutions.map((_, at) =>
        compute.pause().then(() => rightSide(compute, layout, pairs, equation, at, frequencies)),
      );
      const [factors, ...right] = await Promise.all([factoring, ...sides]);
      toColumns(await factors.solve(toVectors(right), false), right.length).forEach((column, at) => {
        solutions[at].set(column, 2 * from * size);
      });
    } finally {
      factoring.then((factors) => factors.dispose()).catch(() => undefined);
    }
  }
  return solutions;
}

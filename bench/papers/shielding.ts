/**
 * Cherry, Lindsay and Quaife (2025), by their method: a double layer on absorbing bodies and a single layer on
 * reflecting ones, the plain trapezoid rule with its diagonal limit, and Talbot's contour with 12 nodes.
 */
import type { Backend } from "../../engine/backend.ts";
import { createCurve, ellipseSeries } from "../../engine/geometry/curve.ts";
import {
  add,
  type Complex,
  complex,
  complexAt,
  divide,
  exp,
  interleave,
  modulus,
  multiply,
  scale,
  sqrt,
  subtract,
} from "../../engine/numerics/complex.ts";
import { createNodes, distanceRange, noCorrection } from "../../engine/operator/batch.ts";
import type { Block, Nodes, OperatorBatch } from "../../engine/operator/types.ts";
import { type Contour, integrating, invert, mixingMatrix, talbotContour } from "../../engine/plans/contour.ts";
import type { Point } from "../../engine/problem/types.ts";
import { sampleMesh } from "../../engine/quadrature/mesh.ts";
import { DIAGONAL_WEIGHT, prepareStencils, zetaCorrection } from "../../engine/quadrature/zeta.ts";
import { bessel } from "../../engine/special/bessel.ts";
import { solve } from "../../host/index.ts";
import { cage, ONE_DISC_CAPTURED } from "../../test/support/problems.ts";
import { below, near, type Row } from "./row.ts";

const TALBOT_NODES = 12;
const DOUBLE = { precision: "double" } as const;
/** The reflectors' radius, the published open fraction, and the capture by t = 1e10 from a converged multipole series. */
const CAGES = [
  [0.75, 0.347, 0.811418],
  [1, 0.129, 0.709736],
  [1.1, 0.042, 0.566092],
  [1.125, 0.02, 0.468104],
];

function inverted(contour: Contour, time: number, transforms: readonly Complex[]): number {
  return invert(mixingMatrix(contour, [time]), contour.nodes.length, interleave(transforms))[0];
}

/**
 * The transform of the capture rate from `start`, by reciprocity: the field there of the data 1 on the unit disc.
 * The paper integrates the flux instead, which needs a hypersingular rule of first order.
 */
async function captureRates(
  backend: Backend,
  reflectors: readonly { center: Point; radius: number }[],
  count: number,
  start: Point,
  frequencies: readonly Complex[],
): Promise<Complex[]> {
  const grids = [{ center: [0, 0] as const, radius: 1 }, ...reflectors].map(({ center, radius }) => ({
    curve: createCurve(ellipseSeries(center, [radius, radius], 0), [0, 0], 1, false),
    warp: Float64Array.of(0, 1),
    count,
  }));
  const mesh = sampleMesh(grids);
  const absorbs = mesh.weights.map((_, node) => Number(node < count));
  const nodesWith = (weight: (node: number) => number, length: (node: number) => number): Nodes => ({
    ...createNodes(mesh.count),
    positions: mesh.positions,
    weights: absorbs.map((_, node) => weight(node)),
    vectors: mesh.normals.map((normal, at) => normal * length(at >> 1)),
  });
  const rows = nodesWith(
    (node) => absorbs[node],
    (node) => 1 - absorbs[node],
  );
  const sources = nodesWith(
    (node) => (1 - absorbs[node]) * mesh.weights[node],
    (node) => absorbs[node] * mesh.weights[node],
  );
  const probe = { ...createNodes(1), positions: Float64Array.from(start), weights: Float64Array.of(1) };
  const blockFor = (targets: Nodes): Block => ({
    row: 0,
    column: 0,
    targets,
    sources,
    kernel: { wavenumbers: interleave(frequencies.map(sqrt)), ...distanceRange(targets, sources) },
    coefficients: interleave(Array(4 * frequencies.length).fill(complex(1))),
  });
  const shape = { kind: "operator", count: frequencies.length, columns: mesh.count } as const;
  const block = blockFor(rows);
  const correction = zetaCorrection(prepareStencils(mesh, block, -1, DIAGONAL_WEIGHT), block, 1e-17);
  const factors = await backend.factor({ ...shape, rows: mesh.count, blocks: [block], correction }, DOUBLE);
  const data = interleave(frequencies.flatMap(() => Array.from(absorbs, (own) => complex(own))));
  const values = await factors.solve({ width: 1, values: data }, false);
  factors.dispose();
  const evaluation: OperatorBatch = { ...shape, rows: 1, blocks: [blockFor(probe)], correction: noCorrection(1) };
  const rates = await backend.multiply(evaluation, { width: 1, values }, DOUBLE);
  return frequencies.map((_, at) => complexAt(rates, at));
}

async function captured(
  backend: Backend,
  reflectors: Parameters<typeof captureRates>[1],
  count: number,
  start: Point,
  time: number,
): Promise<number> {
  const contour = talbotContour(time, TALBOT_NODES);
  return inverted(integrating(contour), time, await captureRates(backend, reflectors, count, start, contour.nodes));
}

/** Section 4.1: a source in the middle of (−π, π), seen at x = 1 and t = 1. */
function intervalRows(): Row[] {
  const exact = Array.from(
    { length: 30 },
    (_, n) => (Math.exp(-((n + 0.5) ** 2)) * Math.cos(n + 0.5)) / Math.PI,
  ).reduce((a, b) => a + b);
  const errorWith = (count: number): number => {
    const contour = talbotContour(1, count);
    const transforms = contour.nodes.map(sqrt).map((kappa) => {
      const decay = (distance: number): Complex => exp(scale(kappa, -distance));
      return divide(
        subtract(decay(1), decay(2 * Math.PI - 1)),
        multiply(scale(kappa, 2), add(complex(1), decay(2 * Math.PI))),
      );
    });
    return Math.abs(inverted(contour, 1, transforms) - exact);
  };
  return [
    near("4.1 interval: digits gained per Talbot node", 1.2, Math.log10(errorWith(3) / errorWith(10)) / 7, 0.1),
    below("4.1 interval: error with 12 nodes", 1e-13, errorWith(TALBOT_NODES)),
  ];
}

/** Section 4.2, at the Talbot nodes of t = 10, where the rate is K₀(2κ)/K₀(κ). */
async function discRows(backend: Backend): Promise<Row[]> {
  const { nodes } = talbotContour(10, TALBOT_NODES);
  const exact = nodes.map(sqrt).map((kappa) => divide(bessel("K", 0, scale(kappa, 2)), bessel("K", 0, kappa)));
  const errorWith = async (count: number): Promise<number> =>
    Math.max(
      ...(await captureRates(backend, [], count, [2, 0], nodes)).map((rate, at) => modulus(subtract(rate, exact[at]))),
    );
  return [
    near("4.2 disc: order in space", 3, Math.log2((await errorWith(64)) / (await errorWith(512))) / 3, 0.05),
    near("4.2 disc: captured by t = 1 (series)", ONE_DISC_CAPTURED, await captured(backend, [], 512, [2, 0], 1), 1e-7),
  ];
}

/** Section 4.4. */
async function cageRows(backend: Backend): Promise<Row[]> {
  const rows: Row[] = [];
  for (const [radius, fraction, converged] of CAGES) {
    const boundaries = cage(radius);
    const reflectors = boundaries.slice(1).map(({ shape }) => shape);
    const name = `4.4 cage, radius ${radius}:`;
    const spacing = Math.hypot(...[0, 1].map((axis) => reflectors[0].center[axis] - reflectors[1].center[axis]));
    // The spacing of the nodes stays near the gap or below it.
    const value = await captured(backend, reflectors, radius > 1 ? 192 : 64, [5, 0], 1e10);
    const own = await solve(
      { kind: "diffusion", boundaries, sources: [{ at: [5, 0] }], times: [1e10], tolerance: 1e-6 },
      { backend: "cpu" },
    );
    rows.push(near(`${name} open fraction`, fraction, 1 - (2 * radius) / spacing, 5e-4));
    rows.push(near(`${name} captured by t = 1e10 (series)`, converged, value, 1e-4));
    rows.push(near(`${name} the same by method "auto"`, converged, own.captured.data[0], 1e-6));
    if (radius === 1.125) rows.push(below(`${name} captured by t = 1e10`, 0.5, value));
  }
  return rows;
}

export async function shieldingRows(backend: Backend): Promise<Row[]> {
  return [...intervalRows(), ...(await discRows(backend)), ...(await cageRows(backend))];
}

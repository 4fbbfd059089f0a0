/**
 * Checks of each kernel that need no test framework, so that Node, Chromium and Deno all run the same ones. Each gives
 * an error, against `peer` or an independent reference, and has a bound for each precision.
 */
import { type Backend, NOT_FINITE, type Precision, REGULAR, SINGULAR } from "../../engine/backend.ts";
import { createCurve } from "../../engine/geometry/curve.ts";
import { largest } from "../../engine/numerics/arrays.ts";
import { createNodes, distanceRange, transposeBatch } from "../../engine/operator/batch.ts";
import type { DenseBatch, OperatorBatch, TrapezoidBatch } from "../../engine/operator/types.ts";
import { layerSources, rowsOn } from "../../engine/quadrature/layers.ts";
import { sampleMesh } from "../../engine/quadrature/mesh.ts";
import besselReference from "../data/reference/bessel.json";
import { backwardError, relativeDifference } from "../support/measures.ts";
import { randomValues } from "../support/random.ts";
import { operatorStrips, polarStrips, spiral, WAVENUMBERS } from "../support/strips.ts";

interface Check {
  bounds: Record<Precision, number>;
  measure(backend: Backend, precision: Precision, peer: Backend): Promise<number>;
}

export const CHECKS: Record<string, Check> = {};
const DOUBLE = { precision: "double" } as const;

/** Where a function oscillates, its size is the larger of the two orders', whose zeros interlace. */
function besselErrors(
  name: string,
  values: Float64Array,
  wanted: (size: number) => boolean,
  allowance: (size: number) => number,
) {
  return besselReference.cases.flatMap(({ input, expected }, at) => {
    const [size, value] = [Math.hypot(...input.z), expected[name]];
    if (!value || !wanted(size)) return [];
    const other = size > 0.5 && name[0] !== "K" ? expected[name.replace(/\d/, (order) => `${1 - Number(order)}`)] : [];
    const local = Math.max(Math.hypot(...value), Math.hypot(...(other ?? [])));
    return Math.hypot(values[2 * at] - value[0], values[2 * at + 1] - value[1]) / local / allowance(size);
  });
}

const besselPoints = Float64Array.from(besselReference.cases.flatMap(({ input }) => input.z));
for (const name of Object.keys(besselReference.cases[0].expected)) {
  const which = { kind: name[0], order: Number(name[1]), scaled: name.endsWith("e") };
  CHECKS[`Bessel ${name}`] = {
    bounds: { single: 5e-6, double: 1e-13 },
    async measure(backend, precision) {
      const values = await backend.bessel(which, besselPoints, { precision });
      // Past |z| = 20 float32 may also lose one rounding of the phase, 6e-8 |z|.
      const allowance = (size) => (precision === "single" && size > 20 ? 1 + (6e-8 * size) / 5e-6 : 1);
      return largest(besselErrors(name, values, () => true, allowance));
    },
  };
}

CHECKS["scaled J, Y and H"] = {
  bounds: { single: 5e-6, double: 1e-13 },
  async measure(backend, precision) {
    const errors = [];
    for (const name of ["J0", "J1", "Y0", "Y1", "H0", "H1"]) {
      const values = await backend.bessel({ kind: name[0], order: Number(name[1]), scaled: true }, besselPoints, {
        precision,
      });
      for (let at = 0; at < values.length; at += 2) {
        const [x, y] = besselPoints.subarray(at);
        const [size, phase] = name[0] === "H" ? [Math.exp(-y), x] : [Math.exp(Math.abs(y)), 0];
        const [re, im] = [size * values[at], size * values[at + 1]];
        values.set([re * Math.cos(phase) - im * Math.sin(phase), re * Math.sin(phase) + im * Math.cos(phase)], at);
      }
      errors.push(
        ...besselErrors(
          name,
          values,
          (size) => size <= 20,
          () => 1,
        ),
      );
    }
    return largest(errors);
  },
};

function dense(count: number, rows: number, columns: number, seed: number): DenseBatch {
  return { kind: "dense", count, rows, columns, entries: randomValues(2 * count * rows * columns, seed) };
}

function part(values: Float64Array, count: number, index: number) {
  return values.subarray((index * values.length) / count, ((index + 1) * values.length) / count);
}

for (const size of [1, 2, 31, 64, 257, 600]) {
  CHECKS[`LU of size ${size}, with a zero leading entry and a singular neighbour`] = {
    // Sixteen roundoffs.
    bounds: { single: 2 ** -20, double: 2 ** -49 },
    async measure(backend, precision) {
      const batch = dense(3, size, size, size);
      if (size > 1) batch.entries.fill(0, 0, 2);
      const singular = part(batch.entries, 3, 1);
      if (size > 1) singular.copyWithin(2 * size * (size - 1), 0, 2 * size);
      else singular.fill(0);
      const factors = await backend.factor(batch, { precision });
      const errors = [`${factors.status}` === `${[REGULAR, SINGULAR, REGULAR]}` ? 0 : Infinity];
      for (const [width, transposed] of [
        [1, false],
        [3, true],
        [19, false],
        [7, true],
      ] as const) {
        const right = randomValues(6 * size * width, width);
        const solution = await factors.solve({ width, values: right }, transposed);
        const { entries } = transposed ? transposeBatch(batch) : batch;
        errors.push(part(solution, 3, 1).every(Number.isNaN) ? 0 : Infinity);
        for (const index of [0, 2])
          errors.push(backwardError(...[entries, solution, right].map((all) => part(all, 3, index))));
      }
      factors.dispose();
      return largest(errors);
    },
  };
}

CHECKS["status of matrices that are not finite, or badly scaled"] = {
  bounds: { single: 0, double: 0 },
  async measure(backend, precision) {
    const batch = dense(4, 40, 40, 5);
    part(batch.entries, 4, 0)[1234] = Number.NaN;
    part(batch.entries, 4, 1)[79] = Infinity;
    part(batch.entries, 4, 2).forEach((value, at, own) => {
      own[at] = value * (at < 800 ? 1e-12 : 1) * (at % 80 < 20 ? 1e-9 : 1);
    });
    const factors = await backend.factor(batch, { precision });
    factors.dispose();
    return [NOT_FINITE, NOT_FINITE, REGULAR, REGULAR].filter((status, at) => factors.status[at] !== status).length;
  },
};

CHECKS["matrix products"] = {
  bounds: { single: 2e-6, double: 4e-15 },
  async measure(backend, precision, peer) {
    const errors = [];
    for (const [count, rows, depth, width] of [
      [1, 1, 1, 1],
      [3, 5, 9, 2],
      [2, 65, 203, 71],
      [1, 130, 7, 129],
    ]) {
      const operands = [
        dense(count, rows, depth, rows),
        { width, values: randomValues(2 * count * depth * width, width) },
      ] as const;
      errors.push(
        relativeDifference(
          await backend.multiply(...operands, { precision }),
          await peer.multiply(...operands, DOUBLE),
        ),
      );
    }
    return largest(errors);
  },
};

const FREQUENCIES = WAVENUMBERS.length / 2;

/** Two overlapping blocks at odd offsets, and a correction that keeps the matrix well conditioned. */
function operator(dimension: 2 | 3, size = 1, shift = 0): OperatorBatch {
  const [whole, few, others] = [
    [45, 1],
    [7, 2],
    [13, 3],
  ].map(([count, seed]) => spiral(count, dimension, seed, size, shift));
  const block = (row, column, targets, sources) => ({
    row,
    column,
    targets,
    sources,
    kernel: { wavenumbers: WAVENUMBERS.map((value) => value / size), ...distanceRange(targets, sources) },
    coefficients: randomValues(8 * FREQUENCIES, row).map((value) => value * size ** (dimension - 2)),
  });
  const correction = {
    rowStarts: Int32Array.from({ length: 47 }, (_, row) => 2 * row),
    columns: Int32Array.from({ length: 92 }, (_, at) => (at % 2 ? (7 * (at >> 1)) % 46 : at >> 1)),
    values: randomValues(184 * FREQUENCIES, 9).map((value, at) => value + (at % 4 === 2 ? 5 : 0)),
  };
  return {
    kind: "operator",
    count: FREQUENCIES,
    rows: 46,
    columns: 46,
    blocks: [block(1, 0, whole, whole), block(5, 33, few, others)],
    correction,
  };
}

function worstMatrix(computed: Float64Array, expected: Float64Array) {
  const each = Array.from({ length: FREQUENCIES }, (_, at) =>
    relativeDifference(part(computed, FREQUENCIES, at), part(expected, FREQUENCIES, at)),
  );
  return largest(each);
}

/** As on an interface: two unknowns and two equations at each point, all of one potential. */
function withSharedPoints(batch: OperatorBatch): OperatorBatch {
  const [block] = batch.blocks;
  const nodes = { ...block.targets, positions: block.targets.positions.map((_, at, all) => all[at % 46]) };
  const coefficients = block.coefficients.map((_, at, all) => all[at % 4 < 2 ? at : at - 2]);
  return { ...batch, blocks: [{ ...block, targets: nodes, sources: nodes, coefficients }] };
}

/** Two unknowns at each of 46 nodes of an ellipse, with all four layers, tested at every `stride`-th node. */
function trapezoidOperator(stride: number, side: number): TrapezoidBatch {
  const curve = createCurve({ coefficients: Float64Array.of(0.1, 0, 0, 0, 0.4, 0), misfit: 0 }, [0, 0], 1, false);
  const mesh = sampleMesh([{ curve, warp: Float64Array.of(0, 1), count: 46 / stride }], stride);
  const count = mesh.count / stride;
  const normals = mesh.normals.filter((_, at) => (at >> 1) % stride === 0);
  const targets = rowsOn(mesh, { ...createNodes(count), weights: randomValues(count, 1), vectors: normals });
  const bands = [0, 1].map((own) => ({
    row: 0,
    column: 46 * own,
    targets,
    sources: layerSources(mesh, { values: randomValues(46, 2 + own), slopes: randomValues(46, 4 + own) }),
    coefficients: randomValues(24, 6 + own),
  }));
  // The last is too large for the stencil.
  const kernel = { wavenumbers: Float64Array.of(0.01, 0, 2, -15, 70, 30), ...distanceRange(targets, bands[0].sources) };
  return {
    kind: "trapezoid",
    count: 3,
    rows: count,
    columns: 92,
    blocks: bands.map((band) => ({ ...band, kernel })),
    curves: [{ mesh, side, wavenumbers: kernel.wavenumbers, bands }],
    accuracy: 1e-16,
  };
}

CHECKS["the zeta rule's entries"] = {
  bounds: { single: 3e-6, double: 2e-14 },
  async measure(backend, precision, peer) {
    const errors = [];
    for (const [batch, width] of [
      [trapezoidOperator(1, 1), 1],
      [trapezoidOperator(2, -1), 2],
    ] as const) {
      const vectors = () => ({ width, values: randomValues(6 * 92 * width, 4) });
      const products = [
        await backend.multiply(batch, vectors(), { precision }),
        await peer.multiply(batch, vectors(), DOUBLE),
      ];
      errors.push(...[0, 1, 2].map((at) => relativeDifference(...products.map((own) => part(own, 3, at)))));
    }
    return largest(errors);
  },
};

const OPERATORS = {
  plane: operator(2),
  "a plane whose nodes share points": withSharedPoints(operator(2)),
  space: operator(3),
  "a tiny cluster far from the origin": operator(2, 1e-5, 0.7),
};
for (const [name, batch] of Object.entries(OPERATORS)) {
  const vectors = (width) => ({ width, values: randomValues(92 * FREQUENCIES * width, 4) });
  CHECKS[`matrix-free product in ${name}`] = {
    bounds: { single: 3e-6, double: 2e-14 },
    async measure(backend, precision, peer) {
      const errors = [];
      for (const [own, width] of [
        [batch, 1],
        [transposeBatch(batch), 6],
      ] as const) {
        errors.push(
          worstMatrix(
            await backend.multiply(own, vectors(width), { precision }),
            await peer.multiply(own, vectors(width), DOUBLE),
          ),
        );
      }
      return largest(errors);
    },
  };
  CHECKS[`assembly in ${name}`] = {
    bounds: { single: 1e-5, double: 5e-14 },
    // Undoing the peer's product compares the assembled entries with the peer's.
    async measure(backend, precision, peer) {
      const factors = await backend.factor(batch, { precision });
      const errors = [];
      for (const transposed of [false, true]) {
        const values = await peer.multiply(transposed ? transposeBatch(batch) : batch, vectors(2), DOUBLE);
        errors.push(worstMatrix(await factors.solve({ width: 2, values }, transposed), vectors(2).values));
      }
      factors.dispose();
      return largest(errors);
    },
  };
}

for (const dimension of [2, 3] as const) {
  CHECKS[`field sums in ${dimension} dimensions`] = {
    bounds: { single: 2e-6, double: 2e-14 },
    async measure(backend, precision, peer) {
      const [sources, targets] = [spiral(301, dimension, 1), spiral(70, dimension, 5, 1.3)];
      // Targets have no span, one, or two, at every alignment.
      const lists = Array.from({ length: 70 }, (_, at) => [at, 280 - 4 * at, 290, at % 12].slice(0, 2 * (at % 3)));
      const batch = {
        sources,
        kernel: { wavenumbers: WAVENUMBERS, ...distanceRange(targets, sources) },
        strengths: randomValues(4 * FREQUENCIES * 301, 2),
        targets: targets.positions,
        spanStarts: Int32Array.from({ length: 71 }, (_, at) => lists.slice(0, at).flat().length / 2),
        spans: Int32Array.from(lists.flat()),
        mixing: randomValues(2 * FREQUENCIES * 67, 3),
      };
      return relativeDifference(await backend.evaluate(batch, { precision }), await peer.evaluate(batch, DOUBLE));
    },
  };
}

const STRIPS = {
  "operator strips": () => operatorStrips([37, 1, 70], 83),
  "strips of S and K alone": () => operatorStrips([21, 40], 301, { isPlain: true }),
  "one tall matrix in one strip": () =>
    operatorStrips([331], 101, { wavenumbers: Float64Array.of(0, -7), isPlain: true }),
  "polar strips of the single layer": () => polarStrips([10, 1, 7], "single"),
  "polar strips of the double layer": () => polarStrips([3, 67], "double"),
};
for (const [name, make] of Object.entries(STRIPS)) {
  CHECKS[`held ${name}`] = {
    // Close pairs dominate, where a table's polynomials of degree 8 miss 1/r by a few times 34⁻⁹ = 1.6e-14.
    bounds: { single: 3e-6, double: 1e-13 },
    async measure(backend, precision, peer) {
      const strips = make();
      const { count, columns } = strips;
      const vectors = [randomValues(2 * count * columns, 1), randomValues(2 * count * columns, 2)];
      // Some of the matrices have converged.
      for (let at = 0; at < count; at += 3) part(vectors[1], count, at).fill(0);
      const exact = await peer.hold(strips, DOUBLE);
      const expected = await Promise.all(vectors.map((values) => exact.multiply(values)));
      exact.dispose();
      const errors = [];
      for (const isReused of [true, false]) {
        const held = await backend.hold({ ...strips, isReused }, { precision });
        for (const [index, values] of vectors.entries()) {
          const products = await held.multiply(values);
          for (let at = 0; at < count; at++) {
            const [own, wanted] = [products, expected[index]].map((all) => part(all, count, at));
            errors.push(wanted.some(Boolean) ? relativeDifference(own, wanted) : largest(own.map(Math.abs)));
          }
        }
        held.dispose();
      }
      return largest(errors);
    },
  };
}

import { describe, expect, test } from "vitest";
import { sum } from "../../engine/numerics/arrays.ts";
import { multiplyShifted, planElimination, ShiftedFactors } from "../../engine/numerics/sparse.ts";
import { dissectionOrder } from "../../engine/numerics/sparse-order.ts";
import { bisect, boxMesh } from "../../engine/space/marching/bisection.ts";
import { ellipsoidImage, mapTriangles, octahedron } from "../../engine/space/marching/octahedron.ts";
import { RowIntegrator } from "../../engine/space/marching/rows.ts";
import { edgeKey, longestEdge } from "../../engine/space/marching/triangulation.ts";
import { convolutionWeights, estimateCutoff, MULTISTEPS } from "../../engine/space/marching/weights.ts";
import { vectorAt } from "../../engine/space/vectors.ts";
import { referenceCase, UNIFORM } from "../support/marching.ts";
import { largestDifference, relativeDifference } from "../support/measures.ts";
import { seeded } from "../support/random.ts";

function weightsOf(scheme: keyof typeof MULTISTEPS, delay: number, count: number) {
  const { single, double } = convolutionWeights(MULTISTEPS[scheme], delay, Math.ceil(count));
  return { v: single, k: double };
}

describe("the weights", () => {
  const { input, expected } = referenceCase("bdf2-weights-and-cutoff");

  test("of BDF2 are Hermite's", () => {
    for (const [at, { xi, n }] of input.weights.entries()) {
      const { v, k } = weightsOf("bdf2", xi, 200);
      for (const [index, lag] of n.entries()) {
        expect(v[lag] / expected.weights[at].v[index]).toBeCloseTo(1, 10);
        expect(k[lag] / expected.weights[at].k[index]).toBeCloseTo(-1, 10);
      }
    }
  });

  test("of Euler's scheme are Poisson's", () => {
    const { v, k } = weightsOf("euler", 2.5, 4);
    const poisson = [1, 1, 2, 6].map((factorial, n) => (Math.exp(-2.5) * 2.5 ** n) / factorial);
    expect(largestDifference(v, poisson)).toBeLessThan(1e-15);
    expect(
      largestDifference(
        k,
        poisson.map((own, n) => (3.5 - n) * own),
      ),
    ).toBeLessThan(1e-15);
  });

  test.each(["bdf2", "euler"] as const)(
    "of %s keep a constant and delay a ramp, long after exp(−ξ) underflows",
    (scheme) => {
      for (const delay of [0, 133.3, 133.4, 800, 20_000]) {
        const { v, k } = weightsOf(scheme, delay, 1.2 * delay + 200);
        expect(sum(v)).toBeCloseTo(1, 9);
        expect(sum(k)).toBeCloseTo(1, 6);
        expect(sum(v.map((own, n) => n * own))).toBeCloseTo(delay, 5);
      }
    },
  );

  test("are cut off where the paper says", () => {
    const cutoffs = input.cutoffs.map(({ d, c, dt, h, tolerance, alpha }) =>
      estimateCutoff(MULTISTEPS.bdf2, {
        crossing: d / (c * dt),
        longestEdge: h,
        obliquity: alpha,
        threshold: tolerance,
      }),
    );
    expect(cutoffs).toEqual(expected.N0est);
  });
});

test("the closed forms of the first example are the reference's", () => {
  const { input, expected } = referenceCase("sphere-uniform-densities");
  expect(largestDifference(input.times.map(UNIFORM.density), expected.density)).toBeLessThan(1e-13);
  expect(largestDifference(input.times.map(UNIFORM.flux), expected.flux)).toBeLessThan(1e-13);
  expect(
    largestDifference(
      input.times.map((t) => UNIFORM.field(t, 2)),
      expected.u,
    ),
  ).toBeLessThan(1e-13);
});

describe("triangles", () => {
  const AXES = [0, 1, 2].map((at) => vectorAt([1, 0, 0, 0, 1, 0, 0, 0, 1], at));
  const integrator = (surface, step: number) => {
    const count = surface.vertices.length / 3;
    const slots = surface.triangles.map((vertex) => count + vertex);
    const layers = {
      surface,
      slots,
      columns: 2 * count,
      hasDouble: true,
      scheme: MULTISTEPS.bdf2,
      step,
      accuracy: 1e-8,
    };
    return new RowIntegrator(layers, 0);
  };
  const expectClosed = ({ vertices, triangles }) => {
    const edges = new Set(
      Array.from(triangles, (from: number, at) => edgeKey(from, triangles[at % 3 === 2 ? at - 2 : at + 1])),
    );
    expect(2 * edges.size).toBe(triangles.length);
    expect(vertices.length / 3 - edges.size + triangles.length / 3).toBe(2);
  };

  test.each([1, 3, 6])("of an octahedron of frequency %i give the sphere's first single layer", (frequency) => {
    const surface = mapTriangles(octahedron(frequency), ellipsoidImage([0, 0, 0], AXES, -1));
    expectClosed(surface);
    for (const step of [0.03, 1, 100]) {
      const own = integrator(surface, step);
      const row = own.integrate(vectorAt(surface.vertices, 1), 0, 1).present();
      const kappa = 1.5 / step;
      expect((2 * kappa * sum(row.subarray(row.length / 2))) / Math.expm1(-2 * kappa)).toBeCloseTo(1, 6);
      expect(own.steady).toBeCloseTo(1 / 2, 6);
    }
  });

  test("of any box stay conforming, and give the solid angles of its corners, edges and faces", () => {
    const random = seeded(3);
    for (let trial = 0; trial < 4; trial++) {
      const [max, size] = [
        vectorAt(
          [0, 1, 2].map(() => 0.05 + 2 * Math.abs(random())),
          0,
        ),
        0.6 + Math.abs(random()),
      ];
      const surface = bisect(boxMesh([0, 0, 0], max), size, -1, () => undefined);
      expectClosed(surface);
      expect(longestEdge(surface.vertices, surface.triangles)).toBeLessThanOrEqual(size);
      const own = integrator(surface, 1);
      for (let vertex = 0; 3 * vertex < surface.vertices.length; vertex += 3) {
        const place = vectorAt(surface.vertices, vertex);
        own.integrate(place, 0, vertex);
        const faces = place.filter((value, axis) => Math.min(value, max[axis] - value) < 1e-12).length;
        expect(own.steady).toBeCloseTo(2 ** -faces, 6);
      }
    }
  });
});

test("dissection of a grid in space halves the fill, and the factors still solve", async () => {
  const side = 12;
  const nodes = [...Array(side ** 3).keys()];
  const indexOf = (node: number): number[] => [1, side, side ** 2].map((stride) => Math.floor(node / stride) % side);
  const matrixIn = (order: number[]) => {
    const rows = new Map(order.map((node, row) => [node, row]));
    const lists = order.map((node) =>
      indexOf(node).flatMap((index, axis) =>
        [-1, 1]
          .filter((way) => index + way >= 0 && index + way < side)
          .map((way) => rows.get(node + way * side ** axis)),
      ),
    );
    const starts = new Int32Array(order.length + 1);
    for (const [row, list] of lists.entries()) starts[row + 1] = starts[row] + list.length;
    const columns = Int32Array.from(lists.flat());
    return { size: order.length, starts, columns, entries: new Float64Array(columns.length).fill(-1) };
  };
  const natural = matrixIn(nodes);
  const order = dissectionOrder(natural, Float64Array.from(nodes.flatMap(indexOf)), nodes);
  expect(order.toSorted((a, b) => a - b)).toEqual(nodes);
  const matrix = matrixIn(order);
  const plan = planElimination(matrix);
  expect(plan.columnStarts.at(-1)).toBeLessThan(planElimination(natural).columnStarts.at(-1) / 2);
  const [solution, right] = [Float64Array.from(nodes, seeded(1)), new Float64Array(nodes.length)];
  multiplyShifted(matrix, -6, solution, right);
  (await ShiftedFactors.of(matrix, plan, -6, async () => undefined)).solve(right);
  expect(relativeDifference(right, solution)).toBeLessThan(1e-13);
});

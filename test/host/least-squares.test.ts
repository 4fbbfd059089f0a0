import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { largest } from "../../engine/numerics/arrays.ts";
import { multiplyDense } from "../../engine/reference/dense.ts";
import { fitDense } from "../../engine/reference/least-squares.ts";
import { createSolver } from "../../host/index.ts";
import { solveLeastSquares } from "../../host/linalg.ts";
import { largestDifference, relativeDifference } from "../support/measures.ts";
import { randomValues } from "../support/random.ts";

const solver = createSolver({ backend: "cpu", threads: 2 });
afterAll(() => solver.dispose());

const random = (shape, seed) => ({ shape, data: randomValues(2 * shape.reduce((a, b) => a * b), seed) });
const fit = (matrix, right, options = {}) => solveLeastSquares(matrix, right, { solver, ...options });

test.each([
  [1, 1, 1],
  [5, 1, 2],
  [40, 33, 1],
  [80, 32, 8],
  [163, 64, 3],
  [181, 71, 41],
])("a matrix of %i by %i with %i right sides agrees with the reference", async (rows, columns, width) => {
  const [matrix, right] = [random([rows, columns], 1), random([rows, width], 2)];
  const result = await fit(matrix, right);
  expect(result).toMatchObject({ shape: [columns, width], rank: [columns], status: ["full-rank"] });
  expect(result.backend).toMatchObject({ name: "cpu", precision: "double" });
  expect(relativeDifference(result.data, fitDense(matrix.data, rows, right.data, 1e-14).solution)).toBeLessThan(1e-13);
});

test("any shape, rank and column scaling gives the rank and the projection of the reference", async () => {
  const size = fc.integer({ min: 1, max: 80 });
  const property = fc.asyncProperty(size, size, size, fc.nat(1e6), async (rows, columns, inner, seed) => {
    const factors = [random([rows, inner], seed), random([inner, columns], seed + 1)];
    const powers = randomValues(columns, seed + 2);
    const data = multiplyDense(factors[0].data, rows, factors[1].data, columns).map(
      (value, at) => value * 10 ** (200 * powers[(at >> 1) % columns]),
    );
    const right = random([rows], seed + 3);
    const result = await fit({ shape: [rows, columns], data }, right, { cutoff: 1e-11 });
    const reference = fitDense(data, rows, right.data, 1e-11);
    const rank = Math.min(rows, columns, inner);
    expect([result.rank[0], reference.rank]).toEqual([rank, rank]);
    expect(result.status).toEqual([rank < Math.min(rows, columns) ? "rank-deficient" : "full-rank"]);
    expect(result.data.filter((value) => value !== 0).length).toBe(2 * rank);
    const [projection, expected] = [result.data, reference.solution].map((x) => multiplyDense(data, rows, x, 1));
    expect(largestDifference(projection, expected)).toBeLessThan(1e-10);
  });
  await fc.assert(property, { seed: 6, numRuns: 40 });
});

test("monomials that are dependent to rounding still fit Runge's function", async () => {
  const [rows, columns] = [400, 120];
  const places = Array.from({ length: rows }, (_, row) => Math.cos((Math.PI * (row + 0.5)) / rows));
  const data = Float64Array.from(places.flatMap((x) => Array.from({ length: columns }, (_, n) => [x ** n, 0]).flat()));
  const right = places.flatMap((x) => [0, 1 / (1 + x * x)]);
  const result = await fit({ shape: [rows, columns], data }, { shape: [rows], data: right });
  expect(result.status).toEqual(["rank-deficient"]);
  expect(largestDifference(multiplyDense(data, rows, result.data, 1), right)).toBeLessThan(1e-12);
});

test("a bad matrix or right side spoils nothing else in a batch larger than the memory limit", async () => {
  const [count, rows, columns] = [30, 60, 20];
  const [matrices, right] = [random([count, rows, columns], 3), random([count, rows, 2], 4)];
  const part = (data, at) => data.subarray((at * data.length) / count, ((at + 1) * data.length) / count);
  part(matrices.data, 1)[7] = Infinity;
  part(matrices.data, 2).fill(0);
  part(right.data, 3)[0] = Number.NaN;
  const { data, rank, status } = await solveLeastSquares(matrices, right, { backend: "cpu", memoryLimit: 2 ** 20 });
  expect(status.slice(0, 4)).toEqual(["full-rank", "not-finite", "rank-deficient", "full-rank"]);
  expect(rank.slice(0, 4)).toEqual([columns, 0, 0, columns]);
  expect(part(data, 1).every(Number.isNaN)).toBe(true);
  expect(largest(part(data, 2))).toBe(0);
  expect(part(data, 3).every((value, at) => Number.isNaN(value) === at % 4 < 2)).toBe(true);
  for (const at of [0, 4, count - 1]) {
    const { solution } = fitDense(part(matrices.data, at), rows, part(right.data, at), 1e-14);
    expect(relativeDifference(part(data, at), solution)).toBeLessThan(1e-13);
  }
});

test("a zero column is dropped wherever it stands", async () => {
  const matrix = { shape: [2, 2], data: [0, 0, 0, 2, 0, 0, 0, 0] };
  const { data, rank } = await fit(matrix, { shape: [2], data: [4, 0, 1, 0] });
  expect(rank).toEqual([1]);
  expect(largestDifference(data, [0, 0, 0, -2])).toBeLessThan(1e-15);
});

test.each([
  ["options.backend", /only the CPU/, [3, 2], [3], { backend: "gpu" }],
  ["options.precision", /"double" only/, [3, 2], [3], { precision: "single" }],
  ["options.cutoff", /from 0/, [3, 2], [3], { cutoff: 1 }],
  ["right.shape", /must be \[3\]/, [3, 2], [2], {}],
  ["matrices.shape", /memoryLimit/, [400, 200], [400], { memoryLimit: 2 ** 20 }],
])("refuses %s", async (field, message, shape, rightShape, options) => {
  const refusal = solveLeastSquares(random(shape, 1), random(rightShape, 2), options);
  await expect(refusal).rejects.toMatchObject({ field, message: expect.stringMatching(message) });
});

import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { createSolver } from "../../host/index.ts";
import { factorLu, multiplyMatrices, solveLinear } from "../../host/linalg.ts";
import { bessel } from "../../host/special.ts";
import { largestDifference } from "../support/measures.ts";
import { randomValues } from "../support/random.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

/** [[0, i], [2, 1]], and a vector. */
const MATRIX = { shape: [2, 2], data: [0, 0, 0, 1, 2, 0, 1, 0] };
const VECTOR = { shape: [2], data: [1, 0, 0, 3] };

describe("bromwich/linalg", () => {
  test("solves, transposes and multiplies a case done by hand", async () => {
    const factors = await factorLu(MATRIX, { solver });
    expect(largestDifference((await factors.solve(VECTOR)).data, [0, 2, 0, -1])).toBeLessThan(1e-15);
    expect(largestDifference((await factors.solve(VECTOR, { transposed: true })).data, [3, 0.5, 0.5, 0])).toBeLessThan(
      1e-15,
    );
    expect(await multiplyMatrices(MATRIX, VECTOR, { solver })).toMatchObject({
      shape: [2],
      data: Float64Array.of(-3, 0, 2, 3),
    });
    factors.dispose();
    await expect(factors.solve(VECTOR)).rejects.toMatchObject({ code: "disposed" });
  });

  test("solving undoes multiplying, and changes no input", async () => {
    const size = (max) => fc.integer({ min: 1, max });
    const holds = async (count, rows, width) => {
      const data = randomValues(2 * count * rows * rows, rows).map(
        (value, at) => value + ((at % (2 * rows * rows)) % (2 * rows + 2) === 0 ? rows + 2 : 0),
      );
      const [matrices, vectors] = [
        { shape: [count, rows, rows], data },
        { shape: [count, rows, width], data: randomValues(2 * count * rows * width, 1) },
      ];
      const product = await multiplyMatrices(matrices, vectors, { solver });
      const before = [data.slice(), product.data.slice()];
      const solution = await solveLinear(matrices, product, { solver });
      expect(largestDifference(solution.data, vectors.data)).toBeLessThan(1e-14);
      expect([solution.shape, largestDifference(data, before[0]), largestDifference(product.data, before[1])]).toEqual([
        vectors.shape,
        0,
        0,
      ]);
    };
    await fc.assert(fc.asyncProperty(size(5), size(70), size(20), holds), { seed: 2, numRuns: 40 });
  });

  test("a batch past the memory limit can be solved, but its factors cannot be kept", async () => {
    const matrices = { shape: [40, 64, 64], data: randomValues(80 * 64 * 64, 3) };
    const options = { backend: "cpu", memoryLimit: 2 ** 20 };
    const { status } = await solveLinear(matrices, { shape: [40, 64], data: randomValues(80 * 64, 4) }, options);
    expect(status).toEqual(Array(40).fill("regular"));
    await expect(factorLu(matrices, options)).rejects.toMatchObject({ code: "too-large" });
  });

  test.each([
    [() => solveLinear({ shape: [2, 1], data: [1, 2, 3, 4] }, VECTOR), /matrices\.shape: must be \[n, n\]/],
    [() => solveLinear({ shape: [2, 2], data: [1, 2, 3, 4] }, VECTOR), /matrices\.data: must hold 8 numbers/],
    [() => solveLinear(MATRIX, { shape: [1], data: [1, 0] }), /right\.shape: must be \[2\]/],
    [() => solveLinear(MATRIX, { shape: [2], data: [1, "0", 0, 0] }), /right\.data\[1\]/],
    [() => factorLu({ shape: [1e5, 1e5], data: [] }), /over the limit/],
    [() => factorLu([[1]]), /matrices: must be an object/],
    [() => factorLu(MATRIX, { solver: {} }), /options\.solver/],
    [() => factorLu(MATRIX, { solver, backend: "gpu" }), /options\.backend/],
    [() => multiplyMatrices(MATRIX, VECTOR, { backend: "gpu", precision: "double" }), /options\.precision/],
  ])("refuses bad input %#", (action, message) => expect(action()).rejects.toThrow(message));
});

describe("bromwich/special", () => {
  test("keeps the shape, and gives tabulated values", async () => {
    const { shape, data, backend } = await bessel(
      "K",
      0,
      { shape: [1, 2], data: [1, 0, 2, 0] },
      { solver, scaled: true },
    );
    expect([shape, backend.name, backend.precision]).toEqual([[1, 2], "cpu", "double"]);
    // From mpmath.
    expect(largestDifference(data, [1.1444630798068949, 0, 0.8415682150707715, 0])).toBeLessThan(1e-13);
    expect((await bessel("J", 1, { shape: [0], data: [] }, { solver })).data).toHaveLength(0);
  });

  test.each([
    [() => bessel("h", 0, VECTOR), /kind: unknown kind "h"/],
    [() => bessel("J", 2, VECTOR), /order: must be 0 or 1/],
    [() => bessel("J", 0, VECTOR, { scale: true }), /did you mean "scaled"/],
  ])("refuses bad input %#", (action, message) => expect(action()).rejects.toThrow(message));
});

import { describe, expect, test } from "vitest";
import { BromwichError, solve } from "../../host/index.ts";
import { CASES } from "../support/cases.ts";
import { densityOutside, responseOutside } from "../support/disc-series.ts";
import { largestDifference } from "../support/measures.ts";
import { cage, disc, ONE_DISC, ONE_DISC_CAPTURED } from "../support/problems.ts";

const CPU = { backend: "cpu" };

describe("results", () => {
  test("keep the user's order of times, with repeats and zero", async () => {
    const { times, captured, survival, field } = await solve(
      {
        ...ONE_DISC,
        times: [1, 0, 1e10, 1],
        points: [
          [2, 0],
          [0, 0],
        ],
      },
      CPU,
    );
    expect([...times.data]).toEqual([1, 0, 1e10, 1]);
    expect([captured.shape, survival.shape, field.shape]).toEqual([[4, 1], [4], [4, 2]]);
    expect(
      largestDifference(captured.data, [
        ONE_DISC_CAPTURED,
        0,
        responseOutside([1, 0], 0, [2, 0], 1e10),
        ONE_DISC_CAPTURED,
      ]),
    ).toBeLessThan(1e-5);
    expect([...field.data.subarray(2, 4)]).toEqual([0, Number.NaN]);
  });

  test("can be evaluated at new places after the solver has gone", async () => {
    const result = await solve(ONE_DISC, CPU);
    const { field, errorEstimate } = await result.evaluate({
      points: [[0, 1.001]],
      grid: { min: [1, 0], max: [3, 1], size: [2, 2] },
    });
    const expected = densityOutside(
      [1, 0],
      2,
      [
        [0, 1.001],
        [1, 0],
        [3, 0],
        [1, 1],
        [3, 1],
      ],
      1,
    );
    expect(4 * Math.PI * largestDifference(field.data, expected)).toBeLessThan(errorEstimate);
    expect(errorEstimate).toBeLessThan(1e-5);
    await expect(result.evaluate({ grid: { min: [0, 0], max: [1, 1], size: [1e4, 1e4] } })).rejects.toThrow(
      /grid\.size/,
    );
  });

  test("of a grid larger than one chunk are symmetric about the source's axis", async () => {
    const { field } = await solve({ ...ONE_DISC, grid: { min: [-3, -3], max: [3, 3], size: [150, 150] } }, CPU);
    const inside = field.data.map((value) => (Number.isNaN(value) ? -1 : value));
    const mirrored = inside.map((_, at) => inside[150 * (149 - Math.floor(at / 150)) + (at % 150)]);
    expect(4 * Math.PI * largestDifference(inside, mirrored)).toBeLessThan(2e-5);
    expect(inside.filter((value) => value === -1).length / 150 ** 2).toBeCloseTo(Math.PI / 36.48, 2);
  });

  test("in the open plane are the Gaussian", async () => {
    const { field } = await solve({ ...ONE_DISC, boundaries: [], diffusivity: 3, points: [[0, 0]] }, CPU);
    expect(field.data[0]).toBeCloseTo(Math.exp(-1 / 3) / (12 * Math.PI), 15);
  });

  test("agree between the contours, which need different numbers of solves", async () => {
    const problem = { ...ONE_DISC, times: { from: 1, to: 10, count: 10 } };
    const [talbot, hyperbola] = await Promise.all(
      ["talbot", "hyperbola"].map((method) => solve({ ...problem, method }, CPU)),
    );
    expect(largestDifference(talbot.captured.data, hyperbola.captured.data)).toBeLessThan(1e-5);
    expect(talbot.work.frequencies).toBeGreaterThan(3 * hyperbola.work.frequencies);
  });
});

describe("a tolerance that cannot be met", () => {
  test.each([
    [
      "a transform with poles off the axis",
      { boundaries: [disc({ dirichlet: { transform: "9/(s^2 + 81)" } })], times: [3] },
      /formula in t/,
    ],
    ["more digits than float64 has", { tolerance: 1e-14, times: [1e10] }, /rounding/],
  ])("is admitted: %s", async (_, change, reason) => {
    const { errorEstimate, warnings } = await solve({ ...ONE_DISC, ...change }, CPU);
    expect(errorEstimate).toBeGreaterThan(change.tolerance ?? 1e-5);
    expect(errorEstimate).toBeLessThan(Infinity);
    expect(warnings).toEqual([{ code: "unresolved", message: expect.stringMatching(reason) }]);
  });
});

describe("refusals", () => {
  test.each(CASES.diffusion.filter(({ refusal }) => refusal))("$id", async ({ problem, refusal }) => {
    const error = await solve(problem, CPU).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BromwichError);
    expect(error.message).toMatch(new RegExp(refusal, "i"));
  });

  test.each([
    [{ sources: [{ at: [0, 1] }] }, /sources\[0\]\.at: .* lies on boundaries\[0\]/],
    [{ boundaries: [disc("soft", 1, [0, 0], true)] }, /sources\[0\]\.at: .* outside the wall/],
    [{ times: [1e300] }, /^times: /],
    [{ boundaries: Array.from({ length: 600 }, (_, at) => disc("soft", 1, [0, 3 * at])) }, /at least 9600 unknowns/],
  ])("case %#", (change, message) => expect(solve({ ...ONE_DISC, ...change }, CPU)).rejects.toThrow(message));

  test("a problem too large for the memory limit says how many unknowns it needs", async () => {
    const problem = { ...ONE_DISC, boundaries: cage(1.125), sources: [{ at: [5, 0] }] };
    await expect(solve(problem, { ...CPU, memoryLimit: 2 ** 20 })).rejects.toThrow(
      /need \d{3} unknowns, and the memory limit allows 362/,
    );
  });
});

import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { complex } from "../../engine/numerics/complex.ts";
import { erf } from "../../engine/special/error-function.ts";
import { createSolver } from "../../host/index.ts";
import { CASES, caseFaults } from "../support/cases.ts";
import { densityOutside, lostFromInside, responseOutside } from "../support/disc-series.ts";
import { largestDifference } from "../support/measures.ts";
import { cage, curve, disc, ONE_DISC, ONE_DISC_CAPTURED } from "../support/problems.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

/** Solves, and insists that the result claims the tolerance. */
async function solved(problem) {
  const result = await solver.solve({ kind: "diffusion", ...problem });
  expect(result.warnings).toEqual([]);
  expect(result.errorEstimate).toBeLessThanOrEqual(problem.tolerance ?? 1e-5);
  return result;
}

const polar = (radius, angle) => [radius * Math.cos(angle), radius * Math.sin(angle)];
/** From the rim itself out to three radii, all the way round. */
const APPROACH = [0, 1e-12, 1e-7, 1e-4, 1e-3, 3e-3, 0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.6, 1, 2].flatMap(
  (distance, at) => [0.1 * at, 1 + at].map((angle) => polar(1 + distance, angle)),
);

const runs = CASES.diffusion.flatMap((item) =>
  (item.runs ?? []).filter(({ backend }) => backend === "cpu").map((run) => [item.id, run.tolerance, item]),
);
test.each(runs)("acceptance case %s at %d", async (_, tolerance, { problem, checks }) => {
  expect(caseFaults(await solver.solve({ ...problem, tolerance }), checks, { backend: "cpu", tolerance })).toEqual([]);
});

describe.each([1e-3, 1e-5, 1e-10])("against series for one disc, at %d", (tolerance) => {
  test.each([
    ["absorbing", [1, 0]],
    ["reflecting", [0, 1]],
    [{ robin: { coefficient: 2 } }, [2, 1]],
    [{ robin: { coefficient: 1e7 } }, [1, 1e-7]],
  ])("the density right up to a boundary that is %j", async (condition, weights) => {
    const times = [0.1, 0.3, 1, 30];
    const { field, errorEstimate } = await solved({
      ...ONE_DISC,
      boundaries: [disc(condition)],
      times,
      points: APPROACH,
      tolerance,
    });
    const errors = times.map((time, at) => {
      const own = field.data.subarray(at * APPROACH.length, (at + 1) * APPROACH.length);
      return 4 * Math.PI * time * largestDifference(own, densityOutside(weights, 2, APPROACH, time));
    });
    expect(Math.max(...errors)).toBeLessThan(Math.min(tolerance, 2 * errorEstimate));
  });

  test.each([
    [{ dirichlet: "x^3 - 3*x*y^2" }, [1, 0], 3],
    [{ neumann: "-nx" }, [0, 1], 1],
    [{ robin: { coefficient: 3, data: "x^2 - y^2" } }, [3, 1], 2],
    [{ robin: { coefficient: 1e9, data: "1e9*x" } }, [1, 1e-9], 1],
  ])("the response to the data %j", async (condition, weights, order) => {
    const times = [0.05, 2];
    const { field } = await solved({ boundaries: [disc(condition)], times, points: APPROACH, tolerance });
    const expected = times.flatMap((time) => APPROACH.map((point) => responseOutside(weights, order, point, time)));
    expect(largestDifference(field.data, expected)).toBeLessThan(tolerance * Math.max(...expected));
  });

  test.each([
    ["absorbing", [1, 0]],
    [{ robin: { coefficient: 3 } }, [1, 1 / 3]],
  ])("the capture map of a disc that is %j", async (condition, weights) => {
    const times = [0.05, 1e6];
    const { captureMap } = await solved({
      boundaries: [disc(condition)],
      times,
      points: APPROACH,
      captureMap: true,
      tolerance,
    });
    const expected = times.flatMap((time) => APPROACH.map((point) => responseOutside(weights, 0, point, time)));
    expect(largestDifference(captureMap.data, expected)).toBeLessThan(tolerance);
  });
});

describe("hard cases", () => {
  test("one solve maps the shielded disc's capture probability", async () => {
    const { captureMap } = await solved({
      boundaries: cage(1),
      times: [1e10],
      points: [
        [5, 0],
        [0, -5],
        [3, 0],
      ],
      captureMap: [0],
    });
    expect(largestDifference(captureMap.data.subarray(0, 2), [0.709736, 0.709736])).toBeLessThan(1e-5);
    expect(captureMap.data[2]).toBeNaN();
  });

  test("a source a millionth from the rim sees a half-plane, and later a disc", async () => {
    const { survival, work } = await solved({
      ...ONE_DISC,
      sources: [{ at: [1 + 1e-6, 0] }],
      times: [1e-12, 1e-6, 1e10],
    });
    expect(
      largestDifference(
        survival.data,
        [0.5, 5e-4, 0].map((reach) => erf(complex(reach)).re),
      ),
    ).toBeLessThan(1e-5);
    expect(work.unknowns).toBeLessThan(500);
  });

  test.each([1e-6, 0.1, 100])("a wall that leaks with coefficient %d", async (coefficient) => {
    const times = [0.1, 1e3, 1e6, 1e8];
    const wall = disc({ robin: { coefficient } }, 1, [0, 0], true);
    const { captured, captureMap } = await solved({
      boundaries: [wall],
      sources: [{ at: [0, 0] }],
      times,
      points: [[0, 0]],
      captureMap: true,
    });
    for (const { data } of [captured, captureMap])
      expect(
        largestDifference(
          data,
          times.map((time) => lostFromInside(coefficient, time)),
        ),
      ).toBeLessThan(1e-5);
  });

  test("a sealed dumb-bell evens out to mass over area", async () => {
    const boundaries = [curve("2*cos(t) + i*sin(t)*(0.05 + cos(t)^2)", "reflecting", true)];
    const { field } = await solved({
      boundaries,
      sources: [{ at: [1.3, 0], strength: 2 }],
      times: [1e4, 1e10],
      points: [
        [-1.3, 0],
        [0, 0.05],
      ],
    });
    expect(largestDifference(field.data, Array(4).fill(2 / (0.6 * Math.PI)))).toBeLessThan(1e-5);
  });

  test("a sealed disc that is fed warms steadily", async () => {
    const { field, captured } = await solved({
      boundaries: [disc({ neumann: 1 }, 1, [0, 0], true)],
      times: [5, 1e6],
      points: [
        [0, 0],
        [1, 0],
      ],
    });
    // u = 2t + r²/2 − 1/4 once the transient has gone.
    [9.75, 10.25, 2e6 - 0.25, 2e6 + 0.25].forEach((value, at) => {
      expect(field.data[at] / value).toBeCloseTo(1, 5);
    });
    expect(captured.data[1] / (-2e6 * Math.PI)).toBeCloseTo(1, 10);
  });

  test("a disc held at 1 takes up its own area, however long it is held", async () => {
    const { captured } = await solved({ boundaries: [disc({ dirichlet: 1 }, 1, [0, 0], true)], times: [10, 1e6] });
    expect(largestDifference(captured.data, [-Math.PI, -Math.PI])).toBeLessThan(1e-5 * Math.PI);
  });

  test("a body a thousand times smaller than its distance, and early times that nothing reaches", async () => {
    const { captured } = await solved({ ...ONE_DISC, sources: [{ at: [1e3, 0] }], times: [1e-3, 1, 1e6] });
    expect(largestDifference(captured.data, [0, 0, responseOutside([1, 0], 0, [1e3, 0], 1e6)])).toBeLessThan(1e-5);
  });

  test("many sources add up", async () => {
    const sources = Array.from({ length: 50 }, (_, at) => ({ at: polar(2, at), strength: at % 2 ? 3 : -1 }));
    const { captured, survival } = await solved({ ...ONE_DISC, sources });
    expect(
      largestDifference([captured.data[0], survival.data[0]], [50 * ONE_DISC_CAPTURED, 50 * (1 - ONE_DISC_CAPTURED)]),
    ).toBeLessThan(3e-5);
  });
});

describe("properties", () => {
  const real = (min, max) => fc.double({ min, max, noNaN: true });

  test("units, place, rotation and orientation change nothing", async () => {
    const holds = async (power, shift, angle, direction, diffusivity) => {
      const size = 10 ** power;
      const at = polar(2 * size, angle).map((value, axis) => value + (axis ? 0 : shift * size));
      const boundaries = [curve(`${size}*(${shift} + exp(${direction}*i*(t + 0.3*sin(t))))`)];
      const { captured } = await solved({
        boundaries,
        sources: [{ at }],
        diffusivity,
        times: [size ** 2 / diffusivity],
      });
      expect(Math.abs(captured.data[0] - ONE_DISC_CAPTURED)).toBeLessThan(1e-5);
    };
    const inputs = [real(-9, 9), real(-1e6, 1e6), real(0, 7), fc.constantFrom(1, -1), real(1e-9, 1e9)];
    await fc.assert(fc.asyncProperty(...inputs, holds), { seed: 5, numRuns: 12 });
  });

  test("source and probe may change places, and the map at a source is what it loses", async () => {
    const conditions = fc.constantFrom("absorbing", "reflecting", { robin: { coefficient: "1 + x^2" } });
    const holds = async (first, second, gap, angle, power) => {
      const ellipse = { shape: { type: "ellipse", center: [1.5 + gap, 0], radii: [0.5, 1.2] }, condition: second };
      const points = [polar(1.3, angle), [2.2 + gap, 0.2]];
      const time = 10 ** power;
      const problem = {
        boundaries: [curve("(0.85 + 0.15*cos(3*t))*exp(i*t)", first), ellipse],
        times: [time],
        points,
        captureMap: [1],
      };
      const [one, other] = await Promise.all(points.map((at) => solved({ ...problem, sources: [{ at }] })));
      expect(4 * Math.PI * time * Math.abs(one.field.data[1] - other.field.data[0])).toBeLessThan(2e-5);
      expect(largestDifference(one.captureMap.data, [one.captured.data[1], other.captured.data[1]])).toBeLessThan(2e-5);
    };
    await fc.assert(fc.asyncProperty(conditions, conditions, real(0.05, 1), real(1, 5), real(-1, 4), holds), {
      seed: 9,
      numRuns: 10,
    });
  });
});

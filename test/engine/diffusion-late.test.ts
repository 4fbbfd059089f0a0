import { afterAll, describe, expect, test } from "vitest";
import { createSolver } from "../../host/index.ts";
import { largestDifference } from "../support/measures.ts";
import { disc } from "../support/problems.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

const solve = (problem) => solver.solve({ kind: "diffusion", ...problem });

// A condition in a list sends a circle to the panels.
describe.each([
  ["the trapezoid rule", (condition) => condition],
  ["panels", (condition) => [{ where: "x < 10", ...condition }]],
])("long after the start, by %s", (_, given) => {
  const wall = (condition) => [disc(given(condition), 1, [0, 0], true)];

  test("a Robin wall has filled the disc, and supplies no more", async () => {
    const boundaries = wall({ robin: { coefficient: 1, data: 1 } });
    const { captured, warnings } = await solve({ boundaries, times: [1e3, 1e6, 1e8] });
    expect(warnings).toEqual([]);
    expect(largestDifference(captured.data, Array(3).fill(-Math.PI))).toBeLessThan(1e-5 * Math.PI);
  });

  test.each([
    [1e-4, 1e5],
    [1e-6, 1e7],
  ])("a wall that leaks at %d leaves its slowest mode at t = %d", async (coefficient, time) => {
    const boundaries = wall({ robin: { coefficient } });
    const { field, warnings } = await solve({
      boundaries,
      sources: [{ at: [0.5, 0] }],
      points: [[0, 0]],
      times: [time],
    });
    // From λ J₁(λ) = a J₀(λ), to second order in a.
    const rate = 2 * coefficient * (1 - coefficient / 4 + coefficient ** 2 / 24);
    const exact = ((1 + (3 * coefficient) / 8) * Math.exp(-rate * time)) / Math.PI;
    expect(warnings).toEqual([]);
    expect(Math.abs(field.data[0] - exact) * 4 * Math.PI * time).toBeLessThan(1e-5);
  });

  test("data of mean zero have supplied nothing, and need no large mesh", async () => {
    const boundaries = [disc(given({ dirichlet: "x" }))];
    const { captured, field, work, warnings } = await solve({ boundaries, times: [1e6, 1e8], points: [[2, 0]] });
    expect(warnings).toEqual([]);
    expect(largestDifference(captured.data, [0, 0])).toBeLessThan(1e-5);
    expect(largestDifference(field.data, [0.5, 0.5])).toBeLessThan(1e-5);
    expect(work.unknowns).toBeLessThan(300);
  });

  test("a loose tolerance holds for captured mass when inflow and outflow cancel", async () => {
    const problem = { boundaries: wall({ dirichlet: "1 + x + x*y" }), times: [1e7, 1e10], tolerance: 1e-3 };
    const { captured, warnings } = await solve(problem);
    expect(warnings).toEqual([]);
    expect(largestDifference(captured.data, [-Math.PI, -Math.PI])).toBeLessThan(1e-3 * Math.PI);
  });

  test.each([{ neumann: "x" }, { dirichlet: "x" }])("the estimate counts the rounding of %j", async (condition) => {
    const problem = { boundaries: wall(condition), times: [1e8], points: [[0.5, 0]], tolerance: 1e-10 };
    const { captured, field, errorEstimate } = await solve(problem);
    expect(Math.max(Math.abs(captured.data[0]), Math.abs(field.data[0] - 0.5))).toBeLessThan(2 * errorEstimate);
    expect(errorEstimate).toBeLessThan(1e-5);
  });
});

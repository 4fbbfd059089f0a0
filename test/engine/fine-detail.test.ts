/** Details that a coarse look at the boundary misses. */
import { afterAll, expect, test } from "vitest";
import { createSolver } from "../../host/index.ts";
import { largestDifference } from "../support/measures.ts";
import { disc } from "../support/problems.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

async function solved(problem) {
  const result = await solver.solve({ kind: "laplace", ...problem });
  expect(result.warnings).toEqual([]);
  return result;
}

const near = (angle, half) => `abs(atan2(y, x) - ${angle}) < ${half}`;

// The value at a disc's centre is the mean of its data.
test.each([
  ["a selector", [{ where: near(0.74, 0.02), dirichlet: 1 }, "absorbing"], 0.02 / Math.PI],
  ["a very narrow selector", [{ where: near(0.74, 5e-5), dirichlet: 1 }, "absorbing"], 5e-5 / Math.PI],
  ["data that jump", { dirichlet: near(1, 0.01) }, 0.01 / Math.PI],
  ["smooth data", { dirichlet: "exp(-((atan2(y, x) - 1)/0.01)^2)" }, 0.005 / Math.sqrt(Math.PI)],
  ["very narrow smooth data", { dirichlet: "exp(-((atan2(y, x) - 1)/0.0005)^2)" }, 0.00025 / Math.sqrt(Math.PI)],
])("a narrow window in %s is found", async (_, condition, mean) => {
  const { field } = await solved({ boundaries: [disc(condition, 1, [0, 0], true)], points: [[0, 0]], tolerance: 1e-6 });
  expect(Math.abs(field.data[0] - mean)).toBeLessThan(1e-6);
});

test.each([1e-3, 1e-6])("flow past an ellipse %d thick is within its estimate, near the tip too", async (thickness) => {
  const points = [
    [0, thickness],
    [0.99, 0.1],
    [0, 0.1],
    [0.5, -0.5],
  ];
  const boundaries = [{ shape: { type: "ellipse", radii: [1, thickness] }, condition: { neumann: "ny" } }];
  const { field, errorEstimate } = await solved({ boundaries, points, tolerance: 1e-4 });
  // In elliptic coordinates, u = −exp(ξ₀ − ξ) sin η.
  const focus = Math.sqrt(1 - thickness ** 2);
  const exact = points.map(([x, y]) => {
    const major = (Math.hypot(x - focus, y) + Math.hypot(x + focus, y)) / 2;
    const minor = x === 0 ? Math.abs(y) : Math.sqrt(major ** 2 - focus ** 2);
    return (-(1 + thickness) / (major + minor)) * (y / minor);
  });
  expect(largestDifference(field.data, exact)).toBeLessThan(errorEstimate);
});

test("a loose tolerance does not stop the refinement of a narrow gap", async () => {
  const boundaries = [-1, 1].map((side) => disc({ dirichlet: side }, 1, [side * 1.000005, 0]));
  const { flux } = await solved({ boundaries, tolerance: 1e-2 });
  expect((flux.data[1] * Math.acosh(1.000005)) / (2 * Math.PI)).toBeCloseTo(1, 2);
});

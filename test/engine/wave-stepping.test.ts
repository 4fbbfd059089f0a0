/** Convolution quadrature in the solver. */
import { afterAll, expect, test } from "vitest";
import { createSolver } from "../../host/index.ts";
import { planConvolution } from "../../host/transforms.ts";
import { largestDifference } from "../support/measures.ts";
import { disc, polygon } from "../support/problems.ts";
import { gaussian, waveCase } from "../support/pulses.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const radiated = (radius) => `besselk(1, ${radius}*s)/besselk(1, s)`;

test.each([
  ["euler", "t^2*exp(-t)"],
  ["bdf2", "(t > 0.7)"],
  ["trapezoid", gaussian(3, 0.7)],
  ["radau3", "t^3*exp(-t)"],
  ["radau5", "t^6*exp(-2*t)"],
])("%s gives its own steps for the signal %s, near the boundary too", async (scheme, signal) => {
  const problem = { kind: "wave", boundaries: [disc({ dirichlet: `x*${signal}` })], scheme, timeStep: 0.5 };
  const result = await solver.solve({
    ...problem,
    times: { from: 0, to: 6, count: 13 },
    points: [[3, 0]],
    tolerance: 1e-7,
  });
  const near = await result.evaluate({ points: [[1.01, 0]] });
  const plan = planConvolution({ scheme, timeStep: 0.5, steps: 12, count: 96 });
  expect(largestDifference(result.field.data, plan.convolve(radiated(3), signal))).toBeLessThan(1e-7);
  expect(largestDifference(near.field.data, plan.convolve(radiated(1.01), signal))).toBeLessThan(1e-7);
  expect([...codesOf(result), ...codesOf(near)]).toEqual([]);
});

async function orderOf(problem, expected, steps) {
  const errors = [];
  for (const timeStep of steps) {
    const result = await solver.solve({ ...problem, timeStep });
    expect(codesOf(result)).toEqual([]);
    errors.push(largestDifference(result.field.data, expected));
  }
  return Math.log2(errors[0] / errors[1]);
}

const PLANE = { direction: [0.6, 0.8], signal: gaussian(4, 0.8) };
const SOURCE = { source: [0.1, 0], signal: gaussian(3.5, 0.8) };
const LENS = { penetrable: { speed: 0.8, ratio: 2 } };
const ARCS = { type: "path", d: "M.5 0A.5 .5 0 0 1 -.5 0A.5 .5 0 0 1 .5 0Z" };
const TRIANGLE = [
  [-0.3, -0.3],
  [0.4, -0.3],
  [0, 0.4],
];

// The automatic scheme shares neither the sampled pulse nor the jumps across an interface.
test.each([
  ["an impedance", [disc({ impedance: 0.7 }, 0.5)], { incident: PLANE }],
  ["a Robin wall", [disc({ robin: { coefficient: 2 } }, 2, [0, 0], true)], { incident: SOURCE }],
  ["a lens with a core", [disc(LENS, 0.5), disc("hard", 0.1, [0.2, 0.2])], { incident: PLANE }],
  ["a source in a lens", [disc(LENS, 0.5)], { incident: SOURCE }],
  ["a source in a lens on panels", [{ shape: ARCS, condition: LENS }], { incident: SOURCE }],
  ["a penetrable triangle", [polygon(TRIANGLE, LENS)], { incident: PLANE }],
  ["an initial Gaussian", [disc("soft", 0.5)], { initial: { center: [4, 0], width: 0.6 } }],
])("BDF2 converges to the automatic scheme with %s", async (_, boundaries, drive) => {
  const points = [[1.5, 0], [0, -0.5], [-0.6, 0.1], ...(boundaries[0].condition === LENS ? [[-0.1, -0.2]] : [])];
  // The times fall between the steps.
  const problem = { kind: "wave", boundaries, ...drive, times: [3.01, 4.02, 4.7, 5.33], points, tolerance: 1e-3 };
  const { field } = await solver.solve(problem);
  expect(await orderOf({ ...problem, scheme: "bdf2" }, field.data, [1 / 8, 1 / 16])).toBeCloseTo(2, 0);
});

test("a contour that is too short is admitted", async () => {
  const { problem } = waveCase("disc-gaussian-pulse-soft-0");
  const stepped = { ...problem, scheme: "bdf2", timeStep: 0.25 };
  const [short, long] = await Promise.all(
    [{ count: 50, radius: 0.97 }, { count: 400 }].map((contour) => solver.solve({ ...stepped, contour })),
  );
  const error = largestDifference(short.field.data, long.field.data);
  expect([error > 1e-4, error < short.errorEstimate, codesOf(long)]).toEqual([true, true, []]);
  expect(short.warnings).toEqual([{ code: "unresolved", message: expect.stringContaining("contour") }]);
});

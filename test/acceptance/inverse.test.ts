/** Bodies recovered from noisy traces of the `wave` kind, which has other equations, meshes and frequencies. */
import { afterAll, expect, test } from "vitest";
import { createSolver, solve } from "../../host/index.ts";
import { watchedDevice } from "../support/devices.ts";
import { BODIES, EXPERIMENT, forwardProblem, hausdorff, ring, withNoise } from "../support/echoes.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

const record = async (body, problem) => (await solver.solve(forwardProblem(BODIES[body], problem))).scattered;
const FEW = { ...EXPERIMENT, receivers: ring(16), times: { from: 3, to: 12, count: 73 } };

test.each([
  ["peanut", 0.1, 0.03],
  ["acorn", 0.1, 0.03],
  ["kite", 0.01, 0.08],
])("the %s, with noise %f, is within %f for five seeds", async (body, level, bound) => {
  const clean = await record(body, EXPERIMENT);
  for (const seed of [1, 2, 3, 4, 5]) {
    const { outline, warnings } = await solver.solve({ ...EXPERIMENT, data: withNoise(clean, level, seed) });
    expect(hausdorff(outline, BODIES[body])).toBeLessThan(bound);
    expect(warnings).toEqual([]);
  }
});

test.each([
  ["a weak contrast", { penetrable: { speed: 0.98 } }],
  ["a heavy, slow body", { penetrable: { speed: 0.5, ratio: 10 } }],
  ["a guess outside the receivers", { guess: { center: [5, 5], radius: 0.1 } }],
  ["a guess that holds the receivers", { guess: { radius: 5 } }],
  ["a recording cut off at its loudest", { times: { from: 0, to: 8, count: 81 } }],
  ["a pulse with no long waves", { incident: { direction: [1, 0.3], signal: "sin(10*t) * exp(-(t - 5)^2)" } }],
  ["a degree far too high", { degree: 40, receivers: ring(60) }],
])("the peanut is found with %s", async (_name, change) => {
  const problem = { ...FEW, ...change };
  const { outline, warnings } = await solver.solve({
    ...problem,
    data: withNoise(await record("peanut", problem), 0.05, 1),
  });
  expect(hausdorff(outline, BODIES.peanut)).toBeLessThan(0.03);
  expect(warnings).toEqual([]);
});

test.each([
  ["the wrong material", {}, { penetrable: { speed: 0.5, ratio: 2 } }, "poor-fit"],
  ["too low a degree", {}, { degree: 0 }, "poor-fit"],
  ["one receiver", { receivers: ring(1) }, {}, "ill-determined"],
])("%s is admitted", async (_name, recorded, assumed, code) => {
  const problem = { ...FEW, ...recorded, tolerance: 1e-3 };
  const result = await solver.solve({
    ...problem,
    ...assumed,
    data: withNoise(await record("acorn", problem), 0.05, 1),
  });
  expect(result.warnings.map((warning) => warning.code)).toContain(code);
  expect(result.errorEstimate).toBeGreaterThan(0.05);
});

test("a tolerance that the signal's start does not allow is admitted", async () => {
  const data = withNoise(await record("peanut", FEW), 0.1, 1);
  const { errorEstimate, warnings } = await solver.solve({ ...FEW, data, tolerance: 1e-14 });
  expect(warnings).toMatchObject([{ code: "unresolved", message: expect.stringContaining("from rest") }]);
  expect(errorEstimate).toBeLessThan(1e-5);
});

test("the GPU recovers the peanut too", async () => {
  const { device, counts } = await watchedDevice();
  const data = withNoise(await record("peanut", FEW), 0.1, 1);
  const result = await solve({ ...FEW, data }, { backend: "gpu", device });
  device.destroy();
  expect(hausdorff(result.outline, BODIES.peanut)).toBeLessThan(0.03);
  expect(result).toMatchObject({ backend: { name: "gpu" }, warnings: [] });
  expect(counts.readBacks).toBeGreaterThan(result.iterates.length);
});

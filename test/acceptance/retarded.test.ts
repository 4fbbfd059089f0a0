import { afterAll, describe, expect, test } from "vitest";
import { createSolver } from "../../host/index.ts";
import { watchedDevice } from "../support/devices.ts";
import { largestDifference } from "../support/measures.ts";
import { CIRCLE, PULSE, SQUARE, scattering } from "../support/retarded.ts";

const solver = await createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

describe("a mesh of our own meets the tolerance", () => {
  const wall = { shape: { type: "circle", radius: 2.5 }, condition: "soft", encloses: true };
  const patch = [{ dirichlet: `nx*${PULSE}`, edges: [1] }, "soft"];
  test.each([
    ["a polygon", "galerkin", SQUARE, {}],
    ["an arc whose parameter stands still", "galerkin", { type: "path", d: "M -1 0 C -1 0 1 1 1 0" }, {}],
    ["data on one edge", "galerkin", SQUARE, { boundaries: [{ shape: SQUARE, condition: patch }] }],
    [
      "a source near a bean",
      "mfs",
      { type: "curve", z: "exp(i*t) + 0.3*exp(2*i*t)" },
      { incident: { source: [1.35, 0], signal: PULSE } },
    ],
    [
      "a body in a room",
      "mfs",
      CIRCLE,
      { boundaries: [wall, { shape: CIRCLE, condition: "soft" }], incident: { source: [0, 1.7], signal: PULSE } },
    ],
  ])("%s", async (_, method, shape, choices) => {
    const problem = scattering(shape, { scheme: "bdf2", ...choices });
    const result = await solver.solve({ ...problem, method, tolerance: 1e-3 });
    const expected = await solver.solve(problem);
    expect(result.warnings).toEqual([]);
    expect(largestDifference(result.field.data, expected.field.data)).toBeLessThan(result.errorEstimate);
  });
});

test("a slow instability in a cavity is admitted", async () => {
  const problem = {
    kind: "wave",
    boundaries: [{ shape: CIRCLE, condition: { dirichlet: `x*sin(3*t)*${PULSE}` }, encloses: true }],
    times: { from: 0, to: 60, count: 151 },
    points: [[0.5, 0]],
    tolerance: 1e-3,
  };
  const result = await solver.solve({
    ...problem,
    method: "galerkin",
    modified: true,
    scheme: "trapezoid",
    timeStep: 0.08,
    meshSize: 0.15,
  });
  const error = largestDifference(result.field.data, (await solver.solve(problem)).field.data);
  expect(result.warnings.map(({ code }) => code)).toContain("unstable");
  expect(result.errorEstimate).toBeGreaterThan(error / 2);
});

test("the GPU factors the Galerkin matrices", async () => {
  const { device, counts } = await watchedDevice();
  const onDevice = await createSolver({ backend: "gpu", device });
  const problem = scattering(SQUARE, { method: "galerkin", modified: true, meshSize: 0.1 });
  await onDevice.solve({ ...problem, times: [0] });
  const idle = counts.dispatches;
  const { field, backend, warnings } = await onDevice.solve(problem).finally(() => onDevice.dispose());
  device.destroy();
  expect([backend.name, backend.precision, warnings]).toEqual(["gpu", "refined", []]);
  expect(counts.dispatches).toBeGreaterThan(idle);
  expect(largestDifference(field.data, (await solver.solve(problem)).field.data)).toBeLessThan(1e-9);
});

test("a small memory limit gives the same field, or a refusal", async () => {
  const small = await createSolver({ backend: "cpu", memoryLimit: 2 ** 20 });
  const problem = scattering(SQUARE, { method: "galerkin", meshSize: 0.1 });
  const { field } = await small.solve(problem);
  await expect(small.solve({ ...problem, meshSize: 0.01 })).rejects.toMatchObject({
    code: "too-large",
    field: "meshSize",
  });
  small.dispose();
  expect(largestDifference(field.data, (await solver.solve(problem)).field.data)).toBeLessThan(1e-12);
});

import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { logarithmicCapacity } from "../../engine/laplace/capacity.ts";
import { solveSmallBodies } from "../../engine/lightning/small-bodies.ts";
import { createSolver } from "../../host/index.ts";
import { Resources } from "../../host/scheduler/resources.ts";
import { largestDifference } from "../support/measures.ts";
import {
  ABSORBING,
  CAPACITY_PER_SIDE,
  errorAgainst,
  loopOf,
  modelOf,
  polygon,
  REFLECTING,
  referenceCase,
  referenceModel,
  runnerOn,
} from "../support/polygons.ts";

const resources = new Resources({ backend: "cpu" });
const solver = createSolver({ backend: "cpu" });
afterAll(() => {
  resources.close();
  solver.dispose();
});
const approximate = (model) => solveSmallBodies(model, runnerOn(resources), {});

const NAME = "three-small-polygons";
const { input, expected } = referenceCase(NAME);
const body = (shape) => ({ shape, condition: ABSORBING, encloses: false });
const disc = (center, radius) => body({ type: "ellipse", center, radii: [radius, radius], rotation: 0 });

test.each(["triangle", "square", "rightTriangle"].map((name, at) => [name, input.bodies[at].vertices]))(
  "the capacity of the %s is its closed form",
  async (name, vertices) => {
    const { capacity } = await runnerOn(resources)({}, async (compute) => ({
      capacity: await logarithmicCapacity(compute, polygon(vertices).shape, 1e-8),
    }));
    expect(capacity / (0.3 * CAPACITY_PER_SIDE[name])).toBeCloseTo(1, 8);
  },
);

test("three polygons give the model's reference values, and a warning", async () => {
  const result = await approximate(referenceModel(NAME, { tolerance: 1e-7 }));
  expect(largestDifference(result.captured.data, expected.captured_asymptotic.flat())).toBeLessThan(1e-8);
  expect(result.warnings.map(({ code }) => code)).toEqual(["unresolved"]);
});

test.each([[input.points], [[]]])("their estimate is one to ten times the model's error", async (points) => {
  const result = await approximate(referenceModel(NAME, { points }));
  const error = errorAgainst(result, { ...expected, density: points.length > 0 && expected.density }, input.times);
  expect(result.errorEstimate / error).toBeGreaterThan(1);
  expect(result.errorEstimate / error).toBeLessThan(10);
});

test("for discs the estimate bounds the difference from the integral equation", async () => {
  const centres = [
    [1, 0],
    [-1, 1.5],
    [1, 1],
  ];
  const [radii, times] = [fc.constantFrom(0.003, 0.03, 0.2), fc.constantFrom(0.03, 0.3, 3, 1e4)];
  const property = fc.asyncProperty(radii, times, async (radius, time) => {
    const sources = [
      { at: [0, 0], strength: 1 },
      { at: [2, -1], strength: -0.5 },
    ];
    const shared = {
      sources,
      times: [time],
      points: [
        [1.5, 0.2],
        [-2, 0],
      ],
      captureMap: [0, 2],
      tolerance: 1e-8,
    };
    const boundaries = centres.map((center) => ({ shape: { type: "circle", center, radius }, condition: "absorbing" }));
    const exact = await solver.solve({ kind: "diffusion", boundaries, ...shared });
    const model = modelOf({ boundaries: centres.map((center) => disc(center, radius)), ...shared });
    const result = await approximate(model);
    const [density, flux, captured] = [exact.field, exact.flux, exact.captured].map(({ data }) => [...data]);
    const error = Math.max(
      errorAgainst(result, { density, flux, captured }, [time]),
      largestDifference(result.captureMap.data, exact.captureMap.data),
    );
    expect(result.errorEstimate).toBeGreaterThan(error);
    if (time > 10 * radius ** 2) expect(result.errorEstimate).toBeLessThan(10 * error);
  });
  await fc.assert(property, { seed: 2, numRuns: 8 });
});

test("a tiny disc meets the tolerance, however it is described and in any units", async () => {
  const [size, radius] = [1e-6, 1e-9];
  const arc = {
    ...disc([0, 0], radius).shape,
    type: "arc",
    from: [radius, 0],
    to: [radius, 0],
    start: 0,
    sweep: -2 * Math.PI,
  };
  const shapes = [
    disc([0, 0], radius).shape,
    { type: "curve", position: (t) => [radius * Math.cos(t), radius * Math.sin(t)], range: [0, 2 * Math.PI] },
    { type: "outline", loops: [{ segments: [arc], closed: true }] },
  ];
  const boundaries = [{ shape: { type: "circle", radius: radius / size }, condition: "absorbing" }];
  const exact = await solver.solve({
    kind: "diffusion",
    boundaries,
    sources: [{ at: [1, 0] }],
    times: [2, 0],
    tolerance: 1e-8,
  });
  for (const shape of shapes) {
    const model = modelOf({
      boundaries: [body(shape)],
      source: [size, 0],
      times: [1, 0],
      diffusivity: 2 * size ** 2,
      points: [[0, 0]],
    });
    const result = await approximate(model);
    expect(result.warnings).toEqual([]);
    expect(largestDifference(result.captured.data, exact.captured.data)).toBeLessThan(result.errorEstimate);
    expect([...result.field.data]).toEqual([Number.NaN, Number.NaN]);
  }
});

const [first, second] = input.bodies.map(({ vertices }) => vertices);
test.each([
  ["condition", polygon(first, REFLECTING)],
  ["condition", polygon(first, { type: "dirichlet", data: () => 1 })],
  ["encloses", { ...polygon(first), encloses: true }],
  ["shape", body({ type: "outline", loops: [loopOf(first), loopOf(second)] })],
  ["shape", body({ type: "curve", position: (t) => [t, 1], range: [0, 1] })],
])("refuses a boundary's %s, case %#", async (part, boundary) => {
  const refusal = approximate(modelOf({ boundaries: [boundary], source: [0, 0], times: [1] }));
  await expect(refusal).rejects.toMatchObject({
    field: `boundaries[0].${part}`,
    message: expect.stringContaining('use method "auto"'),
  });
});

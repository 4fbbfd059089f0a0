import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { findCorners } from "../../engine/lightning/corners.ts";
import { expansionsOf, firstLayout } from "../../engine/lightning/layout.ts";
import { nearestOn } from "../../engine/lightning/polygon.ts";
import { createScene } from "../../engine/lightning/scene.ts";
import { positionOf } from "../../engine/lightning/series.ts";
import { solveByLightning } from "../../engine/lightning/solve.ts";
import { largest, sum } from "../../engine/numerics/arrays.ts";
import { complex } from "../../engine/numerics/complex.ts";
import { besselAnyOrder } from "../../engine/special/bessel-any-order.ts";
import { erfc } from "../../engine/special/error-function.ts";
import { Resources, withResources } from "../../host/scheduler/resources.ts";
import { largestDifference } from "../support/measures.ts";
import {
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
afterAll(() => resources.close());
const solve = (model, options = {}) => solveByLightning(model, runnerOn(resources), options);

const SQUARE = referenceCase("square-exterior").input.bodies[0].vertices;
const ELL = referenceCase("l-shape").input.bodies[0].vertices;
const gaussian = ([x, y], [u, v], time) => Math.exp(-((x - u) ** 2 + (y - v) ** 2) / (4 * time)) / (4 * Math.PI * time);
const rowsOf = (expected, rows) =>
  Object.fromEntries(Object.entries(expected).map(([name, values]) => [name, rows.map((row) => values[row])]));

function expectWithin(result, error, tolerance) {
  expect(result.warnings).toEqual([]);
  expect(result.errorEstimate).toBeLessThanOrEqual(tolerance);
  expect(error).toBeLessThanOrEqual(result.errorEstimate);
}

describe("accuracy", () => {
  test.each([
    ["square-exterior", 1e-5, [2, 0, 1]],
    ["square-exterior", 1e-7, [0]],
    ["l-shape", 1e-5, [1]],
    ["l-shape", 1e-7, [0]],
    ["three-small-polygons", 1e-2, [1]],
  ])("%s to %f", async (name, tolerance, rows) => {
    const { input, expected } = referenceCase(name);
    const times = rows.map((row) => input.times[row]);
    const result = await solve(referenceModel(name, { times, tolerance }));
    expectWithin(result, errorAgainst(result, rowsOf(expected, rows), times), tolerance);
  });

  test("a reflecting corner gives the series for a wedge", async () => {
    const [opening, time, source] = [1.5 * Math.PI, 0.01, [0.12, 2]];
    const places = [
      [0, 0],
      [0.05, 0],
      [0.1, 1],
      [0.2, 3],
      [0.001, opening],
    ];
    // Angles run through the region, from the edge below the corner (1, 1).
    const at = ([r, angle]) => [1 + r * Math.sin(angle), 1 - r * Math.cos(angle)];
    const density = places.map(([r, angle]) => {
      const terms = Array.from({ length: r > 0 ? 40 : 1 }, (_, n) => {
        const order = (n * Math.PI) / opening;
        const radial = r > 0 ? besselAnyOrder("I", order, complex((r * source[0]) / (2 * time))).re : 1;
        return (n > 0 ? 2 : 1) * radial * Math.cos(order * angle) * Math.cos(order * source[1]);
      });
      return (sum(terms) * Math.exp(-(r ** 2 + source[0] ** 2) / (4 * time))) / (2 * opening * time);
    });
    const boundaries = [polygon(SQUARE, REFLECTING)];
    const result = await solve(modelOf({ boundaries, source: at(source), times: [time], points: places.map(at) }));
    expectWithin(result, errorAgainst(result, { density, captured: [0], survival: [1] }, [time]), 1e-5);
  });

  test("several sources close to an edge give their images, over a window of times", async () => {
    const sources = [
      { at: [1.001, 0.3], strength: 2 },
      { at: [1.004, 0.302], strength: -1 },
    ];
    const [times, points] = [
      [1e-6, 2e-6, 5e-6, 1e-5],
      [
        [1.002, 0.301],
        [1, 0.3],
      ],
    ];
    const total = (term) => sum(sources.map(({ at, strength }) => strength * term(at)));
    const expected = {
      density: times.map((t) =>
        points.map((p) => total(([x, y]) => gaussian(p, [x, y], t) - gaussian(p, [2 - x, y], t))),
      ),
      captured: times.map((t) => total(([x]) => erfc(complex((x - 1) / Math.sqrt(4 * t))).re)),
    };
    const result = await solve(modelOf({ boundaries: [polygon(SQUARE)], sources, times, points, tolerance: 1e-8 }));
    expectWithin(result, errorAgainst(result, expected, times) / 2, 1e-8);
  });

  test("Dirichlet data give a half plane's profile, and a polygon's heat content", async () => {
    const time = 0.02;
    const boundaries = [polygon(SQUARE, { type: "dirichlet", data: ({ x }) => 2 + x })];
    const result = await solve(modelOf({ boundaries, times: [time], points: [[0.1, 1.1]], tolerance: 1e-3 }));
    // Each corner of angle γ takes t ∫ 4 sinh((π − γ)x)/(sinh πx cosh γx) dx from the edges' 2 L √(t/π).
    const angles = Array.from({ length: 400 }, (_, at) => Math.PI * (at + 0.5) * 0.02);
    const corner = 0.08 * sum(angles.map((x) => Math.sinh(-x / 2) / Math.sinh(x) / Math.cosh(1.5 * x)));
    const content = 2 * (16 * Math.sqrt(time / Math.PI) - 4 * corner * time);
    const profile = 2.1 * erfc(complex(0.1 / Math.sqrt(4 * time))).re;
    expectWithin(result, Math.abs(result.field.data[0] - profile) / 3, 1e-3);
    expectWithin(result, Math.abs(result.captured.data[0] / content + 1), 1e-3);
  });

  test("units, offset, orientation and first vertex change nothing", async () => {
    const { input, expected } = referenceCase("l-shape");
    const property = fc.asyncProperty(
      fc.constantFrom(1e-9, 0.37, 1e9),
      fc.constantFrom(-3, 1e6),
      fc.boolean(),
      fc.nat(5),
      fc.constantFrom(1e-5, 7),
      async (size, shift, reversed, first, diffusivity) => {
        const move = ([x, y]) => [size * (0.6 * x - 0.8 * y + shift), size * (0.8 * x + 0.6 * y - shift)];
        const vertices = [...ELL.slice(first), ...ELL.slice(0, first)].map(move);
        const stretch = size ** 2 / diffusivity;
        const result = await solve(
          modelOf({
            boundaries: [polygon(reversed ? vertices.reverse() : vertices)],
            source: move(input.source),
            points: input.points.map(move),
            times: [input.times[0] * stretch],
            diffusivity,
          }),
        );
        const field = { data: result.field.data.map((value) => value * size ** 2) };
        const flux = { data: result.flux.data.map((value) => value * stretch) };
        expectWithin(result, errorAgainst({ ...result, field, flux }, rowsOf(expected, [0]), [input.times[0]]), 1e-5);
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 5 });
  });
});

describe("placement", () => {
  function layOut(vertices) {
    const model = modelOf({ boundaries: [polygon(vertices)], source: [9, 0], times: [1] });
    const scene = createScene(model, "lightning");
    const corners = findCorners(scene);
    const layout = firstLayout(scene, corners, complex(1, 1), [1e-4], 1e4);
    return { outline: scene.bodies[0].polygon, centres: layout.centres, expansions: expansionsOf(corners, layout) };
  }

  test("a square gets one centre, and an L several", () => {
    expect(layOut(SQUARE).centres.length).toBe(1);
    expect(layOut(ELL).centres.length).toBeGreaterThan(1);
  });

  test("every pole and centre lies inside its body, however thin or spiky", () => {
    const radii = fc.array(fc.integer({ min: 1, max: 8 }), { minLength: 3, maxLength: 12 });
    const property = fc.property(radii, fc.constantFrom(1, 0.3, -0.1), (own, squash) => {
      const turn = (2 * Math.PI) / own.length;
      const { outline, expansions } = layOut(
        own.map((r, at) => [r * Math.cos(at * turn), squash * r * Math.sin(at * turn)]),
      );
      // Nearer poles lie on the same rays, and absolute coordinates cannot tell them from the corner.
      const depths = expansions
        .filter(({ depth }) => depth > 1e-12)
        .map((term) => -nearestOn(outline, positionOf(term)).distance / term.depth);
      expect(depths.length).toBeGreaterThan(own.length);
      expect(depths.filter((ratio) => !(ratio > 0.1))).toEqual([]);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });
});

describe("results", () => {
  test("the capture map, time 0, points inside and on the body, evaluate and progress", async () => {
    const { expected } = referenceCase("square-exterior");
    const points = [
      [2, 0],
      [0.5, 0],
      [1, 1],
      [1 + 1e-7, 1],
    ];
    const fractions = [];
    const model = referenceModel("square-exterior", { times: [1, 0, 1], points, captureMap: [0], tolerance: 1e-4 });
    const result = await solve(model, { onProgress: ({ fraction }) => fractions.push(fraction) });
    const { field, captureMap, captured, survival } = result;
    expect([field.shape, captureMap.shape, captured.shape]).toEqual([
      [3, 4],
      [3, 4],
      [3, 1],
    ]);
    expect([...field.data.subarray(4, 8), captured.data[1], survival.data[1]]).toEqual([0, Number.NaN, 0, 0, 0, 1]);
    expect(captureMap.data.subarray(8)).toEqual(captureMap.data.subarray(0, 4));
    expect(captureMap.data[1]).toBeNaN();
    expectWithin(
      result,
      largestDifference([captureMap.data[0], captureMap.data[2]], [expected.captured[1][0], 1]),
      1e-4,
    );
    expect(new Set(fractions).size).toBeGreaterThan(4);
    expect(fractions.at(-1)).toBe(1);

    // With this many places the back end sums the poles.
    const again = await result.evaluate({ points, grid: { min: [-2, -2], max: [2, 2], size: [12, 12] } });
    expect(again.field.data.subarray(4, 148).filter(Number.isNaN).length).toBe(36);
    for (const name of ["field", "captureMap"])
      expect(largest([0, 2, 3].map((at) => again[name].data[at] - result[name].data[at]))).toBeLessThan(1e-9);
  });

  test("a reflecting body captures nothing, and the map is the chance from each start", async () => {
    const boundaries = [polygon(SQUARE, REFLECTING), polygon(SQUARE.map(([x, y]) => [x + 3, y + 1]))];
    const source = [1.5, 1.2];
    const result = await solve(
      modelOf({ boundaries, source, points: [source], times: [1], captureMap: [0, 1], tolerance: 1e-2 }),
    );
    expect(result.captured.data[0]).toBe(0);
    expect(result.captured.data[1]).toBeGreaterThan(0.5);
    expectWithin(result, Math.abs(result.captured.data[1] - result.captureMap.data[0]), 1e-2);
  });

  test.each([[[]], [[polygon(SQUARE)]]])("with no body in reach the field is the free one", async (boundaries) => {
    const result = await solve(modelOf({ boundaries, source: [9, 0], times: [0.01], points: [[9, 0.1]] }));
    expect(result.work.unknowns).toBe(0);
    expectWithin(
      result,
      errorAgainst(result, { density: [gaussian([9, 0], [9, 0.1], 0.01)], survival: [1] }, [0.01]),
      1e-5,
    );
  });

  test("data that jump at the corners are unresolved", async () => {
    const boundaries = [polygon(SQUARE, { type: "dirichlet", data: ({ nx }) => nx })];
    const model = modelOf({ boundaries, times: [1], tolerance: 1e-2 });
    const result = await withResources({ backend: "cpu", memoryLimit: 2 ** 21 }, (own) =>
      solveByLightning(model, runnerOn(own), {}),
    );
    expect(result.errorEstimate).toBeGreaterThan(0.1);
    expect(result.warnings.map(({ code }) => code)).toEqual(["unresolved"]);
  });

  test("a job can be cancelled", async () => {
    const controller = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0 && controller.abort(new Error("enough"));
    const model = referenceModel("square-exterior", { tolerance: 1e-2 });
    await expect(solve(model, { signal: controller.signal, onProgress })).rejects.toThrow("enough");
  });
});

describe("refusals", () => {
  const outline = (...loops) => ({ ...polygon(SQUARE), shape: { type: "outline", loops } });
  const one = () => 1;
  const circle = Array.from({ length: 20_000 }, (_, at) => [Math.cos(at * 3e-4), Math.sin(at * 3e-4)]);
  test.each([
    ["boundaries[0].encloses", { ...polygon(SQUARE), encloses: true }],
    [
      "boundaries[0].shape",
      { ...polygon(SQUARE), shape: { type: "ellipse", center: [0, 0], radii: [1, 1], rotation: 0 } },
    ],
    ["boundaries[0].shape", outline({ segments: loopOf(SQUARE).segments.slice(1), closed: false })],
    ["boundaries[0].shape", outline(loopOf(SQUARE), loopOf(SQUARE.map(([x, y]) => [x / 2, y / 2])))],
    ["boundaries[0].condition", polygon(SQUARE, { type: "robin", coefficient: one })],
    ["boundaries[0].condition", polygon(SQUARE, { type: "robin", data: one })],
    ["boundaries[0].condition", polygon(SQUARE, { type: "list", parts: [REFLECTING] })],
    ["boundaries[0].condition", polygon(SQUARE, { type: "dirichlet", signal: { type: "formula", value: one } })],
    ["initial", polygon(SQUARE), { initial: { value: one, within: polygon(ELL).shape } }],
    ["boundaries", polygon(circle), {}, "too-large"],
    [
      "boundaries",
      polygon([
        [0, 0],
        [1, 0],
        [1, 1e-6],
        [0, 1e-6],
      ]),
      {},
      "too-large",
    ],
    ["boundaries", polygon(SQUARE), { times: [1e-12], captureMap: [0] }, "too-large"],
  ])("%s, case %#", async (field, boundary, changes = {}, code = "invalid-input") => {
    const refusal = solve(modelOf({ boundaries: [boundary], source: [2, 0], times: [1], ...changes }));
    await expect(refusal).rejects.toMatchObject({ code, field, message: expect.stringContaining('use method "auto"') });
  });
});

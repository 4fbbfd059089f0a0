import { afterAll, describe, expect, test } from "vitest";
import { vectorAt } from "../../engine/space/vectors.ts";
import { createSolver } from "../../host/index.ts";
import stepping from "../data/reference/stepping.json";
import { hiddenSource, hollowCube } from "../support/marching.ts";
import { largestDifference, relativeDifference } from "../support/measures.ts";
import { cube } from "../support/meshes.ts";

const solver = createSolver({ backend: "cpu", threads: 1 });
afterAll(() => solver.dispose());

const SPHERE = { type: "sphere", radius: 1 };
const march = (problem, options?) => solver.solve({ kind: "wave", method: "marching", ...problem }, options);
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("a breathing sphere has no error in space", () => {
  const { expected } = stepping["sphere-exact-time-stepping"];
  const breathing = {
    boundaries: [{ shape: SPHERE, condition: { dirichlet: "t^5*exp(-2*t)" } }],
    timeStep: 0.25,
    times: { from: 0, to: 8, count: 33 },
    points: [[0, 0, 2]],
    meshSize: 1,
  };

  test.each([
    ["bdf2", "single-layer", 1e-3],
    ["bdf2", "direct", 1e-9],
    ["euler", "single-layer", 1e-6],
    ["euler", "direct", 1e-3],
  ])("%s, %s, to %d", async (scheme, formulation, tolerance) => {
    const result = await march({ ...breathing, scheme, formulation, tolerance });
    expect(result.warnings).toEqual([]);
    expect(largestDifference(result.field.data, expected[scheme]) / 0.658).toBeLessThan(result.errorEstimate);
    expect([result.work.unknowns, result.marching.steps]).toEqual([18, 32]);
  });

  test("in other units, and far from the origin", async () => {
    const boundaries = [
      { shape: { ...SPHERE, center: [5e4, 0, 0], radius: 300 }, condition: { dirichlet: "(5*t)^5*exp(-10*t)" } },
    ];
    const times = { from: 0, to: 1.6, count: 33 };
    const result = await march({
      boundaries,
      speed: 1500,
      timeStep: 0.05,
      times,
      points: [[5e4, 600, 0]],
      meshSize: 301,
    });
    expect(largestDifference(result.field.data, expected.bdf2)).toBeLessThan(1e-5);
    expect(result.marching.meshSize).toBeCloseTo(300, 8);
  });

  test("a fast wave needs a short memory", async () => {
    const { marching, field } = await march({ ...breathing, speed: 1e4, times: [2.5, 2.6] });
    expect(marching.cutoff).toBeLessThan(5);
    expect(
      relativeDifference(
        field.data,
        [2.5, 2.6].map((t) => (t ** 5 * Math.exp(-2 * t)) / 2),
      ),
    ).toBeLessThan(1e-4);
  });

  test("its result gives other places, frames and the surface", async () => {
    const fractions = [];
    const result = await march(
      { ...breathing, points: [] },
      { onProgress: ({ fraction }) => fractions.push(fraction) },
    );
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
    const data = Array.from({ length: 33 }, (_, step) => (step / 4) ** 5 * Math.exp(-step / 2));
    const points = [
      [0.6, 0, 0.8],
      [0.6, 0, 0.8 + 1e-7],
      [0, 1.2, 1.6],
      [0, 0, 0.5],
    ];
    const { field } = await result.evaluate({ points });
    const column = (own: number) => field.data.filter((_, at) => at % 4 === own);
    for (const [at, own] of [data, data, expected.bdf2].entries())
      expect(largestDifference(column(at), own)).toBeLessThan(1e-5);
    expect(column(3).every(Number.isNaN)).toBe(true);
    const frames = [];
    for await (const frame of result.frames({ points, times: [3] })) frames.push(...frame.field.data);
    expect(frames).toEqual([...field.data.subarray(48, 52)]);
    const surface = await result.surface();
    expect([surface.field.shape, surface.triangles.length]).toEqual([[33, 18], 96]);
    // Out of the region, the slope is g + g′.
    expect(surface.normalDerivative.data[18 * 10] / data[10]).toBeCloseTo(1, 1);
    await expect(result.evaluate({ points, times: [9] })).rejects.toMatchObject({ field: "times" });
  });
});

describe("the field of a source behind the boundary", () => {
  const pulse = (t: number): number => Math.exp(-((t / 2 - 3.2) ** 2));
  const source = hiddenSource([0.2, 0.1, -0.1], pulse, 0.75, 16);
  const { value, slope } = source;
  const base = { timeStep: 0.75, times: source.times, tolerance: 1e-3 };
  const robin = {
    robin: { coefficient: "1 + z^2", data: (place) => slope(place) + (1 + place.z ** 2) * value(place) },
  };
  const ELLIPSOID = { type: "ellipsoid", radii: [1.1, 0.9, 1], rotation: { axis: [1, 2, 3], angle: 1 } };
  const points = [
    [2, 0, 0],
    [-1, 1, 1],
  ];

  test.each([
    ["an ellipsoid, Dirichlet", ELLIPSOID, { dirichlet: value }],
    ["a sphere, Robin", SPHERE, robin],
    ["a sphere, mixed", SPHERE, [{ dirichlet: value, where: "z > 0" }, { neumann: slope }]],
  ])("converges at second order outside %s", async (_, shape, condition) => {
    const errors = [];
    for (const meshSize of [1.2, 0.62]) {
      const { field } = await march({ ...base, boundaries: [{ shape, condition }], points, meshSize });
      errors.push(relativeDifference(field.data, source.table(points)));
    }
    expect(errors[1]).toBeLessThan(Math.min(0.04, errors[0] / 3));
  });

  test("inside a wall, with its values there", async () => {
    const outside = hiddenSource([3, 0, 0], pulse, 0.75, 16);
    const boundaries = [{ shape: SPHERE, condition: { dirichlet: outside.value }, encloses: true }];
    const inner = [
      [0, 0, 0],
      [0.48, 0.6, 0.64],
    ];
    const result = await march({ ...base, boundaries, points: inner, formulation: "direct", meshSize: 0.6 });
    expect(relativeDifference(result.field.data, outside.table(inner))).toBeLessThan(0.02);
    const { vertices, normalDerivative } = await result.surface();
    const [x, y, z] = vectorAt(vertices.data, 0);
    expect(normalDerivative.data[10 * 66]).toBeCloseTo(outside.slope({ x, y, z, nx: x, ny: y, nz: z, t: 7.5 }), 2);
  });

  test("is admitted to be out of reach when memory is short", async () => {
    const small = createSolver({ backend: "cpu", threads: 1, memoryLimit: 2 ** 20 });
    const problem = {
      kind: "wave",
      method: "marching",
      ...base,
      boundaries: [{ shape: SPHERE, condition: robin }],
      points,
    };
    const result = await small.solve({ ...problem, tolerance: 1e-4 });
    expect(codes(result)).toEqual(["unresolved"]);
    expect(largestDifference(result.field.data, source.table(points))).toBeLessThan(result.errorEstimate);
    await expect(small.solve({ ...problem, meshSize: 0.3 })).rejects.toMatchObject({
      code: "too-large",
      field: "meshSize",
    });
    small.dispose();
  });

  test("passes through an artificial boundary", async () => {
    const centered = hiddenSource([0, 0, 0], pulse, 0.375, 32);
    const both = [
      [1, 0.1, 0.2],
      [0, 0, 2.5],
    ];
    const boundaries = [{ shape: SPHERE, condition: { dirichlet: centered.value } }];
    const own = { ...base, timeStep: 0.375, times: centered.times, points: both, boundaries };
    const { field, marching } = await march({ ...own, artificialBoundary: { radius: 1.5 }, meshSize: 1 });
    expect(marching.meshSize).toBeLessThanOrEqual(1);
    expect(marching.tetrahedra).toBeGreaterThan(0);
    expect(relativeDifference(field.data, centered.table(both))).toBeLessThan(0.03);
  });
});

test("a source in a hard room fills it, and the error is judged by that field", async () => {
  const boundaries = [{ shape: SPHERE, condition: "hard", encloses: true }];
  const incident = { source: [0, 0, 0], signal: "exp(-(t - 4)^2)" };
  const problem = { boundaries, incident, speed: 30, timeStep: 0.5, times: [10], points: [[0.5, 0, 0]], meshSize: 1 };
  const { field, warnings } = await march({ ...problem, tolerance: 1e-3 });
  // The mean of u_tt is c² × signal/volume.
  expect(field.data[0] / ((30 ** 2 * Math.sqrt(Math.PI) * (10 - 4)) / ((4 * Math.PI) / 3))).toBeCloseTo(1, 2);
  expect(warnings).toEqual([]);
});

test("a sudden start is pointed out", async () => {
  const boundaries = [{ shape: SPHERE, condition: "soft" }];
  const result = await march({
    boundaries,
    incident: { direction: [0, 0, 1], signal: "cos(t)" },
    timeStep: 1,
    times: [2],
    meshSize: 2,
  });
  expect(codes(result)).toEqual(["not-at-rest"]);
});

describe("refusals", () => {
  const soft = (shape, more = {}) => ({ shape, condition: "soft", ...more });
  const two = [soft(SPHERE), soft({ ...SPHERE, center: [3, 0, 0] })];
  const problem = {
    boundaries: [soft(SPHERE)],
    incident: { source: [0, 0, 5], signal: "t^3" },
    timeStep: 0.5,
    times: [8],
  };
  const ARTIFICIAL = "artificialBoundary";
  test.each([
    [{ scheme: "radau3" }, "scheme", '"bdf2" and "euler"'],
    [{ timeStep: undefined }, "timeStep", "is missing"],
    [{ contour: { count: 64 } }, "contour", "has no contour"],
    [{ boundaries: [] }, "boundaries", "empty"],
    [
      { boundaries: [{ shape: SPHERE, condition: { penetrable: { speed: 2 } } }] },
      "boundaries[0].condition",
      "penetrable",
    ],
    [
      { boundaries: [{ shape: SPHERE, condition: "hard" }], formulation: "single-layer" },
      "formulation",
      "only Dirichlet",
    ],
    [{ meshSize: 1e-7 }, "meshSize", "at most 10,000 vertices"],
    [{ meshSize: 1e-7, boundaries: [soft(cube())] }, "meshSize", "MiB"],
    [{ meshSize: 0.1, timeStep: 0.01 }, "meshSize", "memoryLimit"],
    [{ speed: 1e20 }, "timeStep", "is not between"],
    [{ [ARTIFICIAL]: { radius: 2 }, method: "auto" }, ARTIFICIAL, '"marching"'],
    [{ [ARTIFICIAL]: { radius: 2 }, formulation: "single-layer" }, "formulation", '"direct"'],
    [{ [ARTIFICIAL]: { radius: 2, center: [1.5, 0, 0] } }, ARTIFICIAL, "must hold"],
    [{ [ARTIFICIAL]: { radius: 4, center: [1.5, 0, 0] } }, ARTIFICIAL, "not star-shaped"],
    [{ [ARTIFICIAL]: { radius: 9 }, boundaries: two }, ARTIFICIAL, "a sphere for each"],
    [{ [ARTIFICIAL]: [{ radius: 2 }, { radius: 1.5 }], boundaries: two }, ARTIFICIAL, "meet"],
    [
      { [ARTIFICIAL]: { radius: 9 }, boundaries: [soft({ ...SPHERE, radius: 8 }, { encloses: true })] },
      ARTIFICIAL,
      "unbounded",
    ],
    [{ [ARTIFICIAL]: "mesh" }, ARTIFICIAL, "mesh of tetrahedra"],
    [{ [ARTIFICIAL]: "mesh", boundaries: [soft(hollowCube(1))], meshSize: 1 }, "meshSize", "as it is"],
    [
      { [ARTIFICIAL]: "mesh", boundaries: [soft({ ...cube(), triangles: undefined, tetrahedra: [[0, 1, 2, 4]] })] },
      ARTIFICIAL,
      "no obstacle",
    ],
  ])("case %#", async (changes, field, words) => {
    await expect(march({ ...problem, ...changes })).rejects.toMatchObject({
      field,
      message: expect.stringContaining(words),
    });
  });
});

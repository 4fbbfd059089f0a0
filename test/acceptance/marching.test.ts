import { execFileSync } from "node:child_process";
import { afterAll, describe, expect, test } from "vitest";
import { createSolver } from "../../host/index.ts";
import { bin } from "../../package.json";
import { watchedDevice } from "../support/devices.ts";
import { hiddenSource, hollowCube } from "../support/marching.ts";
import { largestDifference, relativeDifference } from "../support/measures.ts";
import { gmshFile } from "../support/mesh-files.ts";
import { cube, curvedOctahedron, joined, placed } from "../support/meshes.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

const SPHERE = { type: "sphere", radius: 1 };
const march = (problem) => solver.solve({ kind: "wave", method: "marching", tolerance: 1e-3, ...problem });
const pulse = (t: number): number => Math.exp(-((t / 2 - 3.2) ** 2));
const source = hiddenSource([0.1, 0.05, -0.1], pulse, 0.75, 16);
const stepped = { timeStep: 0.75, times: source.times };
const points = [
  [2, 0, 0],
  [-1, 1, 1],
];

test.each([
  ["a box", { type: "box", min: [-0.8, -0.8, -0.8], max: [0.8, 0.8, 0.8] }, { neumann: source.slope }, 0.6],
  ["six-node triangles", curvedOctahedron(), { neumann: source.slope }, 0.8],
  [
    "a formula",
    { type: "surface", x: "sin(theta)*cos(phi)", y: "sin(theta)*sin(phi)", z: "cos(theta) + 0.3*cos(2*theta)" },
    { dirichlet: source.value },
    1.2,
  ],
  [
    "a torus",
    {
      type: "surface",
      x: "(1 + 0.6*cos(2*theta))*cos(phi)",
      y: "(1 + 0.6*cos(2*theta))*sin(phi) - 1",
      z: "0.6*sin(2*theta)",
    },
    { dirichlet: source.value },
    1.5,
  ],
])("the field of a hidden source converges outside %s", async (_, shape, condition, coarse) => {
  const errors = [];
  for (const meshSize of [coarse, coarse / 2]) {
    const { field } = await march({ ...stepped, boundaries: [{ shape, condition }], points, meshSize });
    errors.push(relativeDifference(field.data, source.table(points)));
  }
  expect(errors[1]).toBeLessThan(Math.min(0.015, errors[0] / 3));
});

test("a cavity inside a body stays dark", async () => {
  const shape = joined(placed(cube(), [-1, -1, -1], 2), placed(cube(), [-0.3, -0.3, -0.3], 0.6));
  const incident = { direction: [1, 0, 0], signal: pulse };
  const inside = [[0, 0, 0]];
  const { field, scattered } = await march({
    ...stepped,
    boundaries: [{ shape, condition: "soft" }],
    incident,
    points: inside,
    meshSize: 1.1,
  });
  expect(largestDifference(field.data, new Float64Array(17))).toBe(0);
  expect(scattered.data[8]).toBeCloseTo(-pulse(6), 12);
});

describe("a mesh of our own meets the tolerance", () => {
  const plane = { incident: { direction: [1, 2, 2], signal: pulse } };
  test.each([
    [
      "two soft spheres, up to the boundary",
      [SPHERE, { ...SPHERE, center: [0, 0, 2], radius: 0.4 }],
      "soft",
      {
        ...plane,
        points: [
          [0, 0.6, 0.8],
          [0, 0, 1.3],
        ],
      },
    ],
    ["a hard sphere and a source", [SPHERE], "hard", { incident: { source: [0, 0, 3], signal: pulse } }],
    ["an impedance", [SPHERE], { impedance: 2 }, plane],
    ["an initial Gaussian", [SPHERE], { robin: { coefficient: 1 } }, { initial: { center: [7, 0, 0], width: 1.3 } }],
  ])("%s", async (_, shapes, condition, choices) => {
    const boundaries = shapes.map((shape) => ({ shape, condition }));
    const problem = { kind: "wave", scheme: "bdf2", ...stepped, boundaries, points, ...choices };
    const result = await march({ ...problem, tolerance: 0.01 });
    const expected = await solver.solve({ ...problem, tolerance: 1e-3 });
    expect(result.warnings).toEqual([]);
    expect(largestDifference(result.field.data, expected.field.data)).toBeLessThan(result.errorEstimate);
    expect(relativeDifference(result.scattered.data, expected.scattered.data)).toBeLessThan(0.03);
  });
});

test("two meshes that agree by chance do not hide the error", async () => {
  const close = hiddenSource([0, 0, 0.85], (t) => Math.exp(-((t / 4 - 3) ** 2)), 2, 12);
  const boundaries = [{ shape: SPHERE, condition: { dirichlet: close.value } }];
  const above = [
    [0, 0, 2],
    [-2, 0, 0],
  ];
  const { field, errorEstimate } = await march({
    boundaries,
    timeStep: 2,
    times: close.times,
    points: above,
    tolerance: 2e-3,
  });
  // The data's peak is 1/0.15.
  expect(0.15 * largestDifference(field.data, close.table(above))).toBeLessThan(errorEstimate);
});

describe("finite elements", () => {
  const both = [
    [1, 0, 0],
    [0, 0, 2.5],
  ];
  const base = { timeStep: 0.5, times: { from: 0, to: 12, count: 25 }, points: both };

  test("converge on a Gmsh volume mesh", async () => {
    const slow = hiddenSource([0, 0, 0], (t) => pulse(t / 6), 4, 12);
    const errors = [];
    for (const count of [1, 3]) {
      const { vertices, tetrahedra } = hollowCube(count);
      const contents = gmshFile(
        { version: "4.1" },
        { vertices, blocks: [{ type: 4, dimension: 3, cells: tetrahedra }] },
      );
      const boundaries = [
        { shape: { type: "file", path: "hollow.msh", contents }, condition: { dirichlet: slow.value } },
      ];
      const { field, marching } = await march({
        timeStep: 4,
        times: slow.times,
        points: both,
        boundaries,
        artificialBoundary: "mesh",
      });
      expect(marching.tetrahedra).toBe(tetrahedra.length);
      errors.push(relativeDifference(field.data, slow.table(both)));
    }
    expect(errors[1]).toBeLessThan(Math.min(0.025, errors[0] / 4));
  });

  test("in two spheres agree with the boundary equation, with an impedance and a Robin condition", async () => {
    const boundaries = [
      { shape: { ...SPHERE, radius: 0.8 }, condition: { impedance: 1 } },
      { shape: { ...SPHERE, center: [0, 2.2, 0], radius: 0.6 }, condition: { robin: { coefficient: 2 } } },
    ];
    const problem = { ...base, boundaries, incident: { direction: [0, 1, 0], signal: pulse } };
    const coupled = await march({ ...problem, artificialBoundary: [{ radius: 1.1 }, { radius: 0.8 }], meshSize: 0.7 });
    const alone = await march({ ...problem, meshSize: 0.4 });
    expect(relativeDifference(coupled.scattered.data, alone.scattered.data)).toBeLessThan(0.08);
  });
});

test("the command line takes a source among the tetrahedra", () => {
  const problem = {
    kind: "wave",
    method: "marching",
    boundaries: [{ shape: hollowCube(1), condition: "soft" }],
    artificialBoundary: "mesh",
    incident: { source: [1, 0.2, 0], signal: "exp(-(t/2 - 3.2)^2)" },
    ...stepped,
    points,
    tolerance: 1e-3,
  };
  const printed = execFileSync(process.execPath, [bin.bromwich, "solve", "-"], {
    input: JSON.stringify(problem),
    encoding: "utf8",
  });
  expect(printed).toContain("56 unknowns, 16 steps with a memory of 16");
});

test("the GPU factors the matrix, and keeps the memory", async () => {
  const { device, counts } = await watchedDevice();
  const onDevice = createSolver({ backend: "gpu", device });
  const boundaries = [{ shape: SPHERE, condition: { dirichlet: source.value } }];
  const problem = { kind: "wave", method: "marching", ...stepped, boundaries, points, meshSize: 0.31, tolerance: 1e-4 };
  const { field, backend, warnings, marching, work } = await onDevice.solve(problem).finally(() => onDevice.dispose());
  device.destroy();
  expect([backend.name, backend.precision, warnings]).toEqual(["gpu", "single", []]);
  expect(counts.largestBuffer).toBeGreaterThanOrEqual(4 * marching.cutoff * work.unknowns ** 2);
  expect(relativeDifference(field.data, source.table(points))).toBeLessThan(1e-4);
});

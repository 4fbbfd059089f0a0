import { afterAll, describe, expect, test } from "vitest";
import { add, complex, divide, interleave, multiply, scale } from "../../engine/numerics/complex.ts";
import { legendreValues } from "../../engine/numerics/legendre.ts";
import { besselAnyOrder } from "../../engine/special/bessel-any-order.ts";
import { createSolver, solve } from "../../host/index.ts";
import { largestDifference } from "../support/measures.ts";
import { cube, curvedOctahedron } from "../support/meshes.ts";
import { CUBE_CAPACITANCE, facetedSphere, radiating, sphere, starShaped } from "../support/solids.ts";
import { codesOf, expectWithin } from "../support/verdicts.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

const laplace = (problem) => solver.solve({ kind: "laplace", ...problem });
const helmholtz = (problem) => solver.solve({ kind: "helmholtz", ...problem });
const placeAt = ([x, y, z]) => ({ x, y, z });

describe("capacitances", () => {
  test.each([
    ["a large sphere far away", { type: "sphere", radius: 300, center: [1e4, 0, 0] }, 300, 1e-12],
    ["a prolate spheroid", { type: "ellipsoid", radii: [5, 3, 3] }, 4 / Math.log(3), 1e-9],
    ["a cube", cube(), CUBE_CAPACITANCE, 2e-3],
  ])("%s", async (_, shape, capacitance, tolerance) => {
    const result = await laplace({ boundaries: [{ shape, condition: { dirichlet: 1 } }], tolerance });
    expectWithin(
      result,
      [result.flux.data[0] / (4 * Math.PI * capacitance)],
      [1],
      Math.min(tolerance, 2 * result.errorEstimate),
    );
  });

  test("two spheres, by their images", async () => {
    const angle = Math.acosh(1.5);
    const exact =
      4 *
      Math.PI *
      Array.from({ length: 40 }, (_, n) => Math.sinh(angle) / Math.sinh((n + 1) * angle)).reduce((a, b) => a + b);
    const result = await laplace({
      boundaries: [1, -1].map((sign) => sphere({ dirichlet: sign }, 1, [0.9 * sign, 1.2 * sign, 0])),
      tolerance: 1e-7,
    });
    expectWithin(result, result.flux.data, [exact, -exact], 1e-7 * exact);
  });

  test("a spherical capacitor, with its field, its gradient and its surface", async () => {
    const points = [
      [0, 0, 1],
      [0, 3, 0],
      [1.2, 0.9, 2],
      [4, 0, 0],
      [0.5, 0, 0],
      [0, 5, 0],
    ];
    const boundaries = [sphere({ dirichlet: 3 }), sphere("absorbing", 4, [0, 0, 0], true)];
    const result = await laplace({ boundaries, points, gradient: true, tolerance: 1e-7 });
    const radii = points.slice(0, 4).map((point) => Math.hypot(...point));
    expectWithin(
      result,
      result.field.data.subarray(0, 4),
      radii.map((r) => 4 / r - 1),
      3e-7,
    );
    expect([...result.field.data.subarray(4)]).toEqual([Number.NaN, Number.NaN]);
    expectWithin(
      result,
      result.gradient.data.subarray(0, 12),
      radii.flatMap((r, at) => points[at].map((own) => (-4 * own) / r ** 3)),
      4e-7,
    );
    expectWithin(result, result.flux.data, [16 * Math.PI, -16 * Math.PI], 1e-5);
    const { vertices, normalDerivative } = await result.surface();
    const exact = normalDerivative.data.map((_, at) =>
      Math.hypot(...vertices.data.subarray(3 * at, 3 * at + 3)) < 2 ? 4 : -0.25,
    );
    expect(largestDifference(normalDerivative.data, exact)).toBeLessThan(1e-5);
  });
});

describe("a source's field is found from its data, up to the surface", () => {
  const ellipsoid = { type: "ellipsoid", radii: [1, 0.8, 0.7] };
  const box = { type: "box", min: [-1, -0.8, -0.7], max: [1, 0.8, 0.7] };
  const conditionOf = (name, { value, slope }) =>
    ({
      dirichlet: { dirichlet: value },
      neumann: { neumann: slope },
      robin: {
        robin: {
          coefficient: "2 + x",
          data: (place) => slope(place).map((own, part) => own + (2 + place.x) * value(place)[part]),
        },
      },
      mixed: [{ where: "z > 0.2", dirichlet: value }, { neumann: slope }],
    })[name];
  test.each([
    ["an ellipsoid, inside", ellipsoid, true, "robin", 1e-6],
    ["an ellipsoid, outside", ellipsoid, false, "neumann", 1e-5],
    ["a pear", starShaped("1 + 0.15*cos(theta)^3"), false, "dirichlet", 1e-7],
    ["a box, inside", box, true, "mixed", 1e-3],
    ["six-node triangles", curvedOctahedron(), false, "dirichlet", 2e-3],
  ])("%s", async (_, shape, encloses, name, tolerance) => {
    const exact = radiating(1.3, encloses ? [2.5, 1.5, 1] : [0.1, 0.05, -0.05]);
    const points = (encloses ? [0.2, 0.9, 0.9999, 1] : [1, 1.0001, 1.1, 4]).map((x) => [x, 0, 0]);
    const result = await helmholtz({
      wavenumbers: [1.3],
      boundaries: [{ shape, encloses, condition: conditionOf(name, exact) }],
      points,
      tolerance,
    });
    expectWithin(
      result,
      result.field.data,
      points.flatMap((point) => exact.value(placeAt(point))),
      1.6 * tolerance,
    );
  });

  test("`evaluate` refines for places that need more", async () => {
    const exact = radiating(2, [0.6, 0, 0]);
    const result = await helmholtz({
      wavenumbers: [2],
      boundaries: [sphere({ dirichlet: exact.value })],
      points: [[0, 9, 0]],
      tolerance: 1e-8,
    });
    const later = await result.evaluate({ grid: { min: [1.001, 0, -0.2], max: [1.5, 0, 0.2], size: [20, 1, 21] } });
    const expected = Array.from({ length: 420 }, (_, at) =>
      exact.value({ x: 1.001 + (0.499 * (at % 20)) / 19, y: 0, z: Math.floor(at / 20) / 50 - 0.2 }),
    );
    expectWithin(later, later.field.data, expected.flat(), 2.5e-8);
  });
});

describe("far fields of a sphere, through its inner resonances", () => {
  const spherical = (kind, order, argument) =>
    scale(besselAnyOrder(kind, order + 0.5, complex(argument)), Math.sqrt(Math.PI / (2 * argument)));
  /** Mie's series for α u + β ∂u/∂r = 0 on the sphere of radius 2. */
  function farField(alpha, beta, wavenumber, cosine) {
    const onRim = (kind, n) => {
      const [own, above] = [n, n + 1].map((order) => spherical(kind, order, 2 * wavenumber));
      return add(multiply(alpha, own), scale(add(scale(own, n / 2), scale(above, -wavenumber)), beta));
    };
    const terms = Array.from(legendreValues(30, cosine), (value, n) =>
      scale(divide(onRim("J", n), onRim("H", n)), (2 * n + 1) * value),
    );
    return multiply(terms.reduce(add), complex(0, 1 / wavenumber));
  }
  // Zeros of j₀, j₁ and j₆.
  const wavenumbers = [0.01, Math.PI, 4.493409457909064, -10.512835408093999].map((own) => own / 2);
  test.each([
    ["soft", () => [complex(1), 0]],
    ["hard", () => [complex(0), 1]],
    [{ impedance: 0.7 }, (wavenumber) => [complex(0, 0.7 * wavenumber), 1]],
  ])("%j", async (condition, weights) => {
    const problem = {
      boundaries: [sphere(condition, 2, [0, 0, 7])],
      incident: { direction: [1, 0, 0] },
      angles: [0, 1],
      directions: [[-3, 4, 0]],
    };
    const result = await helmholtz({ ...problem, wavenumbers, tolerance: 1e-9 });
    const exact = wavenumbers.flatMap((own) =>
      [1, Math.cos(1), -0.6].map((cosine) => {
        const { re, im } = farField(...weights(Math.abs(own)), Math.abs(own), cosine);
        return complex(re, Math.sign(own) * im);
      }),
    );
    expectWithin(result, result.farField.data, interleave(exact), 2e-8);
  });

  test("and a cube's", async () => {
    const [wavenumber, points] = [Math.PI * Math.sqrt(3), [[2, 1, 0]]];
    const exact = radiating(wavenumber, [0.4, 0.5, 0.55]);
    const result = await helmholtz({
      wavenumbers: [wavenumber],
      boundaries: [{ shape: cube(), condition: { neumann: exact.slope } }],
      points,
      degree: 4,
    });
    expectWithin(result, result.field.data, exact.value(placeAt(points[0])), 2e-3);
  });
});

describe("penetrable bodies", () => {
  const ghost = { penetrable: { speed: 3, ratio: 1 } };
  test("one like its surroundings hides neither a source nor a body within it", async () => {
    const shared = {
      speed: 3,
      wavenumbers: [[0.8, 0.1]],
      incident: { source: [0, 0, 1.5] },
      points: [
        [0, 1.2, 0],
        [5, 0, 0],
      ],
      directions: [[0, 1, 1]],
      tolerance: 1e-6,
    };
    const [bare, covered] = [
      await helmholtz({ ...shared, boundaries: [sphere("hard", 0.5)] }),
      await helmholtz({ ...shared, boundaries: [sphere("hard", 0.5), sphere(ghost, 3)] }),
    ];
    expectWithin(
      covered,
      [...covered.field.data, ...covered.farField.data],
      [...bare.field.data, ...bare.farField.data],
      2e-7,
    );
    expect([covered.scattered.data[0], covered.scattered.data[2]]).toEqual([
      Number.NaN,
      expect.closeTo(bare.scattered.data[2], 6),
    ]);
  });

  test("a mesh like its surroundings scatters nothing", async () => {
    const problem = {
      speed: 3,
      wavenumbers: [1],
      incident: { direction: [0, 0, 1] },
      points: [
        [0.5, 0.5, 0.4],
        [0, 0, 2],
      ],
      degree: 2,
    };
    const result = await helmholtz({ ...problem, boundaries: [{ shape: cube(), condition: ghost }] });
    expectWithin(
      result,
      result.field.data,
      [0.4, 2].flatMap((z) => [Math.cos(z), Math.sin(z)]),
      1e-4,
    );
  });
});

describe("mixed conditions", () => {
  test("by group: a bar's resistance", async () => {
    const shape = { ...cube(), groups: { floor: [0, 1], lid: [2, 3] } };
    const condition = [{ group: "lid", dirichlet: 2 }, { group: "floor", dirichlet: 0 }, "reflecting"];
    const result = await laplace({
      boundaries: [{ shape, condition, encloses: true }],
      points: [
        [0.3, 0.6, 0.25],
        [0, 0.5, 0.75],
      ],
      tolerance: 1e-4,
    });
    expectWithin(result, [...result.field.data, ...result.flux.data], [0.5, 1.5, 0], 2e-4);
  });

  test("a small cap in any direction has nearly a disc's capacitance", async () => {
    const angle = 0.05;
    const result = await laplace({
      boundaries: [sphere([{ where: `0.6*x + 0.8*y > cos(${angle})`, dirichlet: 1 }, "reflecting"])],
      tolerance: 3e-3,
    });
    // Lindsay, Bernoff and Ward (2017), with an error of order angle² log angle.
    const exact = (4 * angle) / (1 + (angle / Math.PI) * (Math.log(2 * angle) - 1.5));
    expectWithin(result, [result.flux.data[0] / exact], [1], 5e-3);
  });

  test("a small round window in a box is traced", async () => {
    const condition = [{ where: "(z > 0.49)*(x^2 + y^2 < 0.0025)", dirichlet: 1 }, "reflecting"];
    const result = await laplace({
      boundaries: [{ shape: { type: "box", min: [-1, -1, -1], max: [1, 1, 0.5] }, condition }],
      tolerance: 0.1,
    });
    // A disc in an endless wall has the flux 4a, which the box's edges raise by a few per cent.
    expectWithin(result, result.flux.data, [0.205], 0.01);
  });

  test("a selector that matches nothing is reported", async () => {
    const result = await laplace({
      boundaries: [{ shape: cube(), condition: [{ where: "z > 1", dirichlet: 0 }, { dirichlet: 1 }] }],
      degree: 0,
    });
    expect(codesOf(result)).toEqual(["unused-condition"]);
  });
});

test("a narrow spot in the data is not overlooked", async () => {
  const boundaries = [sphere({ dirichlet: "1 + exp(500*(0.6*x + 0.8*z - 1))" }, 1, [0, 0, 0], true)];
  const result = await laplace({ boundaries, points: [[0, 0, 0]], tolerance: 1e-4 });
  expectWithin(result, result.field.data, [1.001], 1e-4);
});

test("a resonance of the region is admitted, and one nearby is solved", async () => {
  const problem = { boundaries: [sphere({ dirichlet: 1 }, 1, [0, 0, 0], true)], points: [[0, 0, 0]] };
  expect((await helmholtz({ ...problem, wavenumbers: [Math.PI] })).warnings).toMatchObject([
    { message: expect.stringContaining("resonance") },
  ]);
  expect(codesOf(await helmholtz({ ...problem, wavenumbers: [Math.PI * (1 + 1e-12)] }))).toEqual(["unresolved"]);
  const wavenumber = Math.PI - 3e-6;
  const near = await helmholtz({ ...problem, wavenumbers: [wavenumber] });
  expectWithin(near, [(near.field.data[0] * Math.sin(wavenumber)) / wavenumber], [1], 1e-5);
});

test("data that jump: a hemisphere at 1", async () => {
  const boundaries = [sphere([{ where: "z > 0", dirichlet: 1 }, "absorbing"], 1, [0, 0, 0], true)];
  const result = await laplace({ boundaries, points: [[0, 0, 0.5]], tolerance: 1e-3 });
  expectWithin(result, result.field.data, [1.5 - 0.75 / Math.sqrt(1.25)], 1e-3);
});

test("a spot at a pole is seen, and on it the field is the datum", async () => {
  const problem = {
    kind: "laplace",
    boundaries: [sphere({ dirichlet: "z > 0.999" })],
    points: [
      [0, 0, 1],
      [0, 0, 1.01],
    ],
    tolerance: 0.1,
  };
  const { field, errorEstimate } = await solve(problem, { backend: "cpu", memoryLimit: 2 ** 26 });
  // Poisson's integral over the cap.
  const exact = ((1.01 ** 2 - 1) / 2.02) * (1 / 0.01 - 1 / Math.sqrt(0.01 ** 2 + 2.02e-3));
  expect([field.data[0], Math.abs(field.data[1] - exact) < Math.min(0.5, 3 * errorEstimate)]).toEqual([1, true]);
});

test("data too narrow to be seen are reported", async () => {
  const result = await laplace({ boundaries: [sphere({ dirichlet: "0.6*x + 0.8*z > 1 - 1e-9" })] });
  expect(codesOf(result)).toEqual(["unused-condition"]);
});

describe("Neumann conditions alone, inside", () => {
  test("u has the mean 0", async () => {
    const result = await laplace({ boundaries: [sphere({ neumann: "nx" }, 2, [1, 0, 0], true)], points: [[2, 1, 0]] });
    expectWithin(result, result.field.data, [1], 1e-5);
  });

  test("data that do not balance are refused", async () => {
    await expect(laplace({ boundaries: [sphere({ neumann: "nx + 0.01" }, 2, [0, 0, 0], true)] })).rejects.toThrow(
      /must balance.*0\.503/,
    );
  });
});

describe("limits", () => {
  const charged = { kind: "laplace", boundaries: [{ shape: cube(), condition: { dirichlet: 1 } }] };
  test("where memory ends refinement, the warning's estimate holds", async () => {
    const result = await solve(charged, { backend: "cpu", memoryLimit: 2 ** 23 });
    const error = Math.abs(result.flux.data[0] / (4 * Math.PI * CUBE_CAPACITANCE) - 1);
    expect([codesOf(result), error < result.errorEstimate && result.errorEstimate < 30 * error]).toEqual([
      ["unresolved"],
      true,
    ]);
  });

  test("a mesh with room for one level alone is solved matrix-free, and judged by its defect", async () => {
    const exact = radiating(0, [0.5, 0, 0]);
    const problem = {
      kind: "laplace",
      boundaries: [{ shape: facetedSphere(3), condition: { dirichlet: (place) => exact.value(place)[0] } }],
    };
    const result = await solve({ ...problem, tolerance: 1e-3 }, { backend: "cpu", memoryLimit: 2 ** 20 });
    const error = Math.abs(result.flux.data[0] / (4 * Math.PI) - 1);
    expect([result.work.unknowns, error < result.errorEstimate && result.errorEstimate < 0.1]).toEqual([512, true]);
  });

  test("too short a wave is refused at once", async () => {
    await expect(helmholtz({ boundaries: charged.boundaries, wavenumbers: [1e4] })).rejects.toThrow(
      /over 50,000 nodes/,
    );
  });

  test("repairs are reported", async () => {
    const shape = { ...cube(), triangles: cube().triangles.map((own, at) => (at === 3 ? own.toReversed() : own)) };
    expect(codesOf(await laplace({ boundaries: [{ shape, condition: { dirichlet: 1 } }], degree: 0 }))).toEqual([
      "mesh-rewound",
    ]);
  });
});

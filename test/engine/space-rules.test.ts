import { describe, expect, test } from "vitest";
import { complex, complexAt, divide, exp, modulus, multiply, scale, subtract } from "../../engine/numerics/complex.ts";
import { norm } from "../../engine/numerics/complex-matrix.ts";
import { gmres } from "../../engine/numerics/gmres.ts";
import { parkMiller } from "../../engine/numerics/random.ts";
import { multiplyDense } from "../../engine/reference/dense.ts";
import { polarMatrix } from "../../engine/reference/polar.ts";
import { coupleElements } from "../../engine/space/elements/coupling.ts";
import { createElementSheet } from "../../engine/space/elements/element.ts";
import { createDomain } from "../../engine/space/geometry/domain.ts";
import { toUser } from "../../engine/space/geometry/frame.ts";
import { normalOf, positionOf } from "../../engine/space/green/drive.ts";
import { readSpaceLaplace } from "../../engine/space/laplace/read.ts";
import { firstPair, SphereGrid, Synthesis } from "../../engine/space/spectral/harmonics.ts";
import { polarRule } from "../../engine/space/spectral/polar-rule.ts";
import { seriesOf } from "../../engine/space/spectral/series.ts";
import { sphereEigenvalues } from "../../engine/space/spectral/sphere.ts";
import { TurnedGrid } from "../../engine/space/spectral/turned-grid.ts";
import { Job } from "../../host/scheduler/job.ts";
import { withResources } from "../../host/scheduler/resources.ts";
import { largestDifference } from "../support/measures.ts";
import { cube, curvedOctahedron, meshOf, moved, tilt } from "../support/meshes.ts";
import { ACORN, sphere, starShaped } from "../support/solids.ts";

const random = parkMiller(31);
const domainOf = (shape) =>
  createDomain(
    readSpaceLaplace({ kind: "laplace", boundaries: [{ shape, condition: "soft" }], tolerance: 1e-12, degree: 0 }),
  );

test("GMRES solves seeded systems in step, each to its own residual", async () => {
  const size = 30;
  const matrices = [0, 1, 2].map(() =>
    new Float64Array(2 * size * size).map((_, at) => 0.2 * random() + Number(at % (2 * size + 2) === 0)),
  );
  const solutions = matrices.map((_, at) => new Float64Array(2 * size).map(() => at * random()));
  const rights = matrices.map((matrix, at) => multiplyDense(matrix, size, solutions[at], 1));
  const systems = {
    multiply: async (vectors) => vectors.map((own, at) => own && multiplyDense(matrices[at], size, own, 1)),
    precondition: (_, vector) => vector.map((own) => 3 * own),
  };
  const [zero, rough, fine] = await gmres(systems, rights, [0, 0.5, 1e-12], size);
  expect(norm(zero.solution)).toBe(0);
  const residual = multiplyDense(matrices[1], size, rough.solution, 1).map((own, at) => own - rights[1][at]);
  expect([rough.residual, rough.residual > 1e-3 && rough.residual <= 0.5]).toEqual([
    expect.closeTo(norm(residual), 10),
    true,
  ]);
  expect(largestDifference(fine.solution, solutions[2])).toBeLessThan(1e-10);
});

describe("spherical harmonics", () => {
  test("the grid gives back seeded coefficients", () => {
    const grid = new SphereGrid(11);
    const coefficients = new Float64Array(2 * 11 * 12).map((_, at) => (at < 44 && at % 4 > 1 ? 0 : random()));
    expect(largestDifference(grid.analyse(grid.synthesise(coefficients)), coefficients)).toBeLessThan(1e-13);
  });

  test.each([0.3, 40, 4000])("the single layer's first eigenvalue is (1 − exp(−2κ))/2κ, at |κ| = %d", (size) => {
    const kappa = scale(complex(0.6, 0.8), size);
    const exact = divide(subtract(complex(1), exp(scale(kappa, -2))), scale(kappa, 2));
    expect(modulus(subtract(complexAt(sphereEigenvalues(1, 1, kappa)[1], 0), exact)) * size).toBeLessThan(1e-13);
  });

  test("on a sphere the turned rule gives each harmonic back, times 1/(2n + 1) and −1/(4n + 2)", () => {
    const [count, theta, angles] = [40, 1.1, Float64Array.of(0, 2.3)];
    const turned = new TurnedGrid(
      seriesOf(domainOf(sphere("soft").shape).shells[0], 1e-12),
      count,
      polarRule(count, 64, 80, Math.PI),
      theta,
      angles,
    );
    const rows = [0, 1].map((layer) => polarMatrix(turned.batch(layer, [complex(0)]), 0));
    for (const [order, degree, part] of [
      [0, 0, 0],
      [0, 39, 0],
      [1, 2, 1],
      [17, 30, 0],
      [39, 39, 1],
    ]) {
      const column = 2 * (firstPair(count, order) + degree - order) + part;
      const values = new Synthesis(count, [theta], angles).synthesise(
        new Float64Array(2 * count * (count + 1)).map((_, at) => Number(at === 2 * column)),
      );
      const found = rows.flatMap((own) => [0, 1].map((row) => own[2 * (row * count * (count + 1) + column)]));
      const exact = [-0.5, 1].flatMap((factor) => [0, 2].map((at) => (factor * values[at]) / (2 * degree + 1)));
      expect(largestDifference(found, exact)).toBeLessThan(1e-11);
    }
  });

  test.each([
    [starShaped("3"), "sphere"],
    [ACORN, "revolution"],
    [{ type: "ellipsoid", radii: [1, 2, 1], rotation: { axis: [1, 2, 3], angle: 1 } }, "revolution"],
    [{ type: "ellipsoid", radii: [1, 1.000001, 2] }, "none"],
    [
      {
        type: "surface",
        x: "sin(theta)*cos(phi + cos(theta))",
        y: "sin(theta)*sin(phi + cos(theta))",
        z: "2*cos(theta)",
      },
      "none",
    ],
  ])("the symmetry of %j is found", (shape, symmetry) => {
    expect(seriesOf(domainOf(shape).shells[0], 1e-10)?.symmetry).toBe(symmetry);
  });
});

describe("the near rule keeps Green's identity at every node", () => {
  const sliver = meshOf(
    [
      [0, 0, 0],
      [1, 0, 0],
      [0.45, 0.03, 0],
      [0.3, 0.01, 0.2],
    ],
    [
      [0, 1, 2],
      [0, 1, 3],
      [1, 2, 3],
      [0, 2, 3],
    ],
  );
  /** exp(−κ d·x), which is a constant at κ = 0. */
  async function defect(shape, order, kappa) {
    const domain = domainOf(shape);
    const elements = domain.shells[0].patches.map((patch) => ({
      patch,
      orders: [order, order],
      law: { type: "robin" },
    }));
    const sheet = createElementSheet(elements);
    const layers = new Float64Array(4 * sheet.size);
    for (let node = 0; node < sheet.size; node++) {
      const value = exp(scale(kappa, -toUser(domain, positionOf(sheet.points, node))[0] / domain.unit));
      const slope = multiply(value, scale(kappa, -normalOf(sheet.points, node)[0]));
      layers.set([-value.re, -value.im], 2 * node);
      layers.set([slope.re, slope.im], 2 * (sheet.size + node));
    }
    return withResources({ backend: "cpu", threads: 1 }, async (resources) => {
      const [compute, mask] = [new Job(resources, {}), new Uint8Array(2 * sheet.size).fill(1)];
      const coupling = await coupleElements(compute, domain, [sheet], {
        sides: [{ shell: 0 }],
        kappas: [kappa],
        digits: [20],
        probes: [],
        mask,
      });
      const held = await coupling.hold(compute, { frequencies: [0], mask, precision: "double", isReused: false });
      return largestDifference(
        await held.multiply(layers),
        layers.subarray(0, 2 * sheet.size).map((own) => -own / 2),
      );
    });
  }

  test.each([
    ["constants on a tilted cube, in closed form", moved(cube(), tilt), 1, complex(0), 1e-12],
    ["quadratics on slivers", sliver, 3, complex(0), 1e-5],
    ["curved triangles", curvedOctahedron(), 3, complex(0), 1e-7],
    ["a wave on a cube", cube(), 6, complex(0.1, -0.15), 1e-6],
  ])("%s", async (_, shape, order, kappa, bound) => {
    expect(await defect(shape, order, kappa)).toBeLessThan(bound);
  });
});

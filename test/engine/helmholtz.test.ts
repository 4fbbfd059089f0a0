import { afterAll, describe, expect, test } from "vitest";
import { add, complex, divide, exp, interleave, multiply, scale } from "../../engine/numerics/complex.ts";
import { besselAnyOrder } from "../../engine/special/bessel-any-order.ts";
import { createSolver } from "../../host/index.ts";
import { largestDifference } from "../support/measures.ts";
import { disc, L_SHAPE, polygon } from "../support/problems.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

async function solved(problem) {
  const result = await solver.solve({ kind: "helmholtz", ...problem });
  expect(result.warnings).toEqual([]);
  return result;
}

const PLANE = { incident: { direction: [1, 0] } };
const hankel = (order, argument) => besselAnyOrder("H", order, complex(argument));

/** The far field of the unit disc with α u + β ∂u/∂n = 0 in a plane wave, by separation of variables. */
function discFarField(alpha, beta, wavenumber, angle) {
  const onRim = (kind, order) => {
    const [own, above] = [order, order + 1].map((n) => besselAnyOrder(kind, n, complex(wavenumber)));
    return add(multiply(alpha, own), scale(add(scale(own, order), scale(above, -wavenumber)), -beta));
  };
  const terms = Array.from({ length: 30 }, (_, n) =>
    scale(divide(onRim("J", n), onRim("H", n)), -(n ? 2 : 1) * Math.cos(n * angle)),
  );
  return multiply(terms.reduce(add), scale(exp(complex(0, -Math.PI / 4)), Math.sqrt(2 / (Math.PI * wavenumber))));
}

describe("far fields of a disc, over a sweep through its inner resonances", () => {
  // Zeros of J₀, J₁ and J₆, and of J₁′.
  const wavenumbers = [0.01, 0.5, 2.404825557695773, 3.8317059702075125, 9.936109524217684, 1.8411837813406593];
  const angles = [0, 1, Math.PI];
  test.each([
    ["soft", () => [complex(1), 0]],
    ["hard", () => [complex(0), 1]],
    [{ impedance: 0.7 }, (wavenumber) => [complex(0, -0.7 * wavenumber), 1]],
    [{ robin: { coefficient: "1 - 2*i" } }, () => [complex(1, -2), 1]],
  ])("%j", async (condition, weights) => {
    const { farField } = await solved({
      ...PLANE,
      boundaries: [disc(condition)],
      wavenumbers,
      angles,
      tolerance: 1e-9,
    });
    const expected = wavenumbers.flatMap((wavenumber) =>
      angles.map((angle) => discFarField(...weights(wavenumber), wavenumber, angle)),
    );
    expect(largestDifference(farField.data, interleave(expected))).toBeLessThan(1e-9);
  });
});

test.each([
  [
    "a penetrable square",
    [
      polygon(
        [
          [0, 0],
          [1, 0],
          [1, 1],
          [0, 1],
        ],
        { penetrable: { speed: 0.6, ratio: 2 } },
      ),
    ],
  ],
  ["a hard core in a penetrable disc", [disc({ penetrable: { speed: 0.6, ratio: 2 } }), disc("hard", 0.5, [0.2, 0])]],
  ["a soft arc", [{ shape: { type: "curve", z: "exp(i*t)", range: [1, 5] }, condition: "soft" }]],
])("%s scatters just the energy that it takes from the wave", async (_, boundaries) => {
  const { data } = (await solved({ ...PLANE, boundaries, wavenumbers: [3], angles: 64 })).farField;
  const scattered = (data.reduce((total, value) => total + value * value, 0) * 2 * Math.PI) / 64;
  expect(scattered).toBeGreaterThan(0.5);
  expect((-Math.sqrt((4 * Math.PI) / 3) * (data[0] - data[1])) / scattered).toBeCloseTo(1, 6);
});

test("a hard L radiates a hidden source's field, with its gradient, at its own lowest resonance", async () => {
  const wavenumber = Math.sqrt(9.6397238440219);
  const reach = "abs(x + 0.5 + i*(y - 0.4))";
  const neumann = `-k*hankel1(1, k*${reach})*((x + 0.5)*nx + (y - 0.4)*ny)/${reach}`;
  const points = [
    [2, 2],
    [1.001, 0.5],
    [1, 0.3],
    [0.05, -0.05],
  ];
  const problem = {
    constants: { k: wavenumber },
    boundaries: [polygon(L_SHAPE, { neumann })],
    wavenumbers: [wavenumber],
    points,
    gradient: true,
    tolerance: 1e-4,
  };
  const { field, gradient } = await solved(problem);
  const offsets = points.map(([x, y]) => [x + 0.5, y - 0.4]);
  const slopes = offsets.flatMap((offset) =>
    offset.map((part) =>
      scale(hankel(1, wavenumber * Math.hypot(...offset)), (-wavenumber * part) / Math.hypot(...offset)),
    ),
  );
  expect(
    largestDifference(field.data, interleave(offsets.map((offset) => hankel(0, wavenumber * Math.hypot(...offset))))),
  ).toBeLessThan(1e-5);
  expect(largestDifference(gradient.data, interleave(slopes))).toBeLessThan(1e-4);
});

test.each([[[0.3, 0.1]], [[2, 1]]])("a body of the same medium leaves a source at %j alone", async (source) => {
  const points = [
    [0, -0.5],
    [-1, 0],
    [3, 0],
  ];
  const { field, scattered, farField } = await solved({
    boundaries: [disc({ penetrable: { speed: 1 } })],
    wavenumbers: [2],
    incident: { source },
    points,
    angles: 3,
  });
  const expected = points.map(([x, y]) =>
    multiply(complex(0, 0.25), hankel(0, 2 * Math.hypot(x - source[0], y - source[1]))),
  );
  expect(largestDifference(field.data, interleave(expected))).toBeLessThan(1e-6);
  expect(largestDifference([...scattered.data.subarray(2), ...farField.data], Array(10).fill(0))).toBeLessThan(1e-6);
  expect(scattered.data[0]).toBeNaN();
});

test("a cavity driven at its resonance warns", async () => {
  const problem = {
    kind: "helmholtz",
    boundaries: [disc({ dirichlet: 1 }, 1, [0, 0], true)],
    wavenumbers: [2.404825557695773],
    points: [[0, 0]],
  };
  expect((await solver.solve(problem)).warnings.map(({ code }) => code)).toEqual(["unresolved"]);
});

test("a cavity near its resonance is right", async () => {
  const { field } = await solved({
    boundaries: [disc({ dirichlet: 1 }, 1, [0, 0], true)],
    wavenumbers: [2.4048],
    points: [[0, 0]],
  });
  expect(field.data[0] * besselAnyOrder("J", 0, complex(2.4048)).re).toBeCloseTo(1, 5);
});

test("on panels, a cavity close to its resonance is right or says so", async () => {
  const wavenumber = 2.404825557695773 + 1e-7;
  const shape = { type: "path", d: "M1 0A1 1 0 0 1 -1 0A1 1 0 0 1 1 0Z" };
  const boundaries = [{ shape, condition: { dirichlet: `cos(${wavenumber}*x)` }, encloses: true }];
  const { field, errorEstimate } = await solved({
    boundaries,
    wavenumbers: [wavenumber],
    points: [[0, 0]],
    tolerance: 1e-4,
  });
  expect(largestDifference(field.data, [1, 0])).toBeLessThan(errorEstimate);
});

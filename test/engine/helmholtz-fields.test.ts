/** Fields right up to a boundary, by the trapezoid rule and on panels, against separation of variables. */
import { afterAll, describe, expect, test } from "vitest";
import { add, complex, divide, exp, interleave, multiply, scale, subtract } from "../../engine/numerics/complex.ts";
import { besselAnyOrder } from "../../engine/special/bessel-any-order.ts";
import { createSolver } from "../../host/index.ts";
import { largestDifference } from "../support/measures.ts";
import { curve, disc } from "../support/problems.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

async function fieldOf(problem) {
  const result = await solver.solve({ kind: "helmholtz", ...problem });
  expect(result.warnings).toEqual([]);
  return result.field.data;
}

const value = (kind, order, argument) => besselAnyOrder(kind, order, complex(argument));
/** d/dr of Z(kr) at r = 1. */
const slope = (kind, order, k) => subtract(scale(value(kind, order, k), order), scale(value(kind, order + 1, k), k));
const RADII = [1, 1 + 1e-9, 1 + 1e-5, 1.002, 1.03, 1.4];
const around = (radii) => radii.map((radius, at) => [radius * Math.cos(1.1 * at), radius * Math.sin(1.1 * at)]);

/** The total field of exp(ikx) at the unit disc. `admittance` gives u_r/u on the rim, and `inner` is the wavenumber inside. */
function discField(k, admittance, [x, y], inner) {
  const radius = Math.hypot(x, y);
  const terms = Array.from({ length: Math.ceil(1.5 * k + 25) }, (_, order) => {
    const [alpha, beta] = admittance(order);
    const misfit = (kind) => subtract(multiply(alpha, value(kind, order, k)), multiply(beta, slope(kind, order, k)));
    const outside = (r) =>
      subtract(value("J", order, k * r), multiply(divide(misfit("J"), misfit("H")), value("H", order, k * r)));
    const radial =
      radius < 1 - 1e-12
        ? multiply(outside(1), divide(value("J", order, inner * radius), value("J", order, inner)))
        : outside(radius);
    return scale(
      multiply(radial, exp(complex(0, (order * Math.PI) / 2))),
      (order ? 2 : 1) * Math.cos(order * Math.atan2(y, x)),
    );
  });
  return terms.reduce(add);
}

// An outline of arcs is solved on panels.
const ARCS = { type: "path", d: "M1 0A1 1 0 0 1 -1 0A1 1 0 0 1 1 0Z" };
describe.each([
  ["the trapezoid rule", { type: "circle", radius: 1 }],
  ["panels", ARCS],
])("a disc by %s", (_, shape) => {
  const k = 6.3;
  test.each([
    ["soft", () => [complex(1), complex(0)]],
    ["hard", () => [complex(0), complex(1)]],
    [{ impedance: 0.7 }, () => [complex(0, -0.7 * k), complex(1)]],
    [
      { penetrable: { speed: 0.8, ratio: 2 } },
      (order) => [scale(slope("J", order, k / 0.8), 2), value("J", order, k / 0.8)],
    ],
  ])("%j", async (condition, admittance) => {
    const points = around(condition.penetrable ? [...RADII, 1 - 1e-7, 0.999, 0.9, 0.2] : RADII);
    const problem = { boundaries: [{ shape, condition }], wavenumbers: [k], incident: { direction: [1, 0] }, points };
    const expected = interleave(points.map((point) => discField(k, admittance, point, k / 0.8)));
    expect(largestDifference(await fieldOf({ ...problem, tolerance: 1e-9 }), expected)).toBeLessThan(1e-9);
  });
});

test.each([1e-5, 1e-10])(
  "a long curve, which is cut into patches, radiates a hidden source's field to %d",
  async (tolerance) => {
    const points = RADII.flatMap((_, turn) =>
      RADII.map((factor, at) => {
        const angle = turn + 0.17 * at;
        return [Math.cos, Math.sin].map((part) => factor * (1 + 0.3 * Math.cos(5 * angle)) * part(angle));
      }),
    );
    const boundaries = [curve("(1 + 0.3*cos(5*t))*exp(i*t)", { dirichlet: "hankel1(0, 40*abs(x - 0.1 + i*y))" })];
    const expected = interleave(points.map(([x, y]) => value("H", 0, 40 * Math.hypot(x - 0.1, y))));
    expect(
      largestDifference(await fieldOf({ boundaries, wavenumbers: [40], points, tolerance }), expected),
    ).toBeLessThan(0.1 * tolerance);
  },
);

test("a plane wave is recovered between a wall and two bodies, one within a body of the same medium", async () => {
  const wave = "exp(4*i*y)";
  const boundaries = [
    curve("2*cos(t) + 1.5*i*sin(t)", { robin: { coefficient: "-4*i", data: `4*i*(ny - 1)*${wave}` } }, true),
    disc({ neumann: `4*i*ny*${wave}` }, 0.3, [-1, 0]),
    disc({ penetrable: { speed: 1 } }, 0.7, [0.6, 0]),
    disc({ dirichlet: wave }, 0.3, [0.7, 0.1]),
  ];
  const points = [
    [0, 1.4999],
    [-1, 0.3],
    [0.6, -0.69],
    [0.7, 0.401],
    [-0.4, -0.5],
  ];
  const expected = interleave(points.map(([, y]) => exp(complex(0, 4 * y))));
  expect(
    largestDifference(await fieldOf({ boundaries, wavenumbers: [4], points, tolerance: 1e-9 }), expected),
  ).toBeLessThan(1e-9);
});

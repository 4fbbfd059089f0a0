import { describe, expect, test } from "vitest";
import { createDomain, type Domain } from "../../engine/geometry/cells.ts";
import { toRegion } from "../../engine/geometry/region.ts";
import { createRings } from "../../engine/geometry/rings.ts";
import { createProfile } from "../../engine/initial/profile.ts";
import { type Complex, complex, exp, modulus, multiply, scale, subtract } from "../../engine/numerics/complex.ts";
import type { BoundaryModel, Segment, ShapeModel } from "../../engine/problem/model.ts";
import type { Point } from "../../engine/problem/types.ts";
import { bessel } from "../../engine/special/bessel.ts";
import { erf } from "../../engine/special/error-function.ts";

const disc = (radius: number, center: Point = [0, 0]): ShapeModel => ({
  type: "ellipse",
  center,
  radii: [radius, radius],
  rotation: 0,
});
const polygon = (vertices: Point[], closed = true): ShapeModel => ({
  type: "outline",
  loops: [
    {
      closed,
      segments: vertices
        .slice(closed ? 0 : 1)
        .map((from, at, all) => ({ type: "line", from, to: all[at + 1] ?? vertices[0] })),
    },
  ],
});
const path = (...values: number[]): Point[] =>
  values.flatMap((x, at): Point[] => (at % 2 ? [] : [[x, values[at + 1]]]));
const box = (left: number, bottom: number, right: number, top: number): ShapeModel =>
  polygon(path(left, bottom, right, bottom, right, top, left, top));

function domainOf(bodies: ShapeModel[], wall?: ShapeModel): Domain {
  const boundaries = [...bodies, ...(wall ? [wall] : [])].map(
    (shape): BoundaryModel => ({ shape, condition: { type: "dirichlet" }, encloses: shape === wall }),
  );
  return createDomain(createRings(boundaries, 1e-12), boundaries);
}

const FREE = domainOf([]);
const KAPPAS = [1e-6, 0.3, 4, 17, 60, 1000].flatMap((size) =>
  [0, 1.309].map((angle) => complex(size * Math.cos(angle), size * Math.sin(angle))),
);
const TIMES = Float64Array.of(1e-6, 1e-4, 0.003, 0.05, 1, 1e4);

/** κ² times the potential of 1 on a disc: 1 − κa K1(κa) I0(κr) inside, κa I1(κa) K0(κr) outside. */
function discField(kappa: Complex, radius: number, r: number): Complex {
  const [edge, own] = [scale(kappa, radius), scale(kappa, r)];
  const [small, large] = r < radius ? [own, edge] : [edge, own];
  const product = multiply(bessel("I", r < radius ? 0 : 1, small, true), bessel("K", r < radius ? 1 : 0, large, true));
  const value = multiply(multiply(edge, product), exp(complex(small.re - large.re, -large.im)));
  return r < radius ? subtract(complex(1), value) : value;
}

function potentialError(values: Float64Array, mass: number, exact: (kappa: Complex) => Complex): number {
  const errors = KAPPAS.map((kappa, at) => {
    const miss = modulus(
      subtract(multiply(multiply(kappa, kappa), complex(values[2 * at], values[2 * at + 1])), exact(kappa)),
    );
    // The closed form cancels at small κ.
    return Math.max(0, miss - 1e-14) / Math.min(1, (mass * modulus(kappa) ** 2) / (4 * Math.PI));
  });
  return Math.max(...errors);
}

const slab = (x: number, low: number, high: number, t: number): number =>
  (erf(complex((high - x) / Math.sqrt(4 * t))).re - erf(complex((low - x) / Math.sqrt(4 * t))).re) / 2;

function heatError(values: Float64Array, mass: number, exact: (t: number) => number): number {
  return Math.max(...TIMES.map((t, at) => Math.abs(values[at] - exact(t)) / Math.min(1, mass / (4 * Math.PI * t))));
}

describe.each([1e-4, 1e-7, 1e-11])("at a target of %d", (target) => {
  test("a constant on a disc, from on, near and far from its rim", () => {
    const profile = createProfile(FREE, { value: () => 1, within: disc(0.7) }, target);
    const potentials = profile.potentials(KAPPAS);
    for (const r of [0, 0.3, 0.69, 0.7 - 1e-5, 0.7 - 1e-9, 0.7, 0.7 + 1e-9, 0.7 + 1e-5, 0.72, 2, 50]) {
      for (const angle of [0, 2.1]) {
        const values = potentials(r * Math.cos(angle), r * Math.sin(angle));
        expect(
          potentialError(values, profile.mass, (kappa) => discField(kappa, 0.7, r)),
          `r = ${r}`,
        ).toBeLessThan(target);
      }
    }
    expect(Math.abs(profile.mass / (0.49 * Math.PI) - 1)).toBeLessThan(target);
    expect(profile.error).toBeLessThan(target);
    expect(profile.clearance).toBe(Infinity);
  });

  test("a body is cut out, and the formula is not used inside it or outside the wall", () => {
    const value = (x: number, y: number): number =>
      Math.abs(Math.hypot(x, y) - 0.65) <= 0.35 + 1e-12 ? 1 : Number.NaN;
    for (const within of [disc(1), box(-2, -2, 2, 2)]) {
      const profile = createProfile(domainOf([disc(0.3)], disc(1)), { value, within }, target);
      const potentials = profile.potentials(KAPPAS);
      for (const r of [0.3, 0.3 + 1e-9, 0.31, 0.6, 1]) {
        const exact = (kappa: Complex): Complex => subtract(discField(kappa, 1, r), discField(kappa, 0.3, r));
        expect(potentialError(potentials(0.6 * r, 0.8 * r), profile.mass, exact), `r = ${r}`).toBeLessThan(target);
      }
      expect(profile.clearance).toBe(0);
    }
  });

  test("an L that is the wall, at its corners and along its sides", () => {
    const shape = polygon(path(-0.6, -0.6, 0.6, -0.6, 0.6, 0, 0, 0, 0, 0.6, -0.6, 0.6));
    const domain = domainOf([], shape);
    const heat = createProfile(domain, { value: () => 1, within: shape }, target).heat(TIMES);
    for (const [x, y] of path(
      0,
      0,
      0.6,
      0,
      0.3,
      0,
      0.3,
      1e-9,
      0.3,
      -1e-9,
      0.6 - 1e-9,
      -0.6,
      -0.2,
      0.1,
      0.4,
      0.4,
      0.599,
      -0.3,
      3,
      0,
    )) {
      const exact = (t: number): number =>
        slab(x, -0.6, 0.6, t) * slab(y, -0.6, 0, t) + slab(x, -0.6, 0, t) * slab(y, 0, 0.6, t);
      expect(heatError(heat(x, y), 1.08, exact), `(${x}, ${y})`).toBeLessThan(target);
    }
  });

  test.each([0.1, 0.004])("a Gaussian of width %d", (width) => {
    const square = (x: number, y: number): number => (x - 0.23) ** 2 + (y + 0.11) ** 2;
    const profile = createProfile(
      FREE,
      { value: (x, y) => Math.exp(-square(x, y) / width ** 2), within: box(-1, -1, 1, 1) },
      target,
    );
    const heat = profile.heat(TIMES);
    for (const [x, y] of path(0.23, -0.11, 0.235, -0.1, 0, 0, 1, 1, -1, 0.3, 4, 2)) {
      const exact = (t: number): number =>
        (width ** 2 / (width ** 2 + 4 * t)) * Math.exp(-square(x, y) / (width ** 2 + 4 * t));
      expect(heatError(heat(x, y), Math.PI * width ** 2, exact), `(${x}, ${y})`).toBeLessThan(target);
    }
    expect(profile.peak).toBeCloseTo(1, 1);
    expect(profile.error).toBeLessThan(target);
  });
});

test("other units, and the start itself", () => {
  const domain = domainOf([], disc(900, [5000, 0]));
  const profile = createProfile(domain, { value: () => 3, within: box(4900, -50, 5300, 150) }, 1e-8);
  const heat = profile.heat(Float64Array.of(0, 2000 / domain.unit ** 2));
  const [start, later] = heat(...toRegion(domain, [5290, 150])).map((value) => value / domain.unit ** 2);
  expect(start).toBe(3);
  expect(later).toBeCloseTo(3 * slab(5290, 4900, 5300, 2000) * slab(150, -50, 150, 2000), 7);
  expect(heat(...toRegion(domain, [5400, 0]))[0]).toBe(0);
  expect(profile.mass).toBeCloseTo(240000, 2);
  expect(profile.clearance * domain.unit).toBeCloseTo(900 - Math.hypot(300, 150), 6);
  expect(profile.distanceFrom(...toRegion(domain, [5400, 0])) * domain.unit).toBeCloseTo(100, 8);
});

test("a hemisphere, whose formula fails beyond the rim", () => {
  const profile = createProfile(FREE, { value: (x, y) => Math.sqrt(1 - x * x - y * y), within: disc(1) }, 1e-6);
  expect(profile.mass).toBeCloseTo((2 * Math.PI) / 3, 5);
});

test("a curve that is not convex gives the same mass from every side", () => {
  const position = (t: number): Point => [
    (1 + 0.4 * Math.cos(5 * t)) * Math.cos(t),
    (1 + 0.4 * Math.cos(5 * t)) * Math.sin(t),
  ];
  const heat = createProfile(
    FREE,
    { value: () => 1, within: { type: "curve", position, range: [0, 2 * Math.PI] } },
    1e-9,
  ).heat(Float64Array.of(1e12));
  for (const point of [...[0, 0.3, 0.63, 1].map(position), ...path(0.2, 0.1, 0.9, 0.6, 3, 1)])
    expect(4e12 * heat(...point)[0]).toBeCloseTo(1.08, 8);
});

test("an interior jump shows in the error", () => {
  const profile = createProfile(FREE, { value: (x) => Number(x < 0.3), within: box(-1, -1, 1, 1) }, 1e-7);
  const miss = Math.abs(profile.mass / 2.6 - 1);
  expect(profile.error).toBeGreaterThan(miss / 3);
  expect(miss).toBeLessThan(1e-2);
});

test("a density of 0 gives 0", () => {
  const profile = createProfile(FREE, { value: () => 0, within: disc(1) }, 1e-6);
  expect([profile.mass, profile.error, ...profile.potentials([complex(1)])(0, 0)]).toEqual([0, 0, 0, 0]);
});

test("a support may touch a body, but not cross it, hide in it or be open", () => {
  const create = (within: ShapeModel): number =>
    createProfile(domainOf([disc(1)]), { value: () => 1, within }, 1e-6).clearance;
  expect(create(disc(1, [1.2, 1.6]))).toBe(0);
  expect(() => create(disc(1, [1.2, 1.59999]))).toThrow(
    /initial.within.*crosses boundaries\[0\] near \(0\.\d+, 0\.\d+\)/,
  );
  expect(() => create(box(-30, 0.3, 41, 0.301))).toThrow(/crosses/);
  expect(() => create(disc(0.5))).toThrow(/no area/);
  expect(() => create(disc(1))).toThrow(/no area/);
  expect(() => create(polygon(path(2, 0, 3, 0, 3, 1), false))).toThrow(/must be closed/);
});

test("loops combine by the even-odd rule, with arcs and with cubics that start at rest", () => {
  const [left, right] = path(-1, 0, 1, 0);
  const arc = (from: Point, to: Point, start: number): Segment => ({
    type: "arc",
    from,
    to,
    center: [0, 0],
    radii: [1, 1],
    rotation: 0,
    start,
    sweep: Math.PI,
  });
  const corners = path(-0.3, -0.2, 0.4, -0.2, 0.4, 0.5, -0.3, 0.5);
  const hole = corners.map(
    (from, at): Segment => ({
      type: "cubic",
      from,
      controls: [from, corners[(at + 1) % 4]],
      to: corners[(at + 1) % 4],
    }),
  );
  const within: ShapeModel = {
    type: "outline",
    loops: [[arc(right, left, 0), arc(left, right, Math.PI)], hole].map((segments) => ({ segments, closed: true })),
  };
  const heat = createProfile(FREE, { value: () => 1, within }, 1e-9).heat(Float64Array.of(1e-4, 1e12));
  for (const [x, y] of path(0, 0, 0.4, 0.5, 0.4, 0.1, 0.41, 0.49, -0.5, -0.2)) {
    const [early, late] = heat(x, y);
    expect(early).toBeCloseTo(1 - slab(x, -0.3, 0.4, 1e-4) * slab(y, -0.2, 0.5, 1e-4), 8);
    expect(4e12 * Math.PI * late).toBeCloseTo(Math.PI - 0.49, 8);
  }
  expect(4e12 * Math.PI * heat(...right)[1]).toBeCloseTo(Math.PI - 0.49, 8);
});

test("a narrow bump is found on a slope, and on the border", () => {
  const bump = (x: number, y: number): number => Math.exp(-(x * x + y * y) / 0.005 ** 2);
  const massOf = (value: (x: number, y: number) => number): number =>
    createProfile(FREE, { value, within: box(-1, -1, 1, 1) }, 1e-9).mass;
  expect(massOf((x, y) => 2 + x + bump(x - 0.41, y - 0.27))).toBeCloseTo(8 + Math.PI * 0.005 ** 2, 8);
  expect(massOf((x, y) => bump(x - 1, y - 0.27)) / 0.005 ** 2).toBeCloseTo(Math.PI / 2, 8);
});

test("a screen may lie within the support, but not cross its border", () => {
  const domain = domainOf([polygon(path(1, 0, 0, 0, -1, 0.2), false)]);
  const profile = createProfile(domain, { value: () => 1, within: disc(2) }, 1e-8);
  expect(profile.mass).toBeCloseTo(4 * Math.PI, 7);
  expect(profile.clearance).toBe(0);
  expect(() => createProfile(domain, { value: () => 1, within: disc(0.5) }, 1e-8)).toThrow(/crosses/);
});

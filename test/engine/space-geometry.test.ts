import { describe, expect, test } from "vitest";
import { parkMiller } from "../../engine/numerics/random.ts";
import { createDomain, locate } from "../../engine/space/geometry/domain.ts";
import { toRegion } from "../../engine/space/geometry/frame.ts";
import { tessellate } from "../../engine/space/geometry/tessellation.ts";
import { readSpaceLaplace } from "../../engine/space/laplace/read.ts";
import { cross, dot, vectorAt } from "../../engine/space/vectors.ts";
import { solve } from "../../host/index.ts";
import { cube, inFloat32, joined, moved, placed, tilt, torus, torusVolume } from "../support/meshes.ts";
import { sphere, starShaped } from "../support/solids.ts";

const problemOf = (...boundaries) => ({ kind: "laplace" as const, boundaries });
const body = (shape, encloses = false) => ({ shape, condition: { dirichlet: 1 }, encloses });
const domainOf = (...boundaries) => createDomain(readSpaceLaplace(problemOf(...boundaries)));
const box = (min, max) => ({ type: "box", min, max });
const RING = { type: "surface", x: "(2 + cos(2*theta))*cos(phi)", y: "(2 + cos(2*theta))*sin(phi)", z: "sin(2*theta)" };

describe("shapes", () => {
  test.each([
    [
      "a turned ellipsoid",
      { type: "ellipsoid", radii: [1, 2, 3], center: [50, 0, 0], rotation: { axis: [1, 1, 0], angle: 1 } },
      8 * Math.PI,
    ],
    ["a surface that runs inside out", { ...starShaped("2"), z: "-2*cos(theta)" }, (32 * Math.PI) / 3],
    ["a torus by formula", RING, 4 * Math.PI ** 2],
    ["a box", box([0, 0, 0], [1, 2, 3e-3]), 6e-3],
    ["a mesh with a handle", torus(7, 9), torusVolume(7, 9)],
  ])("%s has its volume, and a tessellation that faces outwards", (_, shape, volume) => {
    const domain = domainOf(body(shape));
    expect((domain.shells[0].volume * domain.unit ** 3) / volume).toBeCloseTo(1, 8);
    const { vertices, triangles } = tessellate(domain);
    let enclosed = 0;
    for (let at = 0; at < triangles.length; at += 3) {
      const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(vertices.data, triangles[at + corner]));
      enclosed += dot(a, cross(b, c)) / 6;
    }
    expect(enclosed / volume).toBeCloseTo(1, 1.5);
  });

  test("a rotation turns the axes anticlockwise about its own", () => {
    const domain = domainOf(
      body({ type: "ellipsoid", radii: [3, 1, 1], rotation: { axis: [0, 0, 2], angle: Math.PI / 4 } }),
    );
    expect(
      [
        [2, 2, 0],
        [2, -2, 0],
      ].map(([x, y, z]) => locate(domain, toRegion(domain, [x, y, z])).cell),
    ).toEqual([1, 0]);
  });
});

describe("seeded places are on the right side, at the right distance", () => {
  const random = parkMiller(99);
  const places = Array.from({ length: 150 }, (): [number, number, number] => [
    3.5 * random(),
    3.5 * random(),
    1.5 * random(),
  ]);

  test("of a torus", () => {
    const domain = domainOf(body(RING));
    for (const [x, y, z] of places) {
      const { cell, distance } = locate(domain, toRegion(domain, [x, y, z]), true);
      expect((cell === 1 ? -1 : 1) * distance * domain.unit).toBeCloseTo(Math.hypot(Math.hypot(x, y) - 2, z) - 1, 5);
    }
  });

  test("of a tilted cube, also beyond its edges and corners", () => {
    const domain = domainOf(body(moved(placed(cube(), [-1, -1, -1], 2), tilt)));
    for (const place of places) {
      const beyond = place.map((own) => Math.abs(own) - 1);
      const exact =
        Math.max(...beyond) < 0 ? Math.max(...beyond) : Math.hypot(...beyond.map((own) => Math.max(0, own)));
      const { cell, distance } = locate(domain, toRegion(domain, tilt(place)), true);
      expect((cell === 1 ? -1 : 1) * distance * domain.unit).toBeCloseTo(exact, 8);
    }
  });
});

test("the shells of one mesh combine by the even-odd rule", () => {
  const nested = joined(
    placed(cube(), [-3, -3, -3], 6),
    placed(cube(), [-2, -2, -2], 4),
    placed(cube(), [-1, -1, -1], 2),
  );
  const domain = domainOf(body(nested));
  const isOpen = (x) => domain.cells[locate(domain, toRegion(domain, [x, 0.1, 0.2])).cell].isActive;
  expect([0, 1.5, 2.5, 4, 1, 2, 3].map(isOpen)).toEqual([false, true, false, true, true, true, true]);
});

test("a place on a mesh that was rounded to float32 is on it", () => {
  const domain = domainOf(body(moved(placed(cube(), [0, 0, 0], 0.3), inFloat32)));
  const [on, within] = [0.3, 0.29999].map((x) => locate(domain, toRegion(domain, [x, 0.1, 0.2])));
  expect([on.cell, on.distance, within.cell]).toEqual([0, 0, 1]);
});

describe("bad geometry is refused, with its place", () => {
  const unit = sphere({ dirichlet: 1 });
  test.each([
    [
      "spheres that overlap a little",
      [unit, sphere("soft", 0.5, [0.85, 0.85, 0.85])],
      /boundaries\[0\]: it crosses or touches boundaries\[1\] near \(0\.\d+, 0\.\d+, 0\.\d+\)/,
    ],
    ["spheres that touch", [unit, sphere("soft", 2, [1, 2, 2])], /crosses or touches/],
    ["a corner that pierces a sphere", [unit, body(box([0.57, 0.57, 0.57], [2, 2, 2]))], /crosses or touches/],
    ["a face that cuts a sphere", [unit, body(box([0.999, -5, -4], [2, 3, 6]))], /crosses or touches/],
    ["a box on a mesh", [body(cube()), body(box([0.2, 0.2, 1], [0.5, 0.5, 2]))], /crosses or touches boundaries\[1\]/],
    [
      "a surface through itself",
      [body({ ...starShaped("1"), z: "cos(theta) - 1.5*exp(8*(cos(theta) - 1))*2" })],
      /crosses or touches itself/,
    ],
    ["a body in a body", [unit, sphere("soft", 0.5)], /boundaries\[1\]: it lies inside boundaries\[0\].*"encloses"/],
    ["a body outside the wall", [sphere("soft", 1, [0, 0, 0], true), sphere("soft", 1, [5, 0, 0])], /outside the wall/],
    ["a surface with a seam", [body(starShaped("1 + phi/10"))], /boundaries\[0\]\.shape: is not closed: phi = 0/],
    ["a tube", [body({ type: "surface", x: "cos(phi)", y: "sin(phi)", z: "theta" })], /theta = 0 is not one point/],
    ["a flat surface", [body({ ...starShaped("1"), z: 0 })], /encloses no volume/],
    ["a surface that is not finite", [body(starShaped("sqrt(cos(theta))"))], /shape\.x: must be real.*theta = /],
    ["a box with no height", [body(box([0, 0, 0], [1, 1, 0]))], /shape\.max\[2\]: must be greater/],
    [
      "a circle among spheres",
      [unit, body({ type: "circle", radius: 1 })],
      /boundaries\[1\]\.shape\.type: "circle" is a shape in the plane/,
    ],
    [
      "a sphere among circles",
      [body({ type: "circle", radius: 1 }), unit],
      /boundaries\[1\]\.shape\.type: "sphere" is a shape in space/,
    ],
    ["a part with no condition", [sphere([{ where: "z > 0", dirichlet: 1 }])], /condition: no condition applies at \(/],
    [
      "a group that is not there",
      [{ shape: { ...cube(), groups: { lid: [2, 3] } }, condition: [{ group: "lids", dirichlet: 1 }, "hard"] }],
      /no group "lids"; did you mean "lid"/,
    ],
  ])("%s", async (_, boundaries, message) => {
    await expect(solve(problemOf(...boundaries), { backend: "cpu" })).rejects.toThrow(message);
  });

  test("but a narrow gap is not", () => {
    expect(domainOf(unit, sphere("soft", 2, [1.0001, 2.0002, 2.0002])).shells).toHaveLength(2);
  });
});

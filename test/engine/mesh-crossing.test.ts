import { expect, test } from "vitest";
import type { SpacePoint } from "../../engine/problem/types.ts";
import { closeMesh } from "../../engine/space/mesh/close.ts";
import { findCrossing } from "../../engine/space/mesh/crossing.ts";
import { along, between, cross, dot, lengthOf } from "../../engine/space/vectors.ts";
import {
  cube,
  globe,
  inFloat32,
  joined,
  type Mesh,
  meshOf,
  moved,
  packed,
  placed,
  sheet,
  tilt,
  torus,
} from "../support/meshes.ts";
import { seeded } from "../support/random.ts";

const among = (...meshes: Mesh[]) => findCrossing(meshes.map(packed));
const within = (mesh: Mesh) => findCrossing([closeMesh(mesh, "shape")]);
const far = (point: SpacePoint) => along([3e5, -1e5, 2e5], tilt(point));

test("bodies that are apart or nested do not cross", () => {
  expect(among()).toBeUndefined();
  expect(among(cube(), placed(cube(), [0.25, 0.25, 0.25], 0.5), placed(cube(), [2, 0, 0]))).toBeUndefined();
});

test("names the two spheres that cross, and a point on both", () => {
  const spheres = [9, 0, -9, 1].map((x) => closeMesh(placed(globe(16, 32), [x, 0, 0]), "shape"));
  const found = findCrossing(spheres);
  expect(found).toMatchObject({ first: 1, second: 3 });
  for (const x of [0, 1]) expect(lengthOf(between([x, 0, 0], found?.at as SpacePoint))).toBeCloseTo(1, 1);
});

test.each<[string, SpacePoint]>([
  ["a face", [1, 0.3, 0.2]],
  ["an edge", [1, 1, 0.2]],
  ["a corner", [1, 1, 1]],
])("cubes touch at %s, and not across a gap of 1e-7", (_, shift) => {
  const tiny = (point: SpacePoint) => along([0, 0, 0], tilt(point), 1e-30);
  for (const map of [(point: SpacePoint) => point, tilt, far, tiny]) {
    const pair = (gap: number) => [cube(), placed(cube(), along(shift, [gap, 0, 0]))].map((mesh) => moved(mesh, map));
    expect(among(...pair(0))).toMatchObject({ first: 0, second: 1 });
    expect(among(joined(...pair(0)))).toMatchObject({ first: 0, second: 0 });
    expect(among(...pair(1e-7))).toBeUndefined();
    expect(among(joined(...pair(1e-7)))).toBeUndefined();
  }
});

test("a torus crosses itself on its axis once its tube is too thick", () => {
  expect(within(torus(20, 21, 1.99))).toBeUndefined();
  const [x, y] = within(torus(20, 21, 2.5))?.at ?? [];
  expect(Math.hypot(x ?? 1, y ?? 1)).toBeLessThan(1e-8);
});

test("coplanar neighbours, fans of slivers and thin plates are no crossing", () => {
  const can = sheet(3, 150, (u, v) => {
    const radius = u > 0 && u < 1 ? 1 : 0;
    return [radius * Math.cos(2 * Math.PI * v), radius * Math.sin(2 * Math.PI * v), u < 0.5 ? 0 : 50];
  });
  for (const map of [tilt, far, (point: SpacePoint) => inFloat32(tilt(point))])
    expect(within(moved(can, map))).toBeUndefined();
  expect(within(moved(cube(), ([x, y, z]) => tilt([x, y, 1e-7 * z])))).toBeUndefined();
  expect(within(moved(cube(), ([x, y, z]) => [x, y, 1e-11 * z]))).toBeUndefined();
  expect(
    among(
      moved(
        sheet(12, 12, (u, v) => [u ** 10, v ** 10, 0]),
        tilt,
      ),
    ),
  ).toBeUndefined();
});

test("a vast fan of slivers is refused before any pair is tested", () => {
  const spokes = sheet(1, 5100, (u, v) => [u * Math.cos(v), u * Math.sin(v), 0]);
  expect(() => among(spokes)).toThrow("the boxes of over 50,000,000 pairs of triangles overlap");
});

test("triangles that share vertices still cross if they are folded or overlap", () => {
  const points: SpacePoint[] = [
    [0, 0, 0],
    [2, 0, 0],
    [0, 2, 0],
    [3, 3, 0],
    [-1, 3, 0],
    [1, -1, 0],
  ];
  const meets = (other: number[]) => among(moved(meshOf(points, [[0, 1, 2], other]), tilt)) !== undefined;
  expect(
    [
      [1, 0, 3],
      [0, 3, 4],
      [2, 1, 0],
    ].map(meets),
  ).toEqual([true, true, true]);
  expect(
    [
      [1, 0, 5],
      [1, 3, 2],
      [2, 3, 4],
      [0, 0, 1],
    ].map(meets),
  ).toEqual([false, false, false, false]);
});

test("agrees with the signs of volumes on random triangles, with a common vertex or none", () => {
  const random = seeded(4);
  const sign = (a: SpacePoint, b: SpacePoint, c: SpacePoint, d: SpacePoint) =>
    Math.sign(dot(cross(between(a, b), between(a, c)), between(a, d)));
  const pierces = (p: SpacePoint, q: SpacePoint, [a, b, c]: SpacePoint[]) =>
    sign(a, b, c, p) * sign(a, b, c, q) < 0 && Math.abs(sign(p, q, a, b) + sign(p, q, b, c) + sign(p, q, c, a)) === 3;
  let crossings = 0;
  for (let trial = 0; trial < 400; trial++) {
    const points = Array.from({ length: 6 }, (): SpacePoint => [random(), random(), random()]);
    const triangles = [
      [0, 1, 2],
      [trial % 2 ? 0 : 3, 4, 5],
    ];
    const corners = triangles.map((own) => own.map((at) => points[at]));
    const expected = corners.some((own, which) =>
      (trial % 2 ? [1] : [0, 1, 2]).some((side) => pierces(own[side], own[(side + 1) % 3], corners[1 - which])),
    );
    expect(among(meshOf(points, triangles)) !== undefined).toBe(expected);
    crossings += Number(expected);
  }
  expect(crossings).toBeGreaterThan(60);
});

import { describe, expect, test } from "vitest";
import { check } from "../../engine/problem/schema.ts";
import type { SpacePoint } from "../../engine/problem/types.ts";
import { closeMesh } from "../../engine/space/mesh/close.ts";
import { findCrossing } from "../../engine/space/mesh/crossing.ts";
import { meshSchema } from "../../engine/space/mesh/schema.ts";
import { along, between, cross, dot, lengthOf, stretch, unit, vectorAt } from "../../engine/space/vectors.ts";
import {
  areaAt,
  CUBE_TETRAHEDRA,
  CUBE_VERTICES,
  centreAt,
  cornersAt,
  cube,
  curvedOctahedron,
  globe,
  groupAreas,
  inFloat32,
  joined,
  loose,
  type Mesh,
  meshOf,
  moved,
  placed,
  repairCodes,
  sheet,
  shellVolumes,
  shuffled,
  tilt,
  torus,
  torusVolume,
} from "../support/meshes.ts";
import { seeded } from "../support/random.ts";

const close = (shape: unknown) => closeMesh(check(meshSchema, shape, "shape"), "shape");
const near = (volumes: number[], digits = 9) => volumes.map((volume) => expect.closeTo(volume, digits));
const reversed = (mesh: Mesh) => ({ ...mesh, triangles: mesh.triangles.map(([a, b, c]) => [a, c, b]) });

function jittered(mesh: Mesh, by: number, seed = 1): Mesh {
  const random = seeded(seed);
  return moved(loose(mesh), (point) => along(point, [random(), random(), random()], by));
}

test("a sound mesh is kept as it is, and repeated vertices are no repair", () => {
  const mesh = close(cube());
  expect([[...mesh.vertices], [...mesh.triangles]]).toEqual([cube().vertices.flat(), cube().triangles.flat()]);
  const shared = close(moved(loose(cube()), (point) => (point[0] ? point : [-0, point[1], point[2]])));
  expect([shellVolumes(shared), shared.vertices.length, shared.repairs]).toEqual([near([1]), 24, []]);
});

test("shuffled, flipped, repeated and jittered triangles keep their shells and groups", () => {
  for (let seed = 1; seed <= 24; seed++) {
    const random = seeded(seed);
    const [rows, scale] = [3 + (seed % 5), 10 ** Math.round(20 * random())];
    const parts = joined(torus(rows, 5), placed(cube(), [0, 0, 4]), placed(cube(), [0.25, 0.25, 4.25], 0.5));
    const { vertices, triangles } = placed(jittered(parts, 10 ** (-9 + 2 * random()), seed), [0, 0, 0], scale);
    const turned = triangles.map(([a, b, c]) => (random() > 0 ? [b, c, a] : [b, a, c]));
    const mixed = shuffled([...turned, ...triangles.filter((_, at) => at % 7 === 0), [1, 1, 5]], random);
    const lid = [...mixed.keys()].filter((at) => mixed[at].every((node) => vertices[node][2] > 4.9 * scale));
    const mesh = close({ ...meshOf(vertices, mixed), groups: { lid, none: [] } });
    const volumes = shellVolumes(mesh).map((volume) => volume / scale ** 3);
    expect(volumes.sort((a, b) => a - b)).toEqual(near([1 / 8, 1, torusVolume(rows, 5)], 4));
    expect([...mesh.groups.keys()]).toEqual(["lid"]);
    expect([...(mesh.groups.get("lid") ?? [])].map((at) => centreAt(mesh, at)[2] / scale)).toEqual(near([5, 5], 5));
    expect(repairCodes(mesh)).toEqual(["mesh-welded", "mesh-dropped", "mesh-rewound"]);
    expect(mesh.vertices).toHaveLength(3 * (5 * rows + 16));
  }
});

test("an inside-out body is reported, and the wall of a cavity is not", () => {
  expect(close(reversed(cube())).repairs[0].message).toContain("shape: reversed the winding of 12 triangles");
  const hollow = close(joined(placed(cube(), [-1, -1, -1], 3), reversed(cube())));
  expect([shellVolumes(hollow), hollow.repairs]).toEqual([near([27, 1]), []]);
});

describe("welding", () => {
  test("closes seams and poles, also where π was a float32", () => {
    const pi = Math.fround(Math.PI);
    const rough = sheet(8, 12, (u, v) => [
      Math.sin(pi * u) * Math.cos(2 * pi * v),
      Math.sin(pi * u) * Math.sin(2 * pi * v),
      Math.cos(pi * u),
    ]);
    for (const mesh of [globe(8, 12), rough].map(close)) {
      expect([mesh.vertices.length / 3, mesh.triangles.length / 3, shellVolumes(mesh).length]).toEqual([86, 168, 1]);
    }
  });

  test("says nothing of the rounding of float64", () => expect(close(torus(6, 5)).repairs).toEqual([]));

  test("closes cracks of float32 far from the origin", () => {
    const mesh = close(moved(placed(jittered(torus(6, 5), 5e-4), [9000, 0, -7000]), inFloat32));
    expect([shellVolumes(mesh), repairCodes(mesh)]).toEqual([near([torusVolume(6, 5)], 1), ["mesh-welded"]]);
  });

  test("keeps features far smaller than its widest tolerance", () => {
    const plate = moved(cube(), ([x, y, z]) => [x, y, 1e-8 * z]);
    const scene = joined(
      jittered(plate, 1e-12),
      jittered(placed(cube(), [0, 0, 2]), 1e-6),
      placed(cube(), [0, 0, -1], 1e-9),
    );
    const volumes = shellVolumes(close(scene));
    expect([volumes[0] * 1e8, volumes[1], volumes[2] * 1e27]).toEqual(near([1, 1, 1], 3));
  });

  test("closes no real hole, however small the body or far away", () => {
    const holed = { ...cube(), triangles: cube().triangles.slice(1) };
    for (const mesh of [
      joined(cube(), placed(holed, [2, 0, 0], 1e-7)),
      placed(holed, [1e9, 0, 0]),
      jittered(cube(), 1e-3),
    ]) {
      expect(() => close(mesh)).toThrow("the surface is open");
    }
  });
});

describe("needles", () => {
  /** The bottom is cut at points along the edge from 0 to 1, the front is not, and needles fill the slit. */
  function stitched(count: number, random: () => number): Mesh {
    const { vertices, triangles } = cube();
    const chain = [
      0,
      ...Array.from({ length: count }, (_, at) => vertices.push([(at + 1) / (count + 1), 0, 0]) - 1),
      1,
    ];
    const fill = (low: number, high: number): number[][] => {
      if (high - low < 2) return [];
      const middle = low + 1 + Math.floor(((random() + 1) / 2) * (high - low - 1));
      return [[chain[low], chain[middle], chain[high]], ...fill(low, middle), ...fill(middle, high)];
    };
    const fan = chain.slice(1).map((end, at) => [chain[at], 3, end]);
    const all = [triangles[4], triangles[5], ...shuffled([...fan, ...fill(0, count + 1)], random)];
    return {
      ...meshOf(vertices, [...all, ...triangles.filter((_, at) => ![1, 4, 5].includes(at))]),
      groups: { front: [0, 1] },
    };
  }

  test.each([1, 2, 7, 40])("%i that close T-junctions give way to cuts of their neighbour", (count) => {
    for (const map of [(point: SpacePoint) => point, tilt, (point: SpacePoint) => inFloat32(tilt(point))]) {
      const mesh = close(moved(stitched(count, seeded(count)), map));
      expect([shellVolumes(mesh), groupAreas(mesh)]).toEqual([near([1], 6), { front: expect.closeTo(1, 6) }]);
      const areas = Array.from({ length: mesh.triangles.length / 3 }, (_, at) => areaAt(mesh, at));
      expect(Math.min(...areas)).toBeCloseTo(0.5 / (count + 1), 6);
      expect(mesh.repairs[0].message).toContain(`dropped ${count} empty triangle`);
      expect(findCrossing([mesh])).toBeUndefined();
    }
  });

  test("those that six printed digits have bent are mended too", () => {
    const print = (value: number) => Number((10 + value).toPrecision(6));
    const mesh = close(moved(moved(stitched(7, seeded(2)), tilt), ([x, y, z]) => [print(x), print(y), print(z)]));
    expect(mesh.repairs[0].message).toContain("dropped 7 empty triangles");
    expect([shellVolumes(mesh), findCrossing([mesh])]).toEqual([near([1], 3), undefined]);
  });

  test("those that hold nothing together are dropped", () => {
    const { vertices, triangles } = cube();
    const extra: SpacePoint[] = [
      [0.5, 0, 0],
      [0.25, 0, 0],
      [0.75, 0, 0],
    ];
    const mesh = close(meshOf([...vertices, ...extra], [[0, 8, 1], [0, 9, 8], [8, 10, 1], ...triangles]));
    expect([[...mesh.triangles], repairCodes(mesh)]).toEqual([triangles.flat(), ["mesh-dropped"]]);
  });
});

describe("six-node triangles", () => {
  test("keep each middle on its side when they are rewound", () => {
    const { vertices, triangles } = curvedOctahedron();
    const mixed = triangles.map(([a, b, c, d, e, f], at) => (at % 3 ? [a, c, b, f, e, d] : [a, b, c, d, e, f]));
    // A flat triangle takes the middles of its neighbours.
    const mesh = close(meshOf(vertices, [mixed[0].slice(0, 3), ...mixed.slice(1)]));
    expect([shellVolumes(mesh), mesh.middles?.length]).toEqual([near([4 / 3]), 24]);
    mesh.middles?.forEach((middle, side) => {
      const corners = cornersAt(mesh, Math.floor(side / 3));
      expect(vectorAt(mesh.vertices, middle)).toEqual(
        near([...unit(along(corners[side % 3], corners[(side + 1) % 3]))]),
      );
    });
  });

  const bent = (...middles: SpacePoint[]) =>
    meshOf([...CUBE_VERTICES, ...middles], [[0, 2, 3, 8, 9, 10], ...cube().triangles.slice(1)]);

  test("are flat if their middles are half way, and inverted once one is past a quarter", () => {
    const sliding = (y: number) => bent([0, y, 0], [0.5, 1, 0], [0.5, 0.5, 0]);
    expect(close(sliding(0.5)).middles).toBeUndefined();
    expect(close(sliding(0.25)).vertices).toHaveLength(3 * (8 + 18));
    expect(() => close(sliding(0.24))).toThrow("triangle with corners (0, 0, 0), (0, 1, 0), (1, 1, 0) is inverted");
  });

  test("are inverted exactly when their Jacobian changes sign", () => {
    const random = seeded(8);
    const verdicts = Array.from({ length: 150 }, () => {
      const corners: SpacePoint[] = [
        [0, 0, 0],
        [0, 1, 0],
        [1, 1, 0],
      ];
      const middles = corners.map((corner, at) =>
        along(stretch(along(corner, corners[(at + 1) % 3]), 0.5), [random(), random(), 0], 0.25),
      );
      const map = (u: number, v: number) => {
        const w = 1 - u - v;
        const weights = [w * (2 * w - 1), u * (2 * u - 1), v * (2 * v - 1), 4 * w * u, 4 * u * v, 4 * v * w];
        return [...corners, ...middles].reduce((sum, node, at) => along(sum, node, weights[at]), [0, 0, 0]);
      };
      let least = Infinity;
      for (let u = 0; u <= 1; u += 1 / 8) {
        for (let v = 0; u + v <= 1; v += 1 / 8) {
          least = Math.min(
            least,
            -cross(between(map(u - 1, v), map(u + 1, v)), between(map(u, v - 1), map(u, v + 1)))[2],
          );
        }
      }
      // Its neighbours are bent too, so only this triangle's refusal counts.
      try {
        close(bent(...middles));
        return [least < 0, false];
      } catch (error) {
        return [least < 0, String(error).includes("(0, 0, 0), (0, 1, 0), (1, 1, 0) is inverted")];
      }
    });
    expect(new Set(verdicts.map(String))).toEqual(new Set(["true,true", "false,false"]));
  });

  test("must agree on the middle of their common side", () => {
    const mesh = curvedOctahedron();
    mesh.vertices[3] = stretch(mesh.vertices[3], 1.01);
    expect(() => close(mesh)).toThrow(/the surface is open: the edge from .* has two middles/);
  });
});

describe("tetrahedra", () => {
  const block = (cells: SpacePoint[]) => ({
    type: "mesh",
    vertices: cells.flatMap((cell) => CUBE_VERTICES.map((point) => along(cell, point))),
    tetrahedra: cells.flatMap((_, at) => CUBE_TETRAHEDRA.map((nodes) => nodes.map((node) => 8 * at + node))),
  });

  test("give the outer wall and that of a cavity, and are kept right-handed", () => {
    const cells = Array.from(
      { length: 27 },
      (_, at): SpacePoint => [at % 3, Math.floor(at / 3) % 3, Math.floor(at / 9)],
    );
    const mesh = close(block(cells.filter((_, at) => at !== 13)));
    expect([shellVolumes(mesh), mesh.repairs, mesh.vertices.length]).toEqual([near([27, 1]), [], 3 * 64]);
    const volumes = Array.from({ length: 26 * 6 }, (_, at) => {
      const [a, b, c, d] = Array.from(mesh.tetrahedra?.subarray(4 * at, 4 * at + 4) ?? [], (node) =>
        vectorAt(mesh.vertices, node),
      );
      return dot(cross(between(a, b), between(a, c)), between(a, d));
    });
    expect(new Set(volumes)).toEqual(new Set([1]));
  });

  test("of ten nodes give six-node triangles", () => {
    const corners = [0, 3, 5, 6].map((at) => unit(along(CUBE_VERTICES[at], [1, 1, 1], -0.5)));
    const middles = ["01", "12", "20", "03", "23", "13"].map(([a, b]) =>
      stretch(along(corners[Number(a)], corners[Number(b)]), 0.6),
    );
    const mesh = close({
      type: "mesh",
      vertices: [...corners, ...middles],
      tetrahedra: [[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]],
    });
    const errors = Array.from(mesh.middles ?? [], (middle, side) => {
      const own = cornersAt(mesh, Math.floor(side / 3));
      return lengthOf(along(vectorAt(mesh.vertices, middle), along(own[side % 3], own[(side + 1) % 3]), -0.6));
    });
    expect(errors).toEqual(near(new Array(12).fill(0)));
  });

  test("say what they leave out", () => {
    const shape = { ...joined(cube(), placed(cube(), [2, 0, 0])), tetrahedra: [...CUBE_TETRAHEDRA, [7, 3, 1, 0]] };
    expect(close(shape).repairs.map(({ message }) => message)).toEqual([
      "shape: dropped 12 triangles on no tetrahedron (one at (2, 0, 0)) and 1 empty or repeated tetrahedron.",
    ]);
  });

  test("may not leave a face with no area on the surface", () => {
    const shape = {
      type: "mesh",
      vertices: [...CUBE_VERTICES, [0.5, 0, 0]],
      tetrahedra: [...CUBE_TETRAHEDRA, [0, 1, 3, 8]],
    };
    expect(() => close(shape)).toThrow("the triangle along the edge from (1, 0, 0) to (0, 0, 0) has no area");
  });

  test("may not be three at a face", () => {
    const shape = { ...block([[0, 0, 0]]), tetrahedra: [...CUBE_TETRAHEDRA, [0, 1, 7, 2]] };
    expect(() => close(shape)).toThrow("three tetrahedra share the face");
  });
});

const projectivePlane = "012 023 034 045 051 124 235 341 452 513".split(" ").map((face) => [...face].map(Number));

test.each<[unknown, string]>([
  [
    { ...cube(), triangles: cube().triangles.slice(1) },
    "shape: the surface is open: the edge from (0, 0, 0) to (1, 1, 0) has a triangle on one side only, like 2 others",
  ],
  [
    moved(
      sheet(3, 3, (u, v) => tilt([u, v, 0])),
      inFloat32,
    ),
    "the surface is open: it is flat",
  ],
  [joined(cube(), placed(cube(), [1, 1, 0])), "non-manifold: 4 triangles meet at the edge from (1, 1, 0) to (1, 1, 1)"],
  [joined(cube(), placed(cube(), [1, 1, 1])), "non-manifold: two parts of it touch at the vertex (1, 1, 1)"],
  [
    meshOf(
      [0, 1, 2, 3, 4, 5].map((t) => [t, t * t, t ** 3]),
      projectivePlane,
    ),
    "the surface is non-orientable",
  ],
  [
    meshOf(CUBE_VERTICES.map(tilt), [
      [0, 1, 3],
      [0, 3, 2],
      [0, 2, 1],
      [1, 2, 3],
    ]),
    "through (0, 0, 0) encloses no volume",
  ],
  [moved(cube(), ([x]) => [x, 0, 0]), "all its elements are empty"],
  [moved(cube(), () => [1, 1, 1]), "all its elements are empty"],
  [placed(cube(), [0, 0, 0], 1e200), "use a larger unit"],
  [placed(cube(), [0, 0, 0], 1e-200), "use a smaller unit"],
  [meshOf(CUBE_VERTICES, []), "shape: a mesh needs triangles or tetrahedra"],
  [meshOf(CUBE_VERTICES, [[0, 1, 8]]), "shape.triangles[0][2]: there is no vertex 8; they are numbered from 0 to 7"],
  [meshOf(CUBE_VERTICES, [[0, 1, 2, 3]]), "shape.triangles[0]: must have 3 or 6 vertex numbers, not 4"],
  [{ ...cube(), tetrahedra: [[0, 1, 2]] }, "shape.tetrahedra[0]: must have 4 or 10 vertex numbers"],
  [{ ...cube(), groups: { "the lid": [12] } }, 'shape.groups["the lid"][0]: there is no triangle 12'],
  [{ ...cube(), groups: { constructor: [0.5] } }, "shape.groups.constructor[0]: must be a whole number"],
  [{ ...cube(), groups: JSON.parse('{ "__proto__": 3 }') }, "must be a list of triangle numbers"],
  [{ ...cube(), groups: [] }, "shape.groups: must be an object"],
])("refusal %#", (shape, message) => expect(() => close(shape)).toThrow(message));

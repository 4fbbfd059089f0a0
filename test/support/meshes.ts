/** Meshes whose volumes and areas are known, and checks of a closed mesh that share no code with its making. */
import { expect } from "vitest";
import type { MeshShape, SpacePoint } from "../../engine/problem/types.ts";
import type { ClosedMesh, TriangleMesh } from "../../engine/space/mesh/types.ts";
import { along, between, cross, dot, lengthOf, onSphere, stretch, unit, vectorAt } from "../../engine/space/vectors.ts";

export interface Mesh extends MeshShape {
  readonly vertices: SpacePoint[];
  readonly triangles: number[][];
}

export const meshOf = (vertices: SpacePoint[], triangles: number[][]): Mesh => ({ type: "mesh", vertices, triangles });

/** The unit cube's vertex 4z + 2y + x, and its faces, anticlockwise from outside: bottom, top, front, back, left, right. */
export const CUBE_VERTICES = Array.from({ length: 8 }, (_, at): SpacePoint => [at & 1, (at >> 1) & 1, at >> 2]);
export const CUBE_FACES = ["0231", "4576", "0154", "2673", "0462", "1375"].map((face) => [...face].map(Number));
/** Six round the diagonal from 0 to 7, of either handedness. Their outer faces are not all those of `cube`. */
export const CUBE_TETRAHEDRA = ["0137", "0157", "0237", "0267", "0457", "0467"].map((cell) => [...cell].map(Number));

const halves = ([a, b, c, d]: number[]) => [
  [a, b, c],
  [a, c, d],
];

export const cube = () => meshOf([...CUBE_VERTICES], CUBE_FACES.flatMap(halves));

export const moved = (mesh: Mesh, map: (point: SpacePoint) => SpacePoint): Mesh => ({
  ...mesh,
  vertices: mesh.vertices.map((point) => map(point)),
});

export const placed = (mesh: Mesh, shift: SpacePoint, scale = 1) => moved(mesh, (point) => along(shift, point, scale));

/** A rotation that takes no axis to a plane of coordinates. */
export const tilt = ([x, y, z]: SpacePoint): SpacePoint => [
  (2 * x + 3 * y + 6 * z) / 7,
  (6 * x + 2 * y - 3 * z) / 7,
  (-3 * x + 6 * y - 2 * z) / 7,
];

export const inFloat32 = ([x, y, z]: SpacePoint): SpacePoint => [Math.fround(x), Math.fround(y), Math.fround(z)];

export function joined(...meshes: Mesh[]): Mesh {
  let count = 0;
  const triangles = meshes.flatMap((mesh) => {
    const first = count;
    count += mesh.vertices.length;
    return mesh.triangles.map((nodes) => nodes.map((node) => first + node));
  });
  return meshOf(
    meshes.flatMap((mesh) => mesh.vertices),
    triangles,
  );
}

/** Each triangle with vertices of its own. */
export const loose = ({ vertices, triangles }: Mesh) =>
  meshOf(
    triangles.flatMap((nodes) => nodes.map((node) => vertices[node])),
    triangles.map((nodes, at) => nodes.map((_, node) => nodes.length * at + node)),
  );

/** A sheet over the unit square, whose seams and poles have vertices of their own. */
export function sheet(rows: number, columns: number, at: (u: number, v: number) => SpacePoint): Mesh {
  const mesh = meshOf([], []);
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      const last = mesh.vertices.push(at(row / rows, column / columns)) - 1;
      if (row > 0 && column > 0)
        mesh.triangles.push(...halves([last - columns - 2, last - 1, last, last - columns - 1]));
    }
  }
  return mesh;
}

export const globe = (rows: number, columns: number) =>
  sheet(rows, columns, (u, v) => onSphere(Math.PI * u, 2 * Math.PI * v));

export const torus = (rows: number, columns: number, tube = 1) =>
  sheet(rows, columns, (u, v) => {
    const [radius, phi] = [2 + tube * Math.cos(2 * Math.PI * v), 2 * Math.PI * u];
    return [radius * Math.cos(phi), radius * Math.sin(phi), tube * Math.sin(2 * Math.PI * v)];
  });

/** By Pappus's theorem for a polygon turned through a polygon. */
export const torusVolume = (rows: number, columns: number) =>
  rows * columns * Math.sin((2 * Math.PI) / rows) * Math.sin((2 * Math.PI) / columns);

/** The unit sphere as eight six-node triangles. */
export function curvedOctahedron(): Mesh {
  const faces = CUBE_VERTICES.map(([x, y, z]) => {
    const corners: SpacePoint[] = [
      [1 - 2 * x, 0, 0],
      [0, 1 - 2 * y, 0],
      [0, 0, 1 - 2 * z],
    ];
    if ((x + y + z) % 2 === 1) corners.reverse();
    const middles = corners.map((corner, at) => unit(along(corner, corners[(at + 1) % 3])));
    return meshOf([...corners, ...middles], [[0, 1, 2, 3, 4, 5]]);
  });
  return joined(...faces);
}

export const packed = ({ vertices, triangles }: Mesh): TriangleMesh => ({
  vertices: Float64Array.from(vertices.flat()),
  triangles: Int32Array.from(triangles.flat()),
});

export function shuffled<Item>(items: readonly Item[], random: () => number): Item[] {
  return items
    .map((item) => ({ item, key: random() }))
    .sort((a, b) => a.key - b.key)
    .map(({ item }) => item);
}

export const cornersAt = ({ vertices, triangles }: TriangleMesh, triangle: number) =>
  vectorAt(triangles, triangle).map((vertex) => vectorAt(vertices, vertex));

export const centreAt = (mesh: TriangleMesh, triangle: number) =>
  stretch(
    cornersAt(mesh, triangle).reduce((a, b) => along(a, b)),
    1 / 3,
  );

export function areaAt(mesh: TriangleMesh, triangle: number): number {
  const [a, b, c] = cornersAt(mesh, triangle);
  return lengthOf(cross(between(a, b), between(a, c))) / 2;
}

export const groupAreas = (mesh: ClosedMesh) =>
  Object.fromEntries(
    Array.from(mesh.groups, ([name, own]) => [
      name,
      Number([...own].reduce((sum, at) => sum + areaAt(mesh, at), 0).toFixed(9)),
    ]),
  );

export const repairCodes = (mesh: ClosedMesh) => mesh.repairs.map(({ code }) => code);

/** The signed volume of each shell, once it is seen that every side runs against one of its neighbour in that shell. */
export function shellVolumes(mesh: ClosedMesh): number[] {
  const { vertices, triangles, neighbours, shellStarts } = mesh;
  const endOf = (side: number) => triangles[side % 3 === 2 ? side - 2 : side + 1];
  const owners = new Map(Array.from(triangles, (start, side) => [`${start} ${endOf(side)}`, Math.floor(side / 3)]));
  expect(owners.size).toBe(triangles.length);
  expect(Array.from(triangles, (start, side) => owners.get(`${endOf(side)} ${start}`)).join()).toBe(neighbours.join());
  expect([shellStarts[0], shellStarts.at(-1)]).toEqual([0, triangles.length / 3]);
  return shellStarts.slice(1).map((end, shell) => {
    const start = shellStarts[shell];
    expect(neighbours.subarray(3 * start, 3 * end).every((at) => at >= start && at < end)).toBe(true);
    const origin = vectorAt(vertices, triangles[3 * start]);
    let volume = 0;
    for (let triangle = start; triangle < end; triangle++) {
      const [a, b, c] = cornersAt(mesh, triangle).map((corner) => between(origin, corner));
      volume += dot(a, cross(b, c)) / 6;
    }
    return volume;
  });
}

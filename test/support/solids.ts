/** Shapes in space, and fields that are known on them. */
import type { SpacePoint } from "../../engine/problem/types.ts";
import { along, unit } from "../../engine/space/vectors.ts";
import { type Mesh, meshOf } from "./meshes.ts";

export function sphere(condition, radius = 1, center = [0, 0, 0], encloses = false) {
  return { shape: { type: "sphere", radius, center }, condition, encloses };
}

/** r = `radius`, a formula in theta and phi. */
export function starShaped(radius: string) {
  const [x, y, z] = ["sin(theta)*cos(phi)", "sin(theta)*sin(phi)", "cos(theta)"].map((own) => `(${radius})*${own}`);
  return { type: "surface" as const, x, y, z };
}

/** Of Chapko and Lavryk (2025). */
export const ACORN = starShaped("0.2*(0.6 + sqrt(4.25 + 2*cos(3*theta)))");
export const HEATED_ACORN = {
  kind: "diffusion" as const,
  boundaries: [{ shape: ACORN, condition: { dirichlet: { transform: "2/(s + 1)^3" } }, encloses: true }],
  points: [
    [0.1, 0.05, 0.05],
    [0, 0, 0.4],
  ] as SpacePoint[],
  times: [1, 3, 5],
};
/** [time][point], by least squares in regular spherical waves. */
export const HEATED_ACORN_FIELD = [
  0.353006198509, 0.360314000051, 0.453892639723, 0.451073239779, 0.172476400619, 0.170506103454,
];

/** Of the unit cube, over 4π (Helsing and Perfekt 2013). */
export const CUBE_CAPACITANCE = 0.66067815409957;

/** An octahedron halved `level` times, with its vertices on the unit sphere: 8 × 4^level flat triangles. */
export function facetedSphere(level: number): Mesh {
  const vertices: SpacePoint[] = [
    [1, 0, 0],
    [0, 1, 0],
    [-1, 0, 0],
    [0, -1, 0],
    [0, 0, 1],
    [0, 0, -1],
  ];
  let triangles = [0, 1, 2, 3].flatMap((at) => [
    [at, (at + 1) % 4, 4],
    [(at + 1) % 4, at, 5],
  ]);
  const middles = new Map<string, number>();
  function middle(a: number, b: number): number {
    const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
    middles.set(key, middles.get(key) ?? vertices.push(unit(along(vertices[a], vertices[b]))) - 1);
    return middles.get(key) as number;
  }
  for (let round = 0; round < level; round++) {
    triangles = triangles.flatMap(([a, b, c]) => {
      const [p, q, r] = [middle(a, b), middle(b, c), middle(c, a)];
      return [
        [a, p, r],
        [p, b, q],
        [r, q, c],
        [p, q, r],
      ];
    });
  }
  return meshOf(vertices, triangles);
}

/** exp(ikr)/r from `source`, as functions of a place that give [re, im]. */
export function radiating(wavenumber: number, source: readonly number[]) {
  const offset = ({ x, y, z }) => [x - source[0], y - source[1], z - source[2]];
  function value(place): [number, number] {
    const r = Math.hypot(...offset(place));
    return [Math.cos(wavenumber * r) / r, Math.sin(wavenumber * r) / r];
  }
  function along(place, direction: readonly number[]): [number, number] {
    const [r, [re, im]] = [Math.hypot(...offset(place)), value(place)];
    const cosine = offset(place).reduce((total, own, axis) => total + own * direction[axis], 0) / r;
    return [cosine * (-re / r - wavenumber * im), cosine * (wavenumber * re - im / r)];
  }
  return { value, along, slope: (place) => along(place, [place.nx, place.ny, place.nz]) };
}

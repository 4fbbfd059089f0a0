/** Triangles, made ready to be lit. */
import type { SpacePoint } from "../../../engine/problem/types.ts";
import type { SurfaceField } from "../../../engine/result.ts";
import { along, between, cross, dot, lengthOf, unit, vectorAt } from "../../../engine/space/vectors.ts";
import type { Bounds, SolidBody, Solids } from "./types.ts";

export type Triangles = Pick<SurfaceField, "vertices" | "triangles" | "boundaries">;

/** The cosine of the sharpest crease that is lit as if it were smooth. */
const SMOOTH = Math.cos(0.45);
/** Of the longest side of a triangle: vertices this close are one. */
const COINCIDENT = 1e-5;

export function boxRound(points: readonly SpacePoint[]): Bounds {
  const [min, max] = [Math.min, Math.max].map((pick) =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]),
  );
  return { min, max };
}

/** Twice the area, along the normal. */
export function areaVector(vertices: Float64Array, triangles: Int32Array, triangle: number): SpacePoint {
  const [a, b, c] = [0, 1, 2].map((corner) => vectorAt(vertices, triangles[3 * triangle + corner]));
  return cross(between(a, b), between(a, c));
}

/** Faces have vertices of their own, so those that coincide share their normals, unless a crease parts them. */
function normalsOf(vertices: Float64Array, triangles: Int32Array): Float32Array {
  const sums = Array.from({ length: vertices.length / 3 }, (): SpacePoint => [0, 0, 0]);
  let longest = 0;
  for (let at = 0; at < triangles.length; at += 3) {
    const normal = unit(areaVector(vertices, triangles, at / 3));
    for (const vertex of triangles.subarray(at, at + 3)) sums[vertex] = along(sums[vertex], normal);
    longest = Math.max(
      longest,
      lengthOf(between(vectorAt(vertices, triangles[at]), vectorAt(vertices, triangles[at + 1]))),
    );
  }
  const groups = new Map<string, SpacePoint[]>();
  const groupOf = sums.map((sum, vertex) => {
    const key = vectorAt(vertices, vertex)
      .map((own) => Math.round(own / (COINCIDENT * longest)))
      .join();
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(unit(sum));
    return group;
  });
  const normals = new Float32Array(vertices.length);
  for (const [vertex, group] of groupOf.entries()) {
    const own = unit(sums[vertex]);
    normals.set(
      unit(group.reduce((sum, other) => (dot(own, other) > SMOOTH ? along(sum, other) : sum), [0, 0, 0])),
      3 * vertex,
    );
  }
  return normals;
}

export function buildSolids({ vertices, triangles, boundaries }: Triangles, bodies: readonly SolidBody[]): Solids {
  return {
    vertices: vertices.data,
    normals: normalsOf(vertices.data, triangles),
    triangles,
    owners: boundaries,
    bodies,
  };
}

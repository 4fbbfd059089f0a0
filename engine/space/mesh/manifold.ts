/** Refuses triangles that are not a closed surface. */
import { invalidInput } from "../../errors.ts";
import { between, cross, dot, lengthOf, unit, vectorAt } from "../vectors.ts";
import { rootOf } from "./draft.ts";
import { counted, describeEdge, describeVertex, extentOf } from "./measures.ts";
import { type Edges, nextSide } from "./sides.ts";
import type { TriangleMesh } from "./types.ts";
import { widestCrack } from "./weld.ts";

/** Measures from the plane through a vertex, the farthest from it, and the farthest from their line. */
function isPlanar({ vertices, triangles }: TriangleMesh): boolean {
  const origin = vectorAt(vertices, triangles[0]);
  const offsets = Array.from(new Set(triangles), (vertex) => between(origin, vectorAt(vertices, vertex)));
  const farthest = offsets.reduce((a, b) => (lengthOf(b) > lengthOf(a) ? b : a));
  const normals = offsets.map((offset) => cross(farthest, offset));
  const normal = unit(normals.reduce((a, b) => (lengthOf(b) > lengthOf(a) ? b : a)));
  const thickness = widestCrack(extentOf(vertices, triangles));
  return offsets.every((offset) => Math.abs(dot(offset, normal)) <= thickness);
}

export function checkEdges(mesh: TriangleMesh, { index, counts }: Edges, field: string): void {
  const describe = (edge: number): string =>
    describeEdge(mesh.vertices, index.tuples[2 * edge], index.tuples[2 * edge + 1]);
  const open = counts.indexOf(1);
  if (open >= 0 && isPlanar(mesh)) {
    const advice = "a mesh must enclose a volume, and a region of the plane is given by its outline";
    throw invalidInput(field, `the surface is open: it is flat, and ends at ${describe(open)}; ${advice}`);
  }
  const crowded = counts.findIndex((count) => count > 2);
  if (crowded >= 0) {
    const fault = `${counts[crowded]} triangles meet at ${describe(crowded)}`;
    throw invalidInput(field, `the surface is non-manifold: ${fault}; remove inner walls, and part bodies that touch`);
  }
  if (open < 0) return;
  const others = counts.filter((count) => count === 1).length - 1;
  const rest = others > 0 ? `, like ${counted(others, "other")}` : "";
  throw invalidInput(field, `the surface is open: ${describe(open)} has a triangle on one side only${rest}`);
}

/** The triangles at a vertex must form one fan. Two are joined to each other at every edge, wound either way. */
export function checkVertices({ vertices, triangles }: TriangleMesh, twins: Int32Array, field: string): void {
  const fans = triangles.map((_, corner) => corner);
  for (let side = 0; side < triangles.length; side++) {
    for (let end = 0; end < 2; end++) {
      const corner = end === 0 ? side : nextSide(side);
      const across = triangles[twins[side]] === triangles[corner] ? twins[side] : nextSide(twins[side]);
      fans[rootOf(fans, corner)] = rootOf(fans, across);
    }
  }
  const hasFan = new Uint8Array(vertices.length / 3);
  for (let corner = 0; corner < triangles.length; corner++) {
    if (fans[corner] !== corner || hasFan[triangles[corner]]++ === 0) continue;
    const place = describeVertex(vertices, triangles[corner]);
    throw invalidInput(field, `the surface is non-manifold: two parts of it touch at the vertex ${place}`);
  }
}

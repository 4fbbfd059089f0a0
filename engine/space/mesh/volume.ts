/** The surface of a mesh of tetrahedra: the faces that belong to only one. */
import { invalidInput, tooLarge } from "../../errors.ts";
import { MAX_TRIANGLES } from "../../problem/limits.ts";
import { formatCount } from "../../problem/wording.ts";
import { between, dot, vectorAt } from "../vectors.ts";
import { areaVector, describeVertex } from "./measures.ts";
import { TupleIndex, unordered } from "./tuples.ts";

export type Cells = readonly (readonly number[])[];

/** The nodes of each face of a ten-node tetrahedron, in the order of a six-node triangle. */
const FACES = [
  [0, 2, 1, 6, 5, 4],
  [0, 1, 3, 4, 9, 7],
  [1, 2, 3, 5, 8, 9],
  [0, 3, 2, 7, 8, 6],
];

export interface Volume {
  /** [tetrahedron][corner], each with (b − a) × (c − a) · (d − a) ≥ 0. */
  readonly tetrahedra: Int32Array;
  readonly faces: Cells;
  /** How many tetrahedra had a vertex twice, or the same four as another. */
  readonly dropped: number;
  /** The number among `faces` of the one with these corners, or −1. */
  faceOf(triangle: readonly number[]): number;
  /** Whether it is a face of any tetrahedron, on the surface or inside. */
  hasFace(triangle: readonly number[]): boolean;
}

/** `same` gives the first vertex at the place of each. */
export function skinVolume(vertices: Float64Array, same: Int32Array, given: Cells, field: string): Volume {
  const distinct = new TupleIndex(4, given.length);
  const cells = given.filter((cell) => {
    const corners = unordered(same[cell[0]], same[cell[1]], same[cell[2]], same[cell[3]]);
    if (corners[0] === corners[1] || corners[1] === corners[2] || corners[2] === corners[3]) return false;
    const known = distinct.count;
    return distinct.add(corners) === known;
  });
  const index = new TupleIndex(3, 4 * cells.length);
  const owners = new Int32Array(4 * cells.length);
  const counts = new Uint8Array(4 * cells.length);
  const tetrahedra = new Int32Array(4 * cells.length);
  cells.forEach((cell, number) => {
    for (let face = 0; face < 4; face++) {
      const nodes = FACES[face];
      const at = index.add(unordered(same[cell[nodes[0]]], same[cell[nodes[1]]], same[cell[nodes[2]]]));
      owners[at] = 4 * number + face;
      tetrahedra[4 * number + face] = same[cell[face]];
      if (++counts[at] < 3) continue;
      const corners = nodes.slice(0, 3).map((node) => describeVertex(vertices, cell[node]));
      throw invalidInput(field, `the mesh is non-manifold: three tetrahedra share the face ${corners.join(", ")}`);
    }
    const rise = between(vectorAt(vertices, cell[0]), vectorAt(vertices, cell[3]));
    if (dot(areaVector(vertices, cell[0], cell[1], cell[2]), rise) < 0) {
      tetrahedra.subarray(4 * number, 4 * number + 2).reverse();
    }
  });
  const outer = owners.filter((_, at) => counts[at] === 1);
  if (outer.length > MAX_TRIANGLES) {
    const limit = formatCount(MAX_TRIANGLES);
    throw tooLarge(field, `the surface has ${formatCount(outer.length)} triangles, over the limit of ${limit}`);
  }
  const faces = Array.from(outer, (owner) => {
    const cell = cells[owner >> 2];
    return FACES[owner & 3].slice(0, cell.length === 4 ? 3 : 6).map((node) => cell[node]);
  });
  const surface = new TupleIndex(3, faces.length);
  const keyOf = ([a, b, c]: readonly number[]): Int32Array => unordered(same[a], same[b], same[c]);
  for (const face of faces) surface.add(keyOf(face));
  return {
    tetrahedra,
    faces,
    dropped: given.length - cells.length,
    faceOf: (triangle) => surface.find(keyOf(triangle)),
    hasFace: (triangle) => index.find(keyOf(triangle)) >= 0,
  };
}

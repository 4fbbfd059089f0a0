/** A mesh's nodes as the sources of S q − K u, and as the places where that is matched. */
import type { Nodes } from "../operator/types.ts";
import type { Mesh } from "./mesh.ts";

/** Real multipliers that give u and q at each node. q is the derivative along the mesh's normal. */
export interface Cauchy {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

export function layerSources(mesh: Mesh, { values, slopes }: Cauchy): Nodes {
  return {
    dimension: 2,
    count: mesh.count,
    positions: mesh.positions,
    weights: mesh.weights.map((weight, node) => weight * slopes[node]),
    vectors: mesh.normals.map((normal, at) => -normal * mesh.weights[at >> 1] * values[at >> 1]),
  };
}

/** The rows with their points taken from a mesh that may be finer, so that each coincides exactly with its source. */
export function rowsOn(mesh: Mesh, rows: Nodes): Nodes {
  const stride = mesh.count / rows.count;
  return { ...rows, positions: rows.positions.map((_, at) => mesh.positions[stride * (at - (at % 2)) + (at % 2)]) };
}

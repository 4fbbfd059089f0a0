import type { Warning } from "../../result.ts";

export interface TriangleMesh {
  /** [vertex][axis] */
  readonly vertices: Float64Array;
  /** [triangle][corner] */
  readonly triangles: Int32Array;
}

/** Welded, with two triangles at every side, and each shell anticlockwise as seen from outside it. */
export interface ClosedMesh extends TriangleMesh {
  /** [triangle][side]: the vertex in the middle of the side from that corner to the next. Absent if all are flat. */
  readonly middles?: Int32Array;
  /** [triangle][side]: the triangle across the side from that corner to the next. */
  readonly neighbours: Int32Array;
  /** Connected shell k has the triangles from `shellStarts[k]` up to `shellStarts[k + 1]`. */
  readonly shellStarts: readonly number[];
  /** The triangles of each name that has any. */
  readonly groups: ReadonlyMap<string, ReadonlySet<number>>;
  /** [tetrahedron][corner], if the mesh is the surface of a volume mesh. */
  readonly tetrahedra?: Int32Array;
  /** What was repaired, for the result's warnings. */
  readonly repairs: readonly Warning[];
}

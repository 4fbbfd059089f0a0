/** What the sections of a Gmsh file add up to, in either version. */
import type { MeshShape, SpacePoint } from "../../../../engine/problem/types.ts";
import { malformed } from "../../faults.ts";
import { MeshBuilder } from "../builder.ts";
import { cutPolygon } from "../polygon.ts";
import type { ElementType } from "./elements.ts";

/** A nine-node quadrangle as two six-node triangles: its centre is the middle of their common side. */
const HALVES = [
  [0, 1, 2, 4, 5, 8],
  [0, 2, 3, 8, 6, 7],
];

export class GmshModel {
  /** Of physical surfaces, by tag. */
  readonly names = new Map<number, string>();
  /** The physical tags of each surface of the geometry, by its own tag. */
  readonly surfaces = new Map<number, readonly number[]>();
  private readonly mesh = new MeshBuilder();
  private readonly vertexOfTag = new Map<number, number>();
  /** Names may come after the elements. */
  private readonly members: { triangles: readonly number[]; physicals: readonly number[] }[] = [];

  addNode(tag: number, point: SpacePoint): void {
    if (this.vertexOfTag.has(tag)) throw malformed(`node ${tag} is defined twice`);
    this.vertexOfTag.set(tag, this.mesh.addVertex(point));
  }

  /** Reads the tags of an element's nodes, and gives their vertices. Those of points and lines are not needed. */
  readNodes({ dimension, nodes }: ElementType, readTag: () => number): number[] {
    const vertices: number[] = [];
    for (let at = 0; at < nodes; at++) {
      const tag = readTag();
      if (dimension < 2) continue;
      const vertex = this.vertexOfTag.get(tag);
      if (vertex === undefined) throw malformed(`an element has node ${tag}, which is not defined`);
      vertices.push(vertex);
    }
    return vertices;
  }

  /** Gives the numbers of the triangles that it became. */
  addElement({ dimension, nodes }: ElementType, vertices: readonly number[]): number[] {
    if (dimension === 3) this.mesh.addTetrahedron(vertices);
    if (dimension !== 2) return [];
    if (nodes === 9) return HALVES.map((half) => this.mesh.addTriangle(half.map((node) => vertices[node])));
    return (nodes === 6 ? [vertices] : cutPolygon(this.mesh.vertices, vertices)).map((own) =>
      this.mesh.addTriangle(own),
    );
  }

  /** The sign of a physical tag is an orientation, and 0 is no group. */
  addToGroups(triangles: readonly number[], physicals: readonly number[]): void {
    if (triangles.length > 0) this.members.push({ triangles, physicals });
  }

  shape(): MeshShape {
    const { mesh, names } = this;
    if (mesh.triangles.length + mesh.tetrahedra.length === 0) {
      const advice = "mesh the surface (gmsh -2), and if there are physical groups put it in one, or it is not saved";
      throw malformed(`the file has no triangles, quadrangles or tetrahedra; ${advice}`);
    }
    for (const { triangles, physicals } of this.members) {
      for (const tag of physicals.map(Math.abs).filter((own) => own > 0)) {
        for (const triangle of triangles) mesh.addToGroup(names.get(tag) || String(tag), triangle);
      }
    }
    return mesh.shape();
  }
}

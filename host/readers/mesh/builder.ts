/** Gathers a mesh, and refuses it as soon as it passes a limit. */
import { MAX_TETRAHEDRA, MAX_TRIANGLES, MAX_VERTICES } from "../../../engine/problem/limits.ts";
import type { MeshShape, SpacePoint } from "../../../engine/problem/types.ts";
import { checkLimit } from "../faults.ts";

/** Of a triangle in a group: room for each of the most triangles to be in 25. */
const MAX_MEMBERSHIPS = 5e6;

export class MeshBuilder {
  readonly vertices: SpacePoint[] = [];
  readonly triangles: (readonly number[])[] = [];
  readonly tetrahedra: (readonly number[])[] = [];
  private readonly groups = new Map<string, Set<number>>();
  private memberships = 0;

  addVertex(point: SpacePoint): number {
    checkLimit(this.vertices.length + 1, MAX_VERTICES, "the vertices are");
    return this.vertices.push(point) - 1;
  }

  addTriangle(nodes: readonly number[], names: readonly string[] = []): number {
    checkLimit(this.triangles.length + 1, MAX_TRIANGLES, "the triangles are");
    for (const name of names) this.addToGroup(name, this.triangles.length);
    return this.triangles.push(nodes) - 1;
  }

  addTetrahedron(nodes: readonly number[]): void {
    checkLimit(this.tetrahedra.length + 1, MAX_TETRAHEDRA, "the tetrahedra are");
    this.tetrahedra.push(nodes);
  }

  addToGroup(name: string, triangle: number): void {
    checkLimit(++this.memberships, MAX_MEMBERSHIPS, "the members of all the groups are");
    this.groups.set(name, (this.groups.get(name) ?? new Set<number>()).add(triangle));
  }

  shape(): MeshShape {
    const { vertices, triangles, tetrahedra, groups } = this;
    return {
      type: "mesh",
      vertices,
      ...(triangles.length > 0 && { triangles }),
      ...(tetrahedra.length > 0 && { tetrahedra }),
      ...(groups.size > 0 && { groups: Object.fromEntries(Array.from(groups, ([name, own]) => [name, [...own]])) }),
    };
  }
}

/** Lengths in a mesh, and places in words. */
import type { SpacePoint } from "../../problem/types.ts";
import { formatCount } from "../../problem/wording.ts";
import { between, cross, lengthOf, vectorAt } from "../vectors.ts";

export interface Extent {
  readonly min: SpacePoint;
  readonly max: SpacePoint;
  /** The longest side of the box. */
  readonly size: number;
  /** The largest coordinate, to which rounding is proportional. */
  readonly magnitude: number;
}

/** What a few operations in float64 leave of a coordinate, relative to the largest. */
export const DOUBLE_ROUNDING = 2 ** -49;
/** The same for float32, or seven printed digits. */
export const SINGLE_ROUNDING = 2 ** -20;

/** Of the vertices that are `listed`. */
export function extentOf(vertices: Float64Array, listed: ArrayLike<number>): Extent {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (let at = 0; at < listed.length; at++) {
    for (let axis = 0; axis < 3; axis++) {
      min[axis] = Math.min(min[axis], vertices[3 * listed[at] + axis]);
      max[axis] = Math.max(max[axis], vertices[3 * listed[at] + axis]);
    }
  }
  return { min, max, size: Math.max(...between(min, max)), magnitude: Math.max(...max, -Math.min(...min)) };
}

export function distanceBetween(vertices: Float64Array, a: number, b: number): number {
  const x = vertices[3 * a] - vertices[3 * b];
  const y = vertices[3 * a + 1] - vertices[3 * b + 1];
  const z = vertices[3 * a + 2] - vertices[3 * b + 2];
  return Math.sqrt(x * x + y * y + z * z);
}

/** (b − a) × (c − a): the normal, with twice the area for its length. */
export function areaVector(vertices: Float64Array, a: number, b: number, c: number): SpacePoint {
  const corner = vectorAt(vertices, a);
  return cross(between(corner, vectorAt(vertices, b)), between(corner, vectorAt(vertices, c)));
}

export function areaOf(vertices: Float64Array, a: number, b: number, c: number): number {
  return lengthOf(areaVector(vertices, a, b, c)) / 2;
}

/** Nine digits tell any two float32 numbers apart. */
export function describeVertex(vertices: Float64Array, vertex: number): string {
  const coordinates = vectorAt(vertices, vertex).map((value) => Number(value.toPrecision(9)));
  return `(${coordinates.join(", ")})`;
}

export function describeEdge(vertices: Float64Array, a: number, b: number): string {
  return `the edge from ${describeVertex(vertices, a)} to ${describeVertex(vertices, b)}`;
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** The middle nodes of six-node triangles. */
import { invalidInput } from "../../errors.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { along, between, cross, dot, lengthOf, stretch, vectorAt } from "../vectors.ts";
import { type Draft, rootOf } from "./draft.ts";
import { DOUBLE_ROUNDING, describeEdge, describeVertex, distanceBetween, type Extent } from "./measures.ts";
import { type Edges, nextSide } from "./sides.ts";
import { unordered } from "./tuples.ts";
import type { Cells } from "./volume.ts";
import { widestCrack } from "./weld.ts";

/** A side that bulges by less than this much of its length is straight: Gmsh places the middles no better. */
const STRAIGHT = 1e-11;
/** A node at a quarter of its side makes the Jacobian vanish at a corner, which is allowed. */
const JACOBIAN_ROUNDING = 1e-9;

function midpoint(vertices: Float64Array, a: number, b: number): SpacePoint {
  return stretch(along(vectorAt(vertices, a), vectorAt(vertices, b)), 0.5);
}

export function hasCurvedSide(vertices: Float64Array, cells: Cells, { magnitude }: Extent): boolean {
  const isCurved = (a: number, b: number, middle: number): boolean =>
    lengthOf(between(midpoint(vertices, a, b), vectorAt(vertices, middle))) >
    STRAIGHT * distanceBetween(vertices, a, b) + DOUBLE_ROUNDING * magnitude;
  return cells.some(
    (cell) => cell.length === 6 && [0, 1, 2].some((side) => isCurved(cell[side], cell[nextSide(side)], cell[side + 3])),
  );
}

/** One middle for each edge: the one that either triangle gives, or else a new vertex half way along. */
export function placeMiddles(
  { vertices, welds }: Draft,
  { index, edgeOf }: Edges,
  cells: Cells,
  extent: Extent,
  field: string,
): { vertices: Float64Array; middles: Int32Array } {
  const ofEdge = new Int32Array(index.count).fill(-1);
  for (const cell of cells) {
    for (let side = 0; side + 3 < cell.length; side++) {
      const [a, b, middle] = [cell[side], cell[nextSide(side)], cell[side + 3]];
      const edge = index.find(unordered(rootOf(welds, a), rootOf(welds, b)));
      if (edge < 0) continue;
      if (ofEdge[edge] < 0) ofEdge[edge] = middle;
      if (distanceBetween(vertices, ofEdge[edge], middle) <= widestCrack(extent)) continue;
      const both = `${describeVertex(vertices, ofEdge[edge])} and ${describeVertex(vertices, middle)}`;
      throw invalidInput(field, `the surface is open: ${describeEdge(vertices, a, b)} has two middles, ${both}`);
    }
  }
  const all = new Float64Array(vertices.length + 3 * ofEdge.filter((middle) => middle < 0).length);
  all.set(vertices);
  for (let edge = 0, added = vertices.length / 3; edge < ofEdge.length; edge++) {
    if (ofEdge[edge] >= 0) continue;
    all.set(midpoint(vertices, index.tuples[2 * edge], index.tuples[2 * edge + 1]), 3 * added);
    ofEdge[edge] = added++;
  }
  return { vertices: all, middles: edgeOf.map((edge) => ofEdge[edge]) };
}

/** The least value over the triangle of Σ form[i][j] λ_i λ_j, for a symmetric form and barycentric λ. */
function leastOfForm(form: readonly SpacePoint[]): number {
  let least = Infinity;
  for (let i = 0; i < 3; i++) {
    const j = nextSide(i);
    const [a, b, c] = [form[i][i], form[i][j], form[j][j]];
    least = Math.min(least, b < a && b < c ? (a * c - b * b) / (a - 2 * b + c) : a);
  }
  // Inside, it is stationary where λ is proportional to adj(form) (1, 1, 1).
  const weights = along(along(cross(form[1], form[2]), cross(form[2], form[0])), cross(form[0], form[1]));
  const total = weights[0] + weights[1] + weights[2];
  if (!weights.every((weight) => weight * total > 0)) return least;
  const place = stretch(weights, 1 / total);
  return Math.min(least, dot(place, [dot(form[0], place), dot(form[1], place), dot(form[2], place)]));
}

/**
 * The tangents x_u and x_v are linear in λ, so the part of x_u × x_v along the normal at the centre is a
 * quadratic form. The triangle folds over where that is negative.
 */
function isInverted(corners: readonly SpacePoint[], middles: readonly SpacePoint[]): boolean {
  const [u, v] = [between(corners[0], corners[1]), between(corners[0], corners[2])];
  // x = the flat triangle + Σ λ_k λ_(k+1) bulge_k
  const [first, second, third] = middles.map((middle, side) =>
    stretch(along(between(corners[side], middle), between(corners[nextSide(side)], middle)), 2),
  );
  const alongU = [along(u, first), along(u, first, -1), along(u, between(third, second))];
  const alongV = [along(v, third), along(v, between(first, second)), along(v, third, -1)];
  const [meanU, meanV] = [alongU, alongV].map(([a, b, c]) => stretch(along(along(a, b), c), 1 / 3));
  const central = cross(meanU, meanV);
  const normal = stretch(central, 1 / dot(central, central));
  const entry = (i: number, j: number): number =>
    dot(normal, along(cross(alongU[i], alongV[j]), cross(alongU[j], alongV[i]))) / 2;
  const form = [0, 1, 2].map((i): SpacePoint => [entry(i, 0), entry(i, 1), entry(i, 2)]);
  return !(leastOfForm(form) >= -JACOBIAN_ROUNDING);
}

export function checkCurved(vertices: Float64Array, triangles: Int32Array, middles: Int32Array, field: string): void {
  for (let first = 0; first < triangles.length; first += 3) {
    const sides = [first, first + 1, first + 2];
    const [corners, nodes] = [triangles, middles].map((own) => sides.map((side) => vectorAt(vertices, own[side])));
    if (!isInverted(corners, nodes)) continue;
    const place = sides.map((side) => describeVertex(vertices, triangles[side])).join(", ");
    throw invalidInput(field, `the six-node triangle with corners ${place} is inverted: its middle nodes fold it over`);
  }
}

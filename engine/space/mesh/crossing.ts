/** Where surfaces of triangles cross or touch. */
import { tooLarge } from "../../errors.ts";
import { createBoxTree, findOverlap, inSplitOrder } from "../../geometry/box-tree.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { formatCount } from "../../problem/wording.ts";
import { along, between, cross, dot, lengthOf, stretch, vectorAt } from "../vectors.ts";
import { findContact } from "./contact.ts";
import { areaOf, DOUBLE_ROUNDING, extentOf } from "./measures.ts";
import { nextSide, previousSide } from "./sides.ts";
import type { TriangleMesh } from "./types.ts";

/** Triangles touch if they are nearer than this much of the smaller one's size, or than rounding can tell. */
const TOUCH = 1e-9;
/** Within one mesh they must also be this much nearer than any triangle at their corners is wide. */
const OF_WIDTH = 0.1;
/** Pairs whose boxes overlap. A mesh has about ten for each triangle, but a fan of n slivers has n²/2. */
const MAX_PAIRS = 5e7;

export interface Crossing {
  /** Numbers of meshes, the lesser first. They are equal if a mesh crosses itself. */
  readonly first: number;
  readonly second: number;
  readonly at: SpacePoint;
}

/** All the meshes as one. */
interface Scene extends TriangleMesh {
  /** [triangle]: its mesh; its box's size; its coordinates' rounding; and the least width of a triangle at its corners. */
  readonly owners: Int32Array;
  readonly sizes: Float64Array;
  readonly roundings: Float64Array;
  readonly widths: Float64Array;
  /** [triangle][least, greatest][axis] */
  readonly boxes: Float64Array;
}

/** A triangle that has a vertex twice, as at a pole, is only an edge of others. */
function isProper([a, b, c]: SpacePoint): boolean {
  return a !== b && b !== c && c !== a;
}

function gather(meshes: readonly TriangleMesh[]): Scene {
  const vertices = new Float64Array(meshes.reduce((sum, mesh) => sum + mesh.vertices.length, 0));
  const triangles = new Int32Array(meshes.reduce((sum, mesh) => sum + mesh.triangles.length, 0));
  const owners = new Int32Array(triangles.length / 3);
  let [vertexCount, sideCount] = [0, 0];
  meshes.forEach((mesh, owner) => {
    vertices.set(mesh.vertices, 3 * vertexCount);
    owners.fill(owner, sideCount / 3, (sideCount + mesh.triangles.length) / 3);
    for (const vertex of mesh.triangles) triangles[sideCount++] = vertexCount + vertex;
    vertexCount += mesh.vertices.length / 3;
  });
  const [sizes, roundings, boxes] = [1, 1, 6].map((width) => new Float64Array(width * owners.length));
  const atVertices = new Float64Array(vertexCount).fill(Infinity);
  for (let triangle = 0; triangle < owners.length; triangle++) {
    const corners = vectorAt(triangles, triangle);
    const { min, max, size, magnitude } = extentOf(vertices, corners);
    boxes.set(min, 6 * triangle);
    boxes.set(max, 6 * triangle + 3);
    sizes[triangle] = size;
    roundings[triangle] = DOUBLE_ROUNDING * magnitude;
    const width = areaOf(vertices, ...corners) / size || 0;
    if (!isProper(corners)) continue;
    for (const vertex of corners) atVertices[vertex] = Math.min(atVertices[vertex], width);
  }
  const widths = sizes.map((_, at) =>
    Math.min(atVertices[triangles[3 * at]], atVertices[triangles[3 * at + 1]], atVertices[triangles[3 * at + 2]]),
  );
  return { vertices, triangles, owners, sizes, roundings, widths, boxes };
}

/** Two triangles on one edge meet elsewhere only if one is folded flat on the other. `own` and `other` are their far corners. */
function findFold({ vertices, triangles }: Scene, own: number, other: number, gap: number): SpacePoint | undefined {
  const start = vectorAt(vertices, triangles[nextSide(own)]);
  const edge = between(start, vectorAt(vertices, triangles[previousSide(own)]));
  const first = cross(edge, between(start, vectorAt(vertices, triangles[own])));
  const second = cross(edge, between(start, vectorAt(vertices, triangles[other])));
  if (dot(first, second) <= 0) return undefined;
  const lesser = Math.min(lengthOf(first), lengthOf(second)) / lengthOf(edge);
  const sine = lengthOf(cross(stretch(first, 1 / lengthOf(first)), second)) / lengthOf(second);
  return sine * lesser <= gap ? along(start, edge, 0.5) : undefined;
}

const corners = new Int32Array(6);

/** Two triangles with one common vertex meet elsewhere only if the far side of one meets the other. */
function findPiercing({ vertices, triangles }: Scene, own: number, other: number, gap: number): SpacePoint | undefined {
  corners[0] = triangles[own];
  corners[1] = triangles[nextSide(own)];
  corners[2] = triangles[previousSide(own)];
  corners[3] = triangles[nextSide(other)];
  corners[4] = corners[5] = triangles[previousSide(other)];
  return findContact(vertices, corners, gap);
}

function findMeeting(scene: Scene, first: number, second: number): SpacePoint | undefined {
  const { vertices, triangles, owners, sizes, roundings, widths } = scene;
  const rounding = Math.max(roundings[first], roundings[second]);
  let gap = TOUCH * Math.min(sizes[first], sizes[second]) + rounding;
  if (owners[first] === owners[second]) {
    // Both may lie against a triangle that has no width to keep them apart.
    if (OF_WIDTH * Math.max(widths[first], widths[second]) <= rounding) return undefined;
    gap = Math.max(rounding, Math.min(gap, OF_WIDTH * Math.max(widths[first], widths[second])));
  }
  // The sums of the common corners' numbers give the common one, or else the one that is not.
  let common = 0;
  let own = 0;
  let other = 0;
  for (let corner = 0; corner < 3; corner++) {
    corners[corner] = triangles[3 * first + corner];
    corners[3 + corner] = triangles[3 * second + corner];
    for (let match = 0; match < 3; match++) {
      if (corners[corner] !== triangles[3 * second + match]) continue;
      common++;
      own += corner;
      other += match;
    }
  }
  if (common === 0) return findContact(vertices, corners, gap);
  if (common > 2) return vectorAt(vertices, corners[0]);
  if (common === 2) return findFold(scene, 3 * first + 3 - own, 3 * second + 3 - other, gap);
  own += 3 * first;
  other += 3 * second;
  return findPiercing(scene, own, other, gap) ?? findPiercing(scene, other, own, gap);
}

/**
 * A place where two of the meshes cross or touch, or one crosses or touches itself. Triangles that share vertices by
 * number do not count for that alone. Coordinates must be finite.
 */
export function findCrossing(meshes: readonly TriangleMesh[]): Crossing | undefined {
  const scene = gather(meshes);
  const { triangles, owners, sizes, roundings, boxes } = scene;
  const proper = owners.map((_, at) => at).filter((at) => isProper(vectorAt(triangles, at)));
  const centres = [0, 1, 2].map((axis) =>
    Float64Array.from(proper, (at) => boxes[6 * at + axis] + boxes[6 * at + 3 + axis]),
  );
  const order = inSplitOrder(centres).map((at) => proper[at]);
  const boxOf = (at: number) => ({
    start: vectorAt(boxes, 2 * at),
    end: vectorAt(boxes, 2 * at + 1),
    margin: TOUCH * sizes[at] + roundings[at],
  });
  let pairs = 0;
  const tree = createBoxTree(order.length, (at) => boxOf(order[at]), 3);
  if (findOverlap(tree, () => ++pairs > MAX_PAIRS || undefined)) {
    const fault = `the boxes of over ${formatCount(MAX_PAIRS)} pairs of triangles overlap`;
    throw tooLarge("boundaries", `${fault}; mesh the surface with fewer long, thin triangles`);
  }
  return findOverlap(tree, (one, other) => {
    const first = Math.min(order[one], order[other]);
    const second = Math.max(order[one], order[other]);
    const at = findMeeting(scene, first, second);
    return at && { first: owners[first], second: owners[second], at };
  });
}

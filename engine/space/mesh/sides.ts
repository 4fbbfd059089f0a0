/** Side 3t + k of a list of triangles runs from corner k of triangle t to the next. An edge is where sides coincide. */
import { TupleIndex, unordered } from "./tuples.ts";

export function nextSide(side: number): number {
  return side % 3 === 2 ? side - 2 : side + 1;
}

export function previousSide(side: number): number {
  return side % 3 === 0 ? side + 2 : side - 1;
}

export function triangleOf(side: number): number {
  return Math.floor(side / 3);
}

export interface Edges {
  /** Numbers the unordered pairs of vertices. */
  readonly index: TupleIndex;
  /** [side] */
  readonly edgeOf: Int32Array;
  /** [edge]: how many sides lie on it. */
  readonly counts: Int32Array;
}

export function findEdges(triangles: Int32Array): Edges {
  const index = new TupleIndex(2, triangles.length);
  const edgeOf = new Int32Array(triangles.length);
  const counts = new Int32Array(triangles.length);
  for (let side = 0; side < triangles.length; side++) {
    edgeOf[side] = index.add(unordered(triangles[side], triangles[nextSide(side)]));
    counts[edgeOf[side]]++;
  }
  return { index, edgeOf, counts };
}

/** [side]: the next side on the same edge, in a ring. Where two triangles meet, that is the other's. */
export function findTwins({ index, edgeOf }: Edges): Int32Array {
  const firsts = new Int32Array(index.count).fill(-1);
  const twins = new Int32Array(edgeOf.length);
  for (let side = 0; side < edgeOf.length; side++) {
    if (firsts[edgeOf[side]] < 0) firsts[edgeOf[side]] = side;
    const first = firsts[edgeOf[side]];
    twins[side] = twins[first];
    twins[first] = side;
  }
  return twins;
}

/** A surface while it is being repaired. */
import { TupleIndex, unordered } from "./tuples.ts";

export interface Draft {
  readonly vertices: Float64Array;
  /** [vertex]: the one that it was welded to, which may have been welded in turn, or itself. */
  readonly welds: Int32Array;
  triangles: Int32Array;
  /** [triangle]: the number of the given triangle of which it is part. */
  origins: Int32Array;
  /** For each given triangle that was dropped as a repeat, the one that it repeats. */
  readonly repeats: Map<number, number>;
  /** How many had no area, and a vertex of the first. */
  readonly empty: { count: number; vertex: number };
}

/** Follows the links to the one that links to itself, and shortens them on the way. */
export function rootOf(links: Int32Array, start: number): number {
  let at = start;
  while (links[at] !== at) {
    links[at] = links[links[at]];
    at = links[at];
  }
  return at;
}

export function noteEmpty({ empty }: Draft, vertex: number): void {
  if (empty.count++ === 0) empty.vertex = vertex;
}

export function keepTriangles(draft: Draft, isKept: (triangle: number) => boolean): void {
  const { triangles, origins } = draft;
  let kept = 0;
  for (let triangle = 0; triangle < origins.length; triangle++) {
    if (!isKept(triangle)) continue;
    for (let corner = 0; corner < 3; corner++) triangles[3 * kept + corner] = triangles[3 * triangle + corner];
    origins[kept++] = origins[triangle];
  }
  draft.triangles = triangles.subarray(0, 3 * kept);
  draft.origins = origins.subarray(0, kept);
}

/** Applies the welds, and drops the triangles that have one vertex twice, or the same three as another. */
export function applyWelds(draft: Draft): void {
  const { triangles, origins, welds } = draft;
  for (let side = 0; side < triangles.length; side++) triangles[side] = rootOf(welds, triangles[side]);
  const index = new TupleIndex(3, origins.length);
  const firsts: number[] = [];
  keepTriangles(draft, (triangle) => {
    const corners = unordered(triangles[3 * triangle], triangles[3 * triangle + 1], triangles[3 * triangle + 2]);
    if (corners[0] === corners[1] || corners[1] === corners[2]) {
      noteEmpty(draft, corners[1]);
      return false;
    }
    const number = index.add(corners);
    const isNew = number === firsts.length;
    if (isNew) firsts.push(origins[triangle]);
    else draft.repeats.set(origins[triangle], firsts[number]);
    return isNew;
  });
}

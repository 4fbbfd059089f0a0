/**
 * Joins vertices that differ by rounding. Only those on the rim of a crack are moved, and by the least tolerance that
 * closes it, so a feature of a closed surface is kept however small it is.
 */
import { applyWelds, type Draft, rootOf } from "./draft.ts";
import { DOUBLE_ROUNDING, distanceBetween, type Extent, SINGLE_ROUNDING } from "./measures.ts";
import { findEdges, nextSide } from "./sides.ts";
import { TupleIndex } from "./tuples.ts";

/** Relative to the size. Six printed digits leave the second; far from the origin float32 may leave up to the third. */
const FIRST_TOLERANCE = 1e-11;
const USUAL_TOLERANCE = 2e-5;
const LAST_TOLERANCE = 1e-2;
const GROWTH = 8;
/** A vertex moves by this much of its shortest open edge, which cannot close a hole... */
const OF_OPEN_EDGE = 0.25;
/** ...or this much of its longest edge, which closes the pinhole at a pole where sin π was not zero. */
const OF_LONGEST_EDGE = 1e-4;
/** In tolerances. A search then looks in three or four cells, on average. */
const CELL = 4;

export interface Welding {
  count: number;
  /** The longest move, and the vertex that made it. */
  distance: number;
  vertex: number;
}

/** The widest crack that is put down to rounding. */
export function widestCrack({ size, magnitude }: Extent): number {
  return Math.min(Math.max(USUAL_TOLERANCE * size, SINGLE_ROUNDING * magnitude), LAST_TOLERANCE * size);
}

function join({ vertices, welds }: Draft, vertex: number, target: number, welding: Welding): void {
  welds[vertex] = target;
  welding.count++;
  const distance = distanceBetween(vertices, vertex, target);
  if (distance >= welding.distance) Object.assign(welding, { distance, vertex });
}

/** [vertex]: how far it may move, which is zero unless it is on an open edge. */
function findReaches({ vertices, triangles }: Draft): Float64Array {
  const { edgeOf, counts } = findEdges(triangles);
  const shortest = new Float64Array(vertices.length / 3).fill(Infinity);
  const longest = new Float64Array(shortest.length);
  for (let side = 0; side < triangles.length; side++) {
    const length = distanceBetween(vertices, triangles[side], triangles[nextSide(side)]);
    for (let end = 0; end < 2; end++) {
      const vertex = triangles[end === 0 ? side : nextSide(side)];
      longest[vertex] = Math.max(longest[vertex], length);
      if (counts[edgeOf[side]] === 1) shortest[vertex] = Math.min(shortest[vertex], length);
    }
  }
  return shortest.map((open, at) =>
    open < Infinity ? Math.max(OF_OPEN_EDGE * open, OF_LONGEST_EDGE * longest[at]) : 0,
  );
}

/** Each vertex joins the nearest that has stayed, or else stays. So no chain of welds drifts. */
function weldWithin(draft: Draft, reaches: Float64Array, { min }: Extent, tolerance: number, welding: Welding): void {
  const { vertices } = draft;
  const cells = new TupleIndex(3, reaches.length);
  const lastInCell = new Int32Array(reaches.length).fill(-1);
  const earlier = new Int32Array(reaches.length);
  const cell = new Int32Array(3);
  // Cell numbers wrap at 2³², which only adds candidates.
  const cellOf = (vertex: number, axis: number, shift: number): number =>
    Math.floor(((vertices[3 * vertex + axis] - min[axis]) / tolerance + shift) / CELL + 0.5);
  for (let vertex = 0; vertex < reaches.length; vertex++) {
    // A shorter reach was exhausted by an earlier tolerance. Leaving it out bounds the vertices that stay in a cell.
    if (reaches[vertex] * GROWTH < tolerance) continue;
    let nearest = -1;
    let least = Math.min(tolerance, reaches[vertex]);
    for (let x = cellOf(vertex, 0, -1); x <= cellOf(vertex, 0, 1); x++) {
      for (let y = cellOf(vertex, 1, -1); y <= cellOf(vertex, 1, 1); y++) {
        for (let z = cellOf(vertex, 2, -1); z <= cellOf(vertex, 2, 1); z++) {
          cell[0] = x;
          cell[1] = y;
          cell[2] = z;
          const number = cells.find(cell);
          for (let other = number < 0 ? -1 : lastInCell[number]; other >= 0; other = earlier[other]) {
            const distance = distanceBetween(vertices, vertex, other);
            if (distance > least || distance > reaches[other]) continue;
            nearest = other;
            least = distance;
          }
        }
      }
    }
    if (nearest >= 0) {
      join(draft, vertex, nearest, welding);
      continue;
    }
    for (let axis = 0; axis < 3; axis++) cell[axis] = cellOf(vertex, axis, 0);
    const number = cells.add(cell);
    earlier[vertex] = lastInCell[number];
    lastInCell[number] = vertex;
  }
}

/** An edge that float64 cannot tell from a point is no feature, even on a closed surface. */
function collapseEdges(draft: Draft, { size, magnitude }: Extent, welding: Welding): void {
  const { vertices, triangles, welds } = draft;
  const shortest = Math.min(DOUBLE_ROUNDING * magnitude, USUAL_TOLERANCE * size);
  for (let side = 0; side < triangles.length; side++) {
    const a = rootOf(welds, triangles[side]);
    const b = rootOf(welds, triangles[nextSide(side)]);
    if (a !== b && distanceBetween(vertices, a, b) <= shortest) join(draft, Math.max(a, b), Math.min(a, b), welding);
  }
}

/** What was moved, unless that was by no more than the rounding of float64. */
export function weld(draft: Draft, extent: Extent): Welding | undefined {
  const welding = { count: 0, distance: 0, vertex: 0 };
  collapseEdges(draft, extent, welding);
  applyWelds(draft);
  const widest = widestCrack(extent);
  let reaches = findReaches(draft);
  for (let tolerance = FIRST_TOLERANCE * extent.size; tolerance < GROWTH * widest; tolerance *= GROWTH) {
    if (!reaches.some((reach) => reach > 0)) break;
    const before = welding.count;
    weldWithin(draft, reaches, extent, Math.min(tolerance, widest), welding);
    if (welding.count === before) continue;
    applyWelds(draft);
    reaches = findReaches(draft);
  }
  return welding.distance > DOUBLE_ROUNDING * extent.magnitude ? welding : undefined;
}

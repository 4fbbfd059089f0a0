/** Triangles whose three vertices lie on a line. Exporters put them where a vertex meets the middle of another edge. */
import { invalidInput } from "../../errors.ts";
import { vectorAt } from "../vectors.ts";
import { type Draft, keepTriangles, noteEmpty } from "./draft.ts";
import { areaOf, DOUBLE_ROUNDING, describeEdge, distanceBetween, type Extent, SINGLE_ROUNDING } from "./measures.ts";
import { findEdges, findTwins, nextSide, previousSide, triangleOf } from "./sides.ts";
import { TupleIndex, unordered } from "./tuples.ts";

/** Within a file's rounding of a line, a triangle is a needle only if its widest angle is this near to straight. */
const STRAIGHT = 3e-3;
/** The rounding of coordinates that have no more digits than `%g` prints. */
const SIX_DIGITS = 1e-5;
const FLIPS_PER_NEEDLE = 32;

/** The longest side of a needle, or −1 for any other triangle. */
function baseOfNeedle(
  { vertices, triangles }: Draft,
  triangle: number,
  { magnitude }: Extent,
  straight = STRAIGHT,
): number {
  let [base, longest, shortest] = [-1, 0, Infinity];
  for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
    const length = distanceBetween(vertices, triangles[side], triangles[nextSide(side)]);
    if (length > longest) [base, longest] = [side, length];
    shortest = Math.min(shortest, length);
  }
  const area = areaOf(vertices, triangles[3 * triangle], triangles[3 * triangle + 1], triangles[3 * triangle + 2]);
  const height = (2 * area) / longest;
  if (height <= DOUBLE_ROUNDING * magnitude) return base;
  if (height > straight * shortest || height > SIX_DIGITS * magnitude) return -1;
  if (height <= SINGLE_ROUNDING * magnitude) return base;
  const coordinates = vectorAt(triangles, triangle).flatMap((vertex) => vectorAt(vertices, vertex));
  return coordinates.every((value) => Number(value.toPrecision(6)) === value) ? base : -1;
}

function findNeedles(draft: Draft, extent: Extent): number[] {
  const needles: number[] = [];
  for (let triangle = 0; triangle < draft.origins.length; triangle++) {
    if (baseOfNeedle(draft, triangle, extent) >= 0) needles.push(triangle);
  }
  return needles;
}

/** A needle with an open side holds nothing together. Dropping it may open a side of the next. */
export function dropLooseNeedles(draft: Draft, extent: Extent): void {
  const waiting = findNeedles(draft, extent);
  if (waiting.length === 0) return;
  const needles = new Set(waiting);
  const dropped = new Set<number>();
  const edges = findEdges(draft.triangles);
  const { edgeOf, counts } = edges;
  const twins = findTwins(edges);
  for (const needle of waiting) {
    const sides = [3 * needle, 3 * needle + 1, 3 * needle + 2];
    if (dropped.has(needle) || !sides.some((side) => counts[edgeOf[side]] === 1)) continue;
    dropped.add(needle);
    noteEmpty(draft, draft.triangles[3 * needle]);
    for (const side of sides) {
      if (--counts[edgeOf[side]] !== 1) continue;
      for (let other = twins[side]; other !== side; other = twins[other]) {
        if (needles.has(triangleOf(other))) waiting.push(triangleOf(other));
      }
    }
  }
  keepTriangles(draft, (triangle) => !dropped.has(triangle));
}

/** Triangles (a, b, m) and (b, a, x), on `base` from a to b, become (x, b, m) and (m, a, x). */
function flip({ triangles, origins }: Draft, twins: Int32Array, base: number): void {
  const twin = twins[base];
  const [fromApex, fromFar] = [previousSide(base), previousSide(twin)];
  const link = (side: number, other: number): void => {
    twins[side] = other;
    twins[other] = side;
  };
  triangles[base] = triangles[fromFar];
  triangles[twin] = triangles[fromApex];
  link(base, twins[fromFar]);
  link(twin, twins[fromApex]);
  link(fromApex, fromFar);
  origins[triangleOf(base)] = origins[triangleOf(twin)];
}

/**
 * On a closed and consistently wound surface, a needle gives way to a cut of the triangle across its longest side, at
 * the needle's middle vertex. A needle across that side goes first, unless it has the same longest side.
 */
export function mendNeedles(draft: Draft, twins: Int32Array, extent: Extent): void {
  const { triangles } = draft;
  const needles = findNeedles(draft, extent);
  if (needles.length === 0) return;
  let flipsLeft = Math.min(FLIPS_PER_NEEDLE * needles.length, 4 * triangles.length);
  const edges = new TupleIndex(2, triangles.length + flipsLeft);
  const isPresent = new Uint8Array(triangles.length + flipsLeft);
  triangles.forEach((vertex, side) => {
    isPresent[edges.add(unordered(vertex, triangles[nextSide(side)]))] = 1;
  });
  const places = needles.map((needle) => triangles[previousSide(baseOfNeedle(draft, needle, extent))]);
  const waiting = [...needles];
  for (const needle of waiting) {
    const base = baseOfNeedle(draft, needle, extent);
    if (base < 0 || flipsLeft === 0) continue;
    const twin = twins[base];
    const otherBase = baseOfNeedle(draft, triangleOf(twin), extent);
    if (otherBase >= 0 && otherBase !== twin) continue;
    const cut = edges.add(unordered(triangles[previousSide(base)], triangles[previousSide(twin)]));
    if (isPresent[cut]) continue;
    flipsLeft--;
    isPresent[cut] = 1;
    isPresent[edges.find(unordered(triangles[base], triangles[twin]))] = 0;
    flip(draft, twins, base);
    for (const side of [base, twin]) {
      waiting.push(triangleOf(side), triangleOf(twins[side]), triangleOf(twins[nextSide(side)]));
    }
  }
  for (const place of places.slice(findNeedles(draft, extent).length)) noteEmpty(draft, place);
}

/** A sliver that could not be mended may stay, but not one with no area at all. */
export function checkAreas(draft: Draft, extent: Extent, field: string): void {
  const { vertices, triangles, origins } = draft;
  for (let triangle = 0; triangle < origins.length; triangle++) {
    const base = baseOfNeedle(draft, triangle, extent, 0);
    if (base < 0) continue;
    const edge = describeEdge(vertices, triangles[base], triangles[nextSide(base)]);
    throw invalidInput(field, `the triangle along ${edge} has no area, and the surface cannot be closed without it`);
  }
}

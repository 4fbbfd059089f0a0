/** Splits a closed surface into connected shells, and winds each anticlockwise as seen from outside. */
import { invalidInput } from "../../errors.ts";
import { between, dot, lengthOf, vectorAt } from "../vectors.ts";
import type { Draft } from "./draft.ts";
import { areaVector, DOUBLE_ROUNDING, describeEdge, describeVertex, type Extent, extentOf } from "./measures.ts";
import { nextSide, triangleOf } from "./sides.ts";

/** Only so many of the largest shells are asked whether they hold another, since it decides no more than a warning. */
const HOLDERS = 64;

interface Shell {
  readonly members: readonly number[];
  readonly extent: Extent;
  readonly turned: readonly number[];
}

export interface Winding {
  readonly shellStarts: number[];
  /** How many triangles were wound wrongly, and a vertex of the first. */
  readonly count: number;
  readonly vertex: number;
}

/** Spreads from `seed`. `signs` gets 1 for a triangle that is wound like it, and −1 otherwise. */
function spread(
  { vertices, triangles }: Draft,
  twins: Int32Array,
  signs: Int8Array,
  seed: number,
  field: string,
): number[] {
  const members = [seed];
  signs[seed] = 1;
  for (const triangle of members) {
    for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
      const neighbour = triangleOf(twins[side]);
      const sign = triangles[side] === triangles[twins[side]] ? -signs[triangle] : signs[triangle];
      if (signs[neighbour] === -sign) {
        const edge = describeEdge(vertices, triangles[side], triangles[nextSide(side)]);
        throw invalidInput(field, `the surface is non-orientable: its inside becomes its outside across ${edge}`);
      }
      if (signs[neighbour] === 0) members.push(neighbour);
      signs[neighbour] = sign;
    }
  }
  return members.sort((a, b) => a - b);
}

/** By the sign of the volume, which is the sum of (x − x₀)·n dS / 3. */
function orient({ vertices, triangles }: Draft, signs: Int8Array, members: number[], field: string): Shell {
  const corners = new Int32Array(3 * members.length).map((_, at) => triangles[3 * members[triangleOf(at)] + (at % 3)]);
  const extent = extentOf(vertices, corners);
  const origin = vectorAt(vertices, corners[0]);
  let [volume, area] = [0, 0];
  members.forEach((triangle, at) => {
    const normal = areaVector(vertices, corners[3 * at], corners[3 * at + 1], corners[3 * at + 2]);
    volume += (signs[triangle] * dot(normal, between(origin, vectorAt(vertices, corners[3 * at])))) / 6;
    area += lengthOf(normal) / 2;
  });
  if (Math.abs(volume) <= DOUBLE_ROUNDING * extent.magnitude * area) {
    throw invalidInput(field, `the surface through ${describeVertex(vertices, corners[0])} encloses no volume`);
  }
  return { members, extent, turned: members.filter((triangle) => signs[triangle] * volume < 0) };
}

function holds(outer: Extent, inner: Extent): boolean {
  return Math.min(...between(outer.min, inner.min), ...between(inner.max, outer.max)) > 0;
}

/** Reorders the triangles by shell, and otherwise keeps their order. That leaves `twins` out of date. */
export function windShells(draft: Draft, twins: Int32Array, field: string): Winding {
  const { triangles, origins } = draft;
  const signs = new Int8Array(origins.length);
  const shells: Shell[] = [];
  for (let seed = 0; seed < signs.length; seed++) {
    if (signs[seed] === 0) shells.push(orient(draft, signs, spread(draft, twins, signs, seed, field), field));
  }
  const order = Int32Array.from(shells.flatMap(({ members }) => members));
  const turned = new Set(shells.flatMap((shell) => shell.turned));
  draft.origins = order.map((triangle) => origins[triangle]);
  draft.triangles = triangles.map((_, at) => {
    const triangle = order[triangleOf(at)];
    return triangles[3 * triangle + (turned.has(triangle) ? (3 - (at % 3)) % 3 : at % 3)];
  });
  const shellStarts = [0];
  for (const { members } of shells) shellStarts.push(shellStarts[shellStarts.length - 1] + members.length);
  // Files wind the wall of a cavity towards the cavity, which is no fault.
  const largest = [...shells].sort((a, b) => b.extent.size - a.extent.size).slice(0, HOLDERS);
  const isCavity = (shell: Shell): boolean =>
    shell.turned.length === shell.members.length && largest.some(({ extent }) => holds(extent, shell.extent));
  const wrong = shells.flatMap((shell) => (isCavity(shell) ? [] : shell.turned));
  return { shellStarts, count: wrong.length, vertex: triangles[3 * (wrong[0] ?? 0)] };
}

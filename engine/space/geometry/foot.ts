/** The point of a surface that is nearest to a given one, and the side that this lies on. */
import type { SpacePoint } from "../../problem/types.ts";
import { between, cross, dot, lengthOf, unit } from "../vectors.ts";
import { type Face, offPoles, type Pair, pointOn, SAMPLE_FIELDS, sampleFace } from "./face.ts";
import type { Patch } from "./patch.ts";

export interface Foot {
  readonly face: Face;
  readonly parameters: Pair;
  readonly position: SpacePoint;
  /** Out of the shell. */
  readonly normal: SpacePoint;
  /** Negative inside the shell. */
  readonly distance: number;
}

const STARTS = [-0.7, 0, 0.7];
const MOST_STEPS = 40;
/** A point this far off the normal at its foot is beyond an edge or a corner. */
const OBLIQUE = 0.999;

function startOn(face: Face, [x, y, z]: SpacePoint): Pair {
  const samples = sampleFace(face, STARTS, STARTS);
  let [best, least] = [0, Infinity];
  for (let at = 0, from = 0; at < STARTS.length ** 2; at++, from += SAMPLE_FIELDS) {
    const square = (samples[from] - x) ** 2 + (samples[from + 1] - y) ** 2 + (samples[from + 2] - z) ** 2;
    if (square < least) [best, least] = [at, square];
  }
  return [STARTS[Math.floor(best / STARTS.length)], STARTS[best % STARTS.length]];
}

/** The least of the Gauss-Newton model within the bounds: at its stationary point, or else on a side. */
function boundedStep([uu, uv, vv, onU, onV]: readonly number[], low: Pair, high: Pair): Pair {
  const determinant = uu * vv - uv * uv;
  const free: Pair = [(vv * onU - uv * onV) / determinant, (uu * onV - uv * onU) / determinant];
  if (free.every((own, axis) => own >= low[axis] && own <= high[axis])) return free;
  const hold = (value: number, axis: number): number => Math.max(low[axis], Math.min(high[axis], value || 0));
  const model = ([a, b]: Pair): number => a * (uu * a + 2 * uv * b - 2 * onU) + b * (vv * b - 2 * onV);
  const sides = [low, high].flatMap(([a, b]): Pair[] => [
    [a, hold((onV - uv * a) / vv, 1)],
    [hold((onU - uv * b) / uu, 0), b],
  ]);
  return sides.reduce((a, b) => (model(b) < model(a) ? b : a));
}

/** Its distance has no sign. */
function footOnFace(face: Face, target: SpacePoint): Foot {
  let [u, v] = startOn(face, target);
  let point = pointOn(face, u, v);
  let distance = lengthOf(between(point.position, target));
  for (let step = 0, stride = 1; step < MOST_STEPS; step++) {
    const { position, alongU, alongV } = point;
    const offset = between(position, target);
    // A side that is a point is only approached, since no step could leave it.
    const room = (side: number): number => (face.poles[side] ? 0.99 : 1) * ((side % 2 ? 1 : -1) - (side < 2 ? u : v));
    const [a, b] = boundedStep(
      [dot(alongU, alongU), dot(alongU, alongV), dot(alongV, alongV), dot(alongU, offset), dot(alongV, offset)],
      [room(0), room(2)],
      [room(1), room(3)],
    );
    const length = Math.abs(a) * lengthOf(alongU) + Math.abs(b) * lengthOf(alongV);
    const before = distance;
    // Seen from its hollow side a curved face needs longer steps than the model's, and from the other shorter ones.
    const widest = Math.min(room(a > 0 ? 1 : 0) / a || Infinity, room(b > 0 ? 3 : 2) / b || Infinity);
    for (
      let share = Math.max(1, Math.min(stride, widest));
      share * length > Math.max(1e-16, 1e-5 * before);
      share /= 2
    ) {
      const tried = pointOn(face, u + share * a, v + share * b);
      const own = lengthOf(between(tried.position, target));
      if (own >= distance) continue;
      [u, v, point, distance] = [u + share * a, v + share * b, tried, own];
      stride = own > 0.9 * before && step > 1 ? 2 * share : 1;
      break;
    }
    if (distance === before) break;
  }
  const { alongU, alongV } = pointOn(face, ...offPoles(face, [u, v]));
  return { face, parameters: [u, v], position: point.position, normal: unit(cross(alongU, alongV)), distance };
}

/** The winding number of the faces' corners round a point (Van Oosterom and Strackee 1983). */
function winding(patches: readonly Patch[], target: SpacePoint): number {
  let total = 0;
  for (const { face } of patches) {
    const [a, b, c, d] = [
      [-1, -1],
      [1, -1],
      [1, 1],
      [-1, 1],
    ].map(([u, v]) => unit(between(target, pointOn(face, u, v).position)));
    for (const [p, q] of [
      [b, c],
      [c, d],
    ])
      total += Math.atan2(dot(a, cross(p, q)), 1 + dot(a, p) + dot(p, q) + dot(q, a));
  }
  return total / (2 * Math.PI);
}

/** On one closed shell, given by a patch for each face. */
export function footOn(patches: readonly Patch[], target: SpacePoint): Foot {
  const gaps = patches.map((patch) => patch.gap(target[0], target[1], target[2]));
  const first = gaps.reduce((best, gap, at) => (gap < gaps[best] ? at : best), 0);
  const feet = [footOnFace(patches[first].face, target)];
  let least = feet[0].distance;
  const bound = (): number => (1 + 1e-6) * least + 1e-14;
  const others = [...gaps.keys()].filter((at) => at !== first && gaps[at] <= bound()).sort((a, b) => gaps[a] - gaps[b]);
  for (const at of others) {
    if (gaps[at] > bound()) break;
    feet.push(footOnFace(patches[at].face, target));
    least = Math.min(least, feet[feet.length - 1].distance);
  }
  const ties = feet.filter(({ distance }) => distance <= bound());
  const heights = ties.map(({ position, normal }) => dot(between(position, target), normal));
  // Beyond an edge, the face that looks most squarely at the point knows the side. At a saddle's corner it may not.
  const best = heights.reduce((own, height, at) => (Math.abs(height) > Math.abs(heights[own]) ? at : own), 0);
  const isDoubtful =
    ties.length > 2 && Math.abs(heights[best]) < OBLIQUE * least && heights.some((own) => own * heights[best] < 0);
  const isInside = isDoubtful ? winding(patches, target) > 0.5 : heights[best] < 0;
  return { ...ties[best], distance: isInside ? -least : least };
}

/** A rectangle of a face, with a snug box round it and Gauss rules on it. */
import { gaussRule } from "../../numerics/legendre.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { cross, lengthOf, unit, vectorAt } from "../vectors.ts";
import { type Box, type Face, type Pair, SAMPLE_FIELDS, sampleFace, WHOLE, within, withRange } from "./face.ts";

/** For each point of a rule: the position, the weight, and the outward normal times the weight. */
export const RULE_FIELDS = 7;

export interface Rule {
  /** The face's parameters. */
  readonly us: readonly number[];
  readonly vs: readonly number[];
  /** [u][v][field] */
  readonly points: Float64Array;
}

const FIELDS = SAMPLE_FIELDS;
const FLAT = 4e-15;
const FLAT_SAMPLES = [-1, 0, 1];
const CURVED_SAMPLES = [-1, -0.5, 0, 0.5, 1];
const scratch = /* @__PURE__ */ new Float64Array(FIELDS * CURVED_SAMPLES.length ** 2);

/** Writes the point of a rule from a face's sample. */
export function weighSample(samples: Float64Array, from: number, weight: number, out: Float64Array, to: number): void {
  const x = weight * (samples[from + 4] * samples[from + 8] - samples[from + 5] * samples[from + 7]);
  const y = weight * (samples[from + 5] * samples[from + 6] - samples[from + 3] * samples[from + 8]);
  const z = weight * (samples[from + 3] * samples[from + 7] - samples[from + 4] * samples[from + 6]);
  for (let axis = 0; axis < 3; axis++) out[to + axis] = samples[from + axis];
  out[to + 3] = Math.sqrt(x * x + y * y + z * z);
  out[to + 4] = x;
  out[to + 5] = y;
  out[to + 6] = z;
}

function nodesWithin(box: Box, axis: number, order: number): number[] {
  const { nodes } = gaussRule(order);
  const own: number[] = [];
  for (let at = 0; at < order; at++) own.push(within(box, axis, nodes[at]));
  return own;
}

let samples = /* @__PURE__ */ new Float64Array(0);

export function gaussRuleOn(
  face: Face,
  box: Box,
  [rows, columns]: Pair,
  points: Float64Array = new Float64Array(RULE_FIELDS * rows * columns),
): Rule {
  const [us, vs] = [nodesWithin(box, 0, rows), nodesWithin(box, 1, columns)];
  const [across, down] = [gaussRule(columns).weights, gaussRule(rows).weights];
  const area = ((box[1] - box[0]) * (box[3] - box[2])) / 4;
  if (samples.length < FIELDS * rows * columns) samples = new Float64Array(FIELDS * rows * columns);
  sampleFace(face, us, vs, samples);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++)
      weighSample(samples, FIELDS * at, area * down[row] * across[column], points, RULE_FIELDS * at);
  }
  return { us, vs, points };
}

export class Patch {
  readonly face: Face;
  readonly box: Box;
  /** Half the longest lines along u and along v. */
  readonly halves: Pair;
  /** Of the snug box. */
  readonly center: SpacePoint;
  readonly radius: number;
  /** [axis of the snug box][x, y, z, half width] */
  private readonly frame: number[] = [];

  constructor(face: Face, box: Box = WHOLE) {
    this.face = face;
    this.box = box;
    const isFlat = face.terms[0] === 2;
    const steps = isFlat ? FLAT_SAMPLES : CURVED_SAMPLES;
    const count = steps.length ** 2;
    sampleFace(
      face,
      steps.map((t) => within(box, 0, t)),
      steps.map((t) => within(box, 1, t)),
      scratch,
    );
    let [uSquare, vSquare] = [0, 0];
    for (let at = 0; at < FIELDS * count; at += FIELDS) {
      uSquare = Math.max(uSquare, scratch[at + 3] ** 2 + scratch[at + 4] ** 2 + scratch[at + 5] ** 2);
      vSquare = Math.max(vSquare, scratch[at + 6] ** 2 + scratch[at + 7] ** 2 + scratch[at + 8] ** 2);
    }
    this.halves = [(Math.sqrt(uSquare) * (box[1] - box[0])) / 2, (Math.sqrt(vSquare) * (box[3] - box[2])) / 2];
    const middle = 3 * (count >> 1);
    const [alongU, alongV] = [vectorAt(scratch, middle + 1), vectorAt(scratch, middle + 2)];
    const [first, normal] = [unit(this.halves[0] > this.halves[1] ? alongU : alongV), unit(cross(alongU, alongV))];
    const center: [number, number, number] = [0, 0, 0];
    for (const [x, y, z] of [first, cross(normal, first), normal]) {
      let [low, high] = [Infinity, -Infinity];
      for (let at = 0; at < FIELDS * count; at += FIELDS) {
        const own = x * scratch[at] + y * scratch[at + 1] + z * scratch[at + 2];
        low = Math.min(low, own);
        high = Math.max(high, own);
      }
      center[0] += (x * (low + high)) / 2;
      center[1] += (y * (low + high)) / 2;
      center[2] += (z * (low + high)) / 2;
      // A curved patch bulges between its samples.
      this.frame.push(x, y, z, ((isFlat ? 1 : 1.08) * (high - low)) / 2);
    }
    this.center = center;
    this.radius = lengthOf([this.frame[3], this.frame[7], this.frame[11]]);
  }

  /** The distance to the snug box, and so at most that to the patch. */
  gap(x: number, y: number, z: number): number {
    const { frame, center } = this;
    let square = 0;
    for (let at = 0; at < 12; at += 4) {
      const own = frame[at] * (x - center[0]) + frame[at + 1] * (y - center[1]) + frame[at + 2] * (z - center[2]);
      const beyond = Math.abs(own) - frame[at + 3];
      if (beyond > 0) square += beyond * beyond;
    }
    return Math.sqrt(square);
  }

  /** Whether the patch is flat, and the point lies in its plane. */
  holdsInPlane(x: number, y: number, z: number): boolean {
    const { frame, center } = this;
    const height = frame[8] * (x - center[0]) + frame[9] * (y - center[1]) + frame[10] * (z - center[2]);
    return Math.abs(height) + frame[11] < FLAT;
  }

  /** At least the distance to any point of the patch. */
  reach(x: number, y: number, z: number): number {
    const { center } = this;
    return Math.sqrt((x - center[0]) ** 2 + (y - center[1]) ** 2 + (z - center[2]) ** 2) + this.radius;
  }

  /** The parts between cuts across an axis, which ascend within (−1, 1). */
  cut(axis: number, cuts: readonly number[] = [0]): Patch[] {
    const { face, box } = this;
    const ends = [box[2 * axis], ...cuts.map((t) => within(box, axis, t)), box[2 * axis + 1]];
    return ends.slice(1).map((to, at) => new Patch(face, withRange(box, axis, ends[at], to)));
  }
}

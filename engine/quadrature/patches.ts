/**
 * A long curve is cut into overlapping patches whose shares add up to 1, so that a target needs only those near it
 * refined. The shares are steps smoothed by a Gaussian, which the plain mesh still resolves.
 */
import { complex } from "../numerics/complex.ts";
import { ranges } from "../operator/batch.ts";
import { erfc } from "../special/error-function.ts";
import type { Mesh } from "./mesh.ts";

export interface Patch {
  /** The nodes from `first` on, which may lie before the curve's own first, and wrap round. */
  readonly first: number;
  readonly count: number;
  /** A circle that holds them, and their widest and narrowest spacings. */
  readonly x: number;
  readonly y: number;
  readonly radius: number;
  readonly widest: number;
  readonly narrowest: number;
  /** At the nodes of a mesh refined 2^level times. Absent for a whole curve. */
  shares?(level: number): Float64Array;
}

/** In ramps. Shorter patches overlap more, and longer ones refine more. */
const PATCH_LENGTH = 2;
const FEWEST_PATCHES = 4;

export function patchOf(mesh: Mesh, curve: number, first: number, count: number): Patch {
  const { positions, weights, starts } = mesh;
  const length = starts[curve + 1] - starts[curve];
  const nodes = Array.from({ length: count }, (_, at) => starts[curve] + ((first + at + length) % length));
  const [x, y] = [0, 1].map((axis) => nodes.reduce((total, node) => total + positions[2 * node + axis], 0) / count);
  let [radius, widest, narrowest] = [0, 0, Infinity];
  for (const node of nodes) {
    radius = Math.max(radius, Math.hypot(positions[2 * node] - x, positions[2 * node + 1] - y) + weights[node] / 2);
    widest = Math.max(widest, weights[node]);
    narrowest = Math.min(narrowest, weights[node]);
  }
  return { first, count, x, y, radius, widest, narrowest };
}

/** For each curve, its patches for an error of exp(−digits); none if it is too short for them to pay. */
export function cutIntoPatches(mesh: Mesh, digits: number): Patch[][] {
  const half = Math.ceil(0.71 * digits);
  const ramps: Float64Array[] = [];
  const rampAt = (level: number): Float64Array =>
    (ramps[level] ??= new Float64Array(2 * half * 2 ** level).map(
      (_, at) => erfc(complex((half - at / 2 ** level) / Math.sqrt(digits / 2))).re / 2,
    ));
  return mesh.starts.slice(1).map((end, curve) => {
    const stretches = ranges(end - mesh.starts[curve], 2 * half * PATCH_LENGTH);
    if (stretches.length < FEWEST_PATCHES) return [];
    return stretches.map(([from, to]) => ({
      ...patchOf(mesh, curve, from - half, to - from + 2 * half),
      shares(level) {
        const ramp = rampAt(level);
        const shares = new Float64Array((to - from) * 2 ** level + ramp.length).fill(1);
        for (let at = 0; at < ramp.length; at++) {
          shares[at] = ramp[at];
          shares[shares.length - ramp.length + at] = 1 - ramp[at];
        }
        return shares;
      },
    }));
  });
}

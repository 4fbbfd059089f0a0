/** Functions on a box, as values on a tensor grid of Gauss points: [x][y][z]. */
import { gaussRule } from "../../numerics/legendre.ts";
import { parkMiller } from "../../numerics/random.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Density } from "./release.ts";

export interface Block {
  readonly min: SpacePoint;
  readonly max: SpacePoint;
}

/** A coarse grid misses more, and is cheap to check at many points; a fine one at fewer. */
const CHECKS = { most: 5000, fewest: 400, products: 3e7 };

/** From a coordinate between −1 and 1. */
export function coordinateIn({ min, max }: Block, axis: number, t: number): number {
  return (min[axis] * (1 - t) + max[axis] * (1 + t)) / 2;
}

export function sampleBlock(block: Block, density: Density, orders: readonly number[]): Float64Array {
  const [xs, ys, zs] = orders.map((order, axis) => gaussRule(order).nodes.map((t) => coordinateIn(block, axis, t)));
  const values = new Float64Array(xs.length * ys.length * zs.length);
  let at = 0;
  for (const x of xs) for (const y of ys) for (const z of zs) values[at++] = density(x, y, z);
  return values;
}

/** Points off every grid, which crowd towards the faces as the errors of a fit do. */
export function scatteredIn(block: Block, terms = 1): SpacePoint[] {
  const random = parkMiller(20170);
  const next = (axis: number): number => coordinateIn(block, axis, Math.sin(1.5 * random()));
  return Array.from(
    { length: Math.max(CHECKS.fewest, Math.min(CHECKS.most, Math.ceil(CHECKS.products / terms))) },
    () => [next(0), next(1), next(2)],
  );
}

/** For each axis, whether the density changes along it. */
export function variesAlong(block: Block, density: Density): boolean[] {
  const points = scatteredIn(block);
  return [0, 1, 2].map((axis) =>
    points.some((point) => {
      const [x, y, z] = point.with(axis, coordinateIn(block, axis, 0.0618));
      return density(x, y, z) !== density(...point);
    }),
  );
}

/** Applies a matrix, given by its rows, along each axis. */
export function transformAxes(values: Float64Array, matrices: readonly (readonly Float64Array[])[]): Float64Array {
  // Each pass takes the last axis and puts it first.
  return matrices.reduceRight((from, rows) => {
    const { length } = rows[0];
    const to = new Float64Array((from.length / length) * rows.length);
    for (let row = 0, at = 0; row < rows.length; row++) {
      const factors = rows[row];
      for (let entry = 0; entry < from.length; at++) {
        let total = 0;
        for (let column = 0; column < length; column++) total += factors[column] * from[entry++];
        to[at] = total;
      }
    }
    return to;
  }, values);
}

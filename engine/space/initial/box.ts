/** A density within a box. The heat kernel is a product over the axes; other kernels take graded tensor rules. */
import type { Compute } from "../../backend.ts";
import { largest } from "../../numerics/arrays.ts";
import { fromMoments, gaussRule, interpolationWeights, legendreValues } from "../../numerics/legendre.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { between, lengthOf } from "../vectors.ts";
import { type Density, doublingEnds, heatBy, heatGap, heatReach, type Release } from "./release.ts";
import { type Block, sampleBlock, scatteredIn, transformAxes, variesAlong } from "./tensor.ts";

const ORDERS = [4, 6, 8, 12, 16, 22, 30, 42, 60];
/** In distances from the box: the √t at which its two rules are compared. */
const WIDTHS = [0.15, 0.25, 0.5, 1, 3];

export function nearestIn({ min, max }: Block, position: SpacePoint): SpacePoint {
  const [x, y, z] = position.map((own, axis) => Math.max(min[axis], Math.min(max[axis], own)));
  return [x, y, z];
}

function relativeIn({ min, max }: Block, axis: number, coordinate: number): number {
  return (2 * coordinate - min[axis] - max[axis]) / (max[axis] - min[axis]);
}

/** A kernel may be singular only at targets that are at least as far from the box as the boundaries are. */
function ruleOf(
  block: Block,
  density: Density,
  orders: readonly number[],
  clearance: number,
  target: number,
): Release["around"] {
  const { min, max } = block;
  const constant = orders.every((order) => order === 1) ? density(...min) : undefined;
  return (position, { finest, reach }, visit) => {
    const nearest = nearestIn(block, position);
    const gap = lengthOf(between(nearest, position));
    if (gap >= reach) return;
    const first = gap < clearance / 2 ? Math.max(gap, finest) : gap;
    const [xs, ys, zs] = nearest.map((start, axis) =>
      [min[axis], max[axis]].flatMap((end) => {
        const ends = doublingEnds(first, Math.min(reach, Math.abs(end - start)));
        return ends.slice(1).flatMap((to, panel) => {
          const width = to - ends[panel];
          const forKernel = (1 - Math.log(target)) / (2 * Math.log((3.5 * Math.max(first, ends[panel])) / width));
          const forDensity = ((orders[axis] - 1) * Math.sqrt(width / (max[axis] - min[axis]))) / 2;
          const { nodes, weights } = gaussRule(Math.ceil(forKernel + forDensity));
          return Array.from(nodes, (node, at) => {
            const coordinate = start + Math.sign(end - start) * (to - (width * (1 - node)) / 2);
            return { coordinate, square: (coordinate - position[axis]) ** 2, weight: (width * weights[at]) / 2 };
          });
        });
      }),
    );
    for (const x of xs) {
      for (const y of ys) {
        for (const z of zs) {
          const distance = Math.sqrt(x.square + y.square + z.square);
          if (distance < reach)
            visit(
              distance,
              x.weight * y.weight * z.weight * (constant ?? density(x.coordinate, y.coordinate, z.coordinate)),
              0,
            );
        }
      }
    }
  };
}

/** The weights on one axis's samples that give ∫ exp(−(x − y)²/4t)/√(4πt) u0(y) dy. */
function heatWeights(
  block: Block,
  axis: number,
  order: number,
  coordinate: number,
  time: number,
  target: number,
): Float64Array {
  const reach = heatReach(target) * Math.sqrt(time);
  const [from, to] = [Math.max(-reach, block.min[axis] - coordinate), Math.min(reach, block.max[axis] - coordinate)];
  const { nodes, weights } = gaussRule(Math.ceil(order / 2 + 8 - 1.6 * Math.log(target)));
  const moments = new Float64Array(order);
  for (let node = 0; from < to && node < nodes.length; node++) {
    const offset = (from * (1 - nodes[node]) + to * (1 + nodes[node])) / 2;
    const weight =
      (weights[node] * (to - from) * Math.exp(-(offset ** 2) / (4 * time))) / Math.sqrt(16 * Math.PI * time);
    const basis = legendreValues(order - 1, relativeIn(block, axis, coordinate + offset));
    for (let n = 0; n < order; n++) moments[n] += weight * basis[n];
  }
  return fromMoments(gaussRule(order), moments);
}

/** `probe` is the point of the boundaries that is nearest to the box. */
export async function releaseInBox(
  compute: Compute,
  block: Block,
  density: Density,
  probe: SpacePoint | undefined,
  target: number,
): Promise<Release> {
  const varies = variesAlong(block, density);
  let [orders, values, peak, error]: [number[], Float64Array, number, number] = [[], new Float64Array(0), 0, 0];
  const contract = (weightsOf: (order: number, axis: number) => Float64Array, own = values): number =>
    transformAxes(
      own,
      orders.map((order, axis) => [weightsOf(order, axis)]),
    )[0];
  for (const order of ORDERS) {
    await compute.pause();
    orders = varies.map((own) => (own ? order : 1));
    values = sampleBlock(block, density, orders);
    const checks = scatteredIn(block, values.length);
    peak = Math.max(largest(values), largest(checks.map((point) => density(...point))));
    const misfits = checks.map(
      (point) =>
        density(...point) -
        contract((own, axis) => interpolationWeights(gaussRule(own), relativeIn(block, axis, point[axis]))),
    );
    error = largest(misfits) / peak || 0;
    if (error <= target) break;
  }
  const [mass, absoluteMass] = [values, values.map(Math.abs)].map((own) =>
    contract(
      (order, axis) => gaussRule(order).weights.map((weight) => (weight * (block.max[axis] - block.min[axis])) / 2),
      own,
    ),
  );
  const clearance = probe ? lengthOf(between(nearestIn(block, probe), probe)) : Infinity;
  const around = ruleOf(block, density, orders, clearance, target);
  const heat: Release["heat"] = (position, times) =>
    times.map((time) => contract((order, axis) => heatWeights(block, axis, order, position[axis], time, target)));
  if (probe) {
    const times = Float64Array.from(WIDTHS, (width) => (width * clearance) ** 2);
    error += heatGap({ peak, absoluteMass }, times, heat(probe, times), heatBy(around, probe, times, target));
  }
  return { mass, absoluteMass, peak, error, around, heat };
}

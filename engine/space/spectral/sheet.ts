/** Functions on a smooth shell, as spherical harmonics of its parameters. */
import { WHOLE, within } from "../geometry/face.ts";
import { type Patch, RULE_FIELDS } from "../geometry/patch.ts";
import type { Shell } from "../geometry/shell.ts";
import type { Cluster, Cover, Law, Sheet, Tile } from "../green/basis.ts";
import { pairCount, SphereGrid, Synthesis } from "./harmonics.ts";
import { fieldsAt, type Series } from "./series.ts";

/** The highest harmonics are faint, so a tile's rule need only follow this part of their phase. */
const PHASE_SHARE = 0.8;
const LONGEST_PHASE = 10;
/** A grid finer than these costs more than the tiles. */
const FINER_GRIDS = [1.4, 2, 2.8];
const MOST_RINGS = 128;

function tileOf(patch: Patch, count: number): Tile[] {
  const { angles = WHOLE } = patch.face;
  const { box } = patch;
  const phases = [0, 1].map(
    (axis) =>
      (PHASE_SHARE * count * (within(angles, axis, box[2 * axis + 1]) - within(angles, axis, box[2 * axis]))) / 2,
  );
  const axis = phases.findIndex((phase) => phase > LONGEST_PHASE);
  if (axis >= 0) return patch.cut(axis).flatMap((half) => tileOf(half, count));
  const sampler: Tile["sampler"] = (us, vs) => {
    const [thetas, phis] = [us, vs].map((own, along) => Float64Array.from(own, (t) => within(angles, along, t)));
    const synthesis = new Synthesis(count, thetas, phis);
    return (coefficients) => synthesis.synthesise(coefficients);
  };
  return [{ patch, degrees: [2 + phases[0], 2 + phases[1]], sampler }];
}

export interface SpectralSheet extends Sheet {
  readonly series: Series;
  readonly grid: SphereGrid;
}

function pointsOf({ atlas }: Series, { count, thetas, phis, weights }: SphereGrid): Float64Array {
  const points = new Float64Array(RULE_FIELDS * 2 * count * count);
  for (let node = 0; node < 2 * count * count; node++) {
    const ring = Math.floor(node / (2 * count));
    const [x, y, z, ...normal] = fieldsAt(atlas, thetas[ring], phis[node % (2 * count)]);
    points.set([x, y, z, ...[Math.hypot(...normal), ...normal].map((own) => own * weights[ring])], RULE_FIELDS * node);
  }
  return points;
}

function coverOf(series: Series, count: number, rings: number): Cover {
  const grid = new SphereGrid(rings);
  const synthesis = new Synthesis(count, grid.thetas, grid.phis);
  return { points: pointsOf(series, grid), sample: (coefficients) => synthesis.synthesise(coefficients) };
}

export function createSpectralSheet(
  { patches, center, radius }: Shell,
  series: Series,
  law: Law,
  count: number,
): SpectralSheet {
  const grid = new SphereGrid(count);
  const points = pointsOf(series, grid);
  const jacobians = new Float64Array(2 * count * count).map(
    (_, node) => points[RULE_FIELDS * node + 3] / grid.weights[Math.floor(node / (2 * count))],
  );
  const size = 2 * pairCount(count);
  const covers: Cover[] = [];
  let tiles: Tile[] | undefined;
  function clusters(digits: number): Cluster[] {
    tiles ??= patches.flatMap((patch) => tileOf(patch, count));
    const own = tiles;
    // A grid of M rings is exact to degree 2M. Past what the function takes, the kernel's terms fall geometrically.
    const reachOf = (rings: number): number =>
      series.stretches[1] * Math.expm1(digits / (2 * rings - PHASE_SHARE * count));
    const isBeyond = (reach: number, x: number, y: number, z: number): boolean =>
      Math.hypot(x - center[0], y - center[1], z - center[2]) > radius + reach ||
      own.every(({ patch }) => patch.gap(x, y, z) > reach);
    const grids = FINER_GRIDS.map((factor) => Math.ceil(factor * count)).filter((rings) => rings <= MOST_RINGS);
    const finer: Cluster["finer"] = (x, y, z) => {
      const level = grids.findIndex((rings) => isBeyond(reachOf(rings), x, y, z));
      if (level >= 0) covers[level] ??= coverOf(series, count, grids[level]);
      return covers[level];
    };
    return [{ count: jacobians.length, tiles: own, isFar: (x, y, z) => isBeyond(reachOf(count), x, y, z), finer }];
  }
  return {
    series,
    grid,
    size,
    points,
    blocks: Array.from({ length: size }, (_, first) => ({ first, size: 1, law })),
    lawAt: () => law,
    analyse: (values) => grid.analyse(values),
    synthesise: (coefficients) => grid.synthesise(coefficients),
    functional: (values) => grid.analyse(values.map((value, at) => value * jacobians[at >> 1])),
    clusters,
  };
}

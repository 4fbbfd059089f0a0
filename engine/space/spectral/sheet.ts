/** Functions on a smooth shell, as spherical harmonics of its parameters. */
import { WHOLE, within } from "../geometry/face.ts";
import { type Patch, RULE_FIELDS } from "../geometry/patch.ts";
import type { Shell } from "../geometry/shell.ts";
import type { Cluster, Law, Sheet, Tile } from "../green/basis.ts";
import { pairCount, SphereGrid, Synthesis } from "./harmonics.ts";
import { fieldsAt, type Series } from "./series.ts";

/** The highest harmonics are faint, so a tile's rule need only follow this part of their phase. */
const PHASE_SHARE = 0.8;
const LONGEST_PHASE = 10;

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

export function createSpectralSheet(
  { patches, center, radius }: Shell,
  series: Series,
  law: Law,
  count: number,
): SpectralSheet {
  const grid = new SphereGrid(count);
  const points = new Float64Array(RULE_FIELDS * 2 * count * count);
  const jacobians = new Float64Array(2 * count * count).map((_, node) => {
    const ring = Math.floor(node / (2 * count));
    const [x, y, z, ...normal] = fieldsAt(series.atlas, grid.thetas[ring], grid.phis[node % (2 * count)]);
    const jacobian = Math.hypot(...normal);
    points.set([x, y, z, ...[jacobian, ...normal].map((own) => own * grid.weights[ring])], RULE_FIELDS * node);
    return jacobian;
  });
  const size = 2 * pairCount(count);
  let tiles: Tile[] | undefined;
  function clusters(digits: number): Cluster[] {
    tiles ??= patches.flatMap((patch) => tileOf(patch, count));
    const own = tiles;
    // The grid's rule errs like exp(−2N × distance/stretch), less what the function's own degree takes.
    const reach = series.stretches[1] * Math.expm1(digits / (1.2 * count));
    const isFar = (x: number, y: number, z: number): boolean =>
      Math.hypot(x - center[0], y - center[1], z - center[2]) > radius + reach ||
      own.every(({ patch }) => patch.gap(x, y, z) > reach);
    return [{ count: jacobians.length, tiles: own, isFar }];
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

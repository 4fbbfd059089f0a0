/** What every kind of problem in space starts from. */
import type { Compute } from "../backend.ts";
import { slownessOf } from "../geometry/cells.ts";
import { largest } from "../numerics/arrays.ts";
import type { Complex } from "../numerics/complex.ts";
import { hasData } from "../problem/boundaries.ts";
import type { Domain } from "./geometry/domain.ts";
import type { Setting } from "./green/drive.ts";
import type { SpaceModel } from "./model.ts";

export function createSetting(
  domain: Domain,
  { boundaries, degree }: SpaceModel<number | Complex>,
  speed = 1,
): Setting {
  return { domain, boundaries, slowness: slownessOf(domain, boundaries, speed), degree };
}

/** Estimates by comparison hold up to about this error. */
const LOOSEST_AIM = 1e-2;

/** What the solves aim for. A little is left for the geometry. */
export function aimOf({ tolerance }: Pick<SpaceModel, "tolerance">): number {
  return 0.98 * Math.min(tolerance, LOOSEST_AIM);
}

/** For a problem whose only drive is its data. */
export function warnOfNoData(compute: Compute, { boundaries }: Setting, sizes: Float64Array): void {
  const message =
    'The data are 0 wherever they were sampled. Give a narrow patch a condition of its own, with "where".';
  if (hasData(boundaries) && largest(sizes) === 0) compute.warn({ code: "unused-condition", message });
}

/** Says what was done to the meshes, and gives the error of the faces that stand for the smooth surfaces. */
export function admitGeometry(compute: Compute, { repairs, shells }: Domain): number {
  for (const repair of repairs) compute.warn(repair);
  return shells.reduce((most, { atlas }) => Math.max(most, 10 * (atlas?.misfit ?? 0)), 0);
}

/** A boundary of smooth closed curves, each with one law, which the trapezoid rule suits. */
import { BromwichError } from "../errors.ts";
import { type Curve, createCurve, pointAt } from "../geometry/curve.ts";
import { nearestFoot } from "../geometry/proximity.ts";
import type { Region } from "../geometry/region.ts";
import type { Boundary, Piece } from "../panels/pieces.ts";
import { gradeCurve } from "../quadrature/grading.ts";
import { sampleMesh } from "../quadrature/mesh.ts";

/** Curve k is ring k and piece k. Its normal points into the piece's front cell. */
export interface Rims extends Region {
  readonly pieces: readonly Piece[];
}

/** Over the smaller curve's radius. Panels need fewer unknowns across a narrower gap. */
const NARROWEST_GAP = 1e-3;
const MOST_SURVEY_NODES = 4096;

/** Graded nodes gather at a gap, so they find its width. */
function hasNarrowGap(rims: Rims, index: number): boolean {
  const { curves } = rims;
  const grid = gradeCurve(rims, index, { digits: 0, spacing: () => Infinity, mostNodes: MOST_SURVEY_NODES });
  return sampleMesh([grid]).angles.some((angle) => {
    const { x, y } = pointAt(curves[index], angle);
    const { curve, distance } = nearestFoot(curves, x, y, index);
    return curve >= 0 && Math.abs(distance) < NARROWEST_GAP * Math.min(curves[index].radius, curves[curve].radius);
  });
}

/** Absent if the boundary needs panels. */
export function findRims({ domain, pieces, corners }: Boundary): Rims | undefined {
  const { rings, origin, unit } = domain;
  if (rings.length === 0 || corners.length > 0 || pieces.length > rings.length) return undefined;
  const curves: Curve[] = [];
  for (const { edge, facing, isStiff } of pieces) {
    if (!edge.series || isStiff) return undefined;
    curves.push(createCurve(edge.series, [0, 0], 1, facing < 0));
  }
  const rims = { origin, unit, curves, pieces, labels: rings.map(({ boundary }) => domain.labels[boundary]) };
  if (curves.length === 1) return rims;
  try {
    return curves.some((_, index) => hasNarrowGap(rims, index)) ? undefined : rims;
  } catch (error) {
    if (error instanceof BromwichError && error.code === "too-large") return undefined;
    throw error;
  }
}

/** The region's units, in which the boundaries lie round the origin and reach about as far as 1. */
import type { SpacePoint } from "../../problem/types.ts";
import { along, between, stretch } from "../vectors.ts";

export interface Frame {
  readonly origin: SpacePoint;
  readonly unit: number;
}

export function toRegion({ origin, unit }: Frame, place: SpacePoint): SpacePoint {
  return stretch(between(origin, place), 1 / unit);
}

export function toUser({ origin, unit }: Frame, place: SpacePoint): SpacePoint {
  return along(origin, place, unit);
}

/** The middle of the points' bounding box, and half its longest side. */
export function boundsOf(points: readonly SpacePoint[]): { center: SpacePoint; half: number } {
  const [low, high] = [Math.min, Math.max].map((pick) =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]),
  );
  return { center: along(stretch(low, 0.5), high, 0.5), half: Math.max(...along(stretch(high, 0.5), low, -0.5)) };
}

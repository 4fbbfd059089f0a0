/** Vectors in space, for code that is not hot. */
import type { SpacePoint } from "../problem/types.ts";

export function vectorAt(values: ArrayLike<number>, index: number): SpacePoint {
  return [values[3 * index], values[3 * index + 1], values[3 * index + 2]];
}

export function dot(a: SpacePoint, b: SpacePoint): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

export function cross(a: SpacePoint, b: SpacePoint): SpacePoint {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** a + factor × b */
export function along(a: SpacePoint, b: SpacePoint, factor = 1): SpacePoint {
  return [a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]];
}

export function between(from: SpacePoint, to: SpacePoint): SpacePoint {
  return along(to, from, -1);
}

export function stretch(a: SpacePoint, factor: number): SpacePoint {
  return [factor * a[0], factor * a[1], factor * a[2]];
}

export function lengthOf(a: SpacePoint): number {
  return Math.sqrt(dot(a, a));
}

/** The zero vector stays so. */
export function unit(a: SpacePoint): SpacePoint {
  return stretch(a, 1 / (lengthOf(a) || 1));
}

/** The point of the unit sphere at these angles. */
export function onSphere(theta: number, phi: number): SpacePoint {
  return [Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)];
}

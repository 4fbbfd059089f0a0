/** The region of a planar problem, centred and scaled, and checked to be a proper one. */
import { invalidInput } from "../errors.ts";
import { largest } from "../numerics/arrays.ts";
import type { BoundaryFunction, BoundaryModel, ShapeModel } from "../problem/model.ts";
import type { Point } from "../problem/types.ts";
import { quote } from "../problem/wording.ts";
import type { CurveFunction } from "../quadrature/mesh.ts";
import { type Curve, createCurve, ellipseSeries, meanOf, pointAt, reachOf, type Series } from "./curve.ts";
import { fitCurve } from "./fit-curve.ts";
import { footOn, leastDistance } from "./proximity.ts";

export interface Frame {
  /** The solver's coordinates are (user's − origin)/unit. The unit is a power of two, near the region's radius. */
  readonly origin: Point;
  readonly unit: number;
}

export interface Region extends Frame {
  readonly curves: readonly Curve[];
  /** For messages: `boundaries[2]`, with its name if it has one. */
  readonly labels: readonly string[];
}

export interface CheckedRegion extends Region {
  /** The least gap between two curves that nearly touch, over the smaller one's radius; otherwise Infinity. */
  readonly narrowest: number;
}

/** Relative to a curve's radius: nearer than this is on the curve. */
const CONTACT = 1e-9;
/** Relative to the region's radius: a smaller body has too few digits left for its shape. */
export const SMALLEST_BODY = 1e-9;
/** Squares and cubes of lengths must stay within float64. */
const LENGTH_RANGE = 1e60;

export function toRegion({ origin, unit }: Frame, [x, y]: Point): Point {
  return [(x - origin[0]) / unit, (y - origin[1]) / unit];
}

export function toUser({ origin, unit }: Frame, x: number, y: number): Point {
  return [origin[0] + unit * x, origin[1] + unit * y];
}

/** A place in the user's coordinates, to about four digits of the region's size. */
export function describePlace(region: Frame, x: number, y: number): string {
  const step = 10 ** Math.floor(Math.log10(region.unit) - 3);
  return `(${toUser(region, x, y)
    .map((value) => Number((Math.round(value / step) * step).toPrecision(14)))
    .join(", ")})`;
}

/** The distance within which a point counts as lying on the curve, given the rounding of the user's coordinates. */
export function contactDistance({ origin, unit }: Frame, curve: Pick<Curve, "radius" | "misfit">): number {
  return CONTACT * curve.radius + 2 * curve.misfit + 4 * Number.EPSILON * (1 + largest(origin) / unit);
}

/** A circle that holds a shape. */
export interface Extent {
  readonly center: Point;
  readonly radius: number;
}

export function frameOf(shapes: readonly Extent[]): Frame {
  if (shapes.length === 0) return { origin: [0, 0], unit: 1 };
  shapes.forEach(({ center, radius }, index) => {
    if (radius > 1 / LENGTH_RANGE && radius + largest(center) < LENGTH_RANGE) return;
    const range = `${1 / LENGTH_RANGE} and ${LENGTH_RANGE}`;
    throw invalidInput(`boundaries[${index}].shape`, `its size and place must lie between ${range}; use other units.`);
  });
  const [x, y] = [0, 1].map((axis) => {
    const low = Math.min(...shapes.map(({ center, radius }) => center[axis] - radius));
    return (low + Math.max(...shapes.map(({ center, radius }) => center[axis] + radius))) / 2;
  });
  const reach = Math.max(...shapes.map(({ center, radius }) => Math.hypot(center[0] - x, center[1] - y) + radius));
  return { origin: [x, y], unit: 2 ** Math.ceil(Math.log2(reach) - 1e-9) };
}

export function labelsOf(boundaries: readonly Pick<BoundaryModel, "name">[]): string[] {
  return boundaries.map(({ name }, index) => `boundaries[${index}]${name ? ` (${quote(name)})` : ""}`);
}

export function extentOf(series: Series): Extent {
  return { center: meanOf(series), radius: reachOf(series) };
}

/** The shape as one smooth closed curve, if it is that. */
export function seriesOf(shape: ShapeModel, tolerance: number, field: string): Series | undefined {
  if (shape.type === "ellipse") return ellipseSeries(shape.center, shape.radii, shape.rotation);
  return shape.type === "curve" ? fitCurve(shape.position, shape.range, tolerance, field) : undefined;
}

/** Where two sides of the outline cross, if any do. Sides are swept in order of x. */
function selfCrossing({ outline }: Curve): Point | undefined {
  const count = outline.length / 2;
  const sides = Array.from({ length: count }, (_, index) => {
    const next = (index + 1) % count;
    const [x, y, u, v] = [outline[2 * index], outline[2 * index + 1], outline[2 * next], outline[2 * next + 1]];
    return { index, x, y, u, v, left: Math.min(x, u), right: Math.max(x, u) };
  }).sort((a, b) => a.left - b.left);
  type Side = (typeof sides)[number];
  const straddles = (a: Side, b: Side): boolean =>
    ((a.u - a.x) * (b.y - a.y) - (a.v - a.y) * (b.x - a.x)) * ((a.u - a.x) * (b.v - a.y) - (a.v - a.y) * (b.u - a.x)) <=
    0;
  for (const [at, side] of sides.entries()) {
    for (let next = at + 1; next < count && sides[next].left <= side.right; next++) {
      const other = sides[next];
      const apart = Math.abs(side.index - other.index);
      const level =
        Math.min(side.y, side.v) <= Math.max(other.y, other.v) &&
        Math.min(other.y, other.v) <= Math.max(side.y, side.v);
      if (apart > 1 && apart < count - 1 && level && straddles(side, other) && straddles(other, side))
        return [side.x, side.y];
    }
  }
  return undefined;
}

/** A simple smooth curve has a tangent everywhere, which turns round exactly once. */
function checkSimple(region: Region, index: number): void {
  const curve = region.curves[index];
  const label = region.labels[index];
  if (curve.radius < SMALLEST_BODY) throw invalidInput(label, `it is below ${SMALLEST_BODY} of the region's size.`);
  if (curve.isCircle) return;
  const count = curve.outline.length / 2;
  let turning = 0;
  for (let at = 0, from = pointAt(curve, 0); at < count; at++) {
    const to = pointAt(curve, (2 * Math.PI * (at + 1)) / count);
    const turn = Math.atan2(from.dx * to.dy - from.dy * to.dx, from.dx * to.dx + from.dy * to.dy);
    if (Math.abs(turn) > 1.5 || Math.hypot(to.dx, to.dy) < 1e-7 * curve.radius) {
      throw invalidInput(label, `the curve has a cusp, or stands still, near ${describePlace(region, to.x, to.y)}.`);
    }
    turning += turn;
    from = to;
  }
  const crossing = selfCrossing(curve);
  if (crossing)
    throw invalidInput(label, `the curve crosses or retraces itself near ${describePlace(region, ...crossing)}.`);
  if (Math.abs(Math.round(turning / (2 * Math.PI))) !== 1)
    throw invalidInput(label, "the curve crosses or retraces itself.");
}

/** Golden-section search. */
function minimise(value: (angle: number) => number, from: number, to: number): number {
  const shrink = (Math.sqrt(5) - 1) / 2;
  let [low, high] = [from, to];
  while (high - low > 1e-7) {
    const [left, right] = [high - shrink * (high - low), low + shrink * (high - low)];
    if (value(left) < value(right)) high = right;
    else low = left;
  }
  return (low + high) / 2;
}

/** Every point of curve `index` must lie clear of curve `otherIndex`, on the region's side. Returns a narrow gap. */
function checkApart(region: Region, index: number, otherIndex: number): number {
  const [curve, other] = [region.curves[index], region.curves[otherIndex]];
  const contact = Math.max(contactDistance(region, curve), contactDistance(region, other));
  if (leastDistance(other, ...curve.center) > 1.01 * curve.radius + contact) return Infinity;
  const clearance = (angle: number): number => {
    const { x, y } = pointAt(curve, angle);
    return footOn(other, x, y).distance;
  };
  const step = (4 * Math.PI) / curve.outline.length;
  const distances = Array.from({ length: curve.outline.length / 2 }, (_, at) => clearance(at * step));
  const [label, otherLabel] = [region.labels[index], region.labels[otherIndex]];
  if (distances.every((distance) => distance < -contact)) {
    const hint = ' To make a boundary a wall round the region, set "encloses": true on it.';
    throw invalidInput(
      label,
      other.encloses
        ? `it lies outside the wall ${otherLabel}.`
        : `it lies inside ${otherLabel}, so they overlap.${hint}`,
    );
  }
  let gap = Infinity;
  distances.forEach((distance, at) => {
    if (
      distance > curve.longestSide ||
      distance > (distances.at(at - 1) ?? 0) ||
      distance > distances[(at + 1) % distances.length]
    )
      return;
    const angle = minimise(clearance, (at - 1) * step, (at + 1) * step);
    gap = Math.min(gap, clearance(angle) / Math.min(curve.radius, other.radius));
    if (clearance(angle) > contact) return;
    const { x, y } = pointAt(curve, angle);
    const verb = clearance(angle) < -contact ? "crosses" : "touches";
    throw invalidInput(
      label,
      `it ${verb} ${otherLabel} near ${describePlace(region, x, y)}. Boundaries must stay apart.`,
    );
  });
  return gap;
}

/** `shapes` holds each boundary's series. */
export function createRegion(
  boundaries: readonly Pick<BoundaryModel, "name" | "encloses">[],
  shapes: readonly Series[],
): CheckedRegion {
  const { origin, unit } = frameOf(shapes.map(extentOf));
  const curves = shapes.map((shape, index) => createCurve(shape, origin, unit, boundaries[index].encloses));
  const labels = labelsOf(boundaries);
  const region = { origin, unit, curves, labels };
  for (const index of curves.keys()) checkSimple(region, index);
  let narrowest = Infinity;
  for (const index of curves.keys()) {
    for (const other of curves.keys())
      if (other !== index) narrowest = Math.min(narrowest, checkApart(region, index, other));
  }
  return { ...region, narrowest };
}

/** A user's function, which sees the user's units and the outward normal, times unit^power. */
export function rescale(frame: Frame, own: BoundaryFunction | undefined, power: number): CurveFunction | undefined {
  if (!own) return undefined;
  return (x, y, nx, ny) => {
    const place = toUser(frame, x, y);
    return own({ x: place[0], y: place[1], z: 0, nx: -nx, ny: -ny, nz: 0 }) * frame.unit ** power;
  };
}

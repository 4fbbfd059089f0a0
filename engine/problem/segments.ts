/** Builds segments and joins them into loops. */
import { tooLarge } from "../errors.ts";
import { MAX_SEGMENTS } from "./limits.ts";
import type { Loop, Segment } from "./model.ts";
import type { Point } from "./types.ts";
import { formatCount } from "./wording.ts";

export type Arc = Extract<Segment, { type: "arc" }>;

/** An arc as SVG gives it, apart from its ends. `rotation` is in radians. */
export interface ArcChoice {
  readonly radii: Point;
  readonly rotation: number;
  readonly isLarge: boolean;
  /** True if the angle increases along the arc. */
  readonly isPositive: boolean;
}

/** Ends this close, as a fraction of their loop's size, are meant to meet: drawings keep six or seven digits. */
const CLOSING_GAP = 1e-6;

export function checkSegmentCount(count: number, field = ""): void {
  if (count > MAX_SEGMENTS) throw tooLarge(field, `the edges are over the limit of ${formatCount(MAX_SEGMENTS)}`);
}

export function countSegments(loops: readonly Loop[]): number {
  return loops.reduce((count, { segments }) => count + segments.length, 0);
}

export function distance(from: Point, to: Point): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

/** from + fraction (to − from). */
export function between(from: Point, to: Point, fraction: number): Point {
  return [from[0] + fraction * (to[0] - from[0]), from[1] + fraction * (to[1] - from[1])];
}

/** How far a few roundings can move points as far from the origin as these. */
function roundingNear(first: Point, second: Point): number {
  const magnitude = Math.max(Math.abs(first[0]), Math.abs(first[1]), Math.abs(second[0]), Math.abs(second[1]));
  return 4 * Number.EPSILON * magnitude;
}

export function coincide(first: Point, second: Point): boolean {
  return distance(first, second) <= roundingNear(first, second);
}

function rotate([x, y]: Point, angle: number): Point {
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return [cosine * x - sine * y, sine * x + cosine * y];
}

/** The point of an arc at `fraction` of its sweep. */
function pointOnArc({ center, radii, rotation, start, sweep }: Arc, fraction: number): Point {
  const angle = start + fraction * sweep;
  const [x, y] = rotate([radii[0] * Math.cos(angle), radii[1] * Math.sin(angle)], rotation);
  return [center[0] + x, center[1] + y];
}

/** Absent if it has no length, as are the segments below. */
export function lineBetween(from: Point, to: Point): Segment | undefined {
  return coincide(from, to) ? undefined : { type: "line", from, to };
}

/** With both control points on the chord, a cubic runs along it without turning back, so it is a line. */
export function cubicBetween(from: Point, controls: readonly [Point, Point], to: Point): Segment | undefined {
  const length = distance(from, to);
  const isStraight = controls.every((control) => {
    if (length === 0) return coincide(control, from);
    const [x, y] = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
    const along = ((control[0] - from[0]) * x + (control[1] - from[1]) * y) / length;
    return distance(control, between(from, to, Math.min(Math.max(along, 0), 1))) <= roundingNear(from, to);
  });
  return isStraight ? lineBetween(from, to) : { type: "cubic", from, controls, to };
}

/**
 * Where the ellipse is a unit circle, the half chord has length `reach` and the centre lies √(1 − reach²) from the
 * chord's middle. Radii too small to span the chord grow until they do. The root would turn rounding of 1e-16 into a
 * shift of 1e-8, so a chord that is a diameter to rounding is taken as one.
 */
export function arcBetween(from: Point, choice: ArcChoice, to: Point): Segment | undefined {
  const { radii, rotation, isLarge, isPositive } = choice;
  if (radii[0] === 0 || radii[1] === 0 || coincide(from, to)) return lineBetween(from, to);
  const half = rotate([(from[0] - to[0]) / 2, (from[1] - to[1]) / 2], -rotation);
  const [x, y] = [half[0] / radii[0], half[1] / radii[1]];
  const reach = Math.hypot(x, y);
  const isHalf = reach >= 1 - Math.min(roundingNear(from, to) / Math.min(...radii), CLOSING_GAP);
  const height = isHalf ? 0 : Math.sqrt((1 - reach) * (1 + reach));
  const lift = ((isLarge === isPositive ? -1 : 1) * height) / reach;
  const offset = rotate([lift * y * radii[0], -lift * x * radii[1]], rotation);
  const middle = between(from, to, 0.5);
  const turn = 2 * Math.atan2(reach, isLarge ? -height : height);
  return {
    type: "arc",
    from,
    to,
    center: [middle[0] + offset[0], middle[1] + offset[1]],
    radii: isHalf ? [reach * radii[0], reach * radii[1]] : radii,
    rotation,
    start: Math.atan2(y + lift * x, x - lift * y),
    sweep: isPositive ? turn : -turn,
  };
}

/** Points whose extent is about that of the segment. */
function landmarksOf(segment: Segment): Point[] {
  if (segment.type === "line") return [segment.from, segment.to];
  return [segment.from, ...(segment.type === "cubic" ? segment.controls : [pointOnArc(segment, 0.5)]), segment.to];
}

export function isFiniteSegment(segment: Segment): boolean {
  return landmarksOf(segment).every(([x, y]) => Number.isFinite(x) && Number.isFinite(y));
}

/** Whether a segment is no more than the rounding left by the one before, as when that ends near the origin. */
export function isResidue(segment: Segment, before?: Segment): boolean {
  const rounding = before ? roundingNear(before.from, before.to) : 0;
  return landmarksOf(segment).every((point) => distance(segment.from, point) <= rounding);
}

function sizeOf(segments: readonly Segment[]): number {
  let size = 0;
  for (const segment of segments) {
    for (const point of landmarksOf(segment)) size = Math.max(size, distance(segments[0].from, point));
  }
  return size;
}

/** An arc is turned and scaled about its first point, which keeps its sweep: a half circle stays one. */
function moveEnd(segment: Segment, to: Point): Segment {
  const { from, to: old } = segment;
  if (segment.type === "line") return { ...segment, to };
  if (segment.type === "cubic") {
    const [first, second] = segment.controls;
    return { ...segment, controls: [first, [to[0] + (second[0] - old[0]), to[1] + (second[1] - old[1])]], to };
  }
  const { center, radii, rotation } = segment;
  const [before, after] = [old, to].map((end) => Math.atan2(end[1] - from[1], end[0] - from[0]));
  const growth = distance(from, to) / distance(from, old);
  const arm = rotate([growth * (center[0] - from[0]), growth * (center[1] - from[1])], after - before);
  return {
    ...segment,
    to,
    center: [from[0] + arm[0], from[1] + arm[1]],
    radii: [growth * radii[0], growth * radii[1]],
    rotation: rotation + (after - before),
  };
}

/** The whole ellipse of an arc, as two halves. */
function completeEllipse(arc: Arc): Segment[] {
  const sweep = Math.sign(arc.sweep) * Math.PI;
  const opposite = between(arc.from, arc.center, 2);
  return [
    { ...arc, to: opposite, sweep },
    { ...arc, from: opposite, to: arc.from, start: arc.start + sweep, sweep },
  ];
}

/**
 * Makes a loop of one or more consecutive segments. Ends that all but meet are joined by moving the last point.
 * Otherwise `mustClose` adds a straight edge.
 */
export function joinSegments(segments: readonly Segment[], mustClose: boolean): Loop {
  const start = segments[0].from;
  const end = segments[segments.length - 1].to;
  if (distance(start, end) === 0) return { segments, closed: true };
  const slack = Math.max(CLOSING_GAP * sizeOf(segments), roundingNear(start, end));
  const isAtStart = (point: Point): boolean => distance(start, point) <= slack;
  if (!isAtStart(end)) {
    return {
      segments: mustClose ? [...segments, { type: "line", from: end, to: start }] : segments,
      closed: mustClose,
    };
  }
  let index = segments.length - 1;
  while (index > 0 && landmarksOf(segments[index]).every(isAtStart)) index--;
  const last = segments[index];
  const ending = last.type === "arc" && coincide(last.from, start) ? completeEllipse(last) : [moveEnd(last, start)];
  return { segments: [...segments.slice(0, index), ...ending], closed: true };
}

/** Straight edges through the points, passing over repeats. Absent if the points are all the same. */
export function joinPoints(points: readonly Point[], mustClose: boolean): Loop | undefined {
  const segments: Segment[] = [];
  for (const point of points) {
    const line = lineBetween(segments.at(-1)?.to ?? points[0], point);
    if (line && !isResidue(line, segments.at(-1))) segments.push(line);
  }
  return segments.length > 0 ? joinSegments(segments, mustClose) : undefined;
}

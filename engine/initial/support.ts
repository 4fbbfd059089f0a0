/** Where an initial density lives: the part of its shape that lies in the region. */
import { invalidInput } from "../errors.ts";
import type { Domain } from "../geometry/cells.ts";
import { type Chord, cutIntoChords, findMeeting, nearestOn } from "../geometry/chords.ts";
import { type EdgeLoop, outlineOf } from "../geometry/outline.ts";
import { contactDistance, describePlace, type Extent, type Frame } from "../geometry/region.ts";
import { type Ring, signedDistance } from "../geometry/rings.ts";
import { sum } from "../numerics/arrays.ts";
import type { ShapeModel } from "../problem/model.ts";
import type { Point } from "../problem/types.ts";

export const WITHIN = "initial.within";
/** The bits of a point's state. The support is where both are set. */
export const IN_SHAPE = 1;
export const IN_REGION = 2;
export const IN_SUPPORT = IN_SHAPE | IN_REGION;

/** Crossing the ring flips this bit of the state. */
export interface Border {
  readonly ring: Ring;
  readonly bit: number;
}

export interface Support extends Extent {
  readonly borders: readonly Border[];
  /** The state beyond all the borders. */
  readonly farState: number;
  readonly clearance: number;
  /** The borders count as inside. */
  contains(x: number, y: number): boolean;
  distanceFrom(x: number, y: number): number;
}

const SAMPLES_PER_CHORD = 4;
/** In contact distances: a shallower overlap is a touch. */
const OVERLAP = 4;

function lengthOf({ start, end }: Chord): number {
  return Math.hypot(end[0] - start[0], end[1] - start[1]);
}

function shapeRing(frame: Frame, { edges, closed }: EdgeLoop): Ring {
  const refuse = (fault: string, place: Point): never => {
    throw invalidInput(WITHIN, `it ${fault} near ${describePlace(frame, ...place)}.`);
  };
  if (!closed) refuse("must be closed, but has an end", edges[0].point(0));
  // A cusp does no harm to an integral.
  const chords = edges.flatMap((edge, index) => cutIntoChords(edge, index, () => undefined));
  const [x, y] = chords[0].start;
  const area = sum(chords.map(({ start, end }) => (start[0] - x) * (end[1] - y) - (start[1] - y) * (end[0] - x))) / 2;
  if (area < 0) return shapeRing(frame, { edges: edges.map((edge) => edge.reversed()).reverse(), closed });
  const length = sum(chords.map(lengthOf));
  const contact = contactDistance(frame, { radius: Math.min(1, length / (2 * Math.PI)), misfit: 0 });
  const areNeighbours = (a: Chord, b: Chord): boolean =>
    [1, chords.length - 1].includes(Math.abs(chords.indexOf(a) - chords.indexOf(b)));
  const meeting = findMeeting(chords, areNeighbours, () => contact);
  if (meeting) refuse("crosses or touches itself", meeting.place);
  return { edges, closed, boundary: -1, numbers: edges.map((_, at) => at), chords, area, length, contact };
}

/** Parameters that sample a chord, with one between any two places where the other ring's chords cut it. */
function stations({ start, end, from, to }: Chord, other: Ring): number[] {
  const side = (a: Point, b: Point, c: Point): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
  const cuts = Array.from({ length: SAMPLES_PER_CHORD + 1 }, (_, at) => at / SAMPLES_PER_CHORD);
  for (const own of other.chords) {
    const [first, last] = [side(own.start, own.end, start), side(own.start, own.end, end)];
    if (first * last < 0 && side(start, end, own.start) * side(start, end, own.end) <= 0)
      cuts.push(first / (first - last));
  }
  cuts.sort((a, b) => a - b);
  return cuts
    .flatMap((cut, at) => (at > 0 ? [(cuts[at - 1] + cut) / 2, cut] : [cut]))
    .map((part) => from + part * (to - from));
}

function lowestBetween(value: (t: number) => number, from: number, to: number): number {
  let [low, high] = [from, to];
  for (let step = 0; step < 40; step++) {
    const [left, right] = [0.55 * low + 0.45 * high, 0.45 * low + 0.55 * high];
    if (value(left) < value(right)) high = right;
    else low = left;
  }
  return (low + high) / 2;
}

/** The lesser of `bound` and the distance between two rings. `onCrossing` hears where the first passes through the second. */
function approach(ring: Ring, other: Ring, bound: number, onCrossing: (place: Point) => never): number {
  const margin = OVERLAP * Math.max(ring.contact, other.contact);
  let [least, side] = [bound, 0];
  let last: Point | undefined;
  for (const chord of ring.chords) {
    const distanceAt = (t: number): number => signedDistance(other, ...chord.edge.point(t)).distance;
    const visit = (t: number): number => {
      const [place, distance] = [chord.edge.point(t), distanceAt(t)];
      least = Math.min(least, Math.abs(distance));
      if (Math.abs(distance) <= margin) return 0;
      if (last && side * distance < 0) {
        const from = last;
        const along = (part: number): Point => [
          from[0] + part * (place[0] - from[0]),
          from[1] + part * (place[1] - from[1]),
        ];
        onCrossing(along(lowestBetween((part) => nearestOn(other.chords, ...along(part)).distance, 0, 1)));
      }
      [side, last] = [Math.sign(distance), place];
      return Math.abs(distance);
    };
    if (visit(chord.from) > least + 1.1 * lengthOf(chord)) continue;
    const parameters = stations(chord, other);
    const distances = parameters.map(visit);
    distances.forEach((distance, at) => {
      const [before, after] = [Math.max(0, at - 1), Math.min(distances.length - 1, at + 1)];
      if (distance === 0 || distance > Math.min(distances[before], distances[after])) return;
      visit(lowestBetween((t) => side * distanceAt(t), parameters[before], parameters[after]));
    });
  }
  return least <= margin ? 0 : least;
}

/** Points just to either side of a ring. */
function flanksOf({ chords, contact }: Ring): Point[] {
  return chords.flatMap(({ edge, from, to }) =>
    [0.1, 0.5, 0.9].flatMap((part) => {
      const [[x, y], [dx, dy]] = [edge.point(from + part * (to - from)), edge.tangent(from + part * (to - from))];
      const step = (100 * contact) / Math.hypot(dx, dy);
      return [step, -step].map((offset): Point => [x + offset * dy, y - offset * dx]);
    }),
  );
}

function holds(ring: Ring, point: Point): boolean {
  return signedDistance(ring, ...point).distance < 0;
}

export function createSupport(domain: Domain, shape: ShapeModel, tolerance: number): Support {
  const outline = outlineOf(shape, tolerance, WITHIN);
  const own = outline.loops(domain).map((loop) => shapeRing(domain, loop));
  const isInShape = (point: Point): boolean => own.filter((ring) => holds(ring, point)).length % 2 === 1;
  const inner = own.flatMap(flanksOf).filter(isInShape);
  const borders = own.map((ring) => ({ ring, bit: IN_SHAPE }));
  let [clearance, farState] = [Infinity, domain.cells[0].isActive ? IN_REGION : 0];
  for (const ring of domain.rings) {
    const refuse = (place: Point): never => {
      const advice = "It may run along a boundary, or hold a whole body, but not cut through one.";
      throw invalidInput(
        WITHIN,
        `it crosses ${domain.labels[ring.boundary]} near ${describePlace(domain, ...place)}. ${advice}`,
      );
    };
    for (const loop of own) clearance = approach(ring, loop, approach(loop, ring, clearance, refuse), refuse);
    const flanks = flanksOf(ring);
    const isWithin = flanks.some((point, at) => at % 2 === 0 && isInShape(point) && isInShape(flanks[at + 1]));
    if (isWithin) clearance = 0;
    if (!ring.closed) continue;
    // A ring with the whole shape on one side of it need not be looked at again.
    const held = inner.filter((point) => holds(ring, point)).length;
    if (isWithin || (held > 0 && held < inner.length)) borders.push({ ring, bit: IN_REGION });
    else if (held > 0) farState ^= IN_REGION;
  }

  const rounding = 8 * contactDistance(domain, { radius: 0, misfit: 0 });
  const contains = (x: number, y: number): boolean => {
    let [state, touched] = [farState, 0];
    for (const { ring, bit } of borders) {
      const { distance } = signedDistance(ring, x, y);
      if (distance < 0) state ^= bit;
      if (Math.abs(distance) <= rounding) touched |= bit;
    }
    return (state | touched) === IN_SUPPORT;
  };
  const occupied = borders.filter(({ ring }) => flanksOf(ring).some((point) => contains(...point)));
  if (occupied.length === 0) {
    const place = describePlace(domain, ...own[0].chords[0].start);
    throw invalidInput(
      WITHIN,
      `it has no area in the region: the shape through ${place} is flat, inside a body or outside the wall.`,
    );
  }
  const corners = occupied.flatMap(({ ring }) => ring.chords.map(({ start }) => start));
  const [low, high] = [Math.min, Math.max].map((pick) =>
    [0, 1].map((axis) => corners.reduce((best, corner) => pick(best, corner[axis]), corners[0][axis])),
  );
  return {
    center: [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2],
    radius: Math.hypot(high[0] - low[0], high[1] - low[1]) / 2,
    borders,
    farState,
    clearance,
    contains,
    distanceFrom: (x, y) =>
      contains(x, y) ? 0 : Math.min(...occupied.map(({ ring }) => nearestOn(ring.chords, x, y).distance)),
  };
}

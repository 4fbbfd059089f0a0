/** The support as seen from one point: which stretches of each ray lie in it, and in which directions that changes abruptly. */
import { type Chord, nearestOn } from "../geometry/chords.ts";
import type { Edge } from "../geometry/edge.ts";
import { turnBetween } from "../geometry/rings.ts";
import { IN_SUPPORT, type Support } from "./support.ts";

/** Near a grazing direction, the stretches' ends move like the square root of the angle. */
export interface Direction {
  readonly angle: number;
  readonly isGrazing: boolean;
}

export interface View {
  readonly breaks: readonly Direction[];
  /** Ascending distances, in pairs (enters, leaves). */
  stretches(angle: number): number[];
}

/** From one knot to the next, a border turns one way round the viewpoint, so a ray meets it at most once. */
interface Knot {
  readonly edge: Edge;
  readonly from: number;
  readonly to: number;
  /** The start, relative to the viewpoint. */
  readonly x: number;
  readonly y: number;
}

/** A zero between two values of opposite signs, by false position with the Anderson-Björck scaling. */
function zeroBetween(value: (t: number) => number, from: number, to: number, first: number, last: number): number {
  let [kept, latest, atKept, atLatest] = [from, to, first, last];
  for (let step = 0; step < 60 && atLatest !== 0; step++) {
    const next = latest - (atLatest * (latest - kept)) / (atLatest - atKept);
    if (step > 0 && Math.abs(next - latest) < 1e-15) return next;
    const atNext = value(next);
    if (atNext * atLatest < 0) [kept, atKept] = [latest, atLatest];
    else atKept *= atNext / atLatest < 1 ? 1 - atNext / atLatest : 0.5;
    latest = next;
    atLatest = atNext;
  }
  return latest;
}

/** A chord's parameters from end to end, cut where the curvature changes sign. */
function convexCuts({ edge, from, to }: Chord): number[] {
  if (edge.isStraight) return [from, to];
  const step = 1e-4 * (to - from);
  const bend = (t: number): number => {
    const [before, after] = [edge.tangent(t - step), edge.tangent(t + step)];
    return before[0] * after[1] - before[1] * after[0];
  };
  const samples = [0.001, 0.25, 0.5, 0.75, 0.999].map((part) => from + part * (to - from));
  const bends = samples.map(bend);
  const inflections = samples
    .slice(1)
    .flatMap((t, at) =>
      bends[at] * bends[at + 1] < 0 ? [zeroBetween(bend, samples[at], t, bends[at], bends[at + 1])] : [],
    );
  return [from, ...inflections, to];
}

function knotsOf(chord: Chord, convex: readonly number[], x: number, y: number, breaks: Direction[]): Knot[] {
  const { edge, start, end } = chord;
  const knot = (from: number, to: number): Knot => {
    const point = from === chord.from ? start : edge.point(from);
    return { edge, from, to, x: point[0] - x, y: point[1] - y };
  };
  if (edge.isStraight) return [knot(chord.from, chord.to)];
  let cuts = convex;
  const length = Math.hypot(end[0] - start[0], end[1] - start[1]);
  if (Math.hypot(start[0] - x, start[1] - y) < 2 * length) {
    // The nearest point separates the two tangents through a viewpoint that is close by.
    const { t, distance } = nearestOn([chord], x, y);
    // A knot on the viewpoint lies on either side of a ray by rounding, so two more fence it in.
    const fence = distance < 1e-10 * length ? [-1e-5, 1e-5].map((step) => t + step * (chord.to - chord.from)) : [];
    cuts = [...new Set([...cuts, t, ...fence.filter((own) => own > chord.from && own < chord.to)])].sort(
      (a, b) => a - b,
    );
    const [dx, dy] = edge.tangent(t);
    if (distance < 1e-6 * length)
      breaks.push(...[1, -1].map((sign) => ({ angle: Math.atan2(sign * dy, sign * dx), isGrazing: false })));
  }
  const turning = (t: number): number => {
    const [point, tangent] = [edge.point(t), edge.tangent(t)];
    return (point[0] - x) * tangent[1] - (point[1] - y) * tangent[0];
  };
  // A tangent that vanishes at the edge's end would hide the sign there.
  const turns = cuts.map((t) => turning(t) || turning(t + (t < 0.5 ? 1e-12 : -1e-12)));
  return cuts.slice(1).flatMap((to, at) => {
    if (turns[at] < 0 === turns[at + 1] < 0) return [knot(cuts[at], to)];
    const grazed = knot(zeroBetween(turning, cuts[at], to, turns[at], turns[at + 1]), to);
    if (Math.hypot(grazed.x, grazed.y) > 1e-12 * length)
      breaks.push({ angle: Math.atan2(grazed.y, grazed.x), isGrazing: true });
    return [knot(cuts[at], grazed.from), grazed];
  });
}

export function createViewer({ borders, farState }: Support): (x: number, y: number) => View {
  const convex = borders.map(({ ring }) => ring.chords.map(convexCuts));
  // The place where one smooth curve closes on itself is no corner.
  const corners = borders.flatMap(({ ring: { edges } }) =>
    edges.length === 1 && Math.abs(turnBetween(edges[0], edges[0])) < 1e-12 ? [] : edges.map((edge) => edge.point(0)),
  );
  return (x, y) => {
    const breaks = corners.map(
      (corner): Direction => ({ angle: Math.atan2(corner[1] - y, corner[0] - x), isGrazing: false }),
    );
    const loops = borders.map(({ ring }, border) =>
      ring.chords.flatMap((chord, at) => knotsOf(chord, convex[border][at], x, y, breaks)),
    );

    /** The state is followed in from infinity, so it does not matter on which side of a border the viewpoint falls. */
    function stretches(angle: number): number[] {
      const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
      const crossings: { distance: number; bit: number }[] = [];
      loops.forEach((knots, border) => {
        let knot = knots[knots.length - 1];
        let height = cosine * knot.y - sine * knot.x;
        for (const next of knots) {
          const nextHeight = cosine * next.y - sine * next.x;
          if (height < 0 !== nextHeight < 0) {
            const [first, last] = [cosine * knot.x + sine * knot.y, cosine * next.x + sine * next.y];
            let distance = first + ((last - first) * height) / (height - nextHeight);
            const { edge } = knot;
            if (!edge.isStraight && Math.max(first, last) > -Math.abs(height - nextHeight)) {
              const heightAt = (t: number): number => {
                const point = edge.point(t);
                distance = cosine * (point[0] - x) + sine * (point[1] - y);
                return cosine * (point[1] - y) - sine * (point[0] - x);
              };
              zeroBetween(heightAt, knot.from, knot.to, height, nextHeight);
            }
            if (distance > 0) crossings.push({ distance, bit: borders[border].bit });
          }
          knot = next;
          height = nextHeight;
        }
      });
      crossings.sort((a, b) => b.distance - a.distance);
      const ends: number[] = [];
      let state = farState;
      crossings.forEach(({ distance, bit }, at) => {
        state ^= bit;
        const nearer = crossings[at + 1]?.distance ?? 0;
        // Borders that run along each other leave slivers of rounding.
        if (state === IN_SUPPORT && distance - nearer > 1e-14) ends.push(distance, nearer);
      });
      return ends.reverse();
    }
    return { breaks, stretches };
  };
}

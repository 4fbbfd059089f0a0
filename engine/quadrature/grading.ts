/**
 * Draws a curve's nodes towards the places that need them. The trapezoid rule runs in a variable u, and θ(u) is
 * the wanted spacing's map smoothed by a Gaussian: an entire function, so the rule keeps its high order.
 */
import { tooLarge } from "../errors.ts";
import { type Curve, pointAt } from "../geometry/curve.ts";
import { bentDistance, nearestFoot, ownGap } from "../geometry/proximity.ts";
import { describePlace, type Region } from "../geometry/region.ts";
import { fastLength, fourierCoefficients } from "../numerics/fft.ts";
import { wavenumberAt } from "../numerics/periodic.ts";

export interface CurveGrid {
  readonly curve: Curve;
  /** The Fourier coefficients of (θ(u) − u) + i θ′(u). */
  readonly warp: Float64Array;
  /** Nodes. Raising it keeps their distribution. */
  readonly count: number;
}

export interface Wishes {
  /** The natural logarithm of the reciprocal of the error aimed at. */
  readonly digits: number;
  /** The longest spacing that the equation allows at a point of a curve. */
  spacing(curve: number, x: number, y: number): number;
  /** The nodes on one curve past which to give up. */
  readonly mostNodes: number;
  /** Makes the spacing change this many times more slowly, for waves, whose spectrum any change widens. */
  readonly gentleness?: number;
}

/** The zeta rule's stencil must fit. */
export const FEWEST_NODES = 16;
/** Each is for five digits, and tightens in proportion to the digits. */
const GAP_SPACING = 0.55;
const IMAGE_SPACING = 0.27;
const BEND_SPACING = 0.4;
const GROWTH_PER_NODE = 0.25;
const SMOOTHING_NODES = 1.8;
const FIVE_DIGITS = 5 * Math.LN10;
const TURN = 2 * Math.PI;

/**
 * The rule errs across a gap by about exp(−2π gap/spacing). And two bodies mirror each other: the density on each is
 * singular where their images gather, about √(gap × radius) away.
 */
function gapSpacing({ curves }: Region, index: number, angle: number, x: number, y: number): number {
  const { curve: other, distance } = nearestFoot(curves, x, y, index);
  const gap = Math.abs(distance);
  const across = GAP_SPACING * Math.min(gap, ownGap(curves[index], angle));
  if (other < 0) return across;
  const { radius } = curves[index];
  const images = Math.sqrt(gap * (gap + 2 / (1 / radius + 1 / curves[other].radius)));
  return Math.min(across, IMAGE_SPACING * bentDistance(curves[index], images));
}

/** The wanted step in θ along a curve, at angles a fraction of that step apart. The last angle is 2π. */
function survey(
  region: Region,
  index: number,
  wishes: Wishes,
  tightness: number,
): { angles: number[]; steps: number[] } {
  const curve = region.curves[index];
  const angles: number[] = [];
  const steps: number[] = [];
  let finest = { spacing: Infinity, x: 0, y: 0 };
  for (let angle = 0, nodes = 0; angle < TURN; ) {
    const { x, y, dx, dy, ddx, ddy } = pointAt(curve, angle);
    const speed = Math.hypot(dx, dy);
    const spacing = Math.min(gapSpacing(region, index, angle, x, y) / tightness, wishes.spacing(index, x, y));
    // |z′/z″| is about the distance to the nearest complex θ at which the density is singular.
    const step = Math.min(spacing / speed, Math.min(0.4, (BEND_SPACING * speed) / Math.hypot(ddx, ddy)) / tightness);
    if (step * speed < finest.spacing) finest = { spacing: step * speed, x, y };
    angles.push(angle);
    steps.push(step);
    const advance = Math.min(step / 3, (2 * TURN) / curve.outline.length);
    angle += advance;
    nodes += advance / step;
    if (!(nodes <= wishes.mostNodes)) {
      const place = describePlace(region, finest.x, finest.y);
      const message = `it needs over ${wishes.mostNodes} unknowns, which is all that the memory limit allows. They crowd near ${place}.`;
      throw tooLarge(region.labels[index], message);
    }
  }
  return { angles: [...angles, TURN], steps: [...steps, steps[0]] };
}

/** Lowers the steps until they change no faster than `growth`, all the way round. */
function limitGrowth(angles: readonly number[], steps: number[], growth: number): void {
  const last = steps.length - 1;
  for (let lap = 0; lap < 2; lap++) {
    for (let at = 1; at <= last; at++)
      steps[at] = Math.min(steps[at], steps[at - 1] + growth * (angles[at] - angles[at - 1]));
    for (let at = last; at > 0; at--)
      steps[at - 1] = Math.min(steps[at - 1], steps[at] + growth * (angles[at] - angles[at - 1]));
    steps[0] = steps[last] = Math.min(steps[0], steps[last]);
  }
}

export function gradeCurve(region: Region, index: number, wishes: Wishes): CurveGrid {
  const tightness = Math.max(0.6, wishes.digits / FIVE_DIGITS);
  const { gentleness = 1 } = wishes;
  const { angles, steps } = survey(region, index, wishes, tightness);
  limitGrowth(angles, steps, GROWTH_PER_NODE / Math.sqrt(tightness * gentleness));
  const nodesBefore = [0];
  for (let at = 1; at < angles.length; at++) {
    nodesBefore.push(nodesBefore[at - 1] + (2 * (angles[at] - angles[at - 1])) / (steps[at] + steps[at - 1]));
  }
  const total = nodesBefore[angles.length - 1];
  const count = fastLength(Math.max(FEWEST_NODES, total));

  // Two samples to a node take the Gaussian's spectrum down to rounding, so θ′ stays positive however small it gets.
  const samples = 2 * count;
  const shifts = new Float64Array(2 * samples);
  for (let sample = 0, at = 0; sample < samples; sample++) {
    const wanted = (total * sample) / samples;
    while (nodesBefore[at + 1] < wanted) at++;
    const part = (wanted - nodesBefore[at]) / (nodesBefore[at + 1] - nodesBefore[at]);
    shifts[2 * sample] = angles[at] + part * (angles[at + 1] - angles[at]) - (TURN * sample) / samples;
  }
  // Multiplying a coefficient by 1 + i(ik) puts the derivative in the imaginary part.
  const width = (SMOOTHING_NODES * gentleness * Math.max(1, tightness) * TURN) / count;
  const warp = fourierCoefficients(shifts);
  for (let at = 0; at < warp.length; at++) {
    const k = wavenumberAt(at >> 1, samples);
    warp[at] *= (1 - k) * Math.exp(-((width * k) ** 2) / 2);
  }
  warp[1] += 1;
  return { curve: region.curves[index], warp, count };
}

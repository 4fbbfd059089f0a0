/**
 * A density within a ball, by its integrals M(R) over the directions at the distance R from a point. R M is smooth but
 * where the sphere of radius R meets the ball's surface, or the centre, at which a function of the radius has a kink.
 */
import type { Compute } from "../../backend.ts";
import { gaussRule, legendreSeries, legendreValues } from "../../numerics/legendre.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Ball } from "../geometry/ball.ts";
import { SphereGrid } from "../spectral/harmonics.ts";
import { along, between, cross, dot, lengthOf, onSphere, unit } from "../vectors.ts";
import { type Density, doublingEnds, heatBy, heatGap, type Release, type Sizes } from "./release.ts";

const ORDERS = [6, 8, 11, 15, 20, 27, 36, 48, 64];
const PIECE_RATIO = 6;
const SURVEYED_RINGS = 24;
/** In radii: where rules are compared, and at what √t. */
const PROBES: readonly SpacePoint[] = [
  [0.11, -0.07, 0.05],
  [-0.3, 0.4, -0.5],
  [0.6, 0.64, 0.48],
  [0.2, -1.3, -0.4],
];
const OFFSETS = [-1.1, -0.5, 0.3, 0.9, 1.1];
const WIDTHS = [0.003, 0.02, 0.05, 0.1, 0.3, 1, 10];
/** In radii: a point nearer to the centre is moved this far, to give the caps an axis. */
const LEAST_OFFSET = 1e-14;

interface Body extends Ball {
  readonly density: Density;
  readonly isRadial: boolean;
  /** A point this close to the surface is on it. */
  readonly contact: number;
  readonly target: number;
}

/** A point, its distance from the centre, and axes of which the first points there. */
interface View {
  readonly origin: SpacePoint;
  readonly offset: number;
  readonly axes: readonly SpacePoint[];
}

function viewFrom({ center, radius, contact }: Body, position: SpacePoint): View {
  const length = lengthOf(between(position, center));
  const axis = length > 0 ? unit(between(position, center)) : onSphere(0, 0);
  const offset = Math.abs(length - radius) <= contact ? radius : Math.max(length, LEAST_OFFSET * radius);
  const second = unit(cross(axis, Math.abs(axis[0]) < 0.6 ? [1, 0, 0] : [0, 1, 0]));
  return { origin: along(center, axis, -offset), offset, axes: [axis, second, cross(axis, second)] };
}

/** M, and the same with the factor ω·slope. The cap is cut into circles, by their distance ρ from the ball's centre. */
function capIntegrals(
  { radius, density, isRadial }: Body,
  { origin, offset, axes: [a, b, c] }: View,
  distance: number,
  order: number,
  slope: SpacePoint,
): [number, number] {
  const { nodes, weights } = gaussRule(order);
  const nearest = Math.abs(offset - distance);
  const span = Math.min(radius - nearest, 2 * Math.min(offset, distance));
  const turns = isRadial ? 1 : order;
  const [onA, onB, onC] = [dot(a, slope), isRadial ? 0 : dot(b, slope), isRadial ? 0 : dot(c, slope)];
  let [mean, moment] = [0, 0];
  for (let turn = 0; turn < turns; turn++) {
    const [cosine, sine] = [Math.cos((2 * Math.PI * turn) / turns), Math.sin((2 * Math.PI * turn) / turns)];
    const [x, y, z] = [cosine * b[0] + sine * c[0], cosine * b[1] + sine * c[1], cosine * b[2] + sine * c[2]];
    for (let node = 0; node < order; node++) {
      const rise = (span * (1 + nodes[node])) / 2;
      const versine = (rise * (2 * nearest + rise)) / (2 * offset * distance);
      const [ahead, aside] = [distance * (1 - versine), distance * Math.sqrt(Math.max(0, versine * (2 - versine)))];
      const own =
        weights[node] *
        (nearest + rise) *
        density(
          origin[0] + ahead * a[0] + aside * x,
          origin[1] + ahead * a[1] + aside * y,
          origin[2] + ahead * a[2] + aside * z,
        );
      mean += own;
      moment += (own * (ahead * onA + aside * (cosine * onB + sine * onC))) / distance;
    }
  }
  const factor = (Math.PI * span) / (turns * offset * distance);
  return [factor * mean, factor * moment];
}

function ruleOf(body: Body, order: number): Release["around"] {
  const samples = gaussRule(order);
  const { nodes, weights } = gaussRule(Math.ceil(order / 2 - 0.5 * Math.log(body.target)));
  const known = new Map<string | undefined, Float64Array[]>();
  function seriesOf(view: View, slope: SpacePoint, from: number, length: number, power: number): Float64Array[] {
    const distances = Array.from(samples.nodes, (node) => from + (length * (1 + node)) / 2);
    const pairs = distances.map((distance) => capIntegrals(body, view, distance, order, slope));
    return [0, 1].map((part) =>
      legendreSeries(
        samples,
        pairs.map((own, at) => own[part] * distances[at] ** (power * (1 + part))),
      ),
    );
  }
  return (position, { finest, reach }, visit, slope = [0, 0, 0]) => {
    const view = viewFrom(body, position);
    const [{ offset }, { radius }] = [view, body];
    const gap = Math.abs(offset - radius);
    const cuts = [Math.max(0, offset - radius), gap, offset, offset + radius];
    // Close to the surface, one series for R M would leave its error to be divided by a small R.
    for (let cut = PIECE_RATIO * gap; cut > 0 && cut < radius / 2; cut *= PIECE_RATIO) cuts.push(cut);
    cuts.sort((a, b) => a - b);
    for (let piece = 0; piece + 1 < cuts.length; piece++) {
      const [from, length] = [cuts[piece], Math.min(reach, cuts[piece + 1]) - cuts[piece]];
      if (!(length > 1e-12 * Math.min(radius, reach))) continue;
      // On a cap that opens at a distance, M has a pole at R = 0, and its moment a double one.
      const power = from > 0 && from >= gap ? 1 : 0;
      // A radial density looks the same from every point of the surface.
      const key = body.isRadial && offset === radius ? `${piece} ${length}` : undefined;
      const [direction, tilt] = body.isRadial ? [view.axes[0], dot(view.axes[0], slope)] : [slope, 1];
      const [means, moments] = known.get(key) ?? seriesOf(view, direction, from, length, power);
      if (key) known.set(key, [means, moments]);
      const ends = doublingEnds(power && lengthOf(slope) > 0 ? from : Math.max(finest, from), length);
      for (let panel = 1; panel < ends.length; panel++) {
        const half = (ends[panel] - ends[panel - 1]) / 2;
        for (let node = 0; node < nodes.length; node++) {
          const rise = ends[panel - 1] + half * (1 + nodes[node]);
          const [distance, basis] = [from + rise, legendreValues(order - 1, (2 * rise) / length - 1)];
          let [mean, moment] = [0, 0];
          for (let n = 0; n < order; n++) {
            mean += means[n] * basis[n];
            moment += moments[n] * basis[n];
          }
          const weight = half * weights[node] * (power ? distance : distance * distance);
          visit(distance, weight * mean, (weight * tilt * moment) / (power ? distance : 1));
        }
      }
    }
  };
}

function survey({ center, radius }: Ball, density: Density): Sizes & { variation: number; summit: SpacePoint } {
  const [grid, { nodes, weights }] = [new SphereGrid(SURVEYED_RINGS), gaussRule(2 * SURVEYED_RINGS)];
  let [mass, absoluteMass, peak, variation] = [0, 0, 0, 0];
  let summit = center;
  for (const [layer, node] of nodes.entries()) {
    const distance = (radius * (1 + node)) / 2;
    const first = density(...along(center, onSphere(1, 1), distance));
    for (const [ring, weight] of grid.weights.entries()) {
      for (const phi of Array.from(grid.phis)) {
        const position = along(center, onSphere(grid.thetas[ring], phi), distance);
        const value = density(...position);
        if (Math.abs(value) > peak) summit = position;
        const own = (value * weight * weights[layer] * radius * distance ** 2) / 2;
        [mass, absoluteMass] = [mass + own, absoluteMass + Math.abs(own)];
        [peak, variation] = [Math.max(peak, Math.abs(value)), Math.max(variation, Math.abs(value - first))];
      }
    }
  }
  return { mass, absoluteMass, peak, variation, summit };
}

/** Raises the order until the heat field, and the same sum of the moments, no longer change. */
export async function releaseInBall(
  compute: Compute,
  ball: Ball,
  density: Density,
  contact: number,
  target: number,
): Promise<Release & Pick<Body, "isRadial">> {
  const { center, radius } = ball;
  const sizes = survey(ball, density);
  const body = { ...ball, density, isRadial: sizes.variation <= 0.01 * target * sizes.peak, contact, target };
  const times = Float64Array.from(WIDTHS, (width) => (width * radius) ** 2);
  // A narrow peak is hardest to follow from close by, and where it lies along or across the caps' axis.
  const [toward, across] = viewFrom(body, sizes.summit).axes;
  const probes = [
    ...PROBES.flatMap((own) => [along(center, own, radius), along(sizes.summit, own, 0.15 * radius)]),
    ...OFFSETS.flatMap((offset) => [toward, across].map((own) => along(center, own, offset * radius))),
  ];
  function fieldsBy(rule: Release["around"]): Float64Array[] {
    const moments: Release["around"] = (position, scales, visit) =>
      rule(position, scales, (distance, _, moment) => visit(distance, moment, 0), onSphere(1, 1));
    return probes.flatMap((probe) => [rule, moments].map((own) => heatBy(own, probe, times, target)));
  }
  let around = ruleOf(body, ORDERS[0]);
  let [fields, error, mass] = [fieldsBy(around), Infinity, 0];
  for (const order of ORDERS.slice(1)) {
    await compute.pause();
    const finer = ruleOf(body, order);
    const better = fieldsBy(finer);
    mass = 0;
    finer(center, { finest: radius, reach: Infinity }, (_, own) => {
      mass += own;
    });
    // Two coarse rules may both miss a narrow feature that the survey saw.
    const missed = Math.abs(mass - sizes.mass) / sizes.absoluteMass;
    error = Math.max(missed > 1e-3 ? missed : 0, ...better.map((own, at) => heatGap(sizes, times, own, fields[at])));
    if (error <= target) break;
    [around, fields] = [finer, better];
  }
  return {
    ...sizes,
    mass,
    error,
    isRadial: body.isRadial,
    around,
    heat: (position, own) => heatBy(around, position, own, target),
  };
}

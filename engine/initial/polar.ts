/**
 * ∫ K(|x − y|) u0(y) dy in polar coordinates about x, on rays clipped to the support, so that u0 is never asked for
 * outside it. Along a ray u0 is a piecewise polynomial; in the angle the rule is adaptive Gauss.
 */
import { gaussRule, legendreSeries, toPowers } from "../numerics/legendre.ts";
import type { Kernels } from "./kernels.ts";
import { addWeights, clearWeights, createRadialRule } from "./radial-rule.ts";
import { angularPanels, halvesOf, type Panel } from "./sectors.ts";
import type { Density, Survey } from "./survey.ts";
import type { View } from "./view.ts";

export interface Integrand extends Survey {
  readonly density: Density;
  /** No target is further than this from any point of the support. */
  readonly farthest: number;
  view(x: number, y: number): View;
}

export interface Integrals {
  readonly values: Float64Array;
  /** The estimated error of the parts at which refinement gave up, relative to the columns' sizes. */
  readonly unresolved: number;
}

/** Refinement for one target stops after this many halvings in the angle, and on each ray. */
const MOST_ANGULAR_HALVINGS = 300;
const MOST_RADIAL_HALVINGS = 80;
/** Of a series' last two terms, the share that counts as error: the terms left out are smaller, and mostly integrate to 0. */
const TAIL_SHARE = 0.05;
/** In a spot's widths: how far it reaches, and the longest step that cannot miss it. */
const SPOT_REACH = 6.5;
const SPOT_STEP = 8;

/** The error of a Gauss rule of n nodes comes from degree 2n; the slower of two rates of decay is trusted as far as 3n/2. */
function quadratureError(series: Float64Array): number {
  const pair = (degree: number): number => Math.abs(series[degree]) + Math.abs(series[degree - 1]);
  const tail = pair(series.length - 1);
  return (
    tail *
    Math.min(1, Math.max(tail / pair(series.length >> 1), (tail / pair(Math.floor(0.75 * series.length))) ** 2) || 0)
  );
}

export function createIntegrator(
  integrand: Integrand,
  kernels: Kernels,
  target: number,
): (x: number, y: number) => Integrals {
  const { density, peak, absoluteMass, spots, longestStep } = integrand;
  const { columns, probes, reach } = kernels;
  const digits = -Math.log10(target);
  const kernelRate = columns.reduce((greatest, column) => Math.max(greatest, column.rate), 0);
  // Whatever the kernel, a disc of radius r about the target adds at most about (rate × r)² of the natural size.
  const rate = Math.max(kernelRate, Math.sqrt((4 * Math.PI * peak) / absoluteMass));
  const innermost = (kernels.isSingular ? Math.sqrt(target) : 1) / rate;
  const [along, around] = [1.2 * digits + 5, digits + 8].map((order) => gaussRule(Math.ceil(order)));
  const radial = createRadialRule(
    kernels,
    kernelRate,
    innermost,
    Math.min(reach, integrand.farthest),
    digits,
    along.order,
  );
  const legendrePowers = Array.from(along.nodes, (_, degree) =>
    toPowers(along.nodes.map((_, at) => Number(at === degree))),
  );
  const [samples, series, powers] = [0, 1, 2].map(() => new Float64Array(along.order));
  const [ray, panelWeights, total] = [0, 1, 2].map(radial.createWeights);
  const probed = probes.map(() => new Float64Array(around.order));

  function sampleSeries(x: number, y: number, dx: number, dy: number): void {
    const { order, nodes, toSeries } = along;
    for (let node = 0; node < order; node++) samples[node] = density(x + nodes[node] * dx, y + nodes[node] * dy);
    for (let degree = 0, at = 0; degree < order; degree++) {
      let value = 0;
      for (let node = 0; node < order; node++) value += toSeries[at++] * samples[node];
      series[degree] = value;
    }
  }

  function depositSeries(from: number, to: number, negligible: number): void {
    let terms = along.order;
    while (terms > 0 && Math.abs(series[terms - 1]) <= negligible) terms--;
    powers.fill(0);
    for (let degree = 0; degree < terms; degree++) {
      for (let power = degree; power >= 0; power -= 2) powers[power] += series[degree] * legendrePowers[degree][power];
    }
    if (terms > 0) radial.deposit(ray, from, to, powers, terms);
  }

  /** Fills `ray`, and returns the error left unresolved, as it would be if all rays were like this one. */
  function traceRay(x: number, y: number, angle: number, ends: readonly number[]): number {
    const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
    const stepsOverSpot = (from: number, to: number): boolean =>
      spots.some((spot) => {
        const nearest = Math.min(to, Math.max(from, (spot.x - x) * cosine + (spot.y - y) * sine));
        return (
          to - from > SPOT_STEP * spot.width &&
          (x + nearest * cosine - spot.x) ** 2 + (y + nearest * sine - spot.y) ** 2 < (SPOT_REACH * spot.width) ** 2
        );
      });
    clearWeights(ray);
    let [unresolved, halvings] = [0, 0];
    const queue = ends.map((end) => Math.min(end, reach));
    for (let at = 0; at < queue.length; at += 2) {
      const from = queue[at];
      const to = queue[at + 1];
      const [middle, half] = [(from + to) / 2, (to - from) / 2];
      if (half <= 0) continue;
      if (to - from > longestStep || stepsOverSpot(from, to)) {
        queue.push(from, middle, middle, to);
        continue;
      }
      sampleSeries(x + middle * cosine, y + middle * sine, half * cosine, half * sine);
      // What an error of 1 in u0 here does, under the sharpest kernel or the broadest.
      const influence = Math.max(
        Math.min(1, (2 * half) / Math.max(from, 1 / rate)) / peak,
        (4 * Math.PI * half * middle) / absoluteMass,
      );
      const error = TAIL_SHARE * influence * (Math.abs(series[along.order - 1]) + Math.abs(series[along.order - 2]));
      if (error > target && halvings++ < MOST_RADIAL_HALVINGS) queue.push(from, middle, middle, to);
      else {
        if (error > target) unresolved += error;
        depositSeries(from, to, (0.03 * target) / influence);
      }
    }
    return unresolved;
  }

  /** Fills `panelWeights`, and returns the errors in the angle and along the rays. */
  function integratePanel(
    x: number,
    y: number,
    view: View,
    { sector, from, to }: Panel,
  ): [angular: number, radial: number] {
    clearWeights(panelWeights);
    let unresolved = 0;
    for (let node = 0; node < around.order; node++) {
      const part = from + ((to - from) * (around.nodes[node] + 1)) / 2;
      const [angle, speed] = [sector.angle(part), (sector.speed(part) * (to - from)) / 2];
      unresolved += (traceRay(x, y, angle, view.stretches(angle)) * speed * around.weights[node]) / (2 * Math.PI);
      addWeights(panelWeights, ray, speed * around.weights[node]);
      for (let at = 0; at < probes.length; at++)
        probed[at][node] = (speed * radial.apply(ray, probes[at])) / columns[probes[at]].size;
    }
    return [Math.max(...probed.map((values) => quadratureError(legendreSeries(around, values)))), unresolved];
  }

  return (x, y) => {
    const view = integrand.view(x, y);
    const marks = spots.map((spot) => ({
      angle: Math.atan2(spot.y - y, spot.x - x),
      width: (0.5 * SPOT_STEP * spot.width) / Math.hypot(spot.x - x, spot.y - y),
    }));
    const queue = angularPanels(view, marks, { rate, reach, target, longestStep });
    let [unresolved, halvings] = [0, 0];
    clearWeights(total);
    for (const panel of queue) {
      const [angular, alongRays] = integratePanel(x, y, view, panel);
      const isResolved = angular <= Math.max(target / 4, alongRays);
      if (!isResolved && halvings++ < MOST_ANGULAR_HALVINGS) queue.push(...halvesOf(panel, 0.5));
      else {
        unresolved += alongRays + (isResolved ? 0 : angular);
        addWeights(total, panelWeights, 1);
      }
    }
    return { values: Float64Array.from(columns, (_, column) => radial.apply(total, column)), unresolved };
  };
}

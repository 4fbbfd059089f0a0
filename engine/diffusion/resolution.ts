/** The first mesh for a window of times. */
import type { Curve } from "../geometry/curve.ts";
import { bentDistance, footOn, leastDistance } from "../geometry/proximity.ts";
import { exp, modulus, multiply, scale, sqrt } from "../numerics/complex.ts";
import type { WindowPlan } from "../plans/heat-plan.ts";
import { type CurveGrid, gradeCurve } from "../quadrature/grading.ts";
import { resolveData, worstMisfit } from "../quadrature/refinement.ts";
import { widestPhase } from "../quadrature/zeta.ts";
import { type Setting, strongest } from "./setting.ts";

/** A Gaussian from `distance` away has the spectrum exp(−k²t − distance²/4t) along a curve. This is its reach in k. */
function gaussianBandwidth(distance: number, digits: number, first: number, last: number): number {
  const time = Math.min(last, Math.max(first, distance ** 2 / (2 * digits)));
  return Math.sqrt(Math.max(0, digits - distance ** 2 / (4 * time)) / time);
}

/**
 * Within the window a source's field must be interpolated. Before it, it need only be integrated, at half the nodes;
 * but then it is at its sharpest. Smoothing the mesh's grading widens the spacing at the source by a tenth or so.
 */
function sourceBandwidth(curve: Curve, distance: number, digits: number, { first, last }: WindowPlan): number {
  const bent = distance / bentDistance(curve, distance);
  const interpolated = gaussianBandwidth(distance, digits + 1, first, last);
  return 1.1 * bent * Math.max(interpolated, 0.55 * gaussianBandwidth(distance, digits + 1, 0, last));
}

/** The spacing that the frequencies need where their field has come `distance`; those that have died out need none. */
function frequencySpacing(
  { contour, first }: WindowPlan,
  target: number,
  sustained: boolean,
): (distance: number) => number {
  const terms = contour.nodes.map((node, at) => {
    const weight = modulus(multiply(contour.weights[at], exp(scale(node, first))));
    return {
      size: Math.sqrt(modulus(node)),
      decay: sqrt(node).re,
      share: Math.log((weight * (sustained ? 1 / modulus(node) : first)) / target),
    };
  });
  terms.sort((a, b) => b.size - a.size);
  return (distance) => {
    let spacing = Infinity;
    for (const { size, decay, share } of terms) {
      const excess = share - decay * distance;
      if (size * spacing < 0.3) break;
      if (excess > -3) spacing = Math.min(spacing, widestPhase(Math.exp(-excess)) / size);
    }
    return spacing;
  };
}

/** For each curve, the worst misfit of its coefficient and data. */
export function dataMisfit({ coefficients, drives }: Setting, grid: CurveGrid, curve: number): number {
  return worstMisfit(grid, [coefficients[curve], ...drives.map(({ data }) => data[curve])]);
}

export function firstGrids(setting: Setting, plan: WindowPlan, target: number, mostNodes: number): CurveGrid[] {
  const { region, drives } = setting;
  const digits = -Math.log(target);
  const sources = drives[0].sources.map((source) => ({
    ...source,
    digits: digits + Math.log(Math.abs(source.strength) / strongest(drives[0])),
  }));
  const fed = [...region.curves.keys()].filter((curve) => drives.some(({ data }) => data[curve]));
  const [afterSource, afterData] = [false, true].map((sustained) => frequencySpacing(plan, target, sustained));

  function spacing(curve: number, x: number, y: number): number {
    let [bandwidth, fromSource, fromData] = [0, Infinity, fed.includes(curve) ? 0 : Infinity];
    for (const source of sources) {
      const distance = Math.sqrt((x - source.x) ** 2 + (y - source.y) ** 2);
      fromSource = Math.min(fromSource, distance);
      if (source.digits > 0)
        bandwidth = Math.max(bandwidth, sourceBandwidth(region.curves[curve], distance, source.digits, plan));
    }
    for (const other of fed) {
      const shape = region.curves[other];
      if (fromData > 0 && leastDistance(shape, x, y) < fromData)
        fromData = Math.min(fromData, footOn(shape, x, y).distance);
    }
    if (fromData > 0)
      bandwidth = Math.max(
        bandwidth,
        fromData < Infinity ? gaussianBandwidth(fromData, digits, plan.first, plan.last) / 2 : 0,
      );
    // No step is longer than the way to a source, or the survey could step over the short stretch that it reaches.
    return Math.min(fromSource, Math.PI / bandwidth, afterSource(fromSource), afterData(fromData));
  }

  return region.curves.map((_, curve) => {
    const graded = gradeCurve(region, curve, { digits, spacing, mostNodes });
    return resolveData(graded, (grid) => dataMisfit(setting, grid, curve), target / 4, mostNodes);
  });
}

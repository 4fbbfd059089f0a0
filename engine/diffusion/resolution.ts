/** The first mesh for a window of times, and how a mesh is refined. */
import type { Curve } from "../geometry/curve.ts";
import { bentDistance, footOn, leastDistance } from "../geometry/proximity.ts";
import { largest } from "../numerics/arrays.ts";
import { exp, modulus, multiply, scale, sqrt } from "../numerics/complex.ts";
import { fastLength } from "../numerics/fft.ts";
import { asComplex, resample } from "../numerics/periodic.ts";
import type { WindowPlan } from "../plans/heat-plan.ts";
import { type CurveGrid, gradeCurve } from "../quadrature/grading.ts";
import { type CurveFunction, sampleFunctions, sampleMesh } from "../quadrature/mesh.ts";
import { widestPhase } from "../quadrature/zeta.ts";
import { type Setting, strongest } from "./setting.ts";

/** Data that this many nodes on one curve do not resolve are taken to have a jump. */
const MOST_DATA_NODES = 1024;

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

/** How far a function on a curve lies from its interpolant, relative to its size. */
function interpolationMisfit(grid: CurveGrid, own: CurveFunction): number {
  // An odd refinement, and many samples, so that no wave of the data hides between them.
  const refinement = 2 * Math.ceil(512 / grid.count) + 1;
  const [coarse, fine] = [1, refinement].map((factor) => sampleFunctions(sampleMesh([grid], factor), [own]));
  const interpolated = resample(asComplex(coarse), fine.length);
  return largest(fine.map((value, at) => value - interpolated[2 * at])) / (largest(fine) || 1);
}

/** For each curve, the worst misfit of its coefficient and data. */
export function dataMisfit({ coefficients, drives }: Setting, grid: CurveGrid, curve: number): number {
  const functions = new Set([coefficients[curve], ...drives.map(({ data }) => data[curve])]);
  return largest([...functions].map((own) => (own ? interpolationMisfit(grid, own) : 0)));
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
    let grid = gradeCurve(region, curve, { digits, spacing, mostNodes });
    while (grid.count < Math.min(MOST_DATA_NODES, mostNodes / 2) && dataMisfit(setting, grid, curve) > target / 4) {
      grid = { ...grid, count: fastLength(1.3 * grid.count) };
    }
    return grid;
  });
}

/** Errors fall exponentially with the nodes, which says how much each curve that is to blame must grow. */
export function refineGrids(grids: readonly CurveGrid[], errors: readonly number[], target: number): CurveGrid[] {
  return grids.map((grid, curve) => {
    if (errors[curve] <= target / 2) return grid;
    // The straight line through the errors' logarithms starts well below 1.
    const factor = 1 + Math.log((4 * errors[curve]) / target) / Math.max(1, Math.log(0.02 / errors[curve]));
    return { ...grid, count: fastLength(grid.count * Math.min(2, factor)) };
  });
}

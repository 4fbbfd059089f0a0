/** Tells noise from a poor fit, and finds how far noise moves the outline. */
import { largest } from "../numerics/arrays.ts";
import { addProduct, type RealMatrix, solveInPlace } from "../numerics/real-matrix.ts";
import { residualOf, type Trial } from "./descent.ts";
import type { Echoes, Scatterer } from "./echoes.ts";
import { gramOf, quadraticForm, sumOfSquares, withDiagonal } from "./normal-equations.ts";
import { roughnessSlopes } from "./prior.ts";
import type { Scene } from "./scene.ts";
import { normalShift, RADIUS, surveyMesh } from "./star.ts";
import { mixingPieces, type View } from "./views.ts";

const LAGS = [1, 2, 3, 4];
/** In standard deviations: a smaller correlation may be chance. */
const SIGNIFICANT = 3;
/** Receivers whose echoes correlate this well with their neighbours' sample the wave densely. */
const DENSE = 0.9;

/**
 * The share of the echoes that a sound fit may leave beyond the noise, since a finite degree seldom follows a body
 * exactly. With few receivers a wrong body can come closer, so less is allowed.
 */
export function fairShare({ receivers }: Scene): number {
  return 0.05 * Math.min(1, Math.max(3, receivers.length) / 12);
}

/** [time][receiver] */
export async function tracesOf(
  { compute, scene, band }: Scatterer,
  { values }: Pick<Echoes, "values">,
): Promise<Float64Array> {
  const traces = new Float64Array(scene.times.length * values.columns);
  for (const [first, mixing] of mixingPieces(band, scene.times)) {
    await compute.pause();
    traces.set(addProduct(mixing, values).entries, first * values.columns);
  }
  return traces;
}

/** The size of Σ values[k] × values[partner(k)], less what independent noise of any size could give by chance. */
function correlation(values: Float64Array, partner: (at: number) => number): number {
  let [total, variance] = [0, 0];
  for (let at = 0; at < values.length; at++) {
    const other = partner(at);
    const product = other < values.length ? values[at] * values[other] : 0;
    total += product;
    // Two partners that choose each other count one product twice.
    variance += (product && partner(other) === at ? 2 : 1) * product ** 2;
  }
  return Math.max(0, Math.abs(total) - SIGNIFICANT * Math.sqrt(variance));
}

/**
 * The part of the residual that is not noise, over the echoes in the recordings, as root mean squares. An echo is like
 * itself a sample later and at the next receiver; noise is taken to be unlike itself in at least one of these ways.
 */
export function unexplainedShare({ data, receivers }: Scene, traces: Float64Array): number {
  const width = receivers.length;
  const residual = data.map((value, at) => value - traces[at]);
  const misfit = Math.sqrt(sumOfSquares(residual) / sumOfSquares(data));
  const shareBy = (partners: readonly ((at: number) => number)[]): number => {
    const [left, all] = [residual, data].map((own) => Math.hypot(...partners.map((each) => correlation(own, each))));
    return all > 0 ? Math.sqrt(left / all) : Infinity;
  };
  const neighbours = receivers.map(([x, y], own) => {
    const distances = receivers.map(([u, v], other) => (other === own ? Infinity : Math.hypot(x - u, y - v)));
    return distances.indexOf(Math.min(...distances));
  });
  const beside = (at: number): number => at - (at % width) + neighbours[at % width];
  const likeness = traces.reduce((total, value, at) => total + value * traces[beside(at)], 0) / sumOfSquares(traces);
  const inTime = shareBy(LAGS.map((lag) => (at) => at + lag * width));
  return Math.min(misfit, inTime, width > 1 && likeness > DENSE ? shareBy([beside]) : Infinity);
}

/**
 * Two standard deviations of the curve along its normal, where that is largest. With H = JᵀJ + P, the covariance is
 * H⁻¹(Jᵀ diag(r²) J + σ²P)H⁻¹: each residual stands for its own sample's noise, and the prior for what no echo shows.
 * Where the residual counts as fewer `samples` than it has, σ² exceeds its mean square, and the excess is added to r².
 */
export function uncertaintyOf(view: View, { star, echoes }: Trial, samples: number, accuracy: number): number {
  const residual = residualOf(view, echoes);
  const jacobian = addProduct(view.mixing, echoes.derivatives).entries;
  const variance = (sumOfSquares(residual) + accuracy ** 2 * sumOfSquares(view.target.entries)) / samples;
  const smooth = variance - sumOfSquares(residual) / residual.length;
  const slopes = roughnessSlopes(star);
  // A vague prior on the centre and the size keeps H regular.
  const blend = (onEchoes: (row: number) => number, onPrior: number): RealMatrix =>
    withDiagonal(
      gramOf(star.length, [jacobian, onEchoes], [slopes, () => onPrior]),
      () => (0.01 * onPrior) / star[RADIUS] ** 2,
    );
  const [hessian, spread] = [blend(() => 1, variance), blend((row) => residual[row] ** 2 + smooth, variance ** 2)];
  const mesh = surveyMesh(star);
  const shifts = Float64Array.from([...star.keys()].flatMap((parameter) => [...normalShift(mesh, parameter)]));
  const responses = solveInPlace(hessian, { rows: star.length, columns: mesh.count, entries: shifts }).entries;
  const variances = mesh.angles.map((_, node) => {
    const response = star.map((_value, parameter) => responses[parameter * mesh.count + node]);
    return quadraticForm(spread, response);
  });
  return 2 * Math.sqrt(largest(variances));
}

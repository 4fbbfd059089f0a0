/** Carries the errors measured at each frequency to sample times, and sets them against each output's scale. */
import { largest, sum } from "../numerics/arrays.ts";
import { complex, interleave, modulus } from "../numerics/complex.ts";
import { highestBand } from "../numerics/periodic.ts";
import { type Contour, integrating, invert, mixingMatrix, stepTransform } from "../plans/contour.ts";
import { onCurve } from "../quadrature/mesh.ts";
import { errorWhenDoubled } from "../quadrature/refinement.ts";
import { ruleError } from "../quadrature/zeta.ts";
import type { Boundary } from "./boundary.ts";
import type { Discretisation } from "./densities.ts";
import { massDrift } from "./drift.ts";
import { type Drive, hasData, type Setting, strongest } from "./setting.ts";

export interface Estimate {
  /** The whole error from space and rounding, in the units of the tolerance. */
  readonly total: number;
  /** The part that only a finer mesh removes, and the part that the precision alone explains. */
  readonly mesh: number;
  readonly rounding: number;
  /** The rounding of a flow that is held on, which float64 leaves too. Not part of the total. */
  readonly drift: number;
  /** By how much the terms of the field's sum over frequencies exceed its scale. */
  readonly cancellation: number;
  /** For each curve, how much of the mesh's error arises there. */
  readonly byCurve: readonly number[];
  /** [drive][sample time]: the size of u on the boundary, which with the sources' own scale is the field's. */
  readonly levels: readonly (readonly number[])[];
}

interface Scales {
  readonly field: number;
  readonly flux: number;
  readonly captured: number;
}

/** A function on the nodes at one time, and its integral over time. */
interface Snapshot {
  readonly now: Float64Array;
  readonly integral: Float64Array;
}

/** The largest given |u|, or a third of the largest computed one: values within the region may be that much smaller. */
function levelOf({ unknown, given }: Boundary, drive: number, { now }: Snapshot): number {
  return largest(now.map((value, node) => (value * unknown.values[node]) / 3 + given[drive].values[node]));
}

export function fieldScale(drive: Drive, time: number, level: number): number {
  return drive.isProbability ? 1 : Math.max(strongest(drive) / (4 * Math.PI * time), level);
}

/**
 * With data, the scale of fluxes and of captured mass is the largest of them, or else that of the data. `step` is what
 * the contour makes of 1/s, so that its error cancels between the given flow and the computed one.
 */
function scalesOf(
  setting: Setting,
  boundary: Boundary,
  index: number,
  time: number,
  solution: Snapshot,
  step: Snapshot,
): Scales {
  const drive = setting.drives[index];
  const field = fieldScale(drive, time, levelOf(boundary, index, solution));
  if (drive.isProbability) return { field, flux: Infinity, captured: Infinity };
  if (!hasData(drive)) return { field, flux: strongest(drive) / time, captured: strongest(drive) };
  const { mesh, unknown } = boundary;
  const given = boundary.given[index];
  const crossing = (values: Float64Array, duration: number): number => {
    const shares = values.map(
      (value, node) => mesh.weights[node] * (value * unknown.slopes[node] + duration * given.slopes[node]),
    );
    return largest(setting.region.curves.map((_, curve) => sum(onCurve(mesh, curve, shares))));
  };
  const supplied = Math.max(
    largest(given.values),
    sum(given.slopes.map((slope, node) => Math.abs(slope) * mesh.weights[node])),
  );
  return {
    field,
    flux: Math.max(strongest(drive) / time, crossing(solution.now, step.now[0]), supplied),
    captured: Math.max(strongest(drive), crossing(solution.integral, step.integral[0]), supplied * Math.min(1, time)),
  };
}

function grossFlow({ mesh, unknown, given }: Boundary, drive: number, { now }: Snapshot): number {
  const flow = (node: number): number =>
    Math.abs(now[node] * unknown.slopes[node]) + Math.abs(given[drive].slopes[node]);
  return sum(mesh.weights.map((weight, node) => weight * flow(node)));
}

/** An error in u is one in the field. An error in q reaches the field through S, over the diffusion length at most. */
function effectOf(
  { mesh, unknown }: Boundary,
  time: number,
  error: Snapshot,
  scales: Scales,
  curves: readonly number[],
): number {
  let [value, slope, spread, worstFlux, worstCaptured, lost] = [0, 0, 0, 0, 0, 0];
  for (const curve of curves) {
    let [flux, captured, own] = [0, 0, 0];
    for (let node = mesh.starts[curve]; node < mesh.starts[curve + 1]; node++) {
      const share = mesh.weights[node] * unknown.slopes[node];
      value = Math.max(value, Math.abs(error.now[node] * unknown.values[node]));
      slope = Math.max(slope, Math.abs(error.now[node] * unknown.slopes[node]));
      own += Math.abs(share * error.now[node]);
      flux += share * error.now[node];
      captured += share * error.integral[node];
    }
    spread = Math.max(spread, own);
    worstFlux = Math.max(worstFlux, Math.abs(flux));
    worstCaptured = Math.max(worstCaptured, Math.abs(captured));
    lost += captured;
  }
  const field = Math.max(value, Math.min(spread / Math.PI, slope * Math.sqrt(time)));
  const ratio = (error: number, scale: number): number => (error === 0 ? 0 : error / scale);
  return Math.max(
    ratio(field, scales.field),
    ratio(worstFlux, scales.flux),
    ratio(Math.max(worstCaptured, Math.abs(lost)), scales.captured),
  );
}

/**
 * The error of interpolating between nodes. A wave that the mesh misses counts twice, being also taken for another.
 * S damps a wave of q at the mesh's limit by spacing/2π.
 */
function tailOf({ mesh, unknown }: Boundary, curve: number, { now }: Snapshot, scales: Scales): number {
  const first = mesh.starts[curve];
  const reach = (node: number): number =>
    Math.max(unknown.values[node], (unknown.slopes[node] * mesh.weights[node]) / Math.PI);
  const tail = largest(highestBand(onCurve(mesh, curve, now)).map((value, at) => value * reach(first + at)));
  return tail === 0 ? 0 : (2 * tail) / scales.field;
}

/** Roundings at different frequencies are independent, so they add in squares. */
function spreadOf(mixing: Float64Array, nodes: number, transforms: Float64Array): Float64Array {
  const squares = (values: Float64Array): Float64Array =>
    values.map((value, at) => (at % 2 === 0 ? value * value + values[at + 1] * values[at + 1] : 0));
  const size = largest(transforms) || 1;
  return invert(squares(mixing), nodes, squares(transforms.map((value) => value / size))).map(
    (value) => size * Math.sqrt(value),
  );
}

/** How large the layer potentials are at each frequency: complex [frequency], as a bound in the real part. */
function potentialSizes(
  { mesh, unknown, given }: Boundary,
  drive: number,
  solution: Float64Array,
  { nodes }: Contour,
): Float64Array {
  const sizes = nodes.map((frequency, index) => {
    const [step, kappa] = [1 / modulus(frequency), Math.sqrt(modulus(frequency))];
    let [value, slope, charge] = [0, 0, 0];
    for (let node = 0, at = 2 * index * mesh.count; node < mesh.count; node++, at += 2) {
      const size = Math.sqrt(solution[at] ** 2 + solution[at + 1] ** 2);
      const ownSlope = size * unknown.slopes[node] + step * Math.abs(given[drive].slopes[node]);
      value = Math.max(value, size * unknown.values[node] + step * Math.abs(given[drive].values[node]));
      slope = Math.max(slope, ownSlope);
      charge += ownSlope * mesh.weights[node];
    }
    return complex(Math.max(value, Math.min(slope / kappa, (charge * Math.log(2 + 1 / kappa)) / (2 * Math.PI))));
  });
  return interleave(sizes);
}

/** What the fine rule leaves at frequencies too high for it, where the mesh relied on their having died out. */
function unresolvedParts({ mesh }: Boundary, solution: Float64Array, { nodes }: Contour): Float64Array {
  const parts = new Float64Array(solution.length);
  nodes.forEach((frequency, index) => {
    const kappa = Math.sqrt(modulus(frequency));
    for (let node = 0, at = 2 * index * mesh.count; node < mesh.count; node++, at += 2) {
      const phase = (kappa * mesh.weights[node]) / 2;
      if (phase > 0.4) parts[at] = ruleError(phase) * Math.hypot(solution[at], solution[at + 1]);
    }
  });
  return parts;
}

export function estimateError(
  setting: Setting,
  { boundary, densities }: Discretisation,
  contour: Contour,
  times: readonly number[],
): Estimate {
  const { count } = boundary.mesh;
  const curves = [...setting.region.curves.keys()];
  const mixings = [contour, integrating(contour)].map((own) => mixingMatrix(own, times));
  const snapshots = (transforms: Float64Array, combine = invert): Snapshot[] => {
    const [now, integral] = mixings.map((mixing) => combine(mixing, contour.nodes.length, transforms));
    const part = (values: Float64Array, at: number): Float64Array => values.subarray(at * count, (at + 1) * count);
    return times.map((_, at) => ({ now: part(now, at), integral: part(integral, at) }));
  };
  const byCurve = curves.map(() => 0);
  const steps = mixings.map((mixing) => invert(mixing, contour.nodes.length, stepTransform(contour)));
  let [total, mesh, rounding, drift, cancellation] = [0, 0, 0, 0, 0];
  const levels = densities.map((own, drive) => {
    if (!own) return times.map(() => 0);
    const [solution, defect, firstDefect, residual] = [
      own.solution,
      own.defect,
      own.firstDefect,
      own.firstResidual,
    ].map((transforms) => snapshots(transforms));
    const sensitivity = snapshots(own.sensitivity, spreadOf);
    const unresolved = snapshots(unresolvedParts(boundary, own.solution, contour), spreadOf);
    const potentials = spreadOf(
      mixings[0],
      contour.nodes.length,
      potentialSizes(boundary, drive, own.solution, contour),
    );
    return times.map((time, at) => {
      const [now, integral] = steps.map((values) => values.subarray(at));
      const scales = scalesOf(setting, boundary, drive, time, solution[at], { now, integral });
      if (hasData(setting.drives[drive]))
        drift = Math.max(drift, massDrift(time * grossFlow(boundary, drive, solution[at])) / scales.captured);
      const effect = (error: Snapshot[], where = curves): number => effectOf(boundary, time, error[at], scales, where);
      const tails = curves.map((curve) => tailOf(boundary, curve, solution[at], scales) + effect(unresolved, [curve]));
      const [noise, first] = [effect(sensitivity), effect(firstDefect)];
      const local = curves.map((curve) => effect(residual, [curve]));
      // Whatever turns the residuals into the defect is taken to act on every curve alike.
      const gain = first > 0 ? Math.max(1, first / largest(local)) : 1;
      for (const curve of curves)
        byCurve[curve] = Math.max(byCurve[curve], tails[curve], errorWhenDoubled(gain * local[curve]));
      mesh = Math.max(mesh, largest(tails), errorWhenDoubled(first));
      total = Math.max(total, Math.max(largest(tails), errorWhenDoubled(first), effect(defect)) + noise);
      rounding = Math.max(rounding, noise);
      cancellation = Math.max(cancellation, potentials[at] === 0 ? 0 : potentials[at] / scales.field);
      return levelOf(boundary, drive, solution[at]);
    });
  });
  return { total, mesh, rounding, drift, cancellation, byCurve, levels };
}

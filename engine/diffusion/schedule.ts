/** Which contours a problem needs, and what each contributes to which times. */
import { countUpTo, largest, sum } from "../numerics/arrays.ts";
import { type Complex, complex, divide, multiply } from "../numerics/complex.ts";
import { concatenate } from "../operator/batch.ts";
import { type Contour, invert, mixingMatrix, stepTransform, talbotContour } from "../plans/contour.ts";
import { type ContourFamily, chooseWindows, geometric, planWindow, type WindowPlan } from "../plans/heat-plan.ts";
import {
  atFrequency,
  atTime,
  type Channel,
  FIRST_TERM_COLUMN,
  MAP_COLUMN,
  massScale,
  type Programme,
  type Separation,
  STEADY_COLUMN,
  type Surroundings,
} from "./programme.ts";
import { historyWeights, invertOnLine, LINE_ACCURACY, recentLength, recentWeights, withLandmarks } from "./signals.ts";
import { countQuiet, strayBound } from "./solution.ts";
import { CONTOUR_SHARE, pickSamples } from "./window.ts";

/** One contour's work, for the ascending times from `from` up to `to`. */
export interface Errand {
  readonly plan: WindowPlan;
  readonly channels: readonly Channel[];
  readonly from: number;
  readonly to: number;
  /** Its share of the tolerance. */
  readonly share: number;
}

export interface Schedule {
  readonly errands: readonly Errand[];
  /** What is known to be left out before anything is solved, and why. */
  readonly error: number;
  readonly reason?: string;
}

const LAG_WINDOWS_PER_DECADE = 1 / 3;

function termColumns({ witnesses }: Separation, first: number): number[] {
  return witnesses.map((_, term) => first + term);
}

function stepChannel(column: number, scale: Channel["scale"]): Channel {
  return { columns: [column], mixing: (contour, times) => [mixingMatrix(contour, times)], scale };
}

/** How far the mixing for a signal is from giving back the signal itself, which is the response of U = 1/s. */
function echoOf(contour: Contour, mixing: Float64Array): Float64Array {
  return invert(mixing, contour.nodes.length, stepTransform(contour));
}

function transformChannel(
  { transforms, formulas, timeFactor }: Programme,
  plan: WindowPlan,
  times: Float64Array,
): [Channel, number] {
  const valueAt = (witness: Separation["witnesses"][number], node: Complex): Complex =>
    complex(witness(atFrequency(node, "re", timeFactor)), witness(atFrequency(node, "im", timeFactor)));
  const values = transforms.witnesses.map((witness) => plan.contour.nodes.map((node) => valueAt(witness, node)));
  const raw = (contour: Contour, own: Float64Array): Float64Array[] =>
    values.map((factors) =>
      mixingMatrix({ ...contour, weights: contour.weights.map((weight, at) => multiply(weight, factors[at])) }, own),
    );
  const truths = transforms.witnesses.map((witness) =>
    times.map((time) => invertOnLine((node) => divide(valueAt(witness, node), node), time)),
  );
  const size = Math.max(...truths.map(largest), 0.1 * largest(values.flat().map(({ re, im }) => Math.hypot(re, im))));
  const gaps = raw(plan.contour, times).map((mixing, at) =>
    largest(echoOf(plan.contour, mixing).map((value, row) => value - truths[at][row])),
  );
  const columns = termColumns(transforms, FIRST_TERM_COLUMN + formulas.witnesses.length);
  const channel: Channel = {
    columns,
    mixing: (contour, own) => transforms.toTerms(raw(contour, own)),
    scale: (time) => size * Math.min(1, Math.sqrt(time)),
  };
  return [channel, Math.max(0, largest(gaps) / (size || 1) - LINE_ACCURACY)];
}

/** The recent stretch and the windows of lags that make up the response to formulas at some times. */
function formulaErrands(programme: Programme, times: Float64Array, from: number, to: number): [Errand[], number] {
  const { formulas, timeFactor, tolerance } = programme;
  const own = times.subarray(from, to);
  const allowed = 0.05 * tolerance * formulas.size;
  const signals = formulas.witnesses.map((witness) =>
    withLandmarks((time) => witness(atTime(time, timeFactor)), own[own.length - 1], allowed),
  );
  const length = recentLength(signals, own, allowed);
  const cuts = own[own.length - 1] > length ? geometric(length, own[own.length - 1], LAG_WINDOWS_PER_DECADE) : [];
  const count = Math.min(14, Math.ceil(-Math.log(tolerance) / 2.7) + 4);
  const plans: WindowPlan[] = [
    { first: length, last: length, contour: talbotContour(length, count), error: 0 },
    ...cuts.slice(1).map((last, at) =>
      planWindow({ first: cuts[at], last }, "hyperbola", 0.03 * tolerance, {
        nearest: 1e-3 * Math.sqrt(cuts[at]),
        sustained: false,
      }),
    ),
  ];
  const raw = plans.map(
    (plan, at) =>
      (contour: Contour, wanted: Float64Array): Float64Array[] =>
        signals.map((signal) =>
          concatenate(
            Array.from(wanted, (time) =>
              at === 0
                ? recentWeights(contour, signal, time, length)
                : historyWeights(contour, signal, time, plan, allowed / 10),
            ),
          ),
        ),
  );
  const samples = Float64Array.from(pickSamples(own));
  const echoes = plans.map(({ contour }, at) => raw[at](contour, samples).map((mixing) => echoOf(contour, mixing)));
  const gaps = signals.map((signal, index) =>
    largest(samples.map((time, row) => signal(time) - sum(echoes.map((echo) => echo[index][row])))),
  );
  const columns = termColumns(formulas, FIRST_TERM_COLUMN);
  const errands = plans.map((plan, at): Errand => {
    const channel: Channel = {
      columns,
      mixing: (contour, wanted) => formulas.toTerms(raw[at](contour, wanted)),
      scale: (time) => formulas.size * Math.min(1, Math.sqrt(time)),
    };
    return { plan, channels: [channel], from, to, share: 1 / plans.length };
  });
  return [errands, largest(gaps) / formulas.size];
}

/** `times` ascend, in the region's units. */
export function scheduleErrands(
  programme: Programme,
  { hasBoundary, carries, enclosure }: Surroundings,
  times: Float64Array,
  family: ContourFamily,
): Schedule {
  const { sources, profile, formulas, transforms, tolerance, dimension } = programme;
  const sustained = carries(STEADY_COLUMN) || carries(MAP_COLUMN) || transforms.witnesses.length > 0;
  const masses = [...sources, ...(profile ? [{ distance: profile.clearance, strength: profile.absoluteMass }] : [])];
  const bound = (time: number): number =>
    time === 0 || !hasBoundary ? 0 : sustained ? Infinity : strayBound(masses, time);
  const quiet = countQuiet(times, bound, tolerance);
  const crowd = Math.max(1, sum(masses.map(({ strength }) => Math.abs(strength))) / (massScale(programme) || 1));
  const share = formulas.witnesses.length > 0 ? 0.5 : 1;
  // A user's transform may have poles of high order, which slow a contour's convergence.
  const target = (share * CONTOUR_SHARE * tolerance) / crowd / (transforms.witnesses.length > 0 ? 100 : 1);
  const nearest = Math.min(...masses.map(({ distance }) => distance));
  const fieldScale = (time: number): number =>
    Math.max(
      largest(sources.map(({ strength }) => strength)) / (4 * Math.PI * time) ** (dimension / 2),
      profile ? Math.min(profile.peak, profile.absoluteMass / (4 * Math.PI * time) ** (dimension / 2)) : 0,
    );

  const errands: Errand[] = [];
  let [inTransforms, inFormulas] = [0, 0];
  for (const span of chooseWindows(times.subarray(quiet), family, target)) {
    const unit = planWindow(span, family, target, {
      nearest: Math.max(nearest, 1e-3 * Math.sqrt(span.first)),
      sustained,
      enclosure,
      dimension,
    });
    const plan = { ...unit, error: crowd * unit.error };
    const [from, to] = [Math.max(quiet, errands.at(-1)?.to ?? 0), countUpTo(times, span.last)];
    const channels: Channel[] = [];
    if (masses.length > 0 || carries(STEADY_COLUMN)) channels.push(stepChannel(STEADY_COLUMN, fieldScale));
    if (carries(MAP_COLUMN)) channels.push(stepChannel(MAP_COLUMN, () => 1));
    if (transforms.witnesses.length > 0) {
      const [channel, gap] = transformChannel(
        programme,
        plan,
        Float64Array.from(pickSamples(times.subarray(from, to))),
      );
      channels.push(channel);
      inTransforms = Math.max(inTransforms, gap);
    }
    errands.push({ plan, channels, from, to, share });
  }
  const started = countUpTo(times, 0);
  if (formulas.witnesses.length > 0 && started < times.length) {
    const [own, gap] = formulaErrands(programme, times, started, times.length);
    errands.push(...own.map((errand) => ({ ...errand, share: errand.share * (errands.length > 0 ? 0.5 : 1) })));
    inFormulas = gap;
  }
  const known: [error: number, reason: string][] = [
    [
      inTransforms,
      "a transform has singularities off the negative real axis, or a delay; give those data as a formula in t",
    ],
    [inFormulas, "the boundary data change too abruptly in time"],
    [formulas.misfit + transforms.misfit, "the boundary data change their pattern in too many ways"],
  ];
  const [, reason] = known.reduce((a, b) => (b[0] > a[0] ? b : a));
  const error = sum(known.map(([own]) => own)) + (quiet > 0 ? bound(times[quiet - 1]) : 0);
  return {
    errands: errands.filter(({ channels }) => channels.length > 0),
    error,
    reason: error > tolerance / 4 ? reason : undefined,
  };
}

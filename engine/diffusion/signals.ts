/**
 * The response to a signal ψ, from the transform U of the response to a step. Each function here gives the weights on
 * U at a contour's nodes.
 *
 * A formula in t is convolved: its last stretch, of length δ, is replaced by a polynomial, whose transform is known,
 * and the earlier history is integrated against exp(s × lag) on contours that are good for those lags.
 */
import { countUpTo, largest, sampleEvenly } from "../numerics/arrays.ts";
import { add, type Complex, complex, divide, exp, interleave, multiply, scale } from "../numerics/complex.ts";
import { gaussRule, interpolationWeights, legendreSeries, tailOf, toPowers } from "../numerics/legendre.ts";
import type { Contour } from "../plans/contour.ts";
import type { TimeWindow } from "../plans/heat-plan.ts";

export interface TimeFunction {
  (time: number): number;
  /** Ascending: times at which it changes fast, and which no rule may pass over unawares. */
  readonly landmarks: Float64Array;
}

/** More would put poles of too high an order inside Talbot's contour. */
const RECENT_NODES = 6;
const HISTORY_NODES = 16;
/** Between the ends of a stretch of history; exp(s × lag) has died out wherever that is many of its periods. */
const LAG_RATIO = 1.2;
const MOST_STRETCHES = 20_000;
const SHORTEST_RECENT = 2 ** -20;

/** A pulse shorter than the last time over this may go unseen. */
export const SCANNED_TIMES = 4096;
const MOST_LANDMARKS = 12;

/** Scans a signal for the times at which its sixth difference exceeds `allowed`. */
export function withLandmarks(signal: (time: number) => number, last: number, allowed: number): TimeFunction {
  const step = last / SCANNED_TIMES;
  const values = sampleEvenly(signal, 0.382 * step, step, SCANNED_TIMES);
  let differences = values;
  for (let order = 0; order < 6; order++) differences = differences.map((own, at, all) => (all[at + 1] - own) / 2);
  const rough = [...values.keys()].filter((at) => Math.abs(differences[at - 3]) > allowed);
  return Object.assign((time: number) => signal(time), {
    landmarks: Float64Array.from(rough, (at) => (at + 0.382) * step),
  });
}

/** A few of the landmarks of a stretch, from −1 at its start to 1 at its end. */
function landmarksIn({ landmarks }: TimeFunction, from: number, to: number): number[] {
  const [first, end] = [countUpTo(landmarks, from), countUpTo(landmarks, to)];
  const count = Math.min(MOST_LANDMARKS, end - first);
  return Array.from(
    { length: count },
    (_, at) => (2 * (landmarks[first + Math.floor(((at + 0.5) * (end - first)) / count)] - from)) / (to - from) - 1,
  );
}

function recentValues(signal: TimeFunction, time: number, length: number): Float64Array {
  return gaussRule(RECENT_NODES).nodes.map((node) => signal(time - (length * (1 - node)) / 2));
}

/** The longest δ, up to the first time, on which polynomials stand for the signals just before each of the times. */
export function recentLength(signals: readonly TimeFunction[], times: Float64Array, allowed: number): number {
  const checkAt = (node: number) => ({ node, weights: interpolationWeights(gaussRule(RECENT_NODES), node) });
  const checks = [-1 + 1e-9, -0.45, 0, 0.45, 1].map(checkAt);
  let length = times[0];
  const fits = (signal: TimeFunction, time: number): boolean => {
    const values = recentValues(signal, time, length);
    const misfits = [...checks, ...landmarksIn(signal, time - length, time).map(checkAt)].map(({ node, weights }) =>
      values.reduce((rest, value, at) => rest - value * weights[at], signal(time - (length * (1 - node)) / 2)),
    );
    return largest(misfits) <= allowed;
  };
  for (const time of times) {
    while (length > SHORTEST_RECENT * times[0] && !signals.every((signal) => fits(signal, time))) length /= Math.SQRT2;
  }
  return length;
}

/** Complex [node], for a contour at the time δ. The polynomial Σ c_k t^k has s × its transform = Σ c_k k!/s^k. */
export function recentWeights(
  { nodes, weights }: Contour,
  signal: TimeFunction,
  time: number,
  length: number,
): Float64Array {
  const powers = toPowers(legendreSeries(gaussRule(RECENT_NODES), recentValues(signal, time, length)));
  // Derivatives at the start of the stretch, in its own variable from −1 to 1.
  const derivatives = Array.from(powers, (_, k) =>
    powers.reduce(
      (total, value, n) =>
        total +
        (n < k ? 0 : value * (-1) ** (n - k) * Array.from({ length: k }, (_, j) => n - j).reduce((a, b) => a * b, 1)),
      0,
    ),
  );
  return interleave(
    nodes.map((node, at) => {
      const series = derivatives.reduceRight(
        (total, value) => add(complex(value), divide(total, scale(node, length / 2))),
        complex(0),
      );
      return multiply(multiply(weights[at], exp(scale(node, length))), series);
    }),
  );
}

/** Complex [node]: weight × s ∫ exp(s lag) ψ(time − lag) over the window's lags. `allowed` is the error in ψ. */
export function historyWeights(
  { nodes, weights }: Contour,
  signal: TimeFunction,
  time: number,
  { first, last }: TimeWindow,
  allowed: number,
): Float64Array {
  const rule = gaussRule(HISTORY_NODES);
  const sums = new Float64Array(2 * nodes.length);
  let stretches = 0;
  const integrate = (from: number, to: number): void => {
    const lags = rule.nodes.map((node) => from + ((to - from) * (1 + node)) / 2);
    const values = lags.map((lag) => signal(time - lag));
    const ends = [-1, 1, ...landmarksIn(signal, time - to, time - from).map((own) => -own)].map((end) =>
      interpolationWeights(rule, end).reduce(
        (rest, weight, at) => rest - weight * values[at],
        signal(Math.max(1e-15 * time, time - (from * (1 - end) + to * (1 + end)) / 2)),
      ),
    );
    if (largest([tailOf(rule, values), ...ends]) * (to - from) > allowed * from && ++stretches < MOST_STRETCHES) {
      integrate(from, (from + to) / 2);
      integrate((from + to) / 2, to);
      return;
    }
    nodes.forEach(({ re, im }, j) => {
      for (let at = 0; at < lags.length && re * from > -45; at++) {
        const size = ((to - from) / 2) * rule.weights[at] * values[at] * Math.exp(re * lags[at]);
        sums[2 * j] += size * Math.cos(im * lags[at]);
        sums[2 * j + 1] += size * Math.sin(im * lags[at]);
      }
    });
  };
  const end = Math.min(time, last);
  for (let lag = first; lag < end; lag *= LAG_RATIO) integrate(lag, Math.min(end, LAG_RATIO * lag));
  return interleave(
    nodes.map((node, j) => multiply(multiply(weights[j], node), complex(sums[2 * j], sums[2 * j + 1]))),
  );
}

const LINE_DAMPING = 24;
const LINE_TERMS = 400;
const AVERAGED_TERMS = 20;
/** What `invertOnLine` is good to, relative to the function's size. */
export const LINE_ACCURACY = 2e-9;

/**
 * f(t) from its transform on a vertical line, by Euler summation (Abate and Whitt 1995). Unlike a bent contour it
 * passes to the right of poles off the real axis, so it can tell whether there are any.
 */
export function invertOnLine(transform: (frequency: Complex) => Complex, time: number): number {
  const partial: number[] = [];
  for (let k = 0, total = 0; k <= LINE_TERMS; k++) {
    total += (k === 0 ? 0.5 : (-1) ** k) * transform(complex(LINE_DAMPING / (2 * time), (k * Math.PI) / time)).re;
    partial.push(total);
  }
  let averages = partial.slice(-AVERAGED_TERMS);
  while (averages.length > 1) averages = averages.map((value, at, all) => (value + all[at + 1]) / 2).slice(0, -1);
  return (Math.exp(LINE_DAMPING / 2) / time) * averages[0];
}

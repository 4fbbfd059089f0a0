/** Which frequencies to solve, and how well. */
import { largest, sum } from "../numerics/arrays.ts";
import { type Complex, complexAt, modulus } from "../numerics/complex.ts";
import { fastLength } from "../numerics/fft.ts";
import { balancedDecay, ConvolutionPlan, lastStep } from "../plans/convolution.ts";
import { SCHEMES } from "../plans/schemes.ts";
import {
  analyse,
  type Filter,
  gentleFilter,
  isComplete,
  isSmooth,
  resolveOnLine,
  type Spectra,
  sharpestFilter,
  timesTransfer,
  type Witness,
} from "./line.ts";
import type { Timing } from "./scene.ts";
import type { Window } from "./window.ts";

/** What the solves can do, and what they cost. */
export interface Economy {
  /** The logarithm of the most that undamping should magnify their errors. */
  readonly gain: number;
  /** A relative error below this costs much more, and is asked for only if it must be. */
  readonly floor: number;
  /** About how many a frequency needs. */
  unknowns(s: Complex): number;
  /** In about a second; infinite if it cannot be done. */
  cost(s: Complex): number;
}

/** The parts of the tolerance. */
export const SHARES = { aliasing: 0.1, filter: 0.1, skipping: 0.05, solving: 0.5 } as const;
const SHORTEST_PERIOD = 1.25;
/** What is spent on a rough signal, whose error falls too slowly to be worth more. Who fixes the step asks for more. */
const ROUGH_BUDGET = { automatic: 15, stepped: 200 };
/** An error at the budget below this is a floor, such as a small jump at the start, that fewer bands reach as well. */
const SMALL_FLOOR = 1e-3;
const LOOSEST_ACCURACY = 1e-3;

/** How much larger than the largest signal the field may be a period later. In a cavity it may grow like t². */
export function lateFactor({ domain, pulse }: Timing, periods: number): number {
  const isOpen = domain.cells[0].isActive && (pulse?.cell ?? 0) === 0;
  return isOpen ? 2 : (1 + periods) ** 2;
}

export function chooseSpectra(
  scene: Timing,
  window: Window,
  witnesses: readonly Witness[],
  { gain }: Economy,
): Spectra {
  const { stepping } = scene.model;
  const digitsFor = (periods: number): number =>
    Math.log((window.growth * lateFactor(scene, periods)) / (SHARES.aliasing * scene.aim));
  const periods = Math.max(SHORTEST_PERIOD, digitsFor(digitsFor(2) / gain) / gain);
  const digits = digitsFor(periods);
  if (!stepping) {
    const span = window.end - window.start;
    const line = { span, period: periods * span, damping: digits / (periods * span) };
    return resolveOnLine(
      line,
      witnesses,
      SHARES.filter * scene.aim,
      Math.min(window.step, scene.pulse?.step ?? Infinity),
    );
  }
  const { scheme, timeStep, contour } = stepping;
  const step = timeStep * scene.timeFactor;
  // Any time up to the last may be asked for later, and one between steps needs a few beyond it.
  const steps = lastStep([window.end, Math.max(0.5, Math.floor(window.end / step) - 0.5) * step], step);
  const given = contour.radius && -Math.log(contour.radius);
  const count =
    contour.count ?? fastLength(Math.max(steps + 1, given ? Math.min(64 * steps, digits / given) : periods * steps));
  const decay = given || Math.min(digits / count, Math.max(gain / steps, balancedDecay(steps, count, 1e-13)));
  return analyse(new ConvolutionPlan(SCHEMES[scheme], { step, count, decay }), steps, witnesses);
}

/** A node that is so damped that it matters only close to the boundaries. */
export function isEvanescent(plan: ConvolutionPlan, node: number): boolean {
  const { re, im } = plan.frequency(node);
  return node % plan.stages > 0 || re > (4 * plan.decay) / plan.step + Math.abs(im) / 2;
}

/** The fewest bands that meet the target, unless the signal is rough and they cost too much. */
export function chooseFilter({ model, aim }: Timing, spectra: Spectra, { cost }: Economy): Filter {
  const { plan } = spectra;
  const target = SHARES.filter * aim;
  const sharpest = sharpestFilter(spectra, target);
  let affordable = 0;
  for (let budget = ROUGH_BUDGET[model.stepping ? "stepped" : "automatic"]; affordable < sharpest.top; affordable++) {
    const node = affordable * plan.stages;
    budget -= isEvanescent(plan, node) ? 0 : cost(plan.frequency(node));
    if (budget < 0) break;
  }
  if ((affordable === sharpest.top && isComplete(spectra, affordable)) || isSmooth(spectra, sharpest, target))
    return sharpest;
  const powers = new Float64Array(plan.bands).map((_, band) =>
    sum(spectra.effects.map((own) => own[2 * band] ** 2 + own[2 * band + 1] ** 2)),
  );
  let main = 0;
  for (let rest = 0.8 * sum(powers); rest > 0; main++) rest -= powers[main];
  const gentle = gentleFilter(
    spectra,
    Math.min(plan.bands >> 1, Math.max(affordable, Math.min(3 * main, 2 * affordable), 16)),
  );
  const floor = Math.min(gentle.error, gentleFilter(spectra, gentle.top, 0.6).error);
  const relaxed = floor < SMALL_FLOOR && sharpestFilter(spectra, Math.max(target, 1.5 * floor));
  return relaxed && relaxed.top <= gentle.top ? relaxed : gentle;
}

export interface Node {
  readonly index: number;
  readonly frequency: Complex;
  /** The modulus of its effect before and after the filter. */
  readonly size: number;
  readonly filtered: number;
  /** Its part in the damped field, over the peak. */
  readonly part: number;
  /** The error that it may have, over its size. */
  readonly accuracy: number;
}

export interface Schedule {
  readonly nodes: readonly Node[];
  /** A bound on what the nodes that were left out would add. */
  readonly skipped: number;
  /** The field's error from each node's, over its size. */
  combine(errors: readonly number[]): number;
}

/**
 * The errors of the solves add up in phase where the pulse is, and there the undamping only restores the pulse's own
 * size. At the last time it is far larger, but their phases are unrelated, and they add in the mean square.
 */
export function chooseNodes(
  { plan, steps, samples, peak }: Spectra,
  witnesses: readonly Witness[],
  filter: Filter,
  aim: number,
  { floor }: Economy,
): Schedule {
  const effects = samples.map((own, at) => timesTransfer(plan, plan.transform(own), witnesses[at], filter.top));
  const candidates = Array.from({ length: filter.top * plan.stages }, (_, index) => {
    const size = largest(effects.map((own) => modulus(complexAt(own, index))));
    const filtered = size * filter.weight(plan.bandOf(index));
    return { index, size, filtered, part: (filtered * plan.weight(plan.bandOf(index))) / peak };
  }).sort((a, b) => b.part - a.part);
  const undamping = Math.exp(plan.decay * steps);
  let skipped = 0;
  while (candidates.length > 0 && skipped + undamping * candidates[candidates.length - 1].part <= SHARES.skipping * aim)
    skipped += undamping * (candidates.pop()?.part ?? 0);
  candidates.sort((a, b) => a.index - b.index);

  const parts = candidates.map(({ part }) => part);
  const whole = sum(parts);
  const combine = (errors: readonly number[]): number => {
    const own = parts.map((part, at) => part * errors[at]);
    return sum(own) / whole + 2 * undamping * Math.sqrt(sum(own.map((error) => error * error))) || 0;
  };
  // Every node gets the same absolute error, as far as the bounds on the relative one allow.
  const spread = (error: number, least: number): number[] =>
    parts.map((part) => Math.min(LOOSEST_ACCURACY, Math.max(least, error / part)));
  const least = combine(spread(0, floor)) < SHARES.solving * aim ? floor : 0;
  let error = aim;
  while (combine(spread(error, least)) > SHARES.solving * aim) error /= 1.1;
  const accuracies = spread(error, least);
  const nodes = candidates.map((own, at) => ({
    ...own,
    frequency: plan.frequency(own.index),
    accuracy: accuracies[at],
  }));
  return { nodes, skipped, combine };
}

/** Levenberg–Marquardt steps on a curve's parameters, towards the least misfit in one view. */
import { addProduct, solveInPlace, zeroMatrix } from "../numerics/real-matrix.ts";
import type { Echoes, Scatterer } from "./echoes.ts";
import { columnOf, dot, gramOf, pullOf, quadraticForm, sumOfSquares, withDiagonal } from "./normal-equations.ts";
import { roughnessOf, roughnessSlopes } from "./prior.ts";
import { orderOf, RADIUS, type Star } from "./star.ts";
import { takeStep } from "./step.ts";
import type { View } from "./views.ts";

export interface Trial {
  readonly star: Star;
  readonly echoes: Echoes;
}

export interface Course {
  readonly view: View;
  /** How many independent samples the misfit counts as, against the prior. */
  readonly samples: number;
  /** The descent ends when a step promises less than this share of the objective. */
  readonly enough: number;
  readonly mostSteps: number;
  readonly mostNodes: number;
}

export interface Descent {
  /** The curves after each step. */
  readonly steps: readonly Trial[];
  readonly last: Trial;
  /** The last curve's, in the view. */
  readonly misfit: number;
  readonly isSettled: boolean;
}

/** The longest step, in mean radii. */
const LONGEST_STEP = 0.6;
const MOST_DAMPINGS = 40;

/** The recordings less the echoes, [row][receiver]. */
export function residualOf({ mixing, target }: View, { values }: Echoes): Float64Array {
  return addProduct(mixing, values, { ...target, entries: target.entries.slice() }, -1).entries;
}

export function misfitIn(view: View, echoes: Echoes): number {
  return Math.sqrt(sumOfSquares(residualOf(view, echoes)) / sumOfSquares(view.target.entries));
}

/** The objective, misfit² + weight × prior, and its quadratic model at one curve. The weight falls with the misfit. */
function linearise({ view, samples }: Course, { star, echoes }: Trial, floor: number) {
  const energy = sumOfSquares(view.target.entries);
  const residual = residualOf(view, echoes);
  const misfit = Math.sqrt(sumOfSquares(residual) / energy);
  const weight = (misfit ** 2 + floor) / samples;
  const [jacobian, slopes] = [addProduct(view.mixing, echoes.derivatives).entries, roughnessSlopes(star)];
  const restoring = pullOf(slopes, roughnessOf(star));
  const gradient = pullOf(jacobian, residual).map((pull, at) => pull / energy - weight * restoring[at]);
  const hessian = gramOf(star.length, [jacobian, () => 1 / energy], [slopes, () => weight]);
  const objective = (own: Star, ownMisfit: number): number => ownMisfit ** 2 + weight * sumOfSquares(roughnessOf(own));
  /** The damping weighs a step by its H¹ norm, in mean radii. */
  const step = (damping: number): { change: Float64Array; promise: number } => {
    const damped = withDiagonal(hessian, (at) => (damping * (1 + orderOf(at) ** 2)) / star[RADIUS] ** 2);
    const change = solveInPlace(damped, columnOf(gradient.slice())).entries;
    return { change, promise: 2 * dot(change, gradient) - quadraticForm(hessian, change) };
  };
  return { misfit, value: objective(star, misfit), objective, step };
}

/** `start` has its derivatives. No step leads to a curve that `nodesFor` refuses. */
export async function descend(scatterer: Scatterer, course: Course, start: Trial): Promise<Descent> {
  const floor = (scatterer.band.accuracy / 10) ** 2;
  const steps: Trial[] = [];
  let last = start;
  let model = linearise(course, last, floor);
  let damping = model.misfit ** 2 / 10;
  const end = (isSettled: boolean): Descent => ({ steps, last, misfit: model.misfit, isSettled });
  for (let solves = 0, dampings = 0; solves < course.mostSteps && dampings < MOST_DAMPINGS; ) {
    const least = course.enough * model.value + floor;
    const { change, promise } = model.step(damping);
    if (!(promise > least)) {
      // A promise that is small only because of the first, cautious damping is no reason to stop.
      if (dampings > 0 || !(model.step(damping / 100).promise > 3 * least)) return end(Number.isFinite(promise));
      damping /= 10;
      continue;
    }
    const { star, length } = takeStep(last.star, change);
    const nodes = length <= LONGEST_STEP * last.star[RADIUS] ? scatterer.nodesFor(star) : Infinity;
    let gain = 0;
    if (nodes <= course.mostNodes) {
      solves++;
      const trial = { star, echoes: await scatterer.echoes(star, nodes, true) };
      gain = (model.value - model.objective(star, misfitIn(course.view, trial.echoes))) / promise;
      if (gain > 0) {
        // Only the last curve's derivatives are kept.
        steps.push({ star, echoes: { ...trial.echoes, derivatives: zeroMatrix(0, 0) } });
        last = trial;
        model = linearise(course, last, floor);
      }
    }
    dampings = gain > 0 ? 0 : dampings + 1;
    if (gain > 0.6) damping /= 4;
    else if (!(gain > 0.2)) damping = Math.max(damping, floor) * (nodes <= course.mostNodes && !(gain > 0) ? 8 : 2.5);
  }
  return end(false);
}

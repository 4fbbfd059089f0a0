/**
 * All-at-once convolution quadrature, on L points ζ_l = λ exp(−2πi l/L) that need not be as few as the steps (Betcke,
 * Salles and Śmigaj 2017). Data are real, so only l = 0 … L/2 are used: the bands. A node is one branch of one band.
 *
 * Aliasing adds λ^L times the solution L steps later, and an error in the solves grows by λ^(−n) at step n.
 */
import { lagrangeWeights, thin } from "../numerics/arrays.ts";
import { add, type Complex, complex, complexAt, exp, multiply, scale } from "../numerics/complex.ts";
import { fourierCoefficients, fourierValues } from "../numerics/fft.ts";
import { type Branch, EXACT_SCHEME, type Scheme } from "./schemes.ts";

/** Between its steps, a scheme's solution is the polynomial through this many of them. */
const STENCIL = 6;
/** In steps, and relative to the time: this close to a step is that step. */
const AT_STEP = 1e-9;

export interface Circle {
  readonly step: number;
  /** L */
  readonly count: number;
  /** −log λ, which keeps its digits when λ is close to 1. */
  readonly decay: number;
}

/** The −log λ at which aliasing equals the solves' relative error, grown over the steps. Both are then ε^(L/(L + N)). */
export function balancedDecay(steps: number, count: number, accuracy: number): number {
  return -Math.log(accuracy) / (count + steps);
}

/** The steps from which the value at a time is formed, with their weights. */
export function stencilAt(time: number, step: number): { first: number; weights: number[] } {
  const place = time / step;
  if (Math.abs(place - Math.round(place)) <= AT_STEP * Math.max(1, 1e-3 * place))
    return { first: Math.round(place), weights: [1] };
  const first = Math.max(0, Math.floor(place) + 1 - STENCIL / 2);
  return { first, weights: lagrangeWeights([...Array(STENCIL).keys()], place - first) };
}

/** The last step that any of the times needs. */
export function lastStep(times: ArrayLike<number>, step: number): number {
  let last = 1;
  for (let at = 0; at < times.length; at++) {
    const { first, weights } = stencilAt(times[at], step);
    last = Math.max(last, first + weights.length - 1);
  }
  return last;
}

export class ConvolutionPlan implements Circle {
  readonly scheme: Scheme;
  readonly step: number;
  readonly count: number;
  readonly decay: number;
  readonly bands: number;
  readonly stages: number;
  /** Node = band × stages + branch. */
  readonly nodes: number;
  private readonly branches: Branch[][] = [];

  constructor(scheme: Scheme, { step, count, decay }: Circle) {
    this.scheme = scheme;
    this.step = step;
    this.count = count;
    this.decay = decay;
    this.bands = Math.floor(count / 2) + 1;
    this.stages = scheme.offsets.length;
    this.nodes = this.bands * this.stages;
  }

  bandOf(node: number): number {
    return Math.floor(node / this.stages);
  }

  /** −log ζ. */
  exponent(band: number): Complex {
    return complex(this.decay, (2 * Math.PI * band) / this.count);
  }

  /** The Laplace variable s at which a node is solved. */
  frequency(node: number): Complex {
    return scale(this.scheme === EXACT_SCHEME ? this.exponent(node) : this.branchOf(node).symbol, 1 / this.step);
  }

  /** [step][stage]: when the data are needed, for the steps from 0 up to `steps`. */
  sampleTimes(steps: number): Float64Array {
    const { stages, scheme, step } = this;
    const times = new Float64Array(steps * stages);
    for (let at = 0; at < times.length; at++)
      times[at] = (Math.floor(at / stages) + scheme.offsets[at % stages]) * step;
    return times;
  }

  /** Complex [band]: Σ g_n ζ^n over one stage of the samples, which may span any number of steps. */
  bandTransform(samples: ArrayLike<number>, stage: number): Float64Array {
    const { count, stages, decay } = this;
    const damped = new Float64Array(2 * count);
    for (let step = 0; step * stages < samples.length; step++)
      damped[2 * (step % count)] += count * Math.exp(-decay * step) * samples[step * stages + stage];
    return fourierCoefficients(damped).slice(0, 2 * this.bands);
  }

  /** Complex [node]: the data of each node's solve, from real samples [step][stage]. */
  transform(samples: ArrayLike<number>): Float64Array {
    const stages = this.scheme.offsets.map((_, stage) => this.bandTransform(samples, stage));
    if (stages.length === 1) return stages[0];
    const values = new Float64Array(2 * this.nodes);
    for (let node = 0; node < this.nodes; node++) {
      const { re, im } = this.branchOf(node).weights.reduce(
        (total, weight, stage) => add(total, multiply(weight, complexAt(stages[stage], this.bandOf(node)))),
        complex(0),
      );
      values[2 * node] = re;
      values[2 * node + 1] = im;
    }
    return values;
  }

  /** The weight of a band in the inverse, which counts its mirror image. */
  weight(band: number): number {
    return (band === 0 || 2 * band === this.count ? 1 : 2) / this.count;
  }

  /** Real [step]: λ^n u_n for a whole period, from complex [band]. */
  dampedInverse(bands: Float64Array): Float64Array {
    const padded = new Float64Array(2 * this.count);
    for (let at = 0; at < bands.length; at++) padded[at] = this.weight(at >> 1) * bands[at];
    return thin(fourierValues(padded), 2);
  }

  /** Real [step], for steps 0 to `last`, from the solves' complex values [node]. */
  invert(values: ArrayLike<number>, last: number): Float64Array {
    const bands = new Float64Array(2 * this.bands);
    for (let at = 0; at < values.length; at++) bands[2 * this.bandOf(at >> 1) + (at % 2)] += values[at];
    const steps = this.dampedInverse(bands).slice(0, last + 1);
    for (let step = 0; step < steps.length; step++) steps[step] *= Math.exp(this.decay * step);
    // A Runge-Kutta method starts from rest, whatever the data.
    return this.stages > 1 ? steps.fill(0, 0, 1) : steps;
  }

  /** Complex [time][listed node]: u = Re Σ mixing × value. Before time 0 it is 0. */
  mixing(times: ArrayLike<number>, nodes: readonly number[]): Float64Array {
    const mixing = new Float64Array(2 * times.length * nodes.length);
    const bands = nodes.map((node) => this.bandOf(node));
    for (let time = 0; time < times.length; time++) {
      if (times[time] < 0) continue;
      const { first, weights } =
        this.scheme === EXACT_SCHEME
          ? { first: times[time] / this.step, weights: [1] }
          : stencilAt(times[time], this.step);
      for (const [offset, share] of weights.entries()) {
        if (this.stages > 1 && first + offset === 0) continue;
        const size = share * Math.exp(this.decay * (first + offset));
        const turn = (first + offset) / this.count;
        for (let at = 0, to = 2 * time * nodes.length; at < bands.length; at++, to += 2) {
          const angle = 2 * Math.PI * ((bands[at] * turn) % 1);
          mixing[to] += size * this.weight(bands[at]) * Math.cos(angle);
          mixing[to + 1] += size * this.weight(bands[at]) * Math.sin(angle);
        }
      }
    }
    return mixing;
  }

  private branchOf(node: number): Branch {
    const band = this.bandOf(node);
    this.branches[band] ??= this.scheme.branches(exp(scale(this.exponent(band), -1)));
    return this.branches[band][node % this.stages];
  }
}

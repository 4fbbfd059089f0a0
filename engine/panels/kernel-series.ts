/**
 * The planar kernels as smooth parts plus smooth multiples of log r, so that product weights can stand in for the
 * logarithm. With T_k = (κr/2)^2k/k!², c = log(κ/2) + γ and the harmonic numbers H_k:
 *   A = Σ T_k (H_k − c − log r),   C − 1 = Σ_{k ≥ 1} T_k (1 − 2k (H_k − c − log r)).   For Laplace, κ = c = 0.
 */
import { type Complex, complex, log, modulus, multiply, scale, subtract } from "../numerics/complex.ts";
import { EULER_GAMMA } from "../special/modified-bessel.ts";

/** The series cancel by about exp(|κ| r), and r reaches twice a panel's length. Past this |κ| × length they are not used. */
export const LONGEST_PHASE = 8;
const TERMS = 56;
const FIELDS = 5;

export class KernelSeries {
  readonly kappa: Complex;
  /** The latest A, and (C − 1)/r². */
  valueRe = 0;
  valueIm = 0;
  slopeRe = 0;
  slopeIm = 0;
  private readonly quarterSquare: number;
  /** For each k: T_k/x^k, that times (H_k − c), and 1/k!², where x = |κ|²r²/4. */
  private readonly terms = new Float64Array(FIELDS * TERMS);

  constructor(kappa: Complex) {
    this.kappa = kappa;
    const size = modulus(kappa);
    this.quarterSquare = (size * size) / 4;
    const turn = size === 0 ? kappa : multiply(scale(kappa, 1 / size), scale(kappa, 1 / size));
    let shift = size === 0 ? kappa : subtract(complex(-EULER_GAMMA), log(scale(kappa, 0.5)));
    let term = complex(1);
    for (let k = 0; k < TERMS; k++) {
      const shifted = multiply(term, shift);
      this.terms.set([term.re, term.im, shifted.re, shifted.im, modulus(term)], FIELDS * k);
      term = scale(multiply(term, turn), 1 / (k + 1) ** 2);
      shift = complex(shift.re + 1 / (k + 1), shift.im);
    }
  }

  resolves(length: number): boolean {
    return 4 * this.quarterSquare * length * length <= LONGEST_PHASE ** 2;
  }

  /** Sums at r² = `square`, with `weight` in place of 1 and `logarithm` in place of log r. */
  sum(square: number, weight: number, logarithm: number): void {
    const { terms, quarterSquare } = this;
    const x = quarterSquare * square;
    let [valueRe, valueIm, slopeRe, slopeIm] = [0, 0, 0, 0];
    for (
      let at = FIELDS, twice = 2, power = 1;
      at < terms.length && power * terms[at + 4] > 1e-17;
      at += FIELDS, twice += 2
    ) {
      const re = weight * terms[at + 2] - logarithm * terms[at];
      const im = weight * terms[at + 3] - logarithm * terms[at + 1];
      valueRe += power * re;
      valueIm += power * im;
      slopeRe += power * (weight * terms[at] - twice * re);
      slopeIm += power * (weight * terms[at + 1] - twice * im);
      power *= x;
    }
    this.valueRe = weight * terms[2] - logarithm + x * valueRe;
    this.valueIm = weight * terms[3] + x * valueIm;
    this.slopeRe = quarterSquare * slopeRe;
    this.slopeIm = quarterSquare * slopeIm;
  }
}

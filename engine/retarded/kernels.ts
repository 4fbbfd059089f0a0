/**
 * The kernels of several frequencies, as polynomials in the distance on cells that they all share. Shifted by m steps,
 * the kernel is ζ^m exp(mδ) G(κ, r) with κ = δ/Δt. A cell that starts at a holds exp(κa) G, and the rest is the one factor
 * exp(m log ζ − κ(a − mΔt)), so nothing overflows.
 */
import { largest } from "../numerics/arrays.ts";
import { type Complex, complex, complexAt, exp, modulus, multiply, scale } from "../numerics/complex.ts";
import { type GaussRule, gaussRule, legendreSeries, toPowers } from "../numerics/legendre.ts";
import { scaledGreen } from "../operator/green.ts";
import { PairRule } from "./pair-rule.ts";

export interface Frequency {
  readonly kappa: Complex;
  /** −log ζ */
  readonly exponent: Complex;
}

/** A cell, with the steps by which its kernel is shifted. */
export interface Slot {
  readonly cell: number;
  readonly shift: number;
}

/** Cells with negative numbers shrink towards 0 by √2 each. On them, and on the others, a power gains this factor. */
const GAIN = 11;
const NEGLIGIBLE_DECAY = 39;
const NEAREST = 1e-20;

export class Kernels {
  readonly frequencies: readonly Frequency[];
  /** The step if whole steps of travel time are shifts, and otherwise 0. */
  readonly shiftStep: number;
  readonly rule: PairRule;
  /** How many powers a cell has. */
  readonly powers: number;
  /** The kernels are negligible this far beyond the shift, and after this many steps of it. */
  readonly reach: number;
  readonly longestShift: number;
  private readonly width: number;
  /** Where cell 0 starts. */
  private readonly origin: number;
  private readonly samples: GaussRule;
  private readonly cells: Map<number, Float64Array>[];

  constructor(frequencies: readonly Frequency[], shiftStep: number, accuracy: number) {
    const wavenumber = largest(frequencies.map(({ kappa }) => modulus(kappa)));
    this.frequencies = frequencies;
    this.shiftStep = shiftStep;
    this.rule = new PairRule(wavenumber, accuracy);
    this.powers = Math.ceil(-Math.log(accuracy) / Math.log(GAIN));
    this.reach = largest(frequencies.map(({ kappa }) => NEGLIGIBLE_DECAY / kappa.re));
    this.longestShift = NEGLIGIBLE_DECAY / frequencies[0].exponent.re;
    this.width = 1 / wavenumber;
    this.origin = this.width / (Math.SQRT2 - 1);
    this.samples = gaussRule(this.powers);
    this.cells = frequencies.map(() => new Map());
  }

  cellOf(distance: number): number {
    if (distance >= this.origin) return Math.floor((distance - this.origin) / this.width);
    return Math.floor(2 * Math.log2(Math.max(distance, NEAREST) / this.origin));
  }

  startOf(cell: number): number {
    return cell < 0 ? this.origin * 2 ** (cell / 2) : this.origin + cell * this.width;
  }

  /** Complex [slot][power], in powers of the place within the cell, which runs from −1 to 1. */
  table(frequency: number, slots: readonly Slot[]): Float64Array {
    const { kappa, exponent } = this.frequencies[frequency];
    const table = new Float64Array(2 * this.powers * slots.length);
    let to = 0;
    for (const { cell, shift } of slots) {
      const series = this.seriesOn(frequency, cell);
      const rest = this.startOf(cell) - shift * this.shiftStep;
      const { re, im } = exp(complex(-shift * exponent.re - rest * kappa.re, -shift * exponent.im - rest * kappa.im));
      for (let at = 0; at < series.length; at += 2) {
        table[to++] = re * series[at] - im * series[at + 1];
        table[to++] = re * series[at + 1] + im * series[at];
      }
    }
    return table;
  }

  private seriesOn(frequency: number, cell: number): Float64Array {
    const known = this.cells[frequency].get(cell);
    if (known) return known;
    const { kappa } = this.frequencies[frequency];
    const start = this.startOf(cell);
    const values = Array.from(this.samples.nodes, (node) => {
      const past = ((this.startOf(cell + 1) - start) * (1 + node)) / 2;
      return multiply(complexAt(scaledGreen(kappa, start + past), 0), exp(scale(kappa, -past)));
    });
    const parts = (["re", "im"] as const).map((part) =>
      toPowers(
        legendreSeries(
          this.samples,
          values.map((value) => value[part]),
        ),
      ),
    );
    const series = new Float64Array(2 * this.powers).map((_, at) => parts[at % 2][at >> 1]);
    this.cells[frequency].set(cell, series);
    return series;
  }
}

/** Frequencies that share a rule. */
export interface Family {
  readonly kernels: Kernels;
  /** Each one's place in the whole list. */
  readonly members: readonly number[];
}

/**
 * A large |κ| needs a fine rule, but mostly has a short reach. So above `plain`, which any rule resolves at no extra
 * cost, each octave has a rule of its own.
 */
export function familiesOf(
  frequencies: readonly Frequency[],
  plain: number,
  shiftStep: number,
  accuracy: number,
): Family[] {
  const groups = new Map<number, number[]>();
  frequencies.forEach(({ kappa }, at) => {
    const octave = Math.max(0, Math.ceil(Math.log2(modulus(kappa) / plain)));
    if (!groups.get(octave)?.push(at)) groups.set(octave, [at]);
  });
  return Array.from(groups.values(), (members) => {
    const own = members.map((at) => frequencies[at]);
    return { kernels: new Kernels(own, shiftStep, accuracy), members };
  });
}

/**
 * Over the distances from a target to an element, from r₀ to r₀ + width, exp(−κr) is a short Chebyshev series in r.
 * So the integrals against each Chebyshev polynomial are found once, and every frequency only sums them.
 */
import { largest } from "../../numerics/arrays.ts";
import { chebyshevSeries } from "../../numerics/chebyshev.ts";
import { type Complex, complex, exp, interleave, modulus, multiply, scale } from "../../numerics/complex.ts";

export interface RadialSeries {
  readonly width: number;
  readonly terms: number;
  /** [frequency][term]: the complex coefficients of exp(−κρ) and of κρ exp(−κρ), with ρ = r − r₀. */
  readonly coefficients: Float64Array;
}

export const MOST_TERMS = 96;
const WIDEST_PHASE = 6;
const WIDTHS_PER_OCTAVE = 4;

function expand(kappa: Complex, width: number): Float64Array[] {
  const phase = modulus(kappa) * width;
  const degree = phase < 2 ? 16 : phase < 16 ? 32 : MOST_TERMS;
  return [0, 1].flatMap((power) =>
    (["re", "im"] as const).map((part) =>
      chebyshevSeries(
        (t) => multiply(power === 0 ? complex(1) : scale(kappa, t * width), exp(scale(kappa, -t * width)))[part],
        degree,
      ),
    ),
  );
}

export class RadialTable {
  private readonly kappas: readonly Complex[];
  private readonly digits: readonly number[];
  private readonly known = new Map<number, RadialSeries>();
  private readonly powers = new Map<number, RadialSeries | undefined>();

  constructor(kappas: readonly Complex[], digits: readonly number[]) {
    this.kappas = kappas;
    this.digits = digits;
  }

  /** For at least this width. */
  seriesFor(least: number): RadialSeries {
    const step = Math.ceil(WIDTHS_PER_OCTAVE * Math.log2(least));
    const series = this.known.get(step) ?? this.create(2 ** (step / WIDTHS_PER_OCTAVE));
    this.known.set(step, series);
    return series;
  }

  /** Taylor's series instead, in powers of r itself, up to at least this distance. Absent where it would be long. */
  powersFor(least: number): RadialSeries | undefined {
    const step = Math.ceil(WIDTHS_PER_OCTAVE * Math.log2(least));
    if (!this.powers.has(step)) this.powers.set(step, this.createPowers(2 ** (step / WIDTHS_PER_OCTAVE)));
    return this.powers.get(step);
  }

  private createPowers(width: number): RadialSeries | undefined {
    const { kappas, digits } = this;
    if (kappas.some((kappa) => modulus(kappa) * width > WIDEST_PHASE)) return undefined;
    const all = kappas.map((kappa, at) => {
      const series = [complex(1)];
      for (let term = 1; ; term++) {
        const next = multiply(series[term - 1], scale(kappa, -1 / term));
        if (term * modulus(next) * width ** term < Math.exp(-digits[at])) return series;
        series.push(next);
      }
    });
    const terms = largest(all.map(({ length }) => length));
    const coefficients = all.flatMap((series) =>
      Array.from({ length: terms }, (_, term) => [1, -term].map((own) => scale(series[term] ?? complex(0), own))),
    );
    return { width, terms, coefficients: interleave(coefficients.flat()) };
  }

  private create(width: number): RadialSeries {
    const all = this.kappas.map((kappa) => expand(kappa, width));
    const lengths = all.flatMap((parts, at) =>
      parts.map(
        (part) => 1 + part.findLastIndex((own) => Math.abs(own) > Math.max(1e-15, 0.2 * Math.exp(-this.digits[at]))),
      ),
    );
    const terms = Math.min(MOST_TERMS, largest(lengths));
    const coefficients = new Float64Array(4 * terms * all.length).map(
      (_, at) => all[Math.floor(at / (4 * terms))][at % 4][(at >> 2) % terms] ?? 0,
    );
    return { width, terms, coefficients };
  }
}

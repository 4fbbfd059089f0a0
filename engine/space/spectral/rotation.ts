/** The harmonics of a point turned about the y axis, from those of the point itself. */
import type { SparseMap } from "../../operator/types.ts";
import { firstPair, pairCount } from "./harmonics.ts";

/** Wigner's d for one angle, by the recurrence in the degree, which is stable. */
class Wigner {
  private readonly count: number;
  private readonly angle: number;
  /** log k!, and √(n² − m²) as [m][n]. */
  private readonly logarithms: Float64Array;
  private readonly roots: Float64Array;

  constructor(count: number, angle: number) {
    this.count = count;
    this.angle = angle;
    this.logarithms = new Float64Array(2 * count);
    for (let k = 1; k < 2 * count; k++) this.logarithms[k] = this.logarithms[k - 1] + Math.log(k);
    this.roots = new Float64Array(count * count).map((_, at) =>
      Math.sqrt((at % count) ** 2 - Math.floor(at / count) ** 2),
    );
  }

  /** Writes d^n_lm at [n], from n = max(l, |m|). */
  write(l: number, m: number, out: Float64Array): void {
    const { count, angle, logarithms, roots } = this;
    const [first, apart, together] = [Math.max(l, Math.abs(m)), Math.abs(l - m), Math.abs(l + m)];
    const size = Math.exp((logarithms[2 * first] - logarithms[apart] - logarithms[together]) / 2);
    const sign = m < l && apart % 2 === 1 ? -1 : 1;
    const cosine = Math.cos(angle);
    out[first] = sign * size * Math.sin(angle / 2) ** apart * Math.cos(angle / 2) ** together;
    for (let n = first, lower = 0; n + 1 < count; n++) {
      const higher = (roots[l * count + n + 1] * roots[Math.abs(m) * count + n + 1]) / (n + 1);
      const own = (2 * n + 1) * (cosine - (n === 0 ? 0 : (l * m) / (n * (n + 1))));
      out[n + 1] = (own * out[n] - (n === first ? 0 : lower * out[n - 1])) / higher;
      lower = higher;
    }
  }
}

const patterns = new Map<number, Omit<SparseMap, "values">>();

/** A harmonic mixes with those of its own degree and parity in φ. */
function patternOf(count: number): Omit<SparseMap, "values"> {
  const rowStarts = new Int32Array(2 * pairCount(count) + 1);
  const columns: number[] = [];
  for (let order = 0, row = 0; order < count; order++) {
    for (let degree = order; degree < count; degree++) {
      for (const part of [0, 1]) {
        for (let other = 0; other <= degree; other++)
          columns.push(2 * (firstPair(count, other) + degree - other) + part);
        rowStarts[++row] = columns.length;
      }
    }
  }
  return { rowStarts, columns: Int32Array.from(columns) };
}

/** Takes the integrals of anything against Y(p) to those against Y(R p), where R turns the north pole to θ = `angle`. */
export function rotationMap(count: number, angle: number): SparseMap {
  const pattern = patterns.get(count) ?? patternOf(count);
  patterns.clear();
  patterns.set(count, pattern);
  const { rowStarts, columns } = pattern;
  const values = new Float64Array(columns.length);
  const wigner = new Wigner(count, angle);
  const [same, opposite] = [0, 1].map(() => new Float64Array(count));
  for (let l = 0; l < count; l++) {
    for (let m = 0; m < count; m++) {
      wigner.write(l, m, same);
      wigner.write(l, -m, opposite);
      const factor = (l % 2 === 0 ? 1 : -1) * (l === 0 ? Math.SQRT1_2 : 1) * (m === 0 ? Math.SQRT1_2 : 1);
      const sign = m % 2 === 0 ? 1 : -1;
      for (let n = Math.max(l, m); n < count; n++) {
        const row = 2 * (firstPair(count, l) + n - l);
        values[rowStarts[row] + m] = factor * (sign * same[n] + opposite[n]);
        values[rowStarts[row + 1] + m] = l === 0 ? 0 : factor * (sign * same[n] - opposite[n]);
      }
    }
  }
  return { rowStarts, columns, values };
}

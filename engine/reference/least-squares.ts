/** Householder QR with column pivoting and truncation, written to be read. */
import {
  add,
  type Complex,
  complex,
  complexAt,
  divide,
  modulus,
  multiply,
  scale,
  subtract,
} from "../numerics/complex.ts";

function lengthOf(vector: readonly Complex[]): number {
  return Math.hypot(...vector.map(modulus));
}

function columnsOf(entries: Float64Array, rows: number): Complex[][] {
  const count = entries.length / (2 * rows);
  return Array.from({ length: count }, (_, column) =>
    Array.from({ length: rows }, (_, row) => complexAt(entries, row * count + column)),
  );
}

/** x −= 2 v (vᴴ x)/|v|², on the entries from `first` on. */
function reflect(v: readonly Complex[], x: Complex[], first: number): void {
  const product = v.reduce(
    (total, { re, im }, at) => add(total, multiply(complex(re, -im), x[first + at])),
    complex(0),
  );
  const factor = scale(product, 2 / lengthOf(v) ** 2);
  v.forEach((own, at) => {
    x[first + at] = subtract(x[first + at], multiply(factor, own));
  });
}

/** What `Compute.leastSquares` gives for one finite matrix. */
export function fitDense(
  matrix: Float64Array,
  rows: number,
  right: Float64Array,
  cutoff: number,
): { solution: Float64Array; rank: number } {
  const waiting = columnsOf(matrix, rows).map((entries, index) => {
    const length = lengthOf(entries) || 1;
    return { index, length, entries: entries.map((entry) => scale(entry, 1 / length)) };
  });
  const sides = columnsOf(right, rows);
  const solution = new Float64Array(2 * waiting.length * sides.length);
  const chosen: typeof waiting = [];
  while (waiting.length > 0) {
    const step = chosen.length;
    const left = waiting.map(({ entries }) => lengthOf(entries.slice(step)));
    const longest = Math.max(...left);
    if (longest <= cutoff) break;
    const [pivot] = waiting.splice(left.indexOf(longest), 1);
    const v = pivot.entries.slice(step);
    v[0] = modulus(v[0]) > 0 ? scale(v[0], 1 + longest / modulus(v[0])) : complex(longest);
    for (const x of [pivot.entries, ...waiting.map(({ entries }) => entries), ...sides]) reflect(v, x, step);
    chosen.push(pivot);
  }
  sides.forEach((x, side) => {
    for (const [step, { index, length, entries }] of [...chosen.entries()].reverse()) {
      const value = divide(x[step], entries[step]);
      for (let row = 0; row < step; row++) x[row] = subtract(x[row], multiply(value, entries[row]));
      solution.set([value.re / length, value.im / length], 2 * (index * sides.length + side));
    }
  });
  return { solution, rank: chosen.length };
}

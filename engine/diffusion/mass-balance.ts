/**
 * In a sealed region the transform has a pole at or near s = 0, where the matrix is singular. Green's identity with
 * v = I₀(κ|x|) fixes the lost constant without cancellation:  ∮ (v q − u ∂v/∂n) = Σ strength v(source).
 * That is one more row; one more unknown, which comes out zero, is added to every other row.
 */
import { signedArea } from "../geometry/curve.ts";
import { add, type Complex, complex, complexAt, divide, modulus, multiply, scale } from "../numerics/complex.ts";
import type { OperatorBatch } from "../operator/types.ts";
import type { Cauchy } from "../quadrature/layers.ts";
import { regularSeries } from "../special/modified-bessel.ts";
import type { Boundary } from "./boundary.ts";
import type { Setting } from "./setting.ts";

/** Above these, in the region's units, the pole is far enough away and the row says only that the unknown is zero. */
export const HIGHEST_FREQUENCY = 0.25;
const HIGHEST_ABSORPTION = 1;

export interface MassBalance {
  /** The batch with the extra row and column. */
  border(batch: OperatorBatch, frequencies: readonly Complex[]): OperatorBatch;
  rightSide(drive: number, frequency: Complex): Complex;
}

const pair = /* @__PURE__ */ new Float64Array(4);

/** v, and the factor by which x gives its gradient. */
export function regularSolution(frequency: Complex, x: number, y: number): [value: Complex, gradient: Complex] {
  const quarter = scale(frequency, (x * x + y * y) / 4);
  regularSeries(quarter.re, quarter.im, pair);
  return [complexAt(pair, 0), multiply(scale(frequency, 0.5), complexAt(pair, 1))];
}

/** The row is measured on `boundary`; `scaleOn`, the same for every refinement, decides its scale and when it applies. */
export function massBalance(setting: Setting, boundary: Boundary, scaleOn: Boundary): MassBalance {
  const { positions, normals, weights, count } = boundary.mesh;
  const area = -setting.region.curves.reduce((total, curve) => total + signedArea(curve), 0);
  const absorption = scaleOn.mesh.weights.reduce(
    (total, weight, node) => total + weight * scaleOn.unknown.slopes[node],
    0,
  );
  const rowScale = (frequency: Complex): number =>
    modulus(frequency) < HIGHEST_FREQUENCY && absorption < HIGHEST_ABSORPTION
      ? 1 / (modulus(frequency) * area + absorption)
      : 0;

  /** One node's share of ∮ (v q − u ∂v/∂n), for the given multipliers of u and q. */
  function share(frequency: Complex, { values, slopes }: Cauchy, node: number): Complex {
    const [x, y] = [positions[2 * node], positions[2 * node + 1]];
    const [value, gradient] = regularSolution(frequency, x, y);
    const outflow = scale(gradient, -values[node] * (x * normals[2 * node] + y * normals[2 * node + 1]));
    return scale(add(scale(value, slopes[node]), outflow), weights[node]);
  }

  function rowEntry(frequency: Complex, node: number): Complex {
    if (rowScale(frequency) === 0) return complex(node === count ? 1 : 0);
    return node === count ? complex(0) : scale(share(frequency, boundary.unknown, node), rowScale(frequency));
  }

  function border(batch: OperatorBatch, frequencies: readonly Complex[]): OperatorBatch {
    const { rows, correction } = batch;
    const entries = correction.columns.length + rows + count + 1;
    const rowStarts = Int32Array.of(...correction.rowStarts.map((start, row) => start + row), entries);
    const columns = new Int32Array(entries).fill(count);
    const values = new Float64Array(2 * entries * batch.count);
    for (let node = 0; node < count; node++) columns[rowStarts[rows] + node] = node;
    frequencies.forEach((frequency, index) => {
      const old = correction.values.subarray(2 * index * correction.columns.length);
      for (let row = 0; row < rows; row++) {
        const [from, to] = correction.rowStarts.subarray(row);
        columns.set(correction.columns.subarray(from, to), rowStarts[row]);
        values.set(old.subarray(2 * from, 2 * to), 2 * (index * entries + rowStarts[row]));
        values[2 * (index * entries + rowStarts[row + 1] - 1)] = 1;
      }
      for (let node = 0; node <= count; node++) {
        const { re, im } = rowEntry(frequency, node);
        values.set([re, im], 2 * (index * entries + rowStarts[rows] + node));
      }
    });
    return { ...batch, rows: rows + 1, columns: count + 1, correction: { rowStarts, columns, values } };
  }

  function rightSide(drive: number, frequency: Complex): Complex {
    if (rowScale(frequency) === 0) return complex(0);
    const released = setting.drives[drive].sources.map(({ x, y, strength }) =>
      scale(regularSolution(frequency, x, y)[0], strength),
    );
    const given = Array.from(weights, (_, node) => share(frequency, boundary.given[drive], node)).reduce(add);
    return scale(released.reduce(add, divide(scale(given, -1), frequency)), rowScale(frequency));
  }

  return { border, rightSide };
}

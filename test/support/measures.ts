import { largest } from "../../engine/numerics/arrays.ts";
import { multiplyDense } from "../../engine/reference/dense.ts";

/** NaN if either holds one, or if the lengths differ. */
export function largestDifference(computed: ArrayLike<number>, expected: ArrayLike<number>) {
  if (computed.length !== expected.length) return Number.NaN;
  return largest(Array.from(computed, (value, at) => value - expected[at]));
}

export function relativeDifference(computed: ArrayLike<number>, expected: ArrayLike<number>) {
  return largestDifference(computed, expected) / largest(expected);
}

/** ‖b − A x‖ / (‖A‖ ‖x‖) in the maximum norm, for one square complex matrix. */
export function backwardError(matrix: Float64Array, solution: Float64Array, right: Float64Array) {
  const size = Math.sqrt(matrix.length / 2);
  const rowSums = new Float64Array(size);
  for (let at = 0; at < size * size; at++)
    rowSums[Math.floor(at / size)] += Math.hypot(matrix[2 * at], matrix[2 * at + 1]);
  const product = multiplyDense(matrix, size, solution, right.length / (2 * size));
  return largestDifference(product, right) / (largest(rowSums) * largest(solution));
}

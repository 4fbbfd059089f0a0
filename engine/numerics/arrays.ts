/** The largest absolute value; NaN if there is one. */
export function largest(values: ArrayLike<number>): number {
  let result = 0;
  for (let at = 0; at < values.length; at++) result = Math.max(result, Math.abs(values[at]));
  return result;
}

export function sum(values: ArrayLike<number>): number {
  let result = 0;
  for (let at = 0; at < values.length; at++) result += values[at];
  return result;
}

/** How many of the ascending values are at most `limit`. */
export function countUpTo(values: ArrayLike<number>, limit: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The weights of the polynomial through values at `nodes`, evaluated at `x`. */
export function lagrangeWeights(nodes: readonly number[], x: number): number[] {
  return nodes.map((own, k) =>
    nodes.reduce((weight, other, j) => (j === k ? weight : (weight * (x - other)) / (own - other)), 1),
  );
}

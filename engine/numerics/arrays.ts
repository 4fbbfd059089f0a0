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

/** first + factor × second */
export function plus(first: Float64Array, second: Float64Array, factor = 1): Float64Array {
  const result = new Float64Array(first.length);
  for (let at = 0; at < result.length; at++) result[at] = first[at] + factor * second[at];
  return result;
}

/** Writes every `stride`-th value, from the first, to `out`. */
export function thin(
  values: Float64Array,
  stride: number,
  out: Float64Array = new Float64Array(values.length / stride),
): Float64Array {
  for (let at = 0; stride * at < values.length; at++) out[at] = values[stride * at];
  return out;
}

/** Writes each value to its own index of `out`. */
export function scatter(values: Float64Array, indices: ArrayLike<number>, out: Float64Array): void {
  for (let at = 0; at < indices.length; at++) out[indices[at]] = values[at];
}

/** A function at `count` equally spaced points, from `first` on. */
export function sampleEvenly(value: (x: number) => number, first: number, step: number, count: number): Float64Array {
  const values = new Float64Array(count);
  for (let at = 0; at < count; at++) values[at] = value(first + at * step);
  return values;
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

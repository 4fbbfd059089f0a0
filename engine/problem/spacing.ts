/** Number `index` of `count` evenly spaced numbers. The ends are exact, and a count of 1 gives `first`. */
export function evenlySpaced(first: number, last: number, count: number, index: number): number {
  if (index === 0) return first;
  if (index === count - 1) return last;
  // Dividing last keeps whole numbers whole, but the product can overflow where the weighted mean cannot.
  const offset = ((last - first) * index) / (count - 1);
  if (Number.isFinite(offset)) return first + offset;
  const fraction = index / (count - 1);
  return first * (1 - fraction) + last * fraction;
}

/** Like `evenlySpaced`, with equal ratios between positive numbers. */
export function logarithmicallySpaced(first: number, last: number, count: number, index: number): number {
  if (index === 0) return first;
  if (index === count - 1) return last;
  const value = 10 ** evenlySpaced(Math.log10(first), Math.log10(last), count, index);
  // Rounding in the logarithms must not carry a value past an end.
  return Math.min(Math.max(value, Math.min(first, last)), Math.max(first, last));
}

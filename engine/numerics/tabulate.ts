import { largest } from "./arrays.ts";
import { chebyshevSeries, chebyshevValue } from "./chebyshev.ts";

const DEGREE = 8;
const CELLS = 4096;

/**
 * A quicker copy of a costly function: a polynomial on each of many cells to a `span`, made when it is first needed. A
 * cell in which that misses `accuracy`, against the largest value met so far, calls the function itself.
 */
export function tabulate(value: (x: number) => number, span: number, accuracy: number): (x: number) => number {
  const cells = new Map<number, Float64Array | null>();
  const width = span / CELLS;
  let size = 0;
  const fit = (cell: number): Float64Array | null => {
    const series = chebyshevSeries((t) => value((cell + t) * width), DEGREE);
    size = Math.max(size, Math.abs(series[0]));
    const own = largest(series.subarray(-2)) <= accuracy * size ? series : null;
    cells.set(cell, own);
    return own;
  };
  return (x) => {
    const cell = Math.floor(x / width);
    const known = cells.get(cell);
    const series = known === undefined && cells.size < 16 * CELLS ? fit(cell) : known;
    return series ? chebyshevValue(series, x / width - cell) : value(x);
  };
}

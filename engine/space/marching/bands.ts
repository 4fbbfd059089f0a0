/** Sequences in time for each column of a matrix, and their convolutions. */

/** How many steps one pass over a row serves. */
export const BLOCK = 4;

/** [column][step], with room for a block before step 0 and after the last. */
export class Series {
  readonly columns: number;
  readonly steps: number;
  readonly values: Float64Array;

  /** The steps run from 0 to `steps`, inclusive. */
  constructor(columns: number, steps: number) {
    this.columns = columns;
    this.steps = steps;
    this.values = new Float64Array(columns * (steps + 2 * BLOCK));
  }

  /** Where a column's step 0 lies in `values`. */
  origin(column: number): number {
    return column * (this.steps + 2 * BLOCK) + BLOCK;
  }

  column(column: number): Float64Array {
    return this.values.subarray(this.origin(column), this.origin(column) + this.steps + 1);
  }

  /** All columns at one step, which may lie just before the first. */
  step(step: number): Float64Array {
    const values = new Float64Array(this.columns);
    for (let column = 0; column < values.length; column++) values[column] = this.values[this.origin(column) + step];
    return values;
  }

  /** Writes one step of the columns from `first` on. */
  setStep(step: number, values: Float64Array, first = 0): void {
    for (let at = 0; at < values.length; at++) this.values[this.origin(first + at) + step] = values[at];
  }
}

/** One row of the matrices of the lags from `lowest` to `highest`. A column is zero outside a band of lags. */
export class Bands {
  readonly columns: number;
  readonly lowest: number;
  readonly highest: number;
  /** [column][lag] */
  readonly values: Float32Array | Float64Array;
  /** [column][first, last] */
  readonly ranges: Int32Array;

  constructor(columns: number, lowest: number, highest: number, isSingle = false) {
    this.columns = columns;
    this.lowest = lowest;
    this.highest = highest;
    this.values = new (isSingle ? Float32Array : Float64Array)(columns * (highest + 1 - lowest));
    this.ranges = new Int32Array(2 * columns).map((_, at) => (at % 2 ? -1 : highest + 1));
  }

  /** Where a column's lag 0 would lie in `values`. */
  origin(column: number): number {
    return column * (this.highest + 1 - this.lowest) - this.lowest;
  }

  /** Every column's entry at lag 0. */
  present(): Float64Array {
    return new Float64Array(this.columns).map((_, column) => this.values[this.origin(column)]);
  }

  widen(column: number, first: number, last: number): void {
    const { ranges } = this;
    if (first < ranges[2 * column]) ranges[2 * column] = first;
    if (last > ranges[2 * column + 1]) ranges[2 * column + 1] = last;
  }

  clear(): void {
    const { ranges, values } = this;
    for (let column = 0; column < this.columns; column++) {
      const origin = this.origin(column);
      for (let lag = ranges[2 * column]; lag <= ranges[2 * column + 1]; lag++) values[origin + lag] = 0;
      ranges[2 * column] = this.highest + 1;
      ranges[2 * column + 1] = -1;
    }
  }

  /** Adds factor × a column of `other`, delayed by `shift` steps, to column `to`. */
  add(to: number, other: Bands, from: number, factor = 1, shift = 0): void {
    const first = Math.max(this.lowest, other.ranges[2 * from] + shift);
    const last = Math.min(this.highest, other.ranges[2 * from + 1] + shift);
    if (first > last || factor === 0) return;
    const target = this.origin(to);
    const source = other.origin(from) - shift;
    for (let lag = first; lag <= last; lag++) this.values[target + lag] += factor * other.values[source + lag];
    this.widen(to, first, last);
  }

  /**
   * Writes Σ_column Σ_lag entry × series[column][n − lag] for the `BLOCK` steps n from `step` on. Each entry is read
   * once for all of them, while a window slides back along the series. `listed` are the columns to sum, if not all.
   */
  convolve(series: Series, step: number, out: Float64Array, to: number, listed?: Int32Array): void {
    const { values, ranges } = this;
    const past = series.values;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let index = 0; index < (listed ? listed.length : this.columns); index++) {
      const column = listed ? listed[index] : index;
      const first = ranges[2 * column];
      const count = Math.min(ranges[2 * column + 1], step + BLOCK - 1) + 1 - first;
      if (count <= 0) continue;
      let at = this.origin(column) + first;
      let from = series.origin(column) + step - first;
      let second = past[from + 1];
      let third = past[from + 2];
      let fourth = past[from + 3];
      for (const end = at + count; at < end; at++, from--) {
        const entry = values[at];
        const earliest = past[from];
        a += entry * earliest;
        b += entry * second;
        c += entry * third;
        d += entry * fourth;
        fourth = third;
        third = second;
        second = earliest;
      }
    }
    out[to] = a;
    out[to + 1] = b;
    out[to + 2] = c;
    out[to + 3] = d;
  }
}

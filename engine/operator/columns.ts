import type { Vectors } from "../backend.ts";

/** Complex [frequency][row] for each of several columns, which cross to a back end as [frequency][row][column]. */
export type Columns = Float64Array[];

export function toVectors(columns: Columns): Vectors {
  const width = columns.length;
  const values = new Float64Array(width * columns[0].length);
  for (const [index, column] of columns.entries()) {
    for (let from = 0, to = 2 * index; from < column.length; from += 2, to += 2 * width) {
      values[to] = column[from];
      values[to + 1] = column[from + 1];
    }
  }
  return { width, values };
}

function columnOf(values: Float64Array, width: number, index: number): Float64Array {
  const column = new Float64Array(values.length / width);
  for (let to = 0, from = 2 * index; to < column.length; to += 2, from += 2 * width) {
    column[to] = values[from];
    column[to + 1] = values[from + 1];
  }
  return column;
}

export function toColumns(values: Float64Array, width: number): Columns {
  return Array.from({ length: width }, (_, index) => columnOf(values, width, index));
}

/** Applies `change` to each frequency's part of a column, giving parts of `length` complex numbers. */
export function mapParts(
  column: Float64Array,
  count: number,
  length: number,
  change: (own: Float64Array, index: number) => ArrayLike<number>,
): Float64Array {
  const result = new Float64Array(2 * count * length);
  const old = column.length / count;
  for (let index = 0; index < count; index++)
    result.set(change(column.subarray(index * old, (index + 1) * old), index), 2 * index * length);
  return result;
}

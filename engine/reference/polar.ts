/** The rows of a polar batch, in plain float64. */
import { green } from "../operator/green.ts";
import type { PolarBatch, SparseMap } from "../operator/types.ts";

/** The map times a real matrix with `width` columns. */
function applyMap({ rowStarts, columns, values }: SparseMap, input: Float64Array, width: number): Float64Array {
  const output = new Float64Array((rowStarts.length - 1) * width);
  for (let row = 0; row + 1 < rowStarts.length; row++) {
    const [first, last] = [rowStarts[row], rowStarts[row + 1]];
    for (let part = 0; part < width; part += 2) {
      let even = 0;
      let odd = 0;
      for (let entry = first; entry < last; entry++) {
        const from = columns[entry] * width + part;
        even += values[entry] * input[from];
        odd += values[entry] * input[from + 1];
      }
      output[row * width + part] = even;
      output[row * width + part + 1] = odd;
    }
  }
  return output;
}

/** Complex [row][column] of one matrix. */
export function polarMatrix(batch: PolarBatch, matrix: number): Float64Array {
  const { rows, columns, distances, weights, angles, orders } = batch;
  const [re, im] = batch.kernel.wavenumbers.subarray(2 * matrix);
  const pair = new Float64Array(4);
  const first = batch.layer === "single" ? 0 : 2;
  let values: Float64Array = new Float64Array(2 * distances.length);
  for (let at = 0; at < distances.length; at++) {
    green(3, re, im, distances[at], pair);
    values[2 * at] = weights[at] * pair[first];
    values[2 * at + 1] = weights[at] * pair[first + 1];
  }
  for (const map of batch.maps) values = applyMap(map, values, 2 * rows);
  const entries = new Float64Array(2 * rows * columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column += 2) {
      const angle = orders[column / 2] * angles[row];
      const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
      for (let part = 0, to = 2 * (row * columns + column); part < 2; part++, to++) {
        const even = values[2 * (column * rows + row) + part];
        const odd = values[2 * ((column + 1) * rows + row) + part];
        entries[to] = cosine * even - sine * odd;
        entries[to + 2] = sine * even + cosine * odd;
      }
    }
  }
  return entries;
}

/**
 * The rows of a polar batch. A block has one cache line for each point, or for each row of a map, with one complex
 * number for each of several rows of the batch. The maps are real, so they treat all numbers of a line alike.
 */
import { addProduct, lanes, read, splat, write } from "./lanes";
import { horner, locateDistance, RUN, RUN_GROUPS } from "./pairs";

const LINE: usize = 64;

/** Zero in place of what is below the floor, so that no later product is subnormal. */
// @inline
function flush<T>(value: v128, floor: v128): v128 {
  return v128.andnot(value, v128.lt<T>(v128.abs<T>(value), floor));
}

/** Writes one row's weighted values of A, or of C, into its place in each line. */
export function sampleRow<T>(
  distances: usize,
  weights: usize,
  points: usize,
  isSlope: bool,
  least: f64,
  out: usize,
): void {
  const floor = splat<T>(least);
  const end = out + LINE * points;
  while (out < end) {
    const groups = min(RUN_GROUPS, ((end - out) / LINE + lanes<T>() - 1) / lanes<T>());
    for (let group: usize = 0; group < groups; group++, distances += 16)
      locateDistance<T>(v128.load(distances), RUN + 128 * group);
    for (
      let point: usize = 0;
      point < RUN_GROUPS * lanes<T>() && out < end;
      point++, weights += sizeof<T>(), out += LINE
    ) {
      const lane = RUN + 128 * (point / lanes<T>()) + sizeof<T>() * (point % lanes<T>());
      const radial = horner<T>(lane, sizeof<T>() === 8 && isSlope ? 16 : 0);
      const value = flush<T>(v128.mul<T>(radial, v128.load_splat<T>(weights)), floor);
      if (sizeof<T>() === 8) v128.store(out, value);
      else if (isSlope) v128.store64_lane(out, value, 1);
      else v128.store64_lane(out, value, 0);
    }
  }
}

// @inline
function storeLine<T>(line: usize, floor: v128, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(line, flush<T>(a, floor));
  v128.store(line, flush<T>(b, floor), 16);
  v128.store(line, flush<T>(c, floor), 32);
  v128.store(line, flush<T>(d, floor), 48);
}

/** Takes a block through a map whose rows are bundled in twos, as engine/operator/polar-layout.ts describes. */
export function mapBlock<T>(
  bundles: usize,
  starts: usize,
  rows: usize,
  columns: usize,
  values: usize,
  least: f64,
  input: usize,
  output: usize,
): void {
  for (let bundle: usize = 0, at = columns; bundle < bundles; bundle++) {
    let first0 = splat<T>(0);
    let first1 = first0;
    let first2 = first0;
    let first3 = first0;
    let second0 = first0;
    let second1 = first0;
    let second2 = first0;
    let second3 = first0;
    for (const end = columns + 4 * load<u32>(starts + 4 * bundle, 4); at < end; at += 4, values += 2 * sizeof<T>()) {
      const line = input + LINE * load<u32>(at);
      const first = v128.load_splat<T>(values);
      const second = v128.load_splat<T>(values, sizeof<T>());
      let own = v128.load(line);
      first0 = addProduct<T>(first0, first, own);
      second0 = addProduct<T>(second0, second, own);
      own = v128.load(line, 16);
      first1 = addProduct<T>(first1, first, own);
      second1 = addProduct<T>(second1, second, own);
      own = v128.load(line, 32);
      first2 = addProduct<T>(first2, first, own);
      second2 = addProduct<T>(second2, second, own);
      own = v128.load(line, 48);
      first3 = addProduct<T>(first3, first, own);
      second3 = addProduct<T>(second3, second, own);
    }
    const floor = splat<T>(least);
    storeLine<T>(output + LINE * load<u32>(rows + 8 * bundle), floor, first0, first1, first2, first3);
    storeLine<T>(output + LINE * load<u32>(rows + 8 * bundle, 4), floor, second0, second1, second2, second3);
  }
}

/** Turns one row's pairs, from its place in each line into a matrix's row. The phases are float64. */
export function turnRow<T>(input: usize, pairs: usize, slots: usize, phases: usize, row: usize, plane: usize): void {
  for (let pair: usize = 0; pair < pairs; pair++, input += 2 * LINE, row += 2 * sizeof<T>()) {
    const phase = phases + 16 * load<u32>(slots + 4 * pair);
    const cosine = load<f64>(phase);
    const sine = load<f64>(phase, 8);
    for (let part: usize = 0; part < 2; part++) {
      const even = read<T>(input + part * sizeof<T>());
      const odd = read<T>(input + part * sizeof<T>() + LINE);
      write<T>(row + part * plane, cosine * even - sine * odd);
      write<T>(row + part * plane + sizeof<T>(), sine * even + cosine * odd);
    }
  }
}

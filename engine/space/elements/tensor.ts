/** The innermost loops of the near rule: one target's sums over a tensor rule, for every term and polynomial. */
import { RULE_FIELDS } from "../geometry/patch.ts";

/** A tensor rule, with an element's polynomials on it. */
export interface Tensor {
  rows: number;
  columns: number;
  /** [row][column][field] */
  readonly points: Float64Array;
  /** [row][polynomial] and [column][polynomial]. The second has room for three more numbers. */
  readonly down: Float64Array;
  readonly across: Float64Array;
  /** Whether the rows run along v. */
  isTransposed: boolean;
}

/** Where a target lies, the distances that its Chebyshev series covers, and beyond which no kernel counts. */
export interface Aim {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly start: number;
  readonly width: number;
  readonly terms: number;
  readonly reach: number;
}

export const MOST_POINTS = 4096;
const FIELDS = RULE_FIELDS;
/** At each point: twice the Chebyshev variable, the two kernels without their waves, and the recurrence's other term. */
const twice = /* @__PURE__ */ new Float64Array(MOST_POINTS);
export const doubles: Float64Array = /* @__PURE__ */ new Float64Array(MOST_POINTS);
export const singles: Float64Array = /* @__PURE__ */ new Float64Array(MOST_POINTS);
const spare = /* @__PURE__ */ new Float64Array(MOST_POINTS);

/** Fills `doubles` with (x − y)·ν/r³ and `singles` with 1/r, times the weights and `sign`. */
export function measure({ rows, columns, points }: Tensor, aim: Aim, sign: number): void {
  const slope = 4 / aim.width;
  for (let at = 0, from = 0; at < rows * columns; at++, from += FIELDS) {
    const x = aim.x - points[from];
    const y = aim.y - points[from + 1];
    const z = aim.z - points[from + 2];
    const distance = Math.sqrt(x * x + y * y + z * z);
    const counts = distance > 0 && distance < aim.reach;
    const inverse = counts ? sign / distance : 0;
    twice[at] = counts ? (distance - aim.start) * slope - 2 : 0;
    doubles[at] = (x * points[from + 4] + y * points[from + 5] + z * points[from + 6]) * inverse * inverse * inverse;
    singles[at] = points[from + 3] * inverse;
  }
}

/** Adds the sums of the values against each polynomial. Four sums along a row are kept in registers. */
function addTerm(
  tensor: Tensor,
  values: Float64Array,
  height: number,
  count: number,
  out: Float64Array,
  first: number,
): void {
  const { rows, columns, down, across, isTransposed } = tensor;
  const rowStride = isTransposed ? 1 : count;
  const stride = isTransposed ? height : 1;
  for (let row = 0; row < rows; row++) {
    for (let start = 0; start < count; start += 4) {
      let a = 0;
      let b = 0;
      let c = 0;
      let d = 0;
      for (let at = row * columns, end = at + columns, from = start; at < end; at++, from += count) {
        const value = values[at];
        a += value * across[from];
        b += value * across[from + 1];
        c += value * across[from + 2];
        d += value * across[from + 3];
      }
      const left = count - start;
      for (let node = 0, to = first + start * stride; node < height; node++, to += rowStride) {
        const factor = down[row * height + node];
        out[to] += factor * a;
        if (left > 1) out[to + stride] += factor * b;
        if (left > 2) out[to + 2 * stride] += factor * c;
        if (left > 3) out[to + 3 * stride] += factor * d;
      }
    }
  }
}

/** The same for a constant. */
function addSums(length: number, values: Float64Array, terms: number, out: Float64Array, first: number): void {
  for (let start = 0; start < terms; start += 4) {
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    for (let at = 0; at < length; at++) {
      const factor = twice[at];
      const zeroth = values[at];
      const next = factor * zeroth - (start === 0 ? 0.5 * factor * zeroth : spare[at]);
      const second = factor * next - zeroth;
      const third = factor * second - next;
      a += zeroth;
      b += next;
      c += second;
      d += third;
      spare[at] = third;
      values[at] = factor * third - second;
    }
    out[first + start] += a;
    if (start + 1 < terms) out[first + start + 1] += b;
    if (start + 2 < terms) out[first + start + 2] += c;
    if (start + 3 < terms) out[first + start + 3] += d;
  }
}

/** Adds [term][node] for `doubles` or `singles`, which it overwrites. The element has these orders along u and v. */
export function addMoments(
  tensor: Tensor,
  values: Float64Array,
  terms: number,
  alongU: number,
  alongV: number,
  out: Float64Array,
  first: number,
): void {
  const length = tensor.rows * tensor.columns;
  if (alongU * alongV === 1) {
    addSums(length, values, terms, out, first);
    return;
  }
  const height = tensor.isTransposed ? alongV : alongU;
  let current = values;
  let before: Float64Array = spare;
  for (let term = 0; ; term++) {
    addTerm(tensor, current, height, (alongU * alongV) / height, out, first + term * alongU * alongV);
    if (term + 1 === terms) return;
    if (term === 0) for (let at = 0; at < length; at++) before[at] = 0.5 * twice[at] * current[at];
    else for (let at = 0; at < length; at++) before[at] = twice[at] * current[at] - before[at];
    const next = before;
    before = current;
    current = next;
  }
}

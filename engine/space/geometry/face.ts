/** Every surface is made of faces: polynomial images of the square [−1, 1]², of which a side may shrink to a point. */
import { chebyshevSeries } from "../../numerics/chebyshev.ts";
import type { SpacePoint } from "../../problem/types.ts";

export type Pair = readonly [u: number, v: number];
/** A rectangle of parameters. The sides of anything are listed in this order too. */
export type Box = readonly [uFrom: number, uTo: number, vFrom: number, vTo: number];

export const WHOLE: Box = [-1, 1, -1, 1];

export interface Polynomial {
  /** The numbers of Chebyshev coefficients along u and v. */
  readonly terms: Pair;
  /** [u][v][axis] */
  readonly coefficients: Float64Array;
}

/** ∂u × ∂v points out of its shell. */
export interface Face extends Polynomial {
  /** For each side, the angle through which the surface turns there; π where the sort of condition changes. */
  readonly creases: Box;
  /** Which sides are points. */
  readonly poles: readonly boolean[];
  /** On a mesh, the number of its condition in the boundary's list. */
  readonly part?: number;
  /** On a smooth surface, the ranges of θ and φ that u and v stand for. */
  readonly angles?: Box;
}

/** For each point, `sampleFace` gives the position, ∂u and ∂v. */
export const SAMPLE_FIELDS = 9;

/** The value at `t` of the affine map from [−1, 1] to the box's range along an axis. */
export function within(box: Box, axis: number, t: number): number {
  return (box[2 * axis] * (1 - t) + box[2 * axis + 1] * (1 + t)) / 2;
}

/** The inverse of `within`. */
export function relativeTo(box: Box, axis: number, value: number): number {
  return (2 * value - box[2 * axis] - box[2 * axis + 1]) / (box[2 * axis + 1] - box[2 * axis]);
}

export function withRange(box: Box, axis: number, from: number, to: number): Box {
  return axis === 0 ? [from, to, box[2], box[3]] : [box[0], box[1], from, to];
}

/** The interpolant at Chebyshev's points, which include the sides. */
export function fitPolynomial(position: (u: number, v: number) => SpacePoint, terms: Pair): Polynomial {
  const [us, vs] = terms.map((count) =>
    Array.from({ length: count }, (_, at) => Math.cos((Math.PI * at) / (count - 1))),
  );
  const values = us.map((u) => vs.map((v) => position(u, v)));
  const through = (own: readonly number[]): Float64Array => {
    let at = 0;
    return chebyshevSeries(() => own[at++], own.length - 1);
  };
  const coefficients = new Float64Array(3 * terms[0] * terms[1]);
  for (let axis = 0; axis < 3; axis++) {
    const rows = values.map((row) => through(row.map((point) => point[axis])));
    for (let j = 0; j < terms[1]; j++) {
      through(rows.map((row) => row[j])).forEach((value, i) => {
        coefficients[3 * (i * terms[1] + j) + axis] = value;
      });
    }
  }
  return { terms, coefficients };
}

/** Through the corners at (u, v) = (−1, −1), (1, −1), (1, 1) and (−1, 1). */
export function bilinear([a, b, c, d]: readonly SpacePoint[]): Polynomial {
  const coefficients = new Float64Array(12);
  for (let axis = 0; axis < 3; axis++) {
    coefficients[axis] = (a[axis] + b[axis] + c[axis] + d[axis]) / 4;
    coefficients[3 + axis] = (c[axis] - b[axis] + (d[axis] - a[axis])) / 4;
    coefficients[6 + axis] = (b[axis] - a[axis] + (c[axis] - d[axis])) / 4;
    coefficients[9 + axis] = (c[axis] - d[axis] - (b[axis] - a[axis])) / 4;
  }
  return { terms: [2, 2], coefficients };
}

const MOST_TERMS = 16;
/** [v][axis][value, ∂u] of the curve at one u. */
const line = /* @__PURE__ */ new Float64Array(6 * MOST_TERMS);

/** [u][v][field], on the tensor grid of the parameters. */
export function sampleFace(
  { terms, coefficients }: Polynomial,
  us: ArrayLike<number>,
  vs: ArrayLike<number>,
  out: Float64Array = new Float64Array(SAMPLE_FIELDS * us.length * vs.length),
): Float64Array {
  const width = 3 * terms[1];
  for (let row = 0, to = 0; row < us.length; row++) {
    const u = us[row];
    for (let at = 0; at < width; at++) {
      line[2 * at] = coefficients[at] + u * coefficients[width + at];
      line[2 * at + 1] = coefficients[width + at];
    }
    // T_k′ = k U_k−1, and U obeys the same recurrence as T.
    for (let k = 2, before = 1, value = u, lower = 0, second = 1; k < terms[0]; k++) {
      const next = 2 * u * value - before;
      const higher = 2 * u * second - lower;
      before = value;
      value = next;
      lower = second;
      second = higher;
      for (let at = 0; at < width; at++) {
        line[2 * at] += value * coefficients[k * width + at];
        line[2 * at + 1] += k * second * coefficients[k * width + at];
      }
    }
    for (let column = 0; column < vs.length; column++, to += SAMPLE_FIELDS) sampleLine(terms[1], vs[column], out, to);
  }
  return out;
}

function sampleLine(count: number, v: number, out: Float64Array, to: number): void {
  for (let axis = 0; axis < 3; axis++) {
    out[to + axis] = line[2 * axis] + v * line[6 + 2 * axis];
    out[to + 3 + axis] = line[2 * axis + 1] + v * line[7 + 2 * axis];
    out[to + 6 + axis] = line[6 + 2 * axis];
  }
  for (let k = 2, before = 1, value = v, lower = 0, second = 1; k < count; k++) {
    const next = 2 * v * value - before;
    const higher = 2 * v * second - lower;
    before = value;
    value = next;
    lower = second;
    second = higher;
    for (let axis = 0; axis < 3; axis++) {
      out[to + axis] += value * line[6 * k + 2 * axis];
      out[to + 3 + axis] += value * line[6 * k + 2 * axis + 1];
      out[to + 6 + axis] += k * second * line[6 * k + 2 * axis];
    }
  }
}

export interface FacePoint {
  readonly position: SpacePoint;
  readonly alongU: SpacePoint;
  readonly alongV: SpacePoint;
}

const single = /* @__PURE__ */ new Float64Array(SAMPLE_FIELDS);

export function pointOn(face: Polynomial, u: number, v: number): FacePoint {
  const own = sampleFace(face, [u], [v], single);
  return { position: [own[0], own[1], own[2]], alongU: [own[3], own[4], own[5]], alongV: [own[6], own[7], own[8]] };
}

/** The same parameters, or just off a side that is a point, where the tangents are degenerate. */
export function offPoles({ poles }: Face, [u, v]: Pair, margin = 1e-6): Pair {
  const hold = (value: number, side: number): number =>
    Math.max(poles[side] ? margin - 1 : -1, Math.min(poles[side + 1] ? 1 - margin : 1, value));
  return [hold(u, 0), hold(v, 2)];
}

/**
 * Householder QR in float64. Each column of the problem, and then each right side, is one row of the stored matrix,
 * followed by zeros. A reflector is I − v vᴴ with |v|² = 2.
 */
import { addProduct, read, splat, subtractProduct, sumLanes, write } from "./lanes";
import { subtractMatrixProduct } from "./product";
import { divideVector, subtractMultiple, swapBytes } from "./vectors";

/** Reflectors that are applied together. host/cpu/least-squares.ts sizes the work space by the same number. */
const PANEL: usize = 32;
/** The work matrices have `PANEL` columns. */
const WORK_PLANE: usize = 8 * PANEL;
/** One complex number, with planes 8 bytes apart. */
const DIAGONAL: usize = memory.data(16, 16);

function squaredNorm(x: usize, plane: usize, bytes: usize): f64 {
  let real = splat<f64>(0);
  let imaginary = real;
  for (let at = x; at < x + bytes; at += 16) {
    real = addProduct<f64>(real, v128.load(at), v128.load(at));
    imaginary = addProduct<f64>(imaginary, v128.load(at + plane), v128.load(at + plane));
  }
  return sumLanes<f64>(real) + sumLanes<f64>(imaginary);
}

/** Overwrites x with the v that reflects it onto its first axis, and leaves the image in `DIAGONAL`. */
function makeReflector(x: usize, plane: usize, bytes: usize): void {
  const norm = sqrt<f64>(squaredNorm(x, plane, bytes));
  const re = read<f64>(x);
  const im = read<f64>(x + plane);
  const head = sqrt<f64>(re * re + im * im);
  // Squares of smaller numbers lose digits to underflow, and the columns had unit length.
  const hasPhase = head > 1e-140;
  const imageRe = hasPhase ? (-norm * re) / head : -norm;
  const imageIm = hasPhase ? (-norm * im) / head : 0;
  write<f64>(x, re - imageRe);
  write<f64>(x + plane, im - imageIm);
  write<f64>(DIAGONAL, norm > 1e-120 ? sqrt<f64>(norm * (norm + head)) : 0);
  write<f64>(DIAGONAL + 8, 0);
  // A zero divisor leaves a negligible x as it is, which makes the reflector the identity.
  divideVector<f64>(x, plane, bytes, DIAGONAL, 8);
  write<f64>(DIAGONAL, imageRe);
  write<f64>(DIAGONAL + 8, imageIm);
}

/** x −= v (vᴴ x) */
function reflect(v: usize, x: usize, plane: usize, bytes: usize): void {
  let realReal = splat<f64>(0);
  let imaginaryImaginary = realReal;
  let realImaginary = realReal;
  let imaginaryReal = realReal;
  for (let at: usize = 0; at < bytes; at += 16) {
    const vRe = v128.load(v + at);
    const vIm = v128.load(v + plane + at);
    const xRe = v128.load(x + at);
    const xIm = v128.load(x + plane + at);
    realReal = addProduct<f64>(realReal, vRe, xRe);
    imaginaryImaginary = addProduct<f64>(imaginaryImaginary, vIm, xIm);
    realImaginary = addProduct<f64>(realImaginary, vRe, xIm);
    imaginaryReal = subtractProduct<f64>(imaginaryReal, vIm, xRe);
  }
  const re = splat<f64>(sumLanes<f64>(realReal) + sumLanes<f64>(imaginaryImaginary));
  const im = splat<f64>(sumLanes<f64>(realImaginary) + sumLanes<f64>(imaginaryReal));
  subtractMultiple<f64>(x, plane, re, im, v, plane, bytes);
}

/**
 * Applies the `PANEL` reflectors in the first rows of `a` to its other rows: x −= Σ y_j v_j, where
 * y_j = v_jᴴ x − Σ_{i<j} (v_jᴴ v_i) y_i. One product gives both kinds of inner product.
 */
function reflectBlock(rows: usize, length: usize, a: usize, plane: usize, work: usize): void {
  const y = work + 2 * length * WORK_PLANE;
  for (let i: usize = 0; i < length; i++) {
    for (let j: usize = 0; j < PANEL; j++) {
      const to = work + 2 * i * WORK_PLANE + 8 * j;
      write<f64>(to, -read<f64>(a + 2 * j * plane + 8 * i));
      write<f64>(to + WORK_PLANE, read<f64>(a + (2 * j + 1) * plane + 8 * i));
    }
  }
  memory.fill(y, 0, 2 * rows * WORK_PLANE);
  subtractMatrixProduct<f64>(rows, PANEL, length, a, plane, work, WORK_PLANE, y, WORK_PLANE);
  for (let part: usize = 0; part < 2 * PANEL; part++) memory.fill(y + part * WORK_PLANE, 0, 8 * (part / 2 + 1));
  const others = y + 2 * PANEL * WORK_PLANE;
  for (let row = others; row < y + 2 * rows * WORK_PLANE; row += 2 * WORK_PLANE) {
    for (let i: usize = 0; i < PANEL; i++) {
      const re = v128.load_splat<f64>(row + 8 * i);
      const im = v128.load_splat<f64>(row + WORK_PLANE + 8 * i);
      subtractMultiple<f64>(row, WORK_PLANE, re, im, y + 2 * i * WORK_PLANE, WORK_PLANE, WORK_PLANE);
    }
  }
  subtractMatrixProduct<f64>(rows - PANEL, length, PANEL, others, WORK_PLANE, a, plane, a + 2 * PANEL * plane, plane);
}

/**
 * Overwrites the first `columns` of `rows` stored rows with R, without pivoting, and the others with Qᴴ b. `rows` and
 * `length` are padded, and `columns` is at most `length`. `work` has `PANEL` columns and `length + rows + PANEL` rows.
 */
export function triangulate(rows: usize, columns: usize, length: usize, a: usize, plane: usize, work: usize): void {
  for (let first: usize = 0; first < columns; first += PANEL) {
    const width = min(PANEL, columns - first);
    const corner = a + first * (2 * plane + 8);
    const reached = width === PANEL ? PANEL : rows - first;
    for (let k: usize = 0; k < width; k++) {
      const row = corner + 2 * k * plane;
      const bytes = 8 * (length - first - k);
      makeReflector(row + 8 * k, plane, bytes);
      for (let j = k + 1; j < reached; j++) reflect(row + 8 * k, corner + 2 * j * plane + 8 * k, plane, bytes);
      // R's part of the panel waits in the work space, so that each row holds its reflector alone.
      for (let part: usize = 0; part < 2; part++) {
        const kept = work + (2 * k + part) * WORK_PLANE;
        memory.copy(kept, row + part * plane, 8 * k);
        write<f64>(kept + 8 * k, read<f64>(DIAGONAL + 8 * part));
        memory.fill(row + part * plane, 0, 8 * k);
      }
    }
    if (width === PANEL) reflectBlock(rows - first, length - first, corner, plane, work + 2 * PANEL * WORK_PLANE);
    for (let part: usize = 0; part < 2 * width; part++) {
      memory.fill(corner + part * plane, 0, 8 * (length - first));
      memory.copy(corner + part * plane, work + part * WORK_PLANE, 8 * (part / 2 + 1));
    }
  }
}

/**
 * QR with column pivoting of the first `length` entries, until no column has more than `cutoff` left; then back
 * substitution, which leaves each solution in its right side. Step k swaps columns k and `pivots[k]`. Gives the rank.
 */
export function solvePivoted(
  columns: usize,
  width: usize,
  length: usize,
  a: usize,
  plane: usize,
  cutoff: f64,
  pivots: usize,
): usize {
  const end = a + 2 * (columns + width) * plane;
  const sides = a + 2 * columns * plane;
  for (let part = a; part < end; part += plane) write<f64>(part + 8 * length, 0);
  let rank: usize = 0;
  // The columns start with equal lengths, or with none.
  let best = a;
  while (best < sides - 2 * plane && squaredNorm(best, plane, 8 * length) === 0) best += 2 * plane;
  for (; rank < min(columns, length); rank++) {
    const row = a + 2 * rank * plane;
    const down = 8 * rank;
    const bytes = 8 * length - down;
    if (squaredNorm(best + down, plane, bytes) <= cutoff * cutoff) break;
    store<u32>(pivots + 4 * rank, u32((best - a) / (2 * plane)));
    for (let part: usize = 0; part < 2; part++) swapBytes(row + part * plane, best + part * plane, 8 * length);
    makeReflector(row + down, plane, bytes);
    let largest = -1.0;
    for (let other = row + 2 * plane; other < end; other += 2 * plane) {
      reflect(row + down, other + down, plane, bytes);
      // Measured afresh while the column is in the cache: a downdated norm has no digits left at the cutoff.
      const left = other < sides ? squaredNorm(other + down + 8, plane, bytes - 8) : -1;
      if (left <= largest) continue;
      largest = left;
      best = other;
    }
    write<f64>(row + down, read<f64>(DIAGONAL));
    write<f64>(row + plane + down, read<f64>(DIAGONAL + 8));
  }
  for (let x = sides; x < end; x += 2 * plane) substitute(rank, a, plane, x);
  return rank;
}

/** Solves R x = b in place, a column of R at a time. */
function substitute(rank: usize, a: usize, plane: usize, x: usize): void {
  for (let step: usize = 1; step <= rank; step++) {
    const down = 8 * (rank - step);
    const column = a + 2 * (rank - step) * plane;
    const re = read<f64>(column + down);
    const im = read<f64>(column + plane + down);
    const square = re * re + im * im;
    const valueRe = (read<f64>(x + down) * re + read<f64>(x + plane + down) * im) / square;
    const valueIm = (read<f64>(x + plane + down) * re - read<f64>(x + down) * im) / square;
    // A whole register may reach this element, so it is written last.
    subtractMultiple<f64>(x, plane, splat<f64>(valueRe), splat<f64>(valueIm), column, plane, down);
    write<f64>(x + down, valueRe);
    write<f64>(x + plane + down, valueIm);
  }
}

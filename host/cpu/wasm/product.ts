/** C −= A B, where nearly all the time of an LU goes. */
import { addProduct, splat } from "./lanes";

/** A strip of B this deep stays in the first-level cache, and a block of A this tall in the second. */
const DEPTH: usize = 128;
const BLOCK_ROWS: usize = 256;
/** Two registers of B's columns, and then the same times i. */
const STRIP: usize = memory.data(2 * 64 * 128, 64);

/**
 * Two rows by two registers of C, as Re A × B + Im A × iB. V8 loads all of a step's operands before it uses any, so the
 * two terms take separate passes: eight accumulators and six operands then just fit the registers of x64.
 */
function updateTile<T>(a: usize, aPlane: usize, bytes: usize, c: usize, cPlane: usize): void {
  let topLeftRe = splat<T>(0);
  let topLeftIm = topLeftRe;
  let topRightRe = topLeftRe;
  let topRightIm = topLeftRe;
  let bottomLeftRe = topLeftRe;
  let bottomLeftIm = topLeftRe;
  let bottomRightRe = topLeftRe;
  let bottomRightIm = topLeftRe;
  let b = STRIP;
  for (let end = STRIP + bytes; end <= STRIP + 2 * bytes; end += bytes, a += aPlane) {
    let at = a;
    do {
      const top = v128.load_splat<T>(at);
      const bottom = v128.load_splat<T>(at + 2 * aPlane);
      const leftRe = v128.load(b);
      const rightRe = v128.load(b, 16);
      const leftIm = v128.load(b, 32);
      const rightIm = v128.load(b, 48);
      topLeftRe = addProduct<T>(topLeftRe, top, leftRe);
      topRightRe = addProduct<T>(topRightRe, top, rightRe);
      topLeftIm = addProduct<T>(topLeftIm, top, leftIm);
      topRightIm = addProduct<T>(topRightIm, top, rightIm);
      bottomLeftRe = addProduct<T>(bottomLeftRe, bottom, leftRe);
      bottomRightRe = addProduct<T>(bottomRightRe, bottom, rightRe);
      bottomLeftIm = addProduct<T>(bottomLeftIm, bottom, leftIm);
      bottomRightIm = addProduct<T>(bottomRightIm, bottom, rightIm);
      at += sizeof<T>();
      b += 64;
    } while (b < end);
  }
  subtractPair<T>(c, topLeftRe, topRightRe);
  subtractPair<T>(c + cPlane, topLeftIm, topRightIm);
  subtractPair<T>(c + 2 * cPlane, bottomLeftRe, bottomRightRe);
  subtractPair<T>(c + 3 * cPlane, bottomLeftIm, bottomRightIm);
}

// @inline
function subtractPair<T>(address: usize, left: v128, right: v128): void {
  v128.store(address, v128.sub<T>(v128.load(address), left));
  v128.store(address, v128.sub<T>(v128.load(address, 16), right), 16);
}

function packStrip<T>(b: usize, plane: usize, bytes: usize): void {
  for (let to = STRIP; to < STRIP + bytes; to += 64, b += 2 * plane) {
    for (let side: usize = 0; side < 32; side += 16) {
      const re = v128.load(b + side);
      const im = v128.load(b + plane + side);
      v128.store(to + side, re);
      v128.store(to + side, im, 32);
      v128.store(to + bytes + side, v128.neg<T>(im));
      v128.store(to + bytes + side, re, 32);
    }
  }
}

/** A is `rows` by `depth`, and B is `depth` by `columns`. */
export function subtractMatrixProduct<T>(
  rows: usize,
  columns: usize,
  depth: usize,
  a: usize,
  aPlane: usize,
  b: usize,
  bPlane: usize,
  c: usize,
  cPlane: usize,
): void {
  for (let k: usize = 0; k < depth; k += DEPTH) {
    const bytes = 64 * min(DEPTH, depth - k);
    for (let top: usize = 0; top < rows; top += BLOCK_ROWS) {
      const bottom = min(rows, top + BLOCK_ROWS);
      for (let left: usize = 0; left < columns * sizeof<T>(); left += 32) {
        packStrip<T>(b + 2 * k * bPlane + left, bPlane, bytes);
        for (let row = top; row < bottom; row += 2) {
          updateTile<T>(a + 2 * row * aPlane + k * sizeof<T>(), aPlane, bytes, c + 2 * row * cPlane + left, cPlane);
        }
      }
    }
  }
}

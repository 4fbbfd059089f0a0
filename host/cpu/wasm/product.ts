/** C −= A B, where nearly all the time of an LU goes. */
import { addProduct, splat, subtractProduct } from "./lanes";

/** A strip of B this deep stays in the first-level cache, and a block of A this tall in the second. */
const DEPTH: usize = 192;
const BLOCK_ROWS: usize = 128;
const STRIP: usize = memory.data(64 * 192, 64);

/** Two rows by two registers of C. Eight accumulators and their operands fill the sixteen registers of x64. */
function updateTile<T>(a: usize, aPlane: usize, stripEnd: usize, c: usize, cPlane: usize): void {
  let topLeftRe = splat<T>(0);
  let topLeftIm = topLeftRe;
  let topRightRe = topLeftRe;
  let topRightIm = topLeftRe;
  let bottomLeftRe = topLeftRe;
  let bottomLeftIm = topLeftRe;
  let bottomRightRe = topLeftRe;
  let bottomRightIm = topLeftRe;
  let b = STRIP;
  do {
    const leftRe = v128.load(b);
    const rightRe = v128.load(b, 16);
    const leftIm = v128.load(b, 32);
    const rightIm = v128.load(b, 48);
    let factor = v128.load_splat<T>(a);
    topLeftRe = addProduct<T>(topLeftRe, factor, leftRe);
    topRightRe = addProduct<T>(topRightRe, factor, rightRe);
    topLeftIm = addProduct<T>(topLeftIm, factor, leftIm);
    topRightIm = addProduct<T>(topRightIm, factor, rightIm);
    factor = v128.load_splat<T>(a + 2 * aPlane);
    bottomLeftRe = addProduct<T>(bottomLeftRe, factor, leftRe);
    bottomRightRe = addProduct<T>(bottomRightRe, factor, rightRe);
    bottomLeftIm = addProduct<T>(bottomLeftIm, factor, leftIm);
    bottomRightIm = addProduct<T>(bottomRightIm, factor, rightIm);
    factor = v128.load_splat<T>(a + aPlane);
    topLeftRe = subtractProduct<T>(topLeftRe, factor, leftIm);
    topRightRe = subtractProduct<T>(topRightRe, factor, rightIm);
    topLeftIm = addProduct<T>(topLeftIm, factor, leftRe);
    topRightIm = addProduct<T>(topRightIm, factor, rightRe);
    factor = v128.load_splat<T>(a + 3 * aPlane);
    bottomLeftRe = subtractProduct<T>(bottomLeftRe, factor, leftIm);
    bottomRightRe = subtractProduct<T>(bottomRightRe, factor, rightIm);
    bottomLeftIm = addProduct<T>(bottomLeftIm, factor, leftRe);
    bottomRightIm = addProduct<T>(bottomRightIm, factor, rightRe);
    a += sizeof<T>();
    b += 64;
  } while (b < stripEnd);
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

function packStrip(b: usize, plane: usize, stripEnd: usize): void {
  for (let to = STRIP; to < stripEnd; to += 64, b += 2 * plane) {
    v128.store(to, v128.load(b));
    v128.store(to, v128.load(b, 16), 16);
    v128.store(to, v128.load(b + plane), 32);
    v128.store(to, v128.load(b + plane, 16), 48);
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
    const stripEnd = STRIP + 64 * min(DEPTH, depth - k);
    for (let top: usize = 0; top < rows; top += BLOCK_ROWS) {
      const bottom = min(rows, top + BLOCK_ROWS);
      for (let left: usize = 0; left < columns * sizeof<T>(); left += 32) {
        packStrip(b + 2 * k * bPlane + left, bPlane, stripEnd);
        for (let row = top; row < bottom; row += 2) {
          updateTile<T>(a + 2 * row * aPlane + k * sizeof<T>(), aPlane, stripEnd, c + 2 * row * cPlane + left, cPlane);
        }
      }
    }
  }
}

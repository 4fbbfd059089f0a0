import { addProduct, read, splat, subtractProduct, sumLanes, write } from "./lanes";

/** y −= (re + i im) x, over `bytes` bytes of each plane, rounded up to whole registers. */
// @inline
export function subtractMultiple<T>(
  y: usize,
  yPlane: usize,
  re: v128,
  im: v128,
  x: usize,
  xPlane: usize,
  bytes: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const xRe = v128.load(x + at);
    const xIm = v128.load(x + xPlane + at);
    v128.store(y + at, addProduct<T>(subtractProduct<T>(v128.load(y + at), re, xRe), im, xIm));
    v128.store(y + yPlane + at, subtractProduct<T>(subtractProduct<T>(v128.load(y + yPlane + at), re, xIm), im, xRe));
  }
}

/** x /= divisor, without squaring the divisor. A zero divisor leaves x as it is. */
export function divideVector<T>(x: usize, plane: usize, bytes: usize, divisor: usize, divisorPlane: usize): void {
  const size = abs<f64>(read<T>(divisor)) + abs<f64>(read<T>(divisor + divisorPlane));
  if (size === 0) return;
  const a = read<T>(divisor) / size;
  const b = read<T>(divisor + divisorPlane) / size;
  const re = splat<T>(a / (a * a + b * b) / size);
  const im = splat<T>(-b / (a * a + b * b) / size);
  for (let at = x; at < x + bytes; at += 16) {
    const xRe = v128.load(at);
    const xIm = v128.load(at + plane);
    v128.store(at, subtractProduct<T>(v128.mul<T>(re, xRe), im, xIm));
    v128.store(at + plane, addProduct<T>(v128.mul<T>(re, xIm), im, xRe));
  }
}

/** y_i −= Σ_j a_ij x_j, for a matrix of `rows` by `columns`. */
export function subtractRowSums<T>(
  rows: usize,
  columns: usize,
  a: usize,
  aPlane: usize,
  x: usize,
  xPlane: usize,
  y: usize,
  yPlane: usize,
): void {
  for (let row: usize = 0; row < rows; row++, a += 2 * aPlane, y += sizeof<T>()) {
    let realReal = splat<T>(0);
    let imaginaryImaginary = realReal;
    let realImaginary = realReal;
    let imaginaryReal = realReal;
    for (let at: usize = 0; at < columns * sizeof<T>(); at += 16) {
      const aRe = v128.load(a + at);
      const aIm = v128.load(a + aPlane + at);
      const xRe = v128.load(x + at);
      const xIm = v128.load(x + xPlane + at);
      realReal = addProduct<T>(realReal, aRe, xRe);
      imaginaryImaginary = addProduct<T>(imaginaryImaginary, aIm, xIm);
      realImaginary = addProduct<T>(realImaginary, aRe, xIm);
      imaginaryReal = addProduct<T>(imaginaryReal, aIm, xRe);
    }
    write<T>(y, read<T>(y) - sumLanes<T>(realReal) + sumLanes<T>(imaginaryImaginary));
    write<T>(y + yPlane, read<T>(y + yPlane) - sumLanes<T>(realImaginary) - sumLanes<T>(imaginaryReal));
  }
}

export function swapBytes(first: usize, second: usize, bytes: usize): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const kept = v128.load(first + at);
    v128.store(first + at, v128.load(second + at));
    v128.store(second + at, kept);
  }
}

// @inline
export function swapElements<T>(first: usize, second: usize, plane: usize): void {
  const re = load<T>(first);
  const im = load<T>(first + plane);
  store<T>(first, load<T>(second));
  store<T>(first + plane, load<T>(second + plane));
  store<T>(second, re);
  store<T>(second + plane, im);
}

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

/** The real or imaginary part of the product of the numbers at `a` with re + i im. */
// @inline
function rowPart<T>(a: usize, plane: usize, re: v128, im: v128, isImaginary: bool): v128 {
  if (isImaginary) return addProduct<T>(v128.mul<T>(v128.load(a), im), v128.load(a + plane), re);
  return subtractProduct<T>(v128.mul<T>(v128.load(a), re), v128.load(a + plane), im);
}

function subtractSum<T>(y: usize, plane: usize, re: v128, im: v128): void {
  write<T>(y, read<T>(y) - sumLanes<T>(re));
  write<T>(y + plane, read<T>(y + plane) - sumLanes<T>(im));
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
  for (let row: usize = 0; row < rows; row += 4, a += 8 * aPlane, y += 4 * sizeof<T>()) {
    // Four rows at once keep more reads from memory in flight. Past the end, the first stands in.
    const second = row + 1 < rows ? a + 2 * aPlane : a;
    const third = row + 2 < rows ? a + 4 * aPlane : a;
    const fourth = row + 3 < rows ? a + 6 * aPlane : a;
    let firstRe = splat<T>(0);
    let firstIm = firstRe;
    let secondRe = firstRe;
    let secondIm = firstRe;
    let thirdRe = firstRe;
    let thirdIm = firstRe;
    let fourthRe = firstRe;
    let fourthIm = firstRe;
    for (let at: usize = 0; at < columns * sizeof<T>(); at += 16) {
      const re = v128.load(x + at);
      const im = v128.load(x + xPlane + at);
      firstRe = v128.add<T>(firstRe, rowPart<T>(a + at, aPlane, re, im, false));
      firstIm = v128.add<T>(firstIm, rowPart<T>(a + at, aPlane, re, im, true));
      secondRe = v128.add<T>(secondRe, rowPart<T>(second + at, aPlane, re, im, false));
      secondIm = v128.add<T>(secondIm, rowPart<T>(second + at, aPlane, re, im, true));
      thirdRe = v128.add<T>(thirdRe, rowPart<T>(third + at, aPlane, re, im, false));
      thirdIm = v128.add<T>(thirdIm, rowPart<T>(third + at, aPlane, re, im, true));
      fourthRe = v128.add<T>(fourthRe, rowPart<T>(fourth + at, aPlane, re, im, false));
      fourthIm = v128.add<T>(fourthIm, rowPart<T>(fourth + at, aPlane, re, im, true));
    }
    subtractSum<T>(y, yPlane, firstRe, firstIm);
    if (second !== a) subtractSum<T>(y + sizeof<T>(), yPlane, secondRe, secondIm);
    if (third !== a) subtractSum<T>(y + 2 * sizeof<T>(), yPlane, thirdRe, thirdIm);
    if (fourth !== a) subtractSum<T>(y + 3 * sizeof<T>(), yPlane, fourthRe, fourthIm);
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

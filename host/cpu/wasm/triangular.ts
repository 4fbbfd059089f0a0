/** Triangular solves: by recursion into matrix products for many right-hand sides, and by rows for one. */
import { read, write } from "./lanes";
import { subtractMatrixProduct } from "./product";
import { divideVector, subtractMultiple, subtractRowSums } from "./vectors";

export const BASE: usize = 8;

/** About half of `size`, as a multiple of the base. */
// @inline
export function half(size: usize): usize {
  return ((size / BASE + 1) / 2) * BASE;
}

/** Overwrites B, of `size` by `width`, with the solution for the lower or upper triangle of A. */
export function solveTriangle<T>(
  size: usize,
  width: usize,
  a: usize,
  aPlane: usize,
  b: usize,
  bPlane: usize,
  lower: bool,
  unit: bool,
): void {
  if (size === BASE) {
    for (let step: usize = 0; step < BASE; step++) {
      const i = lower ? step : BASE - 1 - step;
      const row = b + 2 * i * bPlane;
      const end = lower ? i : BASE;
      for (let j: usize = lower ? 0 : i + 1; j < end; j++) {
        const entry = a + 2 * i * aPlane + j * sizeof<T>();
        const re = v128.load_splat<T>(entry);
        const im = v128.load_splat<T>(entry + aPlane);
        subtractMultiple<T>(row, bPlane, re, im, b + 2 * j * bPlane, bPlane, width * sizeof<T>());
      }
      if (!unit) divideVector<T>(row, bPlane, width * sizeof<T>(), a + i * (2 * aPlane + sizeof<T>()), aPlane);
    }
    return;
  }
  const top = half(size);
  const rest = size - top;
  const aBelow = a + 2 * top * aPlane;
  const aCorner = aBelow + top * sizeof<T>();
  const bBelow = b + 2 * top * bPlane;
  if (lower) {
    solveTriangle<T>(top, width, a, aPlane, b, bPlane, lower, unit);
    subtractMatrixProduct<T>(rest, width, top, aBelow, aPlane, b, bPlane, bBelow, bPlane);
    solveTriangle<T>(rest, width, aCorner, aPlane, bBelow, bPlane, lower, unit);
  } else {
    solveTriangle<T>(rest, width, aCorner, aPlane, bBelow, bPlane, lower, unit);
    subtractMatrixProduct<T>(top, width, rest, a + top * sizeof<T>(), aPlane, bBelow, bPlane, b, bPlane);
    solveTriangle<T>(top, width, a, aPlane, b, bPlane, lower, unit);
  }
}

/** Finishes element i of x, given that only the elements from `from` up to `to` are still to be subtracted. */
function finishElement<T>(row: usize, plane: usize, x: usize, i: usize, from: usize, to: usize, unit: bool): void {
  let re = read<T>(x + i * sizeof<T>());
  let im = read<T>(x + plane + i * sizeof<T>());
  for (let at = from * sizeof<T>(); at < to * sizeof<T>(); at += sizeof<T>()) {
    re -= read<T>(row + at) * read<T>(x + at) - read<T>(row + plane + at) * read<T>(x + plane + at);
    im -= read<T>(row + at) * read<T>(x + plane + at) + read<T>(row + plane + at) * read<T>(x + at);
  }
  let a = unit ? 1.0 : read<T>(row + i * sizeof<T>());
  let b = unit ? 0.0 : read<T>(row + plane + i * sizeof<T>());
  const size = abs<f64>(a) + abs<f64>(b);
  a /= size;
  b /= size;
  const divisor = (a * a + b * b) * size;
  write<T>(x + i * sizeof<T>(), (re * a + im * b) / divisor);
  write<T>(x + plane + i * sizeof<T>(), (im * a - re * b) / divisor);
}

/** The same for one vector x, whose planes are as far apart as the matrix's. */
export function solveTriangleVector<T>(size: usize, a: usize, plane: usize, x: usize, lower: bool, unit: bool): void {
  for (let done: usize = 0; done < size; done += BASE) {
    const top = lower ? done : size - BASE - done;
    const known: usize = lower ? 0 : (top + BASE) * sizeof<T>();
    subtractRowSums<T>(BASE, done, a + 2 * top * plane + known, plane, x + known, plane, x + top * sizeof<T>(), plane);
    for (let step: usize = 0; step < BASE; step++) {
      const i = top + (lower ? step : BASE - 1 - step);
      finishElement<T>(a + 2 * i * plane, plane, x, i, lower ? top : i + 1, lower ? i : top + BASE, unit);
    }
  }
}

export function transposeMatrix<T>(size: usize, from: usize, to: usize, plane: usize): void {
  for (let top: usize = 0; top < size; top += BASE) {
    for (let column: usize = 0; column < size; column++) {
      for (let row = top; row < top + BASE; row++) {
        const source = from + 2 * row * plane + column * sizeof<T>();
        const target = to + 2 * column * plane + row * sizeof<T>();
        store<T>(target, load<T>(source));
        store<T>(target + plane, load<T>(source + plane));
      }
    }
  }
}

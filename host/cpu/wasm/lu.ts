/** LU with partial pivoting, by recursion on halves of the columns. */
import { magnitude, splat } from "./lanes";
import { subtractMatrixProduct } from "./product";
import { BASE, half, solveTriangle } from "./triangular";
import { divideVector, subtractMultiple, swapBytes, swapElements } from "./vectors";

/** The offset of the first element with the largest |re| + |im|. */
function findPivot<T>(column: usize, plane: usize, bytes: usize): usize {
  let largest = splat<T>(0);
  let best: usize = 0;
  for (let at: usize = 0; at < bytes; at += 16) {
    const sizes = v128.add<T>(v128.abs<T>(v128.load(column + at)), v128.abs<T>(v128.load(column + plane + at)));
    if (!v128.any_true(v128.gt<T>(sizes, largest))) continue;
    for (let lane = at; lane < at + 16; lane += sizeof<T>()) {
      if (magnitude<T>(column + lane, plane) > magnitude<T>(column + best, plane)) best = lane;
    }
    largest = splat<T>(magnitude<T>(column + best, plane));
  }
  return best;
}

/**
 * Factors the 8 columns from `first` on. They are copied into `panel` column by column, each followed by a register
 * of zeros, so that the work runs along the long direction. Row swaps apply to the whole matrix at once.
 */
function factorPanel<T>(size: usize, a: usize, plane: usize, first: usize, pivots: usize, panel: usize): void {
  const bytes = (size - first) * sizeof<T>();
  const panelPlane = bytes + 16;
  const corner = a + first * (2 * plane + sizeof<T>());
  for (let part: usize = 0; part < 2 * BASE; part++) {
    const to = panel + part * panelPlane;
    let from = corner + (part & 1) * plane + (part >> 1) * sizeof<T>();
    for (let at = to; at < to + bytes; at += sizeof<T>(), from += 2 * plane) store<T>(at, load<T>(from));
    v128.store(to + bytes, splat<T>(0));
  }
  for (let k: usize = 0; k < BASE; k++) {
    const down = k * sizeof<T>();
    const diagonal = panel + 2 * k * panelPlane + down;
    const offset = findPivot<T>(diagonal, panelPlane, bytes - down);
    const row = first + k + offset / sizeof<T>();
    store<u32>(pivots + 4 * (first + k), u32(row));
    if (offset > 0) {
      swapBytes(a + 2 * (first + k) * plane, a + 2 * row * plane, 2 * plane);
      for (let top = panel + down; top < panel + 2 * BASE * panelPlane; top += 2 * panelPlane) {
        swapElements<T>(top, top + offset, panelPlane);
      }
    }
    const below = bytes - down - sizeof<T>();
    divideVector<T>(diagonal + sizeof<T>(), panelPlane, below, diagonal, panelPlane);
    for (let j = k + 1; j < BASE; j++) {
      const top = panel + 2 * j * panelPlane + down;
      const re = v128.load_splat<T>(top);
      const im = v128.load_splat<T>(top + panelPlane);
      subtractMultiple<T>(top + sizeof<T>(), panelPlane, re, im, diagonal + sizeof<T>(), panelPlane, below);
    }
  }
  for (let part: usize = 0; part < 2 * BASE; part++) {
    const from = panel + part * panelPlane;
    let to = corner + (part & 1) * plane + (part >> 1) * sizeof<T>();
    for (let at = from; at < from + bytes; at += sizeof<T>(), to += 2 * plane) store<T>(to, load<T>(at));
  }
}

/** Factors `width` columns from `first` on. `panel` has room for 16 planes of `size` numbers and 16 bytes. */
export function factorColumns<T>(
  size: usize,
  a: usize,
  plane: usize,
  first: usize,
  width: usize,
  pivots: usize,
  panel: usize,
): void {
  if (width === BASE) {
    factorPanel<T>(size, a, plane, first, pivots, panel);
    return;
  }
  const left = half(width);
  const corner = a + first * (2 * plane + sizeof<T>());
  const beside = corner + left * sizeof<T>();
  const down = 2 * left * plane;
  factorColumns<T>(size, a, plane, first, left, pivots, panel);
  solveTriangle<T>(left, width - left, corner, plane, beside, plane, true, true);
  const rows = size - first - left;
  subtractMatrixProduct<T>(rows, width - left, left, corner + down, plane, beside, plane, beside + down, plane);
  factorColumns<T>(size, a, plane, first + left, width - left, pivots, panel);
}

/** The least ratio of a pivot to Σ |l_kj| |u_jk|: 0 for a zero pivot, and NaN when the factors are not finite. */
export function weakestPivot<T>(size: usize, a: usize, plane: usize): f64 {
  let weakest = 1.0;
  for (let k: usize = 0; k < size; k++) {
    const row = a + 2 * k * plane;
    const pivot = magnitude<T>(row + k * sizeof<T>(), plane);
    let cancelled = 0.0;
    let above = a + k * sizeof<T>();
    for (let at = row; at < row + k * sizeof<T>(); at += sizeof<T>(), above += 2 * plane) {
      cancelled += magnitude<T>(at, plane) * magnitude<T>(above, plane);
    }
    if (!(pivot + cancelled <= f64.MAX_VALUE)) return f64.NaN;
    weakest = min(weakest, pivot === 0 ? 0 : pivot / cancelled);
  }
  return weakest;
}

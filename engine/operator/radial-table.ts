/**
 * At one frequency the kernel depends on the distance alone, so it is tabulated once as a piecewise polynomial.
 *
 * The table's variable is x = scale × r. Below x = 8 each octave has 8 cells, which resolves the singularity; above,
 * cells have width 1, a quarter of a radian of κr at most. A cell holds A and C (see `green`) in powers of the offset
 * from its centre, measured in cell widths.
 */
import type { Precision } from "../backend.ts";
import { BromwichError } from "../errors.ts";
import { green } from "./green.ts";
import type { Kernel } from "./types.ts";

/** Polynomial degrees that reach each precision's rounding level on these cells. */
export const TABLE_DEGREE: Readonly<Record<Precision, number>> = { single: 4, double: 8 };
const TAYLOR_DEGREE: Readonly<Record<Precision, number>> = { single: 6, double: 12 };
/** Beyond this value of Re κr the kernel is below rounding, and the table ends in a cell of zeros. */
const NEGLIGIBLE_DECAY: Readonly<Record<Precision, number>> = { single: 21, double: 39 };
const MOST_CELLS = 2 ** 18;

export interface TableLayout {
  readonly scale: number;
  /** The table starts at x = 2 to this power. */
  readonly firstOctave: number;
  /** The last cell is [end, end + 1), and is zero. */
  readonly end: number;
  readonly cells: number;
}

export function tableLayout(kernel: Kernel, frequency: number, precision: Precision): TableLayout {
  const decay = kernel.wavenumbers[2 * frequency];
  const size = Math.hypot(decay, kernel.wavenumbers[2 * frequency + 1]);
  const scale = Math.fround(Math.max(4 * size, 8 / kernel.farthest));
  const reach = decay > 0 ? Math.min(kernel.farthest, NEGLIGIBLE_DECAY[precision] / decay) : kernel.farthest;
  const end = Math.max(8, Math.floor(1.001 * reach * scale) + 1);
  const firstOctave = Math.min(3, Math.floor(Math.log2(0.99 * kernel.nearest * scale)));
  const cells = 8 * (3 - firstOctave) + end - 7;
  if (!(cells <= MOST_CELLS)) {
    const [span, most] = [cells, MOST_CELLS].map((count) => Math.floor(count / 8 / Math.PI));
    const message = `Some point or boundary lies ${span} wavelengths from a boundary, over the limit of ${most}. For far points, Helmholtz has "angles".`;
    throw new BromwichError("too-large", message);
  }
  return { scale, firstOctave, end, cells };
}

/** Row k holds the monic Chebyshev polynomial of degree k on [−1/2, 1/2]. */
function monicChebyshev(degree: number): Float64Array[] {
  const rows = [Float64Array.of(1), Float64Array.of(0, 1)];
  for (let k = 2; k <= degree; k++) {
    const factor = k === 2 ? 1 / 8 : 1 / 16;
    rows.push(
      Float64Array.from({ length: k + 1 }, (_, j) => (rows[k - 1][j - 1] ?? 0) - factor * (rows[k - 2][j] ?? 0)),
    );
  }
  return rows;
}

const CHEBYSHEV = /* @__PURE__ */ monicChebyshev(TAYLOR_DEGREE.double);
const series = /* @__PURE__ */ new Float64Array(4 * (TAYLOR_DEGREE.double + 1));
const centreValues = /* @__PURE__ */ new Float64Array(4);

/** Taylor coefficients in t, where r = centre (1 + step t), from r A′ = −C and r C′ = −κ²r² A − (dimension − 2) C. */
function expand(dimension: number, squareRe: number, squareIm: number, step: number, degree: number): void {
  for (let k = 0; k < degree; k++) {
    const at = 4 * k;
    let re = series[at];
    let im = series[at + 1];
    if (k > 0) {
      re += 2 * step * series[at - 4];
      im += 2 * step * series[at - 3];
    }
    if (k > 1) {
      re += step * step * series[at - 8];
      im += step * step * series[at - 7];
    }
    const factor = -step / (k + 1);
    series[at + 4] = factor * (series[at + 2] + k * series[at]);
    series[at + 5] = factor * (series[at + 3] + k * series[at + 1]);
    series[at + 6] = factor * (squareRe * re - squareIm * im + (dimension - 2 + k) * series[at + 2]);
    series[at + 7] = factor * (squareRe * im + squareIm * re + (dimension - 2 + k) * series[at + 3]);
  }
}

/** Chebyshev economisation: folds the powers above `to` into the lower ones, with nearly the least possible error. */
function economise(from: number, to: number): void {
  for (let k = from; k > to; k--) {
    for (let j = k - 2; j >= 0; j -= 2) {
      const weight = CHEBYSHEV[k][j];
      for (let part = 0; part < 4; part++) series[4 * j + part] -= weight * series[4 * k + part];
    }
  }
}

/** Fills `table` as [cell][power][Re A, Im A, Re C, Im C]. One kernel value per cell is all that it costs. */
export function fillTable(
  dimension: 2 | 3,
  kernel: Kernel,
  frequency: number,
  precision: Precision,
  table: Float32Array | Float64Array,
): void {
  const { scale, firstOctave, cells } = tableLayout(kernel, frequency, precision);
  const kappaRe = kernel.wavenumbers[2 * frequency];
  const kappaIm = kernel.wavenumbers[2 * frequency + 1];
  const length = 4 * (TABLE_DEGREE[precision] + 1);
  for (let cell = 0; cell < cells - 1; cell++) {
    const octave = Math.min(3, firstOctave + (cell >> 3));
    const widths = cell - 8 * (octave - firstOctave) + 8.5;
    const centre = (widths * 2 ** (octave - 3)) / scale;
    green(dimension, kappaRe, kappaIm, centre, centreValues);
    series.set(centreValues);
    const re = kappaRe * centre;
    const im = kappaIm * centre;
    expand(dimension, re * re - im * im, 2 * re * im, 1 / widths, TAYLOR_DEGREE[precision]);
    economise(TAYLOR_DEGREE[precision], TABLE_DEGREE[precision]);
    for (let at = 0; at < length; at++) table[cell * length + at] = series[at];
  }
  table.fill(0, (cells - 1) * length, cells * length);
}

/** Turns a user's parametric curve into a Fourier series, if it is closed and smooth. */
import { invalidInput } from "../errors.ts";
import { largest } from "../numerics/arrays.ts";
import { fourierCoefficients } from "../numerics/fft.ts";
import type { Point } from "../problem/types.ts";
import { pointAt, type Series } from "./curve.ts";

const FEWEST_SAMPLES = 256;
const MOST_SAMPLES = 4096;
/** Relative to the curve's size. A corner leaves about 1e-4 at the most samples, and a jump in curvature 1e-7. */
const WORST_MISFIT = 2e-6;
const WIDEST_OPENING = 1e-9;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

function truncate(spectrum: Float64Array, degree: number): Float64Array {
  const coefficients = new Float64Array(4 * degree + 2);
  coefficients.set(spectrum.subarray(spectrum.length - 2 * degree));
  coefficients.set(spectrum.subarray(0, 2 * degree + 2), 2 * degree);
  return coefficients;
}

function sizeAt(spectrum: Float64Array, k: number): number {
  const below = spectrum.length - 2 * k;
  return Math.hypot(spectrum[2 * k], spectrum[2 * k + 1]) + Math.hypot(spectrum[below], spectrum[below + 1]);
}

/** The lowest degree that leaves out only terms below `noise`, and others that add up to at most `allowance`. */
function neededDegree(spectrum: Float64Array, noise: number, allowance: number): number {
  let degree = spectrum.length / 4 - 1;
  for (let dropped = 0; degree > 1; degree--) {
    if (sizeAt(spectrum, degree) > noise) dropped += sizeAt(spectrum, degree);
    if (dropped > allowance) break;
  }
  return degree;
}

/** The largest distance between curve and series, off the sampling grid. */
function measureMisfit(at: (fraction: number) => Point, coefficients: Float64Array, count: number): number {
  let worst = 0;
  for (let index = 0; index < count; index++) {
    const fraction = (index + GOLDEN) / count;
    const [x, y] = at(fraction);
    const fitted = pointAt({ coefficients, misfit: 0 }, 2 * Math.PI * fraction);
    worst = Math.max(worst, Math.hypot(fitted.x - x, fitted.y - y));
  }
  return worst;
}

export function fitCurve(
  position: (t: number) => Point,
  [from, to]: Point,
  tolerance: number,
  field: string,
): Series | undefined {
  const at = (fraction: number): Point => position(from + fraction * (to - from));
  const [start, end] = [position(from), position(to)];
  for (let count = FEWEST_SAMPLES; ; count *= 2) {
    // Measured from the start, so that the transform's rounding is relative to the curve's size and not its place.
    const samples = new Float64Array(2 * count);
    for (let index = 0; index < count; index++)
      samples.set(
        at(index / count).map((value, axis) => value - start[axis]),
        2 * index,
      );
    const size = largest(samples);
    const noise = Number.EPSILON * (size + largest(start));
    if (!(size > 1e3 * noise))
      throw invalidInput(field, "the curve is a single point, or too small for its distance from the origin.");
    const opening = Math.hypot(end[0] - start[0], end[1] - start[1]);
    if (opening > WIDEST_OPENING * size + 16 * noise) return undefined;

    const spectrum = fourierCoefficients(samples);
    spectrum[0] += start[0];
    spectrum[1] += start[1];
    const isLast = count >= MOST_SAMPLES;
    const degree = neededDegree(spectrum, 2 * noise, isLast ? Math.min(0.01 * tolerance, WORST_MISFIT / 4) * size : 0);
    if (degree > 0.4 * count && !isLast) continue;
    const coefficients = truncate(spectrum, degree);
    const misfit = measureMisfit(at, coefficients, Math.max(count, 1024));
    const allowed = isLast ? Math.min(0.1 * tolerance, WORST_MISFIT) * size : 0;
    if (misfit <= allowed + 256 * noise + opening) return { coefficients, misfit };
    if (isLast) return undefined;
  }
}

/** Trigonometric interpolation of complex values at equally spaced points of a period. */
import { fourierCoefficients, fourierValues } from "./fft.ts";

/** The wavenumber of coefficient `index` among `length`. */
export function wavenumberAt(index: number, length: number): number {
  return 2 * index > length ? index - length : index;
}

/** The series at `count` points. The highest term of an even series is a cosine. */
export function sampleSeries(coefficients: Float64Array, count: number): Float64Array {
  const length = coefficients.length / 2;
  const padded = new Float64Array(2 * count);
  for (let index = 0; index < length; index++) {
    const wavenumber = wavenumberAt(index, length);
    const share = 2 * index === length ? 0.5 : 1;
    for (let part = 0; part < 2; part++) {
      padded[2 * (((wavenumber % count) + count) % count) + part] += share * coefficients[2 * index + part];
      if (share < 1)
        padded[2 * ((count - (wavenumber % count)) % count) + part] += share * coefficients[2 * index + part];
    }
  }
  return fourierValues(padded);
}

export function resample(values: Float64Array, count: number): Float64Array {
  return 2 * count === values.length ? values : sampleSeries(fourierCoefficients(values), count);
}

/** Values at half as many points, without the waves that those points could not tell from slower ones. */
export function halve(values: Float64Array): Float64Array {
  const count = values.length / 4;
  const coefficients = fourierCoefficients(values).fill(0, count + 2, 3 * count);
  return fourierValues(coefficients.subarray(0, 2 * count).map((value, at) => value + coefficients[2 * count + at]));
}

export function asComplex(values: Float64Array): Float64Array {
  const pairs = new Float64Array(2 * values.length);
  for (let at = 0; at < values.length; at++) pairs[2 * at] = values[at];
  return pairs;
}

/**
 * The part that lies in the top tenth of the spectrum, or in its top two wavenumbers. Where a spectrum falls by five
 * decades or more, this is as large as the error of interpolation, and in the same places.
 */
export function highestWaves(values: Float64Array): Float64Array {
  const length = values.length / 2;
  const coefficients = fourierCoefficients(values);
  const lowest = Math.min(Math.ceil(0.45 * length), Math.floor(length / 2) - 1);
  return fourierValues(coefficients.fill(0, 0, 2 * lowest).fill(0, 2 * (length - lowest + 1)));
}

/** The same for real values. */
export function highestBand(values: Float64Array): Float64Array {
  const band = highestWaves(asComplex(values));
  return values.map((_, at) => band[2 * at]);
}

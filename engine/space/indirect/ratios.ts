/**
 * Ratios of the modified spherical Bessel functions, which stay in range at any z: w_n = z i_n+1/i_n and
 * v_n = z k_n+1/k_n. By the Wronskian, V has the eigenvalue 1/(w + v) on the unit sphere, and 1/2 + K has (n + w)/(w + v).
 */
import { add, type Complex, complex, divide, exp, modulus, multiply, scale, subtract } from "../../numerics/complex.ts";

/** Steps of the continued fraction beyond both the degree and |z|. */
const MARGIN = 30;

/** w_n for the degrees below `count`. */
export function regularRatios(count: number, z: Complex): Complex[] {
  const square = multiply(z, z);
  const ratios: Complex[] = Array(count);
  if (modulus(z) > 100 + count ** 2) {
    // Upwards, rounding grows by no more than exp(n²/|z|).
    const right = z.re < 0 ? scale(z, -1) : z;
    const echo = exp(scale(right, -2));
    ratios[0] = subtract(multiply(right, divide(add(complex(1), echo), subtract(complex(1), echo))), complex(1));
    for (let n = 1; n < count; n++) ratios[n] = subtract(divide(square, ratios[n - 1]), complex(2 * n + 1));
    return ratios;
  }
  let [re, im] = [0, 0];
  for (let n = Math.max(count, Math.ceil(1.2 * modulus(z))) + MARGIN; n >= 0; n--) {
    const below = re + 2 * n + 3;
    const size = below * below + im * im;
    re = (square.re * below + square.im * im) / size;
    im = (square.im * below - square.re * im) / size;
    if (n < count) ratios[n] = complex(re, im);
  }
  return ratios;
}

/** v_n for the degrees below `count`. */
export function outgoingRatios(count: number, z: Complex): Complex[] {
  const square = multiply(z, z);
  const ratios = [complex(1 + z.re, z.im)];
  for (let n = 1; n < count; n++) ratios.push(add(complex(2 * n + 1), divide(square, ratios[n - 1])));
  return ratios;
}

/** k_n(z × distance)/k_n(z), from the ratios at z. */
export function outgoingDecay(ratios: readonly Complex[], z: Complex, distance: number): Complex[] {
  const far = outgoingRatios(ratios.length, scale(z, distance));
  const factors = [scale(exp(scale(z, 1 - distance)), 1 / distance)];
  for (let n = 1; n < ratios.length; n++)
    factors.push(scale(multiply(factors[n - 1], divide(far[n - 1], ratios[n - 1])), 1 / distance));
  return factors;
}

/** On a sphere each harmonic is an eigenfunction of the layers, with an eigenvalue that depends on its degree alone. */
import { type Complex, modulus } from "../../numerics/complex.ts";
import { gaussRule, legendreValues } from "../../numerics/legendre.ts";
import { green } from "../../operator/green.ts";

/** Beyond this Re κr the kernel is below rounding. */
const NEGLIGIBLE_DECAY = 40;

/** The angle from the pole beyond which exp(−κr) does not count. */
export function widestAngle(decay: number, radius: number, digits = NEGLIGIBLE_DECAY): number {
  return 2 * Math.asin(Math.min(1, digits / Math.abs(2 * decay * radius)));
}

/** Complex [degree]: the eigenvalues of K, and of S, by the formula of Funk and Hecke. */
export function sphereEigenvalues(
  count: number,
  radius: number,
  kappa: Complex,
): [double: Float64Array, single: Float64Array] {
  const widest = widestAngle(kappa.re, radius);
  const { nodes, weights } = gaussRule(32);
  const panels = Math.ceil((widest * (count + modulus(kappa) * radius)) / 36);
  const [double, single] = [0, 1].map(() => new Float64Array(2 * count));
  const pair = new Float64Array(4);
  for (let at = 0; at < panels * nodes.length; at++) {
    const theta = (widest * (Math.floor(at / nodes.length) + (1 + nodes[at % nodes.length]) / 2)) / panels;
    const weight = (widest * weights[at % nodes.length] * Math.sin(theta) * radius ** 2) / (4 * panels);
    green(3, kappa.re, kappa.im, 2 * radius * Math.sin(theta / 2), pair);
    const values = legendreValues(count - 1, Math.cos(theta));
    for (let entry = 0; entry < 2 * count; entry++) {
      single[entry] += weight * values[entry >> 1] * pair[entry % 2];
      double[entry] -= (weight * values[entry >> 1] * pair[2 + (entry % 2)]) / (2 * radius);
    }
  }
  return [double, single];
}

/** Complex [coefficient], from complex [degree]. */
export function spreadByDegree(eigenvalues: Float64Array, degrees: Int32Array): Float64Array {
  const spread = new Float64Array(4 * degrees.length);
  for (let at = 0; at < spread.length; at++) spread[at] = eigenvalues[2 * degrees[at >> 2] + (at % 2)];
  return spread;
}

/**
 * Convolution weights in space. With ξ = r/cΔt, v_n and k_n are the Taylor coefficients of exp(−ξδ(z)) and of
 * (1 + ξδ(z)) exp(−ξδ(z)). The kernels of V_n and K_n are v_n/4πr and −α k_n/4πr, where α = (y − x)·n/r².
 */

/** The coefficients of 1, z and z² in δ(z), and the power of (ξ/n) exp(1 − ξ/n), over n, that bounds v_n. */
export interface Multistep {
  readonly symbol: readonly [number, number, number];
  readonly decay: number;
}

export const MULTISTEPS = {
  euler: { symbol: [1, -1, 0], decay: 1 },
  bdf2: { symbol: [1.5, -2, 0.5], decay: 0.5 },
} as const satisfies Readonly<Record<string, Multistep>>;

/** Small before the wave arrives at n = ξ, and after it. */
function envelope({ decay }: Multistep, delay: number, lag: number): number {
  return lag ** -0.25 * Math.exp(decay * (lag * Math.log(delay / lag) + lag - delay));
}

export interface CutoffInput {
  /** The diameter over cΔt. */
  readonly crossing: number;
  readonly longestEdge: number;
  /** The largest |α|, or 0 where there is no double layer. */
  readonly obliquity: number;
  readonly threshold: number;
}

/** The paper's constant, times the triangles at a vertex. */
const ENTRY_FACTOR = 0.052 * 6;

/** The last lag whose matrices may have an entry above the threshold: (36) of Falletta, Monegato and Scuderi (2018). */
export function estimateCutoff(
  scheme: Multistep,
  { crossing, longestEdge, obliquity, threshold }: CutoffInput,
): number {
  for (let lag = Math.floor(crossing) + 1; ; lag++) {
    const spread = lag > 1 ? 1 / (2 * Math.sqrt(lag * (lag - 1))) : 1;
    const gain = Math.max(1, obliquity * (1 + spread + 3 * crossing));
    if (!(ENTRY_FACTOR * gain * longestEdge * envelope(scheme, crossing, lag) >= threshold)) return lag - 1;
  }
}

/** The first and the last lag at which a weight of this delay may be above the threshold. */
export function windowOf(scheme: Multistep, delay: number, threshold: number): [first: number, last: number] {
  // |k_n| is at most 1 + n/2 + 3ξ times the bound on |v_n|.
  const leave = (from: number, way: number): number => {
    let lag = from;
    while (lag > 0 && (1 + lag / 2 + 3 * delay) * envelope(scheme, delay, lag) > threshold) lag += way;
    return lag;
  };
  return [leave(Math.floor(delay), -1), leave(Math.floor(delay) + 1, 1)];
}

/** exp(−3ξ/2) underflows from ξ = 470 on, so beyond this exponent the weights carry one of their own. */
const LARGEST_EXPONENT = 200;
const LARGEST_MANTISSA = Math.exp(LARGEST_EXPONENT);

export interface Weights {
  /** v_n and k_n, by lag. */
  readonly single: Float64Array;
  readonly double: Float64Array;
}

/** By the recurrence n v_n = −ξ (δ₁ v_(n−1) + 2δ₂ v_(n−2)), and k_n = (1 − n/2 + δ₀ξ) v_n + δ₁ξ v_(n−1)/2. */
export function convolutionWeights({ symbol: [lead, near, far] }: Multistep, delay: number, count: number): Weights {
  const [single, double] = [new Float64Array(count), new Float64Array(count)];
  let exponent = -LARGEST_EXPONENT * Math.trunc((lead * delay) / LARGEST_EXPONENT);
  let scale = Math.exp(exponent);
  let weight = Math.exp(-lead * delay - exponent);
  let before = 0;
  for (let lag = 0; lag < count; lag++) {
    single[lag] = scale * weight;
    double[lag] = scale * ((1 - lag / 2 + lead * delay) * weight + (near * delay * before) / 2);
    const next = (-delay * (near * weight + 2 * far * before)) / (lag + 1);
    before = weight;
    weight = next;
    if (Math.abs(weight) < LARGEST_MANTISSA) continue;
    before /= LARGEST_MANTISSA;
    weight /= LARGEST_MANTISSA;
    exponent += LARGEST_EXPONENT;
    scale = Math.exp(exponent);
  }
  return { single, double };
}

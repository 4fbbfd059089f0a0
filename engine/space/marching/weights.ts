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

/** The lags outside which the weights of one delay are below the threshold. */
export class Windows {
  private readonly scheme: Multistep;
  private readonly threshold: number;
  /** By whole quarters of a step. */
  private readonly firsts: number[] = [];
  private readonly lasts: number[] = [];

  constructor(scheme: Multistep, threshold: number) {
    this.scheme = scheme;
    this.threshold = threshold;
  }

  first(delay: number): number {
    const key = Math.floor(4 * delay);
    this.firsts[key] ??= this.leave(key / 4, Math.floor(key / 4), -1);
    return this.firsts[key];
  }

  last(delay: number): number {
    const key = Math.ceil(4 * delay);
    this.lasts[key] ??= this.leave(key / 4, Math.floor(key / 4) + 1, 1);
    return this.lasts[key];
  }

  /** |k_n| is at most 1 + n/2 + 3ξ times the bound on |v_n|. */
  private leave(delay: number, from: number, way: number): number {
    let lag = from;
    while (lag > 0 && (1 + lag / 2 + 3 * delay) * envelope(this.scheme, delay, lag) > this.threshold) lag += way;
    return lag;
  }
}

/** exp(−3ξ/2) underflows from ξ = 470 on, so beyond this exponent the weights carry one of their own. */
const LARGEST_EXPONENT = 200;
const LARGEST_MANTISSA = Math.exp(LARGEST_EXPONENT);
/** How many lags one pass over the points serves. */
export const GROUP = 4;

/**
 * The recurrence n v_n = −ξ (δ₁ v_(n−1) + 2δ₂ v_(n−2)), with k_n = (1 − n/2 + δ₀ξ) v_n + δ₁ξ v_(n−1)/2, at the points of
 * one quadrature rule together.
 */
export class WeightSums {
  /** [point]: ξ. No two may differ by more than about 300. */
  readonly delays: Float64Array;
  /** [point]: α. */
  readonly obliquities: Float64Array;
  /** [point][sum]: the weights of three sums. */
  readonly weights: Float64Array;
  /** [sum][lag of the group]: of v_n, and of α k_n. Each is to be multiplied by `scale`. */
  readonly singles = new Float64Array(3 * GROUP);
  readonly doubles = new Float64Array(3 * GROUP);
  scale = 1;
  private readonly symbol: Float64Array;
  private readonly hasDouble: boolean;
  /** [point][v_(n−1), v_n … v_(n+3)], each over exp(exponent), where n is the group's first lag. */
  private readonly values: Float64Array;
  /** The same for α k_n … α k_(n+3). */
  private readonly derived: Float64Array;
  private count = 0;
  private lag = 0;
  private exponent = 0;

  constructor({ symbol }: Multistep, capacity: number, hasDouble: boolean) {
    this.symbol = Float64Array.from(symbol);
    this.hasDouble = hasDouble;
    this.delays = new Float64Array(capacity);
    this.obliquities = new Float64Array(capacity);
    this.weights = new Float64Array(3 * capacity);
    this.values = new Float64Array(5 * capacity);
    this.derived = new Float64Array(5 * capacity);
  }

  /** Takes the first `count` points. */
  start(count: number): void {
    const lead = this.symbol[0];
    this.count = count;
    this.lag = -GROUP;
    this.exponent = -LARGEST_EXPONENT * Math.floor((lead * this.delays[0]) / LARGEST_EXPONENT);
    this.scale = this.exponent === 0 ? 1 : Math.exp(this.exponent);
  }

  /** Goes on to the next group of lags. */
  advance(): void {
    if (this.exponent < 0 && this.lag >= 0) this.rescale();
    const { delays, values, symbol, count, exponent } = this;
    this.lag += GROUP;
    const { lag } = this;
    const near = -symbol[1];
    const far = -2 * symbol[2];
    const over0 = 1 / lag;
    const over1 = 1 / (lag + 1);
    const over2 = 1 / (lag + 2);
    const over3 = 1 / (lag + 3);
    for (let point = 0, at = 0; point < count; point++, at += 5) {
      const delay = delays[point];
      const a = near * delay;
      const b = far * delay;
      const before = lag === 0 ? 0 : values[at + 4];
      const v0 = lag === 0 ? Math.exp(-symbol[0] * delay - exponent) : over0 * (a * before + b * values[at + 3]);
      const v1 = over1 * (a * v0 + b * before);
      const v2 = over2 * (a * v1 + b * v0);
      values[at] = before;
      values[at + 1] = v0;
      values[at + 2] = v1;
      values[at + 3] = v2;
      values[at + 4] = over3 * (a * v2 + b * v1);
    }
  }

  /** Fills the sums of the present group. */
  sum(): void {
    sumGroup(this.values, 1, this.weights, this.count, this.singles);
    if (!this.hasDouble) return;
    const { delays, obliquities, values, derived, symbol, count } = this;
    const own = 1 - this.lag / 2;
    for (let point = 0, at = 0; point < count; point++, at += 5) {
      const obliquity = obliquities[point];
      const lead = own + symbol[0] * delays[point];
      const near = (symbol[1] * delays[point]) / 2;
      derived[at] = obliquity * (lead * values[at + 1] + near * values[at]);
      derived[at + 1] = obliquity * ((lead - 0.5) * values[at + 2] + near * values[at + 1]);
      derived[at + 2] = obliquity * ((lead - 1) * values[at + 3] + near * values[at + 2]);
      derived[at + 3] = obliquity * ((lead - 1.5) * values[at + 4] + near * values[at + 3]);
    }
    sumGroup(derived, 0, this.weights, count, this.doubles);
  }

  private rescale(): void {
    if (Math.abs(this.values[4]) < LARGEST_MANTISSA) return;
    for (let at = 0; at < 5 * this.count; at++) this.values[at] /= LARGEST_MANTISSA;
    this.exponent += LARGEST_EXPONENT;
    this.scale = Math.exp(this.exponent);
  }
}

/** Twelve sums in registers: three weights for each point, times four of its five values from `offset` on. */
function sumGroup(values: Float64Array, offset: number, weights: Float64Array, count: number, out: Float64Array): void {
  let a0 = 0;
  let a1 = 0;
  let a2 = 0;
  let a3 = 0;
  let b0 = 0;
  let b1 = 0;
  let b2 = 0;
  let b3 = 0;
  let c0 = 0;
  let c1 = 0;
  let c2 = 0;
  let c3 = 0;
  for (let at = offset, from = 0; from < 3 * count; at += 5, from += 3) {
    const a = weights[from];
    const b = weights[from + 1];
    const c = weights[from + 2];
    const v0 = values[at];
    a0 += a * v0;
    b0 += b * v0;
    c0 += c * v0;
    const v1 = values[at + 1];
    a1 += a * v1;
    b1 += b * v1;
    c1 += c * v1;
    const v2 = values[at + 2];
    a2 += a * v2;
    b2 += b * v2;
    c2 += c * v2;
    const v3 = values[at + 3];
    a3 += a * v3;
    b3 += b * v3;
    c3 += c * v3;
  }
  out[0] = a0;
  out[1] = a1;
  out[2] = a2;
  out[3] = a3;
  out[4] = b0;
  out[5] = b1;
  out[6] = b2;
  out[7] = b3;
  out[8] = c0;
  out[9] = c1;
  out[10] = c2;
  out[11] = c3;
}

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
export function estimateCutoff(scheme: Multistep, { crossing, longestEdge, obliquity, threshold }: CutoffInput): number {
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

/** The recurrence n v_n = −ξ (δ₁ v_(n−1) + 2δ₂ v_(n−2)), at the points of one quadrature rule together. */
export class WeightSums {
  /** [point]: ξ. No two may differ by more than about 300. */
  readonly delays: Float64Array;
  /** [point][3]: what multiplies v_n, and what multiplies k_n, in each of three sums. */
  readonly singles: Float64Array;
  readonly doubles: Float64Array;
  /** At the present lag: the three sums of v_n, and then those of k_n. */
  readonly sums = new Float64Array(6);
  private readonly scheme: Multistep;
  private readonly hasDouble: boolean;
  /** [point][3]: v_n, v_(n−1) and v_(n−2), each over exp(exponent). */
  private readonly state: Float64Array;
  private count = 0;
  private lag = 0;
  private exponent = 0;
  private scale = 1;

  constructor(scheme: Multistep, capacity: number, hasDouble: boolean) {
    this.scheme = scheme;
    this.hasDouble = hasDouble;
    this.delays = new Float64Array(capacity);
    this.singles = new Float64Array(3 * capacity);
    this.doubles = new Float64Array(3 * capacity);
    this.state = new Float64Array(3 * capacity);
  }

  /** Takes the first `count` points, and makes `lag` the next to be summed. */
  start(count: number, lag: number): void {
    const { delays, state } = this;
    const lead = this.scheme.symbol[0];
    this.count = count;
    this.exponent = -LARGEST_EXPONENT * Math.floor((lead * delays[0]) / LARGEST_EXPONENT);
    for (let point = 0; point < count; point++) {
      state[3 * point] = Math.exp(-lead * delays[point] - this.exponent);
      state[3 * point + 1] = state[3 * point + 2] = 0;
    }
    this.scale = this.exponent === 0 ? 1 : Math.exp(this.exponent);
    for (this.lag = 0; this.lag < lag; ) this.skip();
  }

  /** Fills `sums`, and goes on to the next lag. */
  next(): void {
    const { delays, state, singles, sums, count, scale } = this;
    const { symbol } = this.scheme;
    if (this.hasDouble) this.sumDouble();
    const near = -symbol[1] / ++this.lag;
    const far = (-2 * symbol[2]) / this.lag;
    let a = 0;
    let b = 0;
    let c = 0;
    for (let point = 0, at = 0; point < count; point++, at += 3) {
      const weight = state[at];
      const before = state[at + 1];
      a += weight * singles[at];
      b += weight * singles[at + 1];
      c += weight * singles[at + 2];
      state[at] = delays[point] * (near * weight + far * before);
      state[at + 1] = weight;
      state[at + 2] = before;
    }
    sums[0] = scale * a;
    sums[1] = scale * b;
    sums[2] = scale * c;
    if (this.exponent < 0) this.rescale();
  }

  private skip(): void {
    const { delays, state, count } = this;
    const { symbol } = this.scheme;
    const near = -symbol[1] / ++this.lag;
    const far = (-2 * symbol[2]) / this.lag;
    for (let point = 0, at = 0; point < count; point++, at += 3) {
      state[at + 2] = state[at + 1];
      state[at + 1] = state[at];
      state[at] = delays[point] * (near * state[at + 1] + far * state[at + 2]);
    }
    if (this.exponent < 0) this.rescale();
  }

  private sumDouble(): void {
    const { delays, state, doubles, sums, count, scale } = this;
    const { symbol } = this.scheme;
    const lead = symbol[0];
    const near = symbol[1];
    const far = symbol[2];
    let a = 0;
    let b = 0;
    let c = 0;
    for (let point = 0, at = 0; point < count; point++, at += 3) {
      const weight = state[at] + delays[point] * (lead * state[at] + near * state[at + 1] + far * state[at + 2]);
      a += weight * doubles[at];
      b += weight * doubles[at + 1];
      c += weight * doubles[at + 2];
    }
    sums[3] = scale * a;
    sums[4] = scale * b;
    sums[5] = scale * c;
  }

  private rescale(): void {
    if (Math.abs(this.state[0]) < LARGEST_MANTISSA) return;
    for (let at = 0; at < 3 * this.count; at++) this.state[at] /= LARGEST_MANTISSA;
    this.exponent += LARGEST_EXPONENT;
    this.scale = Math.exp(this.exponent);
  }
}

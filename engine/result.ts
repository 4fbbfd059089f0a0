/** Numbers in row-major order: the last index of `shape` runs fastest. */
export interface RealArray {
  readonly shape: readonly number[];
  readonly data: Float64Array;
}

/** Like `RealArray`, with each element stored as the pair (re, im). */
export interface ComplexArray {
  readonly shape: readonly number[];
  readonly data: Float64Array;
}

export interface Warning {
  /** Stable across releases; the message is not. */
  readonly code: string;
  readonly message: string;
}

/** What really did the dense work. */
export interface BackendReport {
  readonly name: "gpu" | "cpu";
  /** The highest precision that was needed: float32, float32 factors refined to float64, or float64 factors. */
  readonly precision: "single" | "refined" | "double";
  /** The GPU adapter's description. */
  readonly adapter?: string;
  /** The number of CPU workers. */
  readonly threads?: number;
}

export interface Diagnostics {
  /** Estimated largest error, in the units of `tolerance`. Always finite. */
  readonly errorEstimate: number;
  /** Never empty when `errorEstimate` exceeds the tolerance. */
  readonly warnings: readonly Warning[];
  readonly backend: BackendReport;
}

export interface Progress {
  /** From 0 to 1; never decreases. */
  readonly fraction: number;
  /** A few words for a person, such as "solving". */
  readonly stage: string;
}

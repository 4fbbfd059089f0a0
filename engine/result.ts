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

/** The solution on a tessellation of the boundaries, for pictures. No tolerance is promised for it. */
export interface SurfaceField<Values = RealArray> {
  /** [vertex][axis]. Faces that meet at an edge have vertices of their own. */
  readonly vertices: RealArray;
  /** [triangle][corner], anticlockwise as seen from outside each shell. */
  readonly triangles: Int32Array;
  /** [triangle]: the number of its boundary. */
  readonly boundaries: Int32Array;
  /** Shaped like the result's `field`, with vertices for points. */
  readonly field: Values;
  /** ∂u/∂n, with n pointing out of the region; on a penetrable body, into it and from outside. */
  readonly normalDerivative: Values;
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

/**
 * What a back end is given. Everything here is plain data that survives `structuredClone`.
 * Complex arrays hold (re, im) pairs, and matrices are row-major.
 */

/** Points that carry a scalar and a vector. Positions and vectors have `dimension` components each. */
export interface Nodes {
  readonly dimension: 2 | 3;
  readonly count: number;
  readonly positions: Float64Array;
  /** At a target, the factor on the value. At a source, the monopole's weight. */
  readonly weights: Float64Array;
  /** At a target, the direction of the derivative. At a source, the dipole's moment. Any length. */
  readonly vectors: Float64Array;
}

/** The Green's function G of κ² − Δ, for each matrix of a batch. Helmholtz is κ = −ik, and Laplace κ = 0. */
export interface Kernel {
  /** Complex κ with Re κ ≥ 0. */
  readonly wavenumbers: Float64Array;
  /** Bounds on the distances at which G is needed, zero apart. */
  readonly nearest: number;
  readonly farthest: number;
}

/**
 * The plain rule between two sets of nodes. With weights a, c and vectors m, n at target x and source y, an entry is
 * c_S a c G + c_K a (n·∇_y) G + c_K′ c (m·∇_x) G + c_T (m·∇_x)(n·∇_y) G, or 0 where x = y.
 */
export interface Block {
  /** Where the block's first entry lies in the matrix. Blocks that overlap add up. */
  readonly row: number;
  readonly column: number;
  readonly targets: Nodes;
  readonly sources: Nodes;
  readonly kernel: Kernel;
  /** Complex [matrix][c_S, c_K, c_K′, c_T]. */
  readonly coefficients: Float64Array;
}

/** Entries added to the plain rule, in compressed rows. One pattern serves the whole batch. */
export interface Correction {
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
  /** Complex [matrix][entry]. */
  readonly values: Float64Array;
}

export interface BatchShape {
  readonly count: number;
  readonly rows: number;
  readonly columns: number;
}

/** Matrices that the back end assembles itself. */
export interface OperatorBatch extends BatchShape {
  readonly kind: "operator";
  readonly blocks: readonly Block[];
  readonly correction: Correction;
}

export interface DenseBatch extends BatchShape {
  readonly kind: "dense";
  /** Complex [matrix][row][column]. */
  readonly entries: Float64Array;
}

/** The trapezoid rule's nodes on closed curves. */
export interface CurveNodes {
  readonly count: number;
  /** Curve c has the nodes from `starts[c]` up to `starts[c + 1]`. */
  readonly starts: readonly number[];
  readonly positions: Float64Array;
  /** Unit normals, pointing into the region. */
  readonly normals: Float64Array;
  /** The length of curve that each node stands for. */
  readonly weights: Float64Array;
  /** Positive where a body is convex. */
  readonly curvatures: Float64Array;
}

/** The part of a block that pairs a curve with itself. Its targets lie at equal strides among its sources. */
export type Band = Omit<Block, "kernel">;

/** Bands with the same points and kernel. `side` is that of the limit, as in `writeStencils`. */
export interface BandedCurve extends Pick<Kernel, "wavenumbers"> {
  readonly mesh: CurveNodes;
  readonly side: number;
  readonly bands: readonly Band[];
}

/** An operator whose correction is the zeta rule's. A back end may make those entries itself, or use `stateBatch`. */
export interface TrapezoidBatch extends BatchShape {
  readonly kind: "trapezoid";
  readonly blocks: readonly Block[];
  readonly curves: readonly BandedCurve[];
  /** About how good the correction's entries must be. */
  readonly accuracy: number;
}

export type StatedBatch = OperatorBatch | DenseBatch;
export type MatrixBatch = StatedBatch | TrapezoidBatch;

/** A real matrix in compressed rows. */
export interface SparseMap {
  readonly rowStarts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/**
 * Rows whose targets each have a quadrature rule of their own, in space. A row's weighted kernel values go through the
 * maps in order, and give z. Then each pair is turned: with a the row's angle times `orders[j]`, columns 2j and 2j + 1
 * are z_2j cos a − z_2j+1 sin a and z_2j sin a + z_2j+1 cos a.
 */
export interface PolarBatch extends BatchShape {
  readonly kind: "polar";
  readonly kernel: Kernel;
  /** Whether the kernel is A or C of `green`. */
  readonly layer: "single" | "double";
  /** [point][row], all positive. */
  readonly distances: Float64Array;
  /** [point][row]; they include the 1/4π. */
  readonly weights: Float64Array;
  /** A map that strips share should be one object, which is then prepared once. It must never change. */
  readonly maps: readonly SparseMap[];
  /** [row] */
  readonly angles: Float64Array;
  readonly orders: Int32Array;
}

export type Strip = OperatorBatch | PolarBatch;

/** Tall matrices as strips of rows, one below the other. A strip is made when it is asked for, perhaps more than once. */
export interface Strips extends BatchShape {
  readonly heights: readonly number[];
  strip(index: number): Strip;
  /** If not, nothing is stored, and each product assembles them. */
  readonly isReused: boolean;
}

/** Layer potentials at many targets, summed over frequencies: out[t][x] = Re Σ_f mixing[t][f] Σ_y (G μ + n·∇_y G δ). */
export interface FieldBatch {
  readonly sources: Nodes;
  readonly kernel: Kernel;
  /** Complex [frequency][source][μ, δ]; μ is multiplied by the source's weight. */
  readonly strengths: Float64Array;
  /** Positions, with the sources' dimension. */
  readonly targets: Float64Array;
  /** Target x sums over the spans from `spanStarts[x]` up to `spanStarts[x + 1]`. */
  readonly spanStarts: Int32Array;
  /** (first source, number of sources) pairs. */
  readonly spans: Int32Array;
  /** Complex [output][frequency]. */
  readonly mixing: Float64Array;
}

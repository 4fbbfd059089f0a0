/** What a discretisation gives to the equations. Vectors are complex, and normals point out of their shells. */
import type { Compute, Held, Precision } from "../../backend.ts";
import type { Complex } from "../../numerics/complex.ts";
import type { ConditionModel } from "../../problem/model.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Side } from "../geometry/domain.ts";
import type { Pair } from "../geometry/face.ts";
import type { Patch } from "../geometry/patch.ts";

export type Law = Exclude<ConditionModel<number | Complex>, { type: "list" }>;

/** A patch on which a sheet's functions are smooth. */
export interface Tile {
  readonly patch: Patch;
  /** About those of a polynomial that is as good as the functions. */
  readonly degrees: Pair;
  /** From the sheet's coefficients to values on the tensor grid of the face's parameters. */
  sampler(us: ArrayLike<number>, vs: ArrayLike<number>): (coefficients: Float64Array) => Float64Array;
}

/** The points of a rule, and how to get a function's values there from the sheet's coefficients. */
export interface Cover {
  readonly points: Float64Array;
  sample(coefficients: Float64Array): Float64Array;
}

/** The next nodes of a sheet, and the tiles that they stand for from afar. */
export interface Cluster {
  readonly count: number;
  readonly tiles: readonly Tile[];
  isFar(x: number, y: number, z: number): boolean;
  /** For a place that is not far: a finer rule for all the tiles at once, if one will do. */
  finer?(x: number, y: number, z: number): Cover | undefined;
}

/** Functions on one shell. */
export interface Sheet {
  /** The number of coefficients. */
  readonly size: number;
  /** The nodes, as the points of a `Rule`. */
  readonly points: Float64Array;
  /** Runs of coefficients that share a law and a block of the preconditioner. */
  readonly blocks: readonly { readonly first: number; readonly size: number; readonly law: Law }[];
  lawAt(node: number): Law;
  /** From values at the nodes to coefficients, and back. The result may be the argument itself. */
  analyse(values: Float64Array): Float64Array;
  synthesise(coefficients: Float64Array): Float64Array;
  /** The factors on a function's coefficients that give its integral against these values. */
  functional(values: Float64Array): Float64Array;
  clusters(digits: number): readonly Cluster[];
}

/** For each coefficient of a cell's double layer and then of its single layer, whether it may be other than 0. */
export type Mask = Uint8Array;

export interface CouplingRequest {
  readonly sides: readonly Side[];
  /** The cell's own. */
  readonly kappas: readonly Complex[];
  /** For each frequency, the natural logarithm of the accuracy that it needs, negated. */
  readonly digits: readonly number[];
  /** Places outside the cell at which the potential is wanted too. */
  readonly probes: readonly SpacePoint[];
  /** Holds all that `hold` will be given. */
  readonly mask: Mask;
}

export interface HoldRequest {
  /** Positions in the coupling's list. */
  readonly frequencies: readonly number[];
  readonly mask: Mask;
  readonly precision: Precision;
  readonly isReused: boolean;
}

/** The layer potentials of one cell on its own boundary. Its sides' coefficients follow each other. */
export interface Coupling {
  /** Takes (w, q) to the coefficients of K w + S q, followed by its values at the probes. */
  hold(compute: Compute, request: HoldRequest): Promise<Held>;
  /** Approximations of K and S within each of a side's blocks: [block][row][column], one block after another. */
  diagonal(frequency: number, side: number): readonly [double: Float64Array, single: Float64Array];
}

export interface Basis {
  /** One for each shell. */
  readonly sheets: readonly Sheet[];
  /** The complex numbers that one frequency's matrices hold. */
  readonly entries: number;
  /** How many times float32 magnifies its rounding here. */
  readonly sensitivity: number;
  /** Frequencies below this |κ| may share a coupling. */
  readonly slow: number;
  couple(compute: Compute, request: CouplingRequest): Promise<Coupling>;
}

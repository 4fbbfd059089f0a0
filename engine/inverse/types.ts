import type { PulseModel } from "../problem/incident.ts";
import type { CommonFields, FileContents, IncidentPulse, Point, Times } from "../problem/types.ts";
import type { Diagnostics, RealArray } from "../result.ts";

/** [time][receiver]: lists, an array such as a wave result's `scattered`, or a table with a row for each time. */
export type Recordings =
  | readonly ArrayLike<number>[]
  | { readonly shape: readonly number[]; readonly data: ArrayLike<number> }
  /** With `contents`, nothing is read from disk. */
  | { readonly path: string; readonly contents?: FileContents };

export interface Disc {
  readonly center: Point;
  readonly radius: number;
}

/** Finds the penetrable body whose echoes were recorded. */
export interface InverseScatteringProblem extends CommonFields {
  readonly kind: "inverse-scattering";
  readonly speed?: number;
  readonly incident: IncidentPulse;
  readonly penetrable: { readonly speed: number; readonly ratio?: number };
  readonly receivers: readonly Point[];
  /** May be left out if `data` is a file with a column of times. */
  readonly times?: Times;
  /** The scattered field. */
  readonly data: Recordings;
  /** It may miss the body. */
  readonly guess: { readonly center?: Point; readonly radius: number };
  /** The trigonometric degree of the radius. */
  readonly degree?: number;
}

export interface InverseModel {
  readonly speed: number;
  readonly incident: PulseModel;
  readonly penetrable: { readonly speed: number; readonly ratio: number };
  readonly receivers: readonly Point[];
  readonly times: Float64Array;
  /** [time][receiver], finite and not all 0. */
  readonly data: Float64Array;
  readonly guess: Disc;
  readonly degree: number;
  readonly tolerance: number;
}

/** The curve center + ρ(θ)(cos θ, sin θ), where ρ = Σ cosines[m] cos mθ + sines[m] sin mθ for m = 0 … degree. */
export interface InverseScatteringIterate {
  readonly center: Point;
  readonly cosines: readonly number[];
  readonly sines: readonly number[];
  /** The root mean square of its echoes less the recordings, over that of the recordings. */
  readonly misfit: number;
}

export interface InverseScatteringResult extends Diagnostics {
  readonly kind: "inverse-scattering";
  /** [point][x, y]: anticlockwise round the recovered curve, about equally spaced. */
  readonly outline: RealArray;
  /** A length: two standard deviations of the outline under the noise, where that is largest. */
  readonly uncertainty: number;
  /** The last iterate's. */
  readonly misfit: number;
  /** From the guess to the recovered curve. */
  readonly iterates: readonly InverseScatteringIterate[];
  /** [time][receiver]: the echoes of the recovered body. */
  readonly scattered: RealArray;
  /** The size of the work: the largest dense system, and how many systems were solved. */
  readonly work: { readonly unknowns: number; readonly frequencies: number };
}

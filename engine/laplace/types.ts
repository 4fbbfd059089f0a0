import type { JobOptions } from "../backend.ts";
import type { BoundaryModel, PlacesModel } from "../problem/model.ts";
import type { Boundary, CommonFields, Places, SurfaceFields } from "../problem/types.ts";
import type { Diagnostics, RealArray, SurfaceField } from "../result.ts";

/** Δu = 0, with u bounded at infinity in the plane, and decaying in space. */
export interface LaplaceProblem extends CommonFields, Places, SurfaceFields {
  readonly kind: "laplace";
  readonly boundaries: readonly Boundary[];
  /** Asks for `gradient`. */
  readonly gradient?: boolean;
}

export interface LaplaceModel {
  /** At least one. */
  readonly boundaries: readonly BoundaryModel[];
  readonly places: PlacesModel;
  readonly gradient: boolean;
  readonly tolerance: number;
}

export interface LaplaceField extends Diagnostics {
  /** [point]: u, or NaN outside the region. */
  readonly field: RealArray;
  /** [point][axis] */
  readonly gradient?: RealArray;
}

export interface LaplaceResult extends LaplaceField {
  readonly kind: "laplace";
  /** [boundary]: ∫ ∂u/∂n. */
  readonly flux: RealArray;
  /** The size of the work: the largest dense system, and how many systems were solved. */
  readonly work: { readonly unknowns: number; readonly frequencies: number };
  /** The field at other places, without solving again. */
  evaluate(places: Places, options?: JobOptions): Promise<LaplaceField>;
  /** In space only. */
  surface?(options?: JobOptions): Promise<SurfaceField>;
}

import type { JobOptions } from "../backend.ts";
import type { Complex } from "../numerics/complex.ts";
import type { BoundaryModel, PlacesModel } from "../problem/model.ts";
import type {
  Boundary,
  CommonFields,
  FormulaValue,
  Incident,
  Places,
  Point,
  SpacePoint,
  SurfaceFields,
} from "../problem/types.ts";
import type { ComplexArray, Diagnostics, SurfaceField } from "../result.ts";

/** Δu + k²u = 0, outgoing like exp(ikr). */
export interface HelmholtzProblem extends CommonFields, Places, SurfaceFields {
  readonly kind: "helmholtz";
  readonly boundaries: readonly Boundary[];
  /** Real, or [re, im] with im ≥ 0; or a range with both ends included. */
  readonly wavenumbers:
    | readonly FormulaValue[]
    | { readonly from: number; readonly to: number; readonly count: number };
  /** Matters only against the speed in a penetrable body. */
  readonly speed?: number;
  /** exp(ik d·x) for the unit vector d, or the solution of −(Δ + k²)u = δ. */
  readonly incident?: Incident<Point | SpacePoint>;
  /** Asks for `farField` in these directions, in radians; a number asks for that many, equally spaced from 0. */
  readonly angles?: readonly number[] | number;
  /** In space, asks for `farField` along these vectors, which come after the angles. Those lie in the plane z = 0. */
  readonly directions?: readonly SpacePoint[];
  /** Asks for `gradient`. */
  readonly gradient?: boolean;
}

export interface HelmholtzModel {
  readonly boundaries: readonly BoundaryModel<Complex>[];
  /** At least one. None is zero, and none has a negative imaginary part. */
  readonly wavenumbers: readonly Complex[];
  readonly speed: number;
  /** A direction has length 1. Neither a direction nor `angles` goes with a boundary that encloses. */
  readonly incident?: Incident;
  readonly angles?: Float64Array;
  readonly places: PlacesModel;
  readonly gradient: boolean;
  readonly tolerance: number;
}

export interface HelmholtzField extends Diagnostics {
  /** [wavenumber][point]: the total field, or NaN outside the region. */
  readonly field: ComplexArray;
  /** [wavenumber][point]: the total less the incident field; NaN also inside a penetrable body. */
  readonly scattered: ComplexArray;
  /** [wavenumber][point][axis], of the total field. */
  readonly gradient?: ComplexArray;
}

export interface HelmholtzResult extends HelmholtzField {
  readonly kind: "helmholtz";
  /** [wavenumber] */
  readonly wavenumbers: ComplexArray;
  /** [wavenumber][angle]: the scattered field tends to this times exp(ikr)/√r, or in space exp(ikr)/r. */
  readonly farField?: ComplexArray;
  /** The size of the work: the largest dense system, and how many systems were solved. */
  readonly work: { readonly unknowns: number; readonly frequencies: number };
  /** The field at other places and the same wavenumbers, without solving again. */
  evaluate(places: Places, options?: JobOptions): Promise<HelmholtzField>;
  /** In space only. */
  surface?(options?: JobOptions): Promise<SurfaceField<ComplexArray>>;
}

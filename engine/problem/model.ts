/** Problems once read: defaults filled in, formulas compiled, lists in typed arrays. Units are still the user's. */
import type { BoundaryPlace, Grid, Point } from "./types.ts";

export type ShapeModel =
  /** A circle is an ellipse with equal radii. */
  | { readonly type: "ellipse"; readonly center: Point; readonly radii: Point; readonly rotation: number }
  /** `position` throws a `BromwichError` naming the field where its value is not finite. */
  | { readonly type: "curve"; readonly position: (t: number) => Point; readonly range: Point };

/** Throws a `BromwichError` naming the field where its value is not finite and real. */
export type BoundaryFunction = (place: BoundaryPlace) => number;

/** Neumann is Robin with no coefficient. An absent function is identically zero. */
export type ConditionModel =
  | { readonly type: "dirichlet"; readonly data?: BoundaryFunction }
  | { readonly type: "robin"; readonly coefficient?: BoundaryFunction; readonly data?: BoundaryFunction };

export interface BoundaryModel {
  readonly shape: ShapeModel;
  readonly condition: ConditionModel;
  readonly encloses: boolean;
  readonly name?: string;
}

export interface PlacesModel {
  /** (x, y) pairs. */
  readonly points: Float64Array;
  readonly grid?: Grid;
  /** Points and grid points together. */
  readonly count: number;
}

/** Problems once read: defaults filled in, formulas compiled, lists in typed arrays. Units are still the user's. */
import type { Complex } from "../numerics/complex.ts";
import type { BoundaryPlace, Grid, Point } from "./types.ts";

/** One smooth piece of an outline, of positive length. */
export type Segment =
  | { readonly type: "line"; readonly from: Point; readonly to: Point }
  /** A Bézier curve. */
  | { readonly type: "cubic"; readonly from: Point; readonly controls: readonly [Point, Point]; readonly to: Point }
  /** center + exp(i rotation) (radii[0] cos θ + i radii[1] sin θ), for θ from `start` to `start` + `sweep`. */
  | {
      readonly type: "arc";
      readonly from: Point;
      readonly to: Point;
      readonly center: Point;
      readonly radii: Point;
      readonly rotation: number;
      readonly start: number;
      readonly sweep: number;
    };

/** Each segment starts exactly where the one before ends, and in a closed loop the first where the last ends. */
export interface Loop {
  readonly segments: readonly Segment[];
  readonly closed: boolean;
}

export type ShapeModel =
  /** A circle is an ellipse with equal radii. */
  | { readonly type: "ellipse"; readonly center: Point; readonly radii: Point; readonly rotation: number }
  /** `position` throws a `BromwichError` naming the field where its value is not finite. */
  | { readonly type: "curve"; readonly position: (t: number) => Point; readonly range: Point }
  /** Closed loops combine by the even-odd rule. Edges are numbered through all the loops' segments in order. */
  | { readonly type: "outline"; readonly loops: readonly Loop[] };

/** Throws a `BromwichError` naming the field where its value is not finite, or not real when it must be. */
export type BoundaryFunction<Value = number> = (place: BoundaryPlace) => Value;

/** Data that vary in time: a function of t ≥ 0, or its Laplace transform. */
export type Signal =
  | { readonly type: "formula"; readonly field: string; value(place: BoundaryPlace, t: number): number }
  | { readonly type: "transform"; readonly field: string; value(place: BoundaryPlace, s: Complex): Complex };

/** Neumann is Robin with no coefficient. An absent function is identically zero. At most one of `data` and `signal`. */
export interface LocalCondition<Value = number> {
  readonly type: "dirichlet" | "robin";
  readonly coefficient?: BoundaryFunction<Value>;
  /** Helmholtz and waves only: the coefficient is κ = −ik times this, which is real and not negative. */
  readonly impedance?: BoundaryFunction;
  readonly data?: BoundaryFunction<Value>;
  readonly signal?: Signal;
}

/** It applies where all the selectors that it has match. Edges and groups have been checked against the shape. */
export interface SelectedCondition<Value = number> extends LocalCondition<Value> {
  readonly edges?: readonly number[];
  readonly group?: string;
  readonly where?: (x: number, y: number, z?: number) => boolean;
}

export type ConditionModel<Value = number> =
  | LocalCondition<Value>
  /** The first that matches applies. */
  | { readonly type: "list"; readonly parts: readonly SelectedCondition<Value>[] }
  /** Helmholtz and waves only, and never on a boundary that encloses. */
  | { readonly type: "penetrable"; readonly speed: number; readonly ratio: number };

export interface BoundaryModel<Value = number, Shape = ShapeModel> {
  readonly shape: Shape;
  readonly condition: ConditionModel<Value>;
  readonly encloses: boolean;
  readonly name?: string;
}

export interface PlacesModel<Place = Point> {
  /** The coordinates of one point after another. */
  readonly points: Float64Array;
  readonly grid?: Grid<Place>;
  /** Points and grid points together. */
  readonly count: number;
}

/** The plain conditions that a boundary's condition is made of. */
export function partsOf<Value>(condition: ConditionModel<Value>): readonly SelectedCondition<Value>[] {
  return condition.type === "list" ? condition.parts : condition.type === "penetrable" ? [] : [condition];
}

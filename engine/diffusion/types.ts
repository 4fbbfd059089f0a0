import type { JobOptions } from "../backend.ts";
import type { BoundaryModel, PlacesModel, ShapeModel } from "../problem/model.ts";
import type {
  Boundary,
  CommonFields,
  Formula,
  Places,
  Point,
  Position,
  Shape,
  SpacePoint,
  SurfaceFields,
  Times,
} from "../problem/types.ts";
import type { Diagnostics, RealArray, SurfaceField } from "../result.ts";

/** `talbot`: one Talbot contour for each time. `hyperbola`: one hyperbola for each window. `auto`: fewest solves. */
export type ContourMethod = "auto" | "talbot" | "hyperbola";
/** `lightning` and `small-bodies` are the methods of La Croix and Lindsay, for absorbing polygons and for small bodies. */
export type DiffusionMethod = ContourMethod | "lightning" | "small-bodies";

/** u_t = D Δu, from rest, with mass released at the sources and boundary data switched on at t = 0. */
export interface DiffusionProblem extends CommonFields, Places, SurfaceFields {
  readonly kind: "diffusion";
  readonly boundaries: readonly Boundary[];
  readonly diffusivity?: number;
  readonly sources?: readonly { readonly at: Point | SpacePoint; readonly strength?: number }[];
  /** The density at t = 0, which is 0 outside `within`. */
  readonly initial?: { readonly value: Formula<Position>; readonly within: Shape };
  readonly times: Times;
  /** `wienert` is the rule and the equation of Chapko and Lavryk, inside one smooth surface. */
  readonly method?: DiffusionMethod | "wienert";
  /** Asks for `captureMap`: `true` counts capture by any boundary, a list only by those names or numbers. */
  readonly captureMap?: boolean | readonly (string | number)[];
}

export interface DiffusionModel {
  readonly boundaries: readonly BoundaryModel[];
  readonly diffusivity: number;
  readonly sources: readonly { readonly at: Point; readonly strength: number }[];
  /** In the user's order; zeros and repeats are allowed. */
  readonly times: Float64Array;
  readonly places: PlacesModel;
  readonly method: DiffusionMethod;
  readonly tolerance: number;
  /** The density at t = 0, which is 0 outside `within`. */
  readonly initial?: { value(x: number, y: number): number; readonly within: ShapeModel };
  /** The numbers of the boundaries that the capture map counts, when it is wanted. */
  readonly captureMap?: readonly number[];
}

export interface DiffusionField extends Diagnostics {
  /** [time][point]: the density, or NaN outside the region. */
  readonly field: RealArray;
  /** [time][point]: the probability that a particle which starts at the point has been captured by that time. */
  readonly captureMap?: RealArray;
}

export interface DiffusionResult extends DiffusionField {
  readonly kind: "diffusion";
  /** [time] */
  readonly times: RealArray;
  /** [time][boundary]: the rate of capture, −D ∫ ∂u/∂n. */
  readonly flux: RealArray;
  /** [time][boundary]: the time integral of `flux`. */
  readonly captured: RealArray;
  /** [time]: the mass released less the mass captured. */
  readonly survival: RealArray;
  /** The size of the work: the largest dense system, and how many systems were solved. */
  readonly work: { readonly unknowns: number; readonly frequencies: number };
  /** The field at other places and the same times, without solving again. */
  evaluate(places: Places, options?: JobOptions): Promise<DiffusionField>;
  /** In space only. */
  surface?(options?: JobOptions): Promise<SurfaceField>;
}

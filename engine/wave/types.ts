import type { JobOptions } from "../backend.ts";
import type { SchemeName } from "../plans/schemes.ts";
import type { ContourChoice } from "../problem/contour.ts";
import type { PulseModel } from "../problem/incident.ts";
import type { BoundaryModel, PlacesModel } from "../problem/model.ts";
import type {
  Boundary,
  CommonFields,
  IncidentPulse,
  Places,
  Point,
  SpacePoint,
  SurfaceFields,
  Times,
} from "../problem/types.ts";
import type { ComplexArray, Diagnostics, RealArray, SurfaceField } from "../result.ts";

/** u = amplitude × exp(−|x − center|²/2 width²) and u_t = 0, at t = 0. */
export interface InitialBump<Place = Point> {
  readonly center: Place;
  readonly width: number;
  readonly amplitude?: number;
}

export interface ArtificialSphere {
  /** By default the middle of the obstacle, which must be star-shaped about it. */
  readonly center?: SpacePoint;
  readonly radius: number;
}

/** A sphere round each obstacle, or the outer surface of a mesh of tetrahedra. */
export type ArtificialBoundary = ArtificialSphere | readonly ArtificialSphere[] | "mesh";

/** u_tt = c²Δu. */
export interface WaveProblem extends CommonFields, Places, SurfaceFields {
  readonly kind: "wave";
  readonly boundaries: readonly Boundary[];
  readonly speed?: number;
  readonly incident?: IncidentPulse<Point | SpacePoint>;
  readonly initial?: InitialBump<Point | SpacePoint>;
  readonly times: Times;
  /** Any but `"auto"` is convolution quadrature, and needs `timeStep`. */
  readonly scheme?: "auto" | SchemeName;
  readonly timeStep?: number;
  readonly contour?: ContourChoice;
  /** `"mfs"` and `"galerkin"` are for the plane, and `"marching"` is for space. */
  readonly method?: "auto" | "mfs" | "galerkin" | "marching";
  /** In space: the integral equation. */
  readonly formulation?: "single-layer" | "double-layer" | "combined" | "direct";
  /** η in the `"combined"` equation 1/2 + K + ηV: a number, [re, im], or the Laplace variable over the speed. */
  readonly coupling?: number | readonly [re: number, im: number] | "s/c";
  /** For `"marching"`: finite elements fill the space between the obstacles and this, which lets waves out. */
  readonly artificialBoundary?: ArtificialBoundary;
  /** For `"mfs"` and `"galerkin"`: whole steps of travel time become exact shifts. */
  readonly modified?: boolean;
  /** For any method but `"auto"`: the longest element. */
  readonly meshSize?: number;
}

export interface Stepping {
  readonly scheme: SchemeName;
  readonly timeStep: number;
  readonly contour: ContourChoice;
}

export interface WaveModel {
  /** All boundary data are signals of the type "formula". */
  readonly boundaries: readonly BoundaryModel[];
  readonly speed: number;
  /** At most one of these. A plane wave does not go with a boundary that encloses. */
  readonly incident?: PulseModel;
  readonly initial?: Required<InitialBump>;
  readonly times: Float64Array;
  readonly places: PlacesModel;
  /** Absent for the automatic scheme, and so present unless the method is "auto". */
  readonly stepping?: Stepping;
  readonly method: Exclude<WaveProblem["method"], "marching" | undefined>;
  readonly modified: boolean;
  readonly meshSize?: number;
  readonly tolerance: number;
}

/** Places, and times up to the problem's last. The times are the problem's own by default. */
export interface WaveRequest extends Places {
  readonly times?: Times;
}

export interface WaveField extends Diagnostics {
  /** [time] */
  readonly times: RealArray;
  /** [time][point]: the total field, or NaN outside the region. */
  readonly field: RealArray;
  /** [time][point]: the total less the incident field; NaN also inside a penetrable body. */
  readonly scattered: RealArray;
}

export interface LayerDensity extends Pick<Diagnostics, "warnings" | "backend"> {
  /** [time] */
  readonly times: RealArray;
  /** [time][point]. Only a complex coupling gives it an imaginary part. */
  readonly density: ComplexArray;
}

export interface WaveResult extends WaveField {
  readonly kind: "wave";
  /** The size of the work: the largest dense system, and how many systems were solved. */
  readonly work: { readonly unknowns: number; readonly frequencies: number };
  /** With `"marching"`: the last lag that is remembered, the last step, the longest element, and the finite elements. */
  readonly marching?: {
    readonly cutoff: number;
    readonly steps: number;
    readonly meshSize: number;
    readonly tetrahedra: number;
  };
  /** The field at other places or times, without solving again. */
  evaluate(request: WaveRequest, options?: JobOptions): Promise<WaveField>;
  /** The same in pieces of consecutive times, so that a long film need not fit in memory. */
  frames(request: WaveRequest, options?: JobOptions): AsyncIterable<WaveField>;
  /** With an indirect `formulation` on a sphere: the least |ζ| of its poles, for this scheme and step. */
  readonly analyticityRadius?: number;
  /** With the same: its layer density, at the points of the sphere that are nearest to the places. */
  density?(request: WaveRequest, options?: JobOptions): Promise<LayerDensity>;
  /** In space only. */
  surface?(options?: JobOptions): Promise<SurfaceField>;
}

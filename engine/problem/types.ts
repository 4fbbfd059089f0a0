/** Problems as users write them. */

export type Point = readonly [x: number, y: number];
export type SpacePoint = readonly [x: number, y: number, z: number];

/** A real number, or a complex one as [re, im]. */
export type FormulaValue = number | readonly [re: number, im: number];

/** Text in the formula language, a constant, or a function standing in for it. */
export type Formula<Argument> = string | number | ((argument: Argument) => FormulaValue);

export interface PlanePosition {
  readonly x: number;
  readonly y: number;
}

/** In the plane z is 0. */
export interface Position extends PlanePosition {
  readonly z: number;
}

/** A place on a boundary, and the unit normal that points out of the region there. */
export interface BoundaryPlace extends Position {
  readonly nx: number;
  readonly ny: number;
  readonly nz: number;
}

export interface TimedPlace extends BoundaryPlace {
  readonly t: number;
}

export interface TransformPlace extends BoundaryPlace {
  readonly s: readonly [re: number, im: number];
}

export interface PathShape {
  readonly type: "path";
  /** SVG path data, with coordinates as written. */
  readonly d: string;
}

export type FileContents = string | Uint8Array | ArrayBuffer;

/** Corners and faces refer to `vertices` by number, from 0. Winding does not matter. */
export interface MeshShape {
  readonly type: "mesh";
  readonly vertices: readonly SpacePoint[];
  /** Three corners; a curved triangle adds the middles of its sides 0-1, 1-2 and 2-0. */
  readonly triangles?: readonly (readonly number[])[];
  /** Four corners, or those and the middles of the edges 0-1, 1-2, 2-0, 0-3, 2-3 and 1-3. The shape is their surface. */
  readonly tetrahedra?: readonly (readonly number[])[];
  /** Numbers of triangles, by the name that a condition's `group` gives. */
  readonly groups?: Readonly<Record<string, readonly number[]>>;
}

/** θ runs from 0 to π, and φ from 0 to 2π. */
export interface SurfaceAngles {
  readonly theta: number;
  readonly phi: number;
}

export type SpaceShape =
  | { readonly type: "sphere"; readonly center?: SpacePoint; readonly radius: number }
  | {
      readonly type: "ellipsoid";
      readonly center?: SpacePoint;
      readonly radii: SpacePoint;
      readonly rotation?: { readonly axis: SpacePoint; readonly angle: number };
    }
  | { readonly type: "box"; readonly min: SpacePoint; readonly max: SpacePoint }
  | ({ readonly type: "surface" } & Readonly<Record<"x" | "y" | "z", Formula<SurfaceAngles>>>)
  | MeshShape;

export type Shape =
  | SpaceShape
  | { readonly type: "circle"; readonly center?: Point; readonly radius: number }
  | { readonly type: "ellipse"; readonly center?: Point; readonly radii: Point; readonly rotation?: number }
  | { readonly type: "curve"; readonly z: Formula<number>; readonly range?: Point }
  | { readonly type: "curve"; readonly x: Formula<number>; readonly y: Formula<number>; readonly range?: Point }
  /** Edge k runs from vertex k to vertex k + 1. */
  | { readonly type: "polygon"; readonly vertices: readonly Point[]; readonly closed?: boolean }
  | PathShape
  | { readonly type: "koch"; readonly level: number; readonly sides?: number; readonly circumradius?: number }
  | { readonly type: "spline"; readonly points: readonly Point[]; readonly closed?: boolean }
  /** With `contents`, nothing is read from disk and `path` only names the format. */
  | { readonly type: "file"; readonly path: string; readonly contents?: FileContents };

/** Complex only in a Helmholtz problem. */
export type BoundaryValue = Formula<BoundaryPlace> | FormulaValue;

/** Data may vary in time: as text that uses `t`, as a function marked `timed`, or for diffusion by their transform. */
export type BoundaryData =
  BoundaryValue | { readonly timed: Formula<TimedPlace> } | { readonly transform: Formula<TransformPlace> };

type ConditionWord = "absorbing" | "soft" | "reflecting" | "hard";

type ConditionForm =
  | { readonly dirichlet: BoundaryData }
  | { readonly neumann: BoundaryData }
  | { readonly robin: { readonly coefficient: BoundaryValue; readonly data?: BoundaryData } }
  /** Helmholtz and waves only: ∂u/∂n = ikλu, or ∂u/∂n + λ u_t/c = 0. */
  | { readonly impedance: Formula<BoundaryPlace> };

/** A member of a list applies where all the selectors that it has match. */
export interface Selectors {
  readonly edges?: readonly number[];
  /** The name of a group of a mesh's triangles. */
  readonly group?: string;
  /** Matches where it is not 0 or false. */
  readonly where?: string | number | ((position: Position) => boolean | number);
}

export type ConditionPart = ConditionWord | (ConditionForm & Selectors);

export type Condition =
  | ConditionWord
  | ConditionForm
  /** The first that matches applies. */
  | readonly ConditionPart[]
  /** Helmholtz and waves only. */
  | { readonly penetrable: { readonly speed: number; readonly ratio?: number } };

export interface Boundary {
  readonly shape: Shape;
  readonly condition: Condition;
  readonly encloses?: boolean;
  readonly name?: string;
}

/** A plane wave along `direction`, or the field of a point `source`. */
export type Incident<Place = Point> = { readonly direction: Place } | { readonly source: Place };

/** A formula in `t`, or samples at `start`, `start` + `step`, …, with zeros before and after them. */
export type WaveSignal =
  Formula<number> | { readonly samples: ArrayLike<number>; readonly step: number; readonly start?: number };

/** signal(t − d·x/c) for the unit vector d, or the solution of u_tt/c² − Δu = signal(t) δ. */
export type IncidentPulse<Place = Point> = Incident<Place> & { readonly signal: WaveSignal };

/** `size` points along each axis from `min` to `max`, ends included; x runs fastest. */
export interface Grid<Place = Point> {
  readonly min: Place;
  readonly max: Place;
  readonly size: Place;
}

/** Where a field is wanted. With both, the points come first. */
export interface Places {
  readonly points?: readonly (Point | SpacePoint)[];
  readonly grid?: Grid<Point | SpacePoint>;
}

export interface SurfaceFields {
  /** In space: fixes the degree of the spherical harmonics on smooth surfaces, or of the polynomials on each triangle. */
  readonly degree?: number;
}

export type Times =
  | readonly number[]
  | Float64Array
  | Float32Array
  | { readonly from: number; readonly to: number; readonly count: number; readonly spacing?: "linear" | "log" };

export interface CommonFields {
  readonly title?: string;
  readonly $schema?: string;
  readonly constants?: Readonly<Record<string, number | string>>;
  readonly tolerance?: number;
}

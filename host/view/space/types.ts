/** What is drawn of a problem in space. All of it is plain data, in the user's units. */
import type { SpacePoint } from "../../../engine/problem/types.ts";
import type { Look } from "../../writers/picture/types.ts";
import type { ColourBar } from "../types.ts";

export interface Bounds {
  readonly min: SpacePoint;
  readonly max: SpacePoint;
}

/** The plane on which one coordinate has the value `at`. */
export interface Slice {
  readonly axis: "x" | "y" | "z";
  readonly at: number;
}

/** A parallel projection, with z upwards. */
export interface Camera {
  /** In degrees: where the eye is, anticlockwise from the x axis, and above the plane z = 0. */
  readonly azimuth?: number;
  readonly elevation?: number;
  /** At 1 the bounds just fit. */
  readonly zoom?: number;
  /** Moves the picture rightwards and upwards, in shares of the shorter side of its room. */
  readonly shift?: readonly [number, number];
}

/** @internal */
export interface SolidBody {
  readonly look: Look;
  readonly label: string;
  readonly encloses: boolean;
  /** Whether it has creases, or lines along which its condition changes. */
  readonly hasEdges?: boolean;
}

/** @internal */
export interface Solids {
  /** [vertex][axis] */
  readonly vertices: Float64Array;
  readonly normals: Float32Array;
  /** [triangle][corner], anticlockwise as seen from outside the body, or from beyond the wall. */
  readonly triangles: Int32Array;
  /** [triangle]: its place in `bodies`. */
  readonly owners: Int32Array;
  readonly bodies: readonly SolidBody[];
}

/** @internal */
export interface Scenery {
  readonly bounds: Bounds;
  /** The one that shows most. */
  readonly slice: Slice;
  readonly solids: Solids;
  readonly sources: readonly { readonly at: SpacePoint; readonly isNegative: boolean }[];
  readonly probes: readonly SpacePoint[];
}

/** @internal */
export interface Paint {
  readonly bar: ColourBar;
  readonly quantity: string;
}

/** @internal One frame's surfaces, and where its sheet lies. */
export interface Coat {
  readonly solids: Solids;
  readonly slice?: Slice;
  /** For each body. One with none has the colour of its condition. */
  readonly paints: readonly (Paint | undefined)[];
  /** [vertex]: the position on its body's bar, less that of 0. */
  readonly heights: Float32Array;
}

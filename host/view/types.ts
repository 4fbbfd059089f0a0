/** What is drawn. Scenes and frames are plain data, so a worker can make them for a page to draw. */
import type { JobOptions } from "../../engine/backend.ts";
import type { Point } from "../../engine/problem/types.ts";
import type { Diagnostics } from "../../engine/result.ts";
import type { Chart } from "../writers/chart/types.ts";
import type { Body, Box, Picture } from "../writers/picture/types.ts";
import type { Quantity, SurfaceQuantity } from "../writers/quantities.ts";
import type { Bounds, Camera, Coat, Scenery, Slice } from "./space/types.ts";

/** A `<canvas>` or an `OffscreenCanvas`, in a way that also compiles without the DOM's types. */
export interface Surface {
  readonly width: number;
  readonly height: number;
  readonly clientWidth?: number;
  getContext(kind: "2d"): unknown;
}

/** A problem's bodies, sources and points. */
export interface Scene {
  /** A part of the plane that shows it well. */
  readonly box: Box;
  /** For each boundary, its loops and arcs as points. A loop ends where it starts. Empty if the shape has a fault. */
  readonly outlines: readonly (readonly (readonly Point[])[])[];
  /** Only for a problem in space, which has no outlines: what is shown of it by default. */
  readonly space?: { readonly bounds: Bounds; readonly slice: Slice; readonly camera: Required<Camera> };
  /** @internal */
  readonly scenery?: Scenery;
  /** @internal */
  readonly bodies: readonly Body[];
  /** @internal */
  readonly markers: Picture["markers"];
  /** @internal */
  readonly probes: readonly Point[];
  /** @internal Whether the problem has no geometry, and its result is a chart. */
  readonly isChart?: boolean;
}

/** @internal Positions run from 0 at the foot of the colour bar to 1 at its head. */
export interface ColourBar {
  /** [shade][red, green, blue] */
  readonly palette: Uint8Array;
  readonly ticks: readonly { readonly position: number; readonly label: string }[];
  /** The position of the value 0, and measured from there, those of the contour lines and the noise. */
  readonly zero: number;
  readonly levels: readonly number[];
  readonly noise: number;
  readonly isDiverging: boolean;
}

/** @internal A field on a lattice whose corners are those of `box`. */
export interface Sheet {
  readonly box: Box;
  readonly columns: number;
  readonly rows: number;
  /** Positions less that of 0, in rows from the top down. They continue a little way into the bodies, and then are NaN. */
  readonly heights: Float32Array;
  readonly bar: ColourBar;
  readonly quantity: string;
  readonly isBlankInside: boolean;
  readonly hasNodes?: boolean;
}

/** @internal */
export interface Frame {
  readonly caption: string;
  readonly sheet?: Sheet;
  readonly coat?: Coat;
  /** The last is drawn boldly, and the others faintly. */
  readonly loops?: readonly (readonly Point[])[];
  /** A conformal map's circles, and its rays. */
  readonly net?: readonly (readonly (readonly Point[])[])[];
  readonly chart?: Chart;
  /** The place on the chart that this frame stands for. */
  readonly cursor?: Point;
}

/** A result, ready to draw: a frame for each of its times, wavenumbers or iterates. The diagnostics are the picture's. */
export interface Frames extends Pick<Diagnostics, "errorEstimate" | "warnings"> {
  /** One for each frame, such as "t = 10". */
  readonly labels: readonly string[];
  /** @internal */
  readonly list: readonly Frame[];
  /** @internal What is drawn when no frame is chosen, if not the last. */
  readonly whole?: Frame;
}

export interface SampleOptions extends JobOptions {
  /** By default the scene's. */
  readonly box?: Box;
  /** About how many places to evaluate. */
  readonly nodes?: number;
  readonly show?: Quantity;
  /** In space: where the field is shown, or false for nowhere. By default the scene's. */
  readonly slice?: Slice | false;
  /** In space: what colours the surfaces. */
  readonly surface?: SurfaceQuantity;
}

export interface DrawOptions {
  readonly frames?: Frames;
  /** Which of them; by default the last, or a chart with no cursor. */
  readonly frame?: number;
  /** Fitted into the middle of the canvas. By default the scene's. */
  readonly box?: Box;
  readonly dark?: boolean;
  /** False leaves out the caption, legend, axes and colour bar. */
  readonly lettering?: boolean;
}

export interface SpaceDrawOptions extends Omit<DrawOptions, "box"> {
  readonly camera?: Camera;
}

/** A result that is on a canvas. */
export interface Display extends Pick<Frames, "labels" | "errorEstimate" | "warnings"> {
  /** Draws another frame, and in space from another side, without evaluating anything. */
  draw(frame: number, camera?: Camera): void;
}

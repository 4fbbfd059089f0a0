/** A picture as plain data, whatever kind of problem it comes from. */
import type { Point } from "../../../engine/problem/types.ts";
import type { Chart } from "../chart/types.ts";
import type { Canvas, Colour } from "./canvas.ts";

export interface Box {
  readonly min: Point;
  readonly max: Point;
}

/** A box of the user's plane, cut into square pixels. */
export interface View extends Box {
  readonly width: number;
  readonly height: number;
  /** The side of a pixel, in the user's units. */
  readonly pixel: number;
}

/** Values in rows from the top down. NaN marks a place outside the region. */
export interface Lattice {
  readonly columns: number;
  readonly rows: number;
  readonly values: Float64Array;
}

/** A value for each pixel, continued a little way into the bodies. The extremes are those within the region. */
export interface Samples extends Lattice {
  readonly least: number;
  readonly greatest: number;
}

export type Look = "dark" | "light" | "mixed" | "driven" | "fed" | "clear";

/** A stretch of boundary with one condition. */
export interface Line {
  readonly points: readonly Point[];
  /** Whether it is part of an open arc. */
  readonly isScreen: boolean;
  readonly look: Look;
  /** What that look means, for the legend. */
  readonly label: string;
}

export interface Body {
  /** Filled by the even-odd rule. Each ends where it starts. */
  readonly loops: readonly (readonly Point[])[];
  readonly lines: readonly Line[];
  readonly encloses: boolean;
}

export interface Picture {
  readonly title: string;
  readonly caption: string;
  /** The colour bar's label. */
  readonly quantity: string;
  readonly view: View;
  readonly samples: Samples;
  /** Differences this small are error, and must not be seen. */
  readonly noise: number;
  /** Forbids a logarithmic colour scale. */
  readonly isLinear: boolean;
  /** Keeps zero in the middle of the colours, even while the field has one sign. */
  readonly isSigned?: boolean;
  /** Leaves out the contour lines, which would bury the crests. */
  readonly isWave?: boolean;
  /** Whether the quantity has no value within penetrable bodies. */
  readonly isBlankInside?: boolean;
  readonly bodies: readonly Body[];
  /** Sources, unless they have a label. */
  readonly markers: readonly { readonly at: Point; readonly isNegative: boolean; readonly label?: string }[];
}

export interface Pen {
  readonly colour: Colour;
  /** In pixels. */
  readonly thickness: number;
  readonly fill?: Colour;
  /** Leaves each curve's last point unjoined to its first. */
  readonly isOpen?: boolean;
}

/** A picture of curves and points, with no field. Later layers lie on top, and labels go in the legend. */
export interface Sketch extends Pick<Picture, "title" | "caption" | "view" | "markers"> {
  readonly layers: readonly (Pen & { readonly label?: string; readonly loops: readonly (readonly Point[])[] })[];
}

/** Small pictures of one region, in rows. Each has its own colours, and a lattice whose corners are the view's. */
export interface ContactSheet extends Pick<Picture, "title" | "caption" | "view" | "bodies"> {
  readonly columns: number;
  readonly tiles: readonly (Pick<Picture, "samples" | "noise"> & { readonly label: string })[];
}

/** A page that is drawn already. */
export interface Print extends Pick<Picture, "caption"> {
  readonly canvas: Canvas;
}

export type Drawing = Print | Picture | Sketch | ContactSheet | (Chart & Pick<Picture, "title">);

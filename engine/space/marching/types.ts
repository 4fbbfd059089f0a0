import type { Precision } from "../../backend.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Series } from "./bands.ts";
import type { Layout } from "./layout.ts";
import type { Scenery, Walls } from "./walls.ts";
import type { Multistep } from "./weights.ts";

/** A pulse's own field, in the region's units. */
export interface Incident {
  /** The cell that it lights. */
  readonly cell: number;
  value(place: SpacePoint, time: number): number;
}

/** A problem in the region's units, in which the speed is 1. */
export interface Setting extends Scenery {
  readonly scheme: Multistep;
  /** Δt in the region's units, and in the user's. */
  readonly step: number;
  readonly timeStep: number;
  /** The last step's number. */
  readonly steps: number;
  readonly isDirect: boolean;
  readonly incident?: Incident;
}

/** How closely one march follows its discrete problem. */
export interface Effort {
  /** For the quadrature, and for the entries that the cut-off drops. */
  readonly accuracy: number;
  readonly precision: Precision;
  readonly cutoff: number;
  /** Takes 1/2 for the free term, in place of the solid angle that the quadrature finds. */
  readonly assumesSmooth?: boolean;
}

/** The scattered field at a place, by step. Only the blocks of steps that begin at `blocks` need be filled. */
export type Probe = (position: SpacePoint, blocks: readonly number[]) => Float64Array;

export interface Marched {
  readonly walls: Walls;
  readonly layout: Layout;
  /** The scattered field at the vertices; and in the slots, its normal derivative if `hasFlux`. */
  readonly traces: Series;
  readonly hasFlux: boolean;
  /** The scale of the tolerance. */
  readonly peak: number;
  createProbe(): Probe;
}

export type OnProgress = (fraction: number) => void;

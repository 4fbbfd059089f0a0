import type { Precision } from "../../backend.ts";
import type { Location } from "../geometry/domain.ts";
import type { SpaceScene } from "../wave/scene.ts";
import type { Series } from "./bands.ts";
import type { Data, Layout } from "./layout.ts";
import type { Walls } from "./walls.ts";
import type { Multistep } from "./weights.ts";

export interface Setting extends SpaceScene {
  readonly scheme: Multistep;
  /** Δt in the region's units, and in the user's. */
  readonly step: number;
  readonly timeStep: number;
  /** The last step's number. */
  readonly steps: number;
  readonly isDirect: boolean;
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

export type Spot = Pick<Location, "position" | "cell">;

/** The scattered field at a place, by step. Only the blocks of steps that begin at `blocks` need be filled. */
export type Probe = (place: Spot, blocks: readonly number[]) => Float64Array;

export interface Marched {
  readonly walls: Walls;
  readonly layout: Layout;
  /** The scattered field at the vertices; and in the slots, its normal derivative if `hasFlux`. */
  readonly traces: Series;
  readonly hasFlux: boolean;
  /** Of the data: the least scale of the tolerance. */
  readonly peak: number;
  readonly start: Data["start"];
  createProbe(): Probe;
}

export type OnProgress = (fraction: number) => void;

/** Problems in space once read. Units are still the user's. */
import type { DiffusionModel } from "../diffusion/types.ts";
import type { Complex } from "../numerics/complex.ts";
import type { ContourFamily } from "../plans/heat-plan.ts";
import type { PulseModel } from "../problem/incident.ts";
import type { BoundaryModel, PlacesModel } from "../problem/model.ts";
import type { Incident, Position, SpacePoint } from "../problem/types.ts";
import type { InitialBump, WaveModel, WaveProblem } from "../wave/types.ts";
import type { Equation } from "./indirect/read.ts";
import type { ClosedMesh } from "./mesh/types.ts";

export type Solid =
  /** The image of the unit sphere: center + Σ p_k axes[k]. The axes are orthogonal and right-handed. */
  | { readonly type: "ellipsoid"; readonly center: SpacePoint; readonly axes: readonly SpacePoint[] }
  /** `position` throws a `BromwichError` naming the field where its value is not finite. */
  | { readonly type: "surface"; position(theta: number, phi: number): SpacePoint }
  | { readonly type: "box"; readonly min: SpacePoint; readonly max: SpacePoint }
  | { readonly type: "mesh"; readonly mesh: ClosedMesh };

export type SolidBoundary<Value = number> = BoundaryModel<Value, Solid>;
export type SpacePlaces = PlacesModel<SpacePoint>;

export interface SpaceModel<Value = number> {
  readonly boundaries: readonly SolidBoundary<Value>[];
  readonly places: SpacePlaces;
  readonly tolerance: number;
  /** If the user fixed the discretisation. */
  readonly degree?: number;
}

export interface SpaceLaplaceModel extends SpaceModel {
  readonly gradient: boolean;
}

export interface SpaceHelmholtzModel extends SpaceModel<Complex> {
  readonly wavenumbers: readonly Complex[];
  readonly speed: number;
  readonly incident?: Incident<SpacePoint>;
  /** Unit vectors of the far field. */
  readonly directions?: Float64Array;
  readonly gradient: boolean;
}

export interface SpaceDiffusionModel extends SpaceModel, Pick<DiffusionModel, "diffusivity" | "times" | "captureMap"> {
  readonly sources: readonly { readonly at: SpacePoint; readonly strength: number }[];
  readonly initial?: { readonly within: Solid; readonly constant?: number; value(position: Position): number };
  readonly method: ContourFamily | "wienert";
}

export interface SpaceWaveModel extends SpaceModel, Pick<WaveModel, "speed" | "times" | "stepping" | "meshSize"> {
  /** At most one of these. */
  readonly incident?: PulseModel<SpacePoint>;
  readonly initial?: Required<InitialBump<SpacePoint>>;
  /** If the user named an indirect one, on a sphere. */
  readonly equation?: Equation;
  readonly method: "auto" | "marching";
  readonly formulation?: WaveProblem["formulation"];
  readonly artificialBoundary?: WaveProblem["artificialBoundary"];
}

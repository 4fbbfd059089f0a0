/** Solves a group of wavenumbers on one mesh: by the trapezoid rule where that suits, and otherwise on panels. */
import type { Compute } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { type Complex, complex, scale } from "../numerics/complex.ts";
import type { FieldBatch } from "../operator/types.ts";
import type { Excitation, Frequency } from "../panels/equation.ts";
import { evaluatePlaces, type FieldValues, type Place } from "../panels/field.ts";
import { type Component, Potentials } from "../panels/potentials.ts";
import { sumPrecision } from "../panels/steady.ts";
import { SmoothField } from "../smooth/field.ts";
import type { Rims } from "../smooth/rims.ts";
import { solveSmooth } from "../smooth/solve.ts";
import { solveThroughResonance } from "./on-panels.ts";
import type { Setting } from "./setting.ts";

export interface Request {
  readonly frequencies: readonly Frequency[];
  readonly excitation: Excitation;
  readonly target: number;
  /** What a frequency's error is measured against, from the size of what drives it on the boundary. */
  scale(frequency: number, driving: number): number;
  onProgress(fraction: number): void;
}

export interface Response {
  readonly frequencies: readonly Frequency[];
  readonly error: number;
  /** Why the target was missed, unless it was met or rounding is the cause. */
  readonly shortfall?: string;
  readonly unknowns: number;
  readonly solves: number;
  /** Within this distance of the boundary, `evaluate` needs a place's foot exactly. */
  readonly nearZone: number;
  /** The sources of the scattered field in the unbounded cell. */
  outerLayers(): Pick<FieldBatch, "sources" | "strengths">;
  /** Re Σ mixing × field, and the error that evaluating adds, which should be within `allowed`. */
  evaluate(
    compute: Compute,
    places: readonly Place[],
    component: Component,
    mixing: Float64Array,
    allowed: number,
  ): Promise<FieldValues & { readonly error: number }>;
}

/** Beyond this, the near rule measures the way to the nodes by itself. */
const NEAR_SPACINGS = 1;

export function frequencyAt({ slowness }: Setting, kappa: Complex): Frequency {
  const wavenumbers = slowness.map((own) => scale(kappa, own));
  return { wavenumber: (cell) => wavenumbers[cell], extras: [complex(0, 1), kappa] };
}

async function respondOnPanels(compute: Compute, setting: Setting, request: Request): Promise<Response> {
  const { frequencies } = request;
  const {
    densities: [densities],
    error,
    shortfall,
    solves,
  } = await solveThroughResonance(compute, setting, request);
  return {
    error,
    shortfall,
    solves,
    frequencies,
    unknowns: densities.layout.size,
    nearZone: 0,
    outerLayers: () => new Potentials(densities, 0, "value").plainLayers(),
    async evaluate(later, places, component, mixing, allowed) {
      const { precision, rounding } = sumPrecision(densities, setting.gradient ? 0 : allowed);
      return { ...(await evaluatePlaces(later, densities, places, component, mixing, precision)), error: rounding };
    },
  };
}

async function respondOnRims(compute: Compute, rims: Rims, { wave }: Setting, request: Request): Promise<Response> {
  const sources = wave?.source ? [wave.source] : [];
  const solved = await solveSmooth(compute, { ...request, rims, equation: request, sources });
  const field = new SmoothField(rims, solved);
  return {
    frequencies: request.frequencies,
    error: solved.error,
    shortfall: solved.shortfall,
    unknowns: solved.system.mesh.count,
    solves: solved.solves,
    nearZone: NEAR_SPACINGS * largest(solved.system.mesh.weights),
    outerLayers: () => field.layers(0),
    evaluate: async (later, places, _, mixing, allowed) => ({
      ...(await field.evaluate(later, places, mixing, allowed)),
      isTotal: Array(places.length).fill(false),
    }),
  };
}

export function respond(compute: Compute, setting: Setting, request: Request): Promise<Response> {
  const { rims } = setting;
  return rims ? respondOnRims(compute, rims, setting, request) : respondOnPanels(compute, setting, request);
}

/** The natural sizes of a diffusion problem's outputs, which turn the tolerance into a number of digits. */
import type { DiffusionModel } from "../../../engine/diffusion/types.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import { complex } from "../../../engine/numerics/complex.ts";
import { hasData } from "../../../engine/problem/boundaries.ts";
import { type BoundaryModel, type ConditionModel, partsOf } from "../../../engine/problem/model.ts";
import { type DataSample, depthOf, isDriven, sampleData } from "../stretches.ts";
import { surveyInitial } from "./initial.ts";

/** What drives a diffusion problem, in the plane or in space. */
export interface Release extends Pick<DiffusionModel, "diffusivity"> {
  readonly boundaries: readonly BoundaryModel<number, unknown>[];
  readonly sources: readonly { readonly strength: number }[];
  readonly initial?: unknown;
}

/** Shares of the time so far, at which data that vary are sampled. */
const EARLIER = [0.03, 0.11, 0.29, 0.53, 0.79, 1];

/** Without sources, an initial density or data the density is zero, and only the capture map is of interest. */
export function hasDensity(model: Release): boolean {
  return model.sources.length > 0 || model.initial !== undefined || hasData(model.boundaries);
}

export function canCapture(condition: ConditionModel): boolean {
  return partsOf(condition).some(({ type, coefficient }) => type === "dirichlet" || coefficient);
}

export function isReflecting(condition: ConditionModel): boolean {
  return !canCapture(condition) && !partsOf(condition).some(isDriven);
}

/** The largest mass that is released at t = 0, by one source or by the initial density. */
export function massScale(model: DiffusionModel): number {
  return largest([...model.sources.map(({ strength }) => strength), surveyInitial(model).mass]);
}

function dataSize({ condition: { data, signal }, place }: DataSample<number>, time: number): number {
  if (!signal) return Math.abs(data?.(place) ?? 0);
  if (signal.type === "formula") return largest(EARLIER.map((share) => signal.value(place, share * time)));
  // s F(s) is a mean of the signal up to about 1/s. Leaving the real axis avoids the poles of signals that grow.
  const { re, im } = signal.value(place, complex(1 / time, 1 / time));
  return (Math.SQRT2 * Math.hypot(re, im)) / time;
}

/** The size of the density that the problem produces by each time, wherever it is measured. */
export function spreadingScale(
  model: Release,
  samples: readonly DataSample<number>[],
  dimension: number,
  { peak, mass } = { peak: 0, mass: 0 },
): (time: number) => number {
  const strongest = largest(model.sources.map(({ strength }) => strength));
  return (time) => {
    if (time === 0) return peak;
    const spread = model.diffusivity * time;
    const levels = samples.map((sample) => {
      const deepest = depthOf(sample);
      return dataSize(sample, time) * (deepest ? Math.min(deepest, Math.sqrt(spread)) : 1);
    });
    const extent = (4 * Math.PI * spread) ** (dimension / 2);
    return Math.max(strongest / extent, Math.min(peak, mass / extent), largest(levels));
  };
}

export function densityScale(model: DiffusionModel): (time: number) => number {
  return spreadingScale(model, sampleData(model), 2, surveyInitial(model));
}

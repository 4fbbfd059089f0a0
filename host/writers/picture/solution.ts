/** Samples a solved problem over a view, keeping track of the error and the warnings of each evaluation. */
import type { JobOptions } from "../../../engine/backend.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import { DEFAULT_TOLERANCE } from "../../../engine/problem/limits.ts";
import type { Places, Point } from "../../../engine/problem/types.ts";
import type { Diagnostics, Warning } from "../../../engine/result.ts";
import { type SamplingOptions, sampleField } from "./sampling.ts";
import type { Picture, View } from "./types.ts";

interface Solved<Field> extends Diagnostics {
  evaluate(places: Places, options?: JobOptions): Promise<Field>;
}

export interface Subject<Field> extends Pick<SamplingOptions, "peaks" | "isWave"> {
  readonly view: View;
  readonly tolerance: number;
  /** The size against which the tolerance is measured, unless the values are larger. */
  readonly scale: number;
  /** The pictured number at each place. */
  pick(field: Field): Float64Array;
}

export interface Sampled extends Pick<Picture, "samples" | "noise"> {
  readonly warnings: readonly Warning[];
}

/** Any looser, and the error would be a visible share of the colours. */
const LOOSEST_TOLERANCE = 1e-4;

/** The tolerance of a solve that is made for a picture alone. */
export function pictureTolerance(tolerance: number): number {
  return Math.max(DEFAULT_TOLERANCE, Math.min(tolerance, LOOSEST_TOLERANCE));
}

export async function sampleSolution<Field extends Diagnostics>(
  result: Solved<Field>,
  { view, tolerance, scale, pick, peaks, isWave }: Subject<Field>,
  { signal, onProgress }: JobOptions,
): Promise<Sampled> {
  const warnings = new Map(result.warnings.map((warning) => [warning.code, warning]));
  let error = Math.max(tolerance, result.errorEstimate);
  const evaluate = async (points: readonly Point[]): Promise<Float64Array> => {
    const field = await result.evaluate({ points }, { signal });
    for (const warning of field.warnings) warnings.set(warning.code, warning);
    error = Math.max(error, field.errorEstimate);
    // A node may fall exactly on a point source.
    return pick(field).map((value) => (Number.isFinite(value) ? value : Number.NaN));
  };
  const samples = await sampleField(view, evaluate, {
    noise: error * scale,
    peaks,
    isWave,
    onProgress: (fraction) => onProgress?.({ fraction, stage: "drawing" }),
  });
  return {
    samples,
    noise: error * largest([scale, samples.least, samples.greatest]),
    warnings: [...warnings.values()],
  };
}

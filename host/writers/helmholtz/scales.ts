import type { HelmholtzModel } from "../../../engine/helmholtz/types.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import { type Complex, complex } from "../../../engine/numerics/complex.ts";
import { type DataSample, sampleData } from "../stretches.ts";

/** A point source's field, i H₀(kr)/4, has about this modulus where kr is near 1. */
const SOURCE_SIZE = 0.2;

/** The size of the field that the incident wave and the data produce. A given flux f makes waves of about f/k. */
export function harmonicScale(incident: number, data: readonly DataSample<Complex>[]): (wavenumber: Complex) => number {
  const samples = data.map(({ condition, place, radius }) => {
    const { re, im } = condition.data?.(place) ?? complex(0);
    return { size: Math.hypot(re, im), isFlux: condition.type === "robin", radius };
  });
  return ({ re, im }) => {
    const levels = samples.map(
      ({ size, isFlux, radius }) => size * (isFlux ? Math.min(radius, 1 / Math.hypot(re, im)) : 1),
    );
    return Math.max(incident, largest(levels));
  };
}

export function waveScale(model: HelmholtzModel): (wavenumber: Complex) => number {
  return harmonicScale(model.incident ? ("source" in model.incident ? SOURCE_SIZE : 1) : 0, sampleData(model));
}

import { readHelmholtz } from "../../../engine/helmholtz/read.ts";
import type { HelmholtzModel, HelmholtzProblem, HelmholtzResult } from "../../../engine/helmholtz/types.ts";
import type { Complex } from "../../../engine/numerics/complex.ts";
import { pickValues, SHOWN } from "../../writers/helmholtz/picture.ts";
import { waveScale } from "../../writers/helmholtz/scales.ts";
import { formatComplex } from "../../writers/text.ts";
import { choose, type Show, type Subject } from "../subject.ts";

export function helmholtzSubject(
  model: Pick<HelmholtzModel, "wavenumbers" | "tolerance"> & { readonly incident?: object },
  scaleAt: (wavenumber: Complex) => number,
  result: HelmholtzResult,
  wanted?: Show,
): Subject {
  const show = choose(wanted, ["field", "scattered", "amplitude"]);
  return {
    labels: model.wavenumbers.map((wavenumber) => `k = ${formatComplex(wavenumber)}`),
    tolerance: model.tolerance,
    quantity: SHOWN[show].quantity,
    isLinear: true,
    isWave: true,
    isBlankInside: show === "scattered",
    isSingular: model.incident && "source" in model.incident,
    caption: (label) => `${SHOWN[show].words} at ${label}`,
    scale: (frame) => scaleAt(model.wavenumbers[frame]),
    wavelength: (frame) => (2 * Math.PI) / Math.abs(model.wavenumbers[frame].re),
    async evaluate(places, options) {
      const found = await result.evaluate(places, options);
      return [pickValues(found, show), found];
    },
  };
}

export function viewHelmholtz(problem: HelmholtzProblem, result: HelmholtzResult, show?: Show): Subject {
  const model = readHelmholtz(problem);
  return helmholtzSubject(model, waveScale(model), result, show);
}

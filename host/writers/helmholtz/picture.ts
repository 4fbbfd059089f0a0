/** What a picture of a Helmholtz problem shows. */
import { invalidInput } from "../../../engine/errors.ts";
import type {
  HelmholtzField,
  HelmholtzModel,
  HelmholtzProblem,
  HelmholtzResult,
} from "../../../engine/helmholtz/types.ts";
import { bodiesOf, WAVE_WORDS } from "../picture/bodies.ts";
import { steadyView } from "../picture/frame.ts";
import { pictureTolerance, sampleSolution } from "../picture/solution.ts";
import type { PictureJob } from "../presenter.ts";
import { checkRequest, nearestIndex, type PictureRequest } from "../request.ts";
import { formatComplex } from "../text.ts";
import { waveScale } from "./scales.ts";

export const SHOWN = {
  field: { words: "Real part of the total field", quantity: "Re u" },
  scattered: { words: "Real part of the scattered field", quantity: "Re u" },
  amplitude: { words: "Amplitude of the total field", quantity: "|u|" },
};

export function pickValues(
  { field, scattered }: Pick<HelmholtzField, "field" | "scattered">,
  show: keyof typeof SHOWN,
): Float64Array {
  const { data } = show === "scattered" ? scattered : field;
  return Float64Array.from({ length: data.length / 2 }, (_, at) =>
    show === "amplitude" ? Math.hypot(data[2 * at], data[2 * at + 1]) : data[2 * at],
  );
}

export function planHelmholtzPicture(
  title: string,
  problem: HelmholtzProblem,
  model: HelmholtzModel,
  request: PictureRequest,
): PictureJob<HelmholtzResult> {
  checkRequest(request, "Helmholtz", ["field", "scattered", "amplitude"], "wavenumber");
  const show = (request.show ?? "field") as keyof typeof SHOWN;
  const { wavenumbers, incident } = model;
  if (show === "scattered" && model.boundaries.length === 0)
    throw invalidInput("--show", "nothing is scattered without a boundary");
  const wavenumber =
    wavenumbers[
      nearestIndex(
        Float64Array.from(wavenumbers, ({ re }) => re),
        request.wavenumber,
      )
    ];
  const peaks = incident && "source" in incident ? [incident.source] : [];
  const bodies = bodiesOf(model, WAVE_WORDS);
  const view = steadyView(model.places, bodies, peaks, (2 * Math.PI) / Math.hypot(wavenumber.re, wavenumber.im));

  return async (result, solver, options) => {
    options.onProgress?.({ fraction: 0, stage: "drawing" });
    // Evaluating a result costs every wavenumber at each place, and three times that with gradients.
    const isReused = wavenumbers.length === 1 && !model.gradient;
    const tolerance = isReused ? model.tolerance : pictureTolerance(model.tolerance);
    const bare = { ...problem, points: undefined, grid: undefined, angles: undefined, gradient: false, tolerance };
    const solved = isReused
      ? result
      : await solver.solve(
          { ...bare, wavenumbers: [[wavenumber.re, wavenumber.im] as const] },
          { signal: options.signal },
        );
    const pick = (field: HelmholtzField): Float64Array => pickValues(field, show);
    const subject = { view, tolerance, scale: waveScale(model)(wavenumber), peaks, isWave: true, pick };
    const { warnings, ...sampled } = await sampleSolution(solved, subject, options);
    const picture = {
      title,
      caption: `${SHOWN[show].words} at k = ${formatComplex(wavenumber)}`,
      quantity: SHOWN[show].quantity,
      view,
      ...sampled,
      isLinear: true,
      isWave: true,
      isBlankInside: show === "scattered",
      bodies,
      markers: peaks.map((at) => ({ at, isNegative: false })),
    };
    return { picture, warnings };
  };
}

/** What each kind of problem in space shows: the plane's subject, and its surfaces' values as real numbers. */
import type { JobOptions } from "../../../engine/backend.ts";
import { invalidInput } from "../../../engine/errors.ts";
import type { HelmholtzResult } from "../../../engine/helmholtz/types.ts";
import type { SurfaceField } from "../../../engine/result.ts";
import { readSpaceDiffusion } from "../../../engine/space/diffusion/read.ts";
import { readSpaceHelmholtz } from "../../../engine/space/helmholtz/read.ts";
import { readSpaceLaplace } from "../../../engine/space/laplace/read.ts";
import { readSpaceWave } from "../../../engine/space/wave/read.ts";
import type { Problem, Result } from "../../solver.ts";
import { pickValues, SHOWN } from "../../writers/helmholtz/picture.ts";
import {
  spaceDensityScale,
  spaceDriveScale,
  spaceHarmonicScale,
  spacePotentialScale,
} from "../../writers/space/scales.ts";
import { diffusionSubject } from "../kinds/diffusion.ts";
import { helmholtzSubject } from "../kinds/helmholtz.ts";
import { laplaceSubject } from "../kinds/laplace.ts";
import { waveSubject } from "../kinds/wave.ts";
import type { Show, Subject } from "../subject.ts";

export interface SpaceSubject extends Subject {
  /** What the surface's two fields are called. */
  readonly names: Readonly<Record<"field" | "normalDerivative", string>>;
  /** Whether the slice shows what the surface's `field` holds. */
  readonly isTotal: boolean;
  /** With real values. */
  surface(options: JobOptions): Promise<SurfaceField>;
}

export function spaceSubject(problem: Problem, result: Result, show?: Show): SpaceSubject {
  if (!("surface" in result) || !result.surface) throw invalidInput("result", "must be that of a problem in space");
  const { surface } = result;
  const usual = { names: { field: "u", normalDerivative: "du/dn" }, isTotal: show !== "scattered", surface };
  if (result.kind === "laplace") {
    const model = readSpaceLaplace(problem);
    return { ...usual, ...laplaceSubject(model, spacePotentialScale(model), result, show) };
  }
  if (result.kind === "wave") {
    const model = readSpaceWave(problem);
    return { ...usual, ...waveSubject(model, spaceDriveScale(model), result, show) };
  }
  if (result.kind === "diffusion") {
    const model = readSpaceDiffusion(problem);
    const subject = diffusionSubject(model, spaceDensityScale(model), result, show);
    return {
      ...usual,
      ...subject,
      names: { ...usual.names, field: "density" },
      isTotal: subject.quantity === "density",
    };
  }
  const model = readSpaceHelmholtz(problem);
  const part = show === "amplitude" ? show : "field";
  const { quantity } = SHOWN[part];
  return {
    ...usual,
    ...helmholtzSubject(model, spaceHarmonicScale(model), result as HelmholtzResult, show),
    names: { field: quantity, normalDerivative: quantity.replace("u", "du/dn") },
    async surface(options) {
      const found = await surface(options);
      const [field, normalDerivative] = [found.field, found.normalDerivative].map((own) => ({
        shape: own.shape,
        data: pickValues({ field: own, scattered: own }, part),
      }));
      return { ...found, field, normalDerivative };
    },
  };
}

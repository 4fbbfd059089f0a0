/** The natural sizes of the fields in space, which turn the tolerance into a number of digits. */
import { largest } from "../../../engine/numerics/arrays.ts";
import type { Complex } from "../../../engine/numerics/complex.ts";
import { createDomain } from "../../../engine/space/geometry/domain.ts";
import { splitVolumeMesh } from "../../../engine/space/marching/coupled/given.ts";
import type {
  SpaceDiffusionModel,
  SpaceHelmholtzModel,
  SpaceLaplaceModel,
  SpaceWaveModel,
} from "../../../engine/space/model.ts";
import { createSpaceScene } from "../../../engine/space/wave/scene.ts";
import { spreadingScale } from "../diffusion/scales.ts";
import { harmonicScale } from "../helmholtz/scales.ts";
import { potentialScale } from "../laplace/scales.ts";
import { dataScale, pulseSize } from "../wave/scales.ts";
import { sampleSurfaces } from "./samples.ts";

/** A point source's field is this over the distance. */
const SOURCE_SIZE = 1 / (4 * Math.PI);

export function spacePotentialScale(model: SpaceLaplaceModel): number {
  return potentialScale(sampleSurfaces(model, createDomain(model)));
}

export function spaceDensityScale(model: SpaceDiffusionModel): (time: number) => number {
  return spreadingScale(model, sampleSurfaces(model, createDomain(model)), 3);
}

export function spaceHarmonicScale(model: SpaceHelmholtzModel): (wavenumber: Complex) => number {
  const domain = createDomain(model);
  const incident = model.incident ? ("source" in model.incident ? SOURCE_SIZE / domain.unit : 1) : 0;
  return harmonicScale(incident, sampleSurfaces(model, domain));
}

export function spaceDriveScale(model: SpaceWaveModel): number {
  const scene = createSpaceScene(model.artificialBoundary === "mesh" ? splitVolumeMesh(model).model : model);
  const pulse = model.initial?.amplitude ?? pulseSize(scene, SOURCE_SIZE);
  return largest([pulse, dataScale(model, sampleSurfaces(scene.model, scene.domain))]);
}

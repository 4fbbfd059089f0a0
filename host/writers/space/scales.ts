/** The natural sizes of the fields in space, which turn the tolerance into a number of digits. */
import { largest, sum } from "../../../engine/numerics/arrays.ts";
import type { Complex } from "../../../engine/numerics/complex.ts";
import { createDomain, locate, surveySolid } from "../../../engine/space/geometry/domain.ts";
import { toRegion } from "../../../engine/space/geometry/frame.ts";
import { splitVolumeMesh } from "../../../engine/space/marching/coupled/given.ts";
import type {
  SpaceDiffusionModel,
  SpaceHelmholtzModel,
  SpaceLaplaceModel,
  SpaceWaveModel,
} from "../../../engine/space/model.ts";
import { between } from "../../../engine/space/vectors.ts";
import { createSpaceScene } from "../../../engine/space/wave/scene.ts";
import { boxRound } from "../../view/space/solids.ts";
import { spreadingScale } from "../diffusion/scales.ts";
import { harmonicScale } from "../helmholtz/scales.ts";
import { potentialScale } from "../laplace/scales.ts";
import { dataScale, pulseSize } from "../wave/scales.ts";
import { sampleSurfaces } from "./samples.ts";

/** A point source's field is this over the distance. */
const SOURCE_SIZE = 1 / (4 * Math.PI);
const SAMPLES_ACROSS = 9;

export function spacePotentialScale(model: SpaceLaplaceModel): number {
  return potentialScale(sampleSurfaces(model, createDomain(model)));
}

/** The rough peak of an initial density, and the integral of its modulus. */
export function surveySpaceInitial({ initial }: SpaceDiffusionModel): { peak: number; mass: number } {
  if (!initial) return { peak: 0, mass: 0 };
  const boundary = { shape: initial.within, condition: { type: "dirichlet" }, encloses: false } as const;
  const domain = createDomain({ boundaries: [boundary], tolerance: 1e-3 });
  const { min, max } = boxRound(surveySolid(initial.within));
  const sizes = Array.from({ length: SAMPLES_ACROSS ** 3 }, (_, at) => {
    const [x, y, z] = [0, 1, 2].map((axis) => {
      const share = ((Math.floor(at / SAMPLES_ACROSS ** axis) % SAMPLES_ACROSS) + 0.5) / SAMPLES_ACROSS;
      return min[axis] + share * (max[axis] - min[axis]);
    });
    const { cell } = locate(domain, toRegion(domain, [x, y, z]));
    return domain.cells[cell].isActive ? 0 : Math.abs(initial.value({ x, y, z }));
  });
  const volume = between(min, max).reduce((product, side) => product * side);
  return { peak: largest(sizes), mass: (volume * sum(sizes)) / sizes.length };
}

export function spaceDensityScale(model: SpaceDiffusionModel): (time: number) => number {
  return spreadingScale(model, sampleSurfaces(model, createDomain(model)), 3, surveySpaceInitial(model));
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

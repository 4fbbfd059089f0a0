import type { HelmholtzProblem, HelmholtzResult } from "../../../engine/helmholtz/types.ts";
import { createDomain } from "../../../engine/space/geometry/domain.ts";
import { readSpaceHelmholtz } from "../../../engine/space/helmholtz/read.ts";
import { vectorAxis } from "../csv.ts";
import { tabulateHelmholtz } from "../helmholtz/presenter.ts";
import { harmonicScale } from "../helmholtz/scales.ts";
import { summariseHelmholtz } from "../helmholtz/summary.ts";
import type { Presenter } from "../presenter.ts";
import { pointLabel } from "../summary.ts";
import { titleOf } from "../text.ts";
import { refusePicture } from "./picture.ts";
import { sampleSurfaces } from "./samples.ts";

export function presentSpaceHelmholtz(problem: HelmholtzProblem): Presenter<HelmholtzResult> {
  const model = readSpaceHelmholtz(problem);
  const { incident, directions = new Float64Array() } = model;
  const rounded = directions.map((own) => Number(own.toFixed(3)));
  const bearings = { noun: "direction", label: (index: number) => pointLabel(rounded, index, 3) };
  const setup = { ...model, title: titleOf(problem) ?? "Helmholtz equation", dimension: 3, bearings };
  const domain = createDomain(model);
  // A source's field is 1/4πr.
  const size = incident ? ("source" in incident ? 1 / (4 * Math.PI * domain.unit) : 1) : 0;
  const scaleAt = harmonicScale(size, sampleSurfaces(model, domain));
  const bearing = vectorAxis("direction", directions, 3, (axis) => `d${axis}`);
  return {
    summarise: (result) => summariseHelmholtz(setup, result, scaleAt),
    tabulate: (result) => tabulateHelmholtz(setup, bearing, result),
    planPicture: refusePicture,
  };
}

import type { HelmholtzProblem, HelmholtzResult } from "../../../engine/helmholtz/types.ts";
import { readSpaceHelmholtz } from "../../../engine/space/helmholtz/read.ts";
import { vectorAxis } from "../csv.ts";
import { tabulateHelmholtz } from "../helmholtz/presenter.ts";
import { summariseHelmholtz } from "../helmholtz/summary.ts";
import type { Presenter } from "../presenter.ts";
import { checkRequest, nearestIndex } from "../request.ts";
import { pointLabel } from "../summary.ts";
import { titleOf } from "../text.ts";
import { planSpacePicture } from "./picture.ts";
import { spaceHarmonicScale } from "./scales.ts";
import { planVtk } from "./vtk.ts";

export function presentSpaceHelmholtz(problem: HelmholtzProblem): Presenter<HelmholtzResult> {
  const model = readSpaceHelmholtz(problem);
  const { wavenumbers, directions = new Float64Array() } = model;
  const rounded = directions.map((own) => Number(own.toFixed(3)));
  const bearings = { noun: "direction", label: (index: number) => pointLabel(rounded, index, 3) };
  const setup = { ...model, title: titleOf(problem) ?? "Helmholtz equation", dimension: 3, bearings };
  const bearing = vectorAxis("direction", directions, 3, (axis) => `d${axis}`);
  return {
    summarise: (result) => summariseHelmholtz(setup, result, spaceHarmonicScale(model)),
    tabulate: (result) => tabulateHelmholtz(setup, bearing, result),
    planPicture(request) {
      checkRequest(request, "Helmholtz", ["field", "scattered", "amplitude"], "wavenumber");
      const { re, im } =
        wavenumbers[
          nearestIndex(
            Float64Array.from(wavenumbers, (own) => own.re),
            request.wavenumber,
          )
        ];
      const bare = { gradient: false, angles: undefined, directions: undefined };
      return planSpacePicture(setup.title, { ...problem, ...bare, wavenumbers: [[re, im]] }, request);
    },
    planVtk: planVtk(setup),
  };
}

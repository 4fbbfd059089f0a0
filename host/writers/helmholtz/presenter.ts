import { readHelmholtz } from "../../../engine/helmholtz/read.ts";
import type { HelmholtzModel, HelmholtzProblem, HelmholtzResult } from "../../../engine/helmholtz/types.ts";
import { type Axis, COMPONENT_AXIS, listAxis, placeAxis, type Table } from "../csv.ts";
import type { Presenter } from "../presenter.ts";
import { titleOf } from "../text.ts";
import { planHelmholtzPicture } from "./picture.ts";
import { summariseHelmholtz } from "./summary.ts";

function tabulateHelmholtz({ wavenumbers, angles, places }: HelmholtzModel, result: HelmholtzResult): Table {
  const wavenumber: Axis = {
    columns: ["wavenumberRe", "wavenumberIm"],
    length: wavenumbers.length,
    cells: (index) => `${wavenumbers[index].re},${wavenumbers[index].im}`,
  };
  const [angle, place, part] = [listAxis("angle", angles ?? []), placeAxis(places), listAxis("part", ["re", "im"])];
  return {
    axes: [wavenumber, angle, place, COMPONENT_AXIS, part],
    outputs: [
      { name: "field", axes: [wavenumber, place, part], data: result.field.data },
      { name: "scattered", axes: [wavenumber, place, part], data: result.scattered.data },
      { name: "gradient", axes: [wavenumber, place, COMPONENT_AXIS, part], data: result.gradient?.data ?? [] },
      { name: "farField", axes: [wavenumber, angle, part], data: result.farField?.data ?? [] },
      { name: "errorEstimate", axes: [], data: [result.errorEstimate] },
    ],
  };
}

export function presentHelmholtz(problem: HelmholtzProblem): Presenter<HelmholtzResult> {
  const model = readHelmholtz(problem);
  const title = titleOf(problem) ?? "Helmholtz equation";
  return {
    summarise: (result) => summariseHelmholtz(title, model, result),
    tabulate: (result) => tabulateHelmholtz(model, result),
    planPicture: (request) => planHelmholtzPicture(title, problem, model, request),
  };
}

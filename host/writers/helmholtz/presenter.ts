import { readHelmholtz } from "../../../engine/helmholtz/read.ts";
import type { HelmholtzProblem, HelmholtzResult } from "../../../engine/helmholtz/types.ts";
import { type Axis, componentAxis, listAxis, placeAxis, type Table } from "../csv.ts";
import type { Presenter } from "../presenter.ts";
import { formatNumber, titleOf } from "../text.ts";
import { planHelmholtzPicture } from "./picture.ts";
import { waveScale } from "./scales.ts";
import { type HarmonicSetup, summariseHelmholtz } from "./summary.ts";

/** `bearing` is the axis of the far field. */
export function tabulateHelmholtz(
  { wavenumbers, places, dimension }: HarmonicSetup,
  bearing: Axis,
  result: HelmholtzResult,
): Table {
  const wavenumber: Axis = {
    columns: ["wavenumberRe", "wavenumberIm"],
    length: wavenumbers.length,
    cells: (index) => `${wavenumbers[index].re},${wavenumbers[index].im}`,
  };
  const [place, component, part] = [
    placeAxis(places, dimension),
    componentAxis(dimension),
    listAxis("part", ["re", "im"]),
  ];
  return {
    axes: [wavenumber, bearing, place, component, part],
    outputs: [
      { name: "field", axes: [wavenumber, place, part], data: result.field.data },
      { name: "scattered", axes: [wavenumber, place, part], data: result.scattered.data },
      { name: "gradient", axes: [wavenumber, place, component, part], data: result.gradient?.data ?? [] },
      { name: "farField", axes: [wavenumber, bearing, part], data: result.farField?.data ?? [] },
      { name: "errorEstimate", axes: [], data: [result.errorEstimate] },
    ],
  };
}

export function presentHelmholtz(problem: HelmholtzProblem): Presenter<HelmholtzResult> {
  const model = readHelmholtz(problem);
  const title = titleOf(problem) ?? "Helmholtz equation";
  const { angles = [] } = model;
  const bearings = { noun: "angle", label: (index: number) => formatNumber(angles[index]) };
  const setup = { ...model, title, dimension: 2, bearings };
  return {
    summarise: (result) => summariseHelmholtz(setup, result, waveScale(model)),
    tabulate: (result) => tabulateHelmholtz(setup, listAxis("angle", angles), result),
    planPicture: (request) => planHelmholtzPicture(title, problem, model, request),
  };
}

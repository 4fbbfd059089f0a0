/** The tables of a Laplace result's summary. */
import type { LaplaceModel, LaplaceResult } from "../../../engine/laplace/types.ts";
import {
  boundaryLabel,
  type Column,
  counted,
  largestFinite,
  listOmissions,
  omittedRows,
  pointLabel,
  type Summary,
  selectRows,
  tabulate,
} from "../summary.ts";
import { formatFixed } from "../text.ts";
import { potentialScale } from "./scales.ts";

export function summariseLaplace(title: string, model: LaplaceModel, result: LaplaceResult): Summary {
  const { boundaries, places, tolerance } = model;
  const error = Math.max(tolerance, result.errorEstimate);
  const scale = potentialScale(model);
  const valueColumns = (headings: readonly string[], values: Float64Array, least: number): Column[] => {
    const uncertainty = error * Math.max(least, largestFinite(values));
    return headings.map((heading, component) => ({
      heading,
      cell(row: number): string {
        const value = values[row * headings.length + component];
        return Number.isNaN(value) ? "outside" : formatFixed(value, uncertainty);
      },
    }));
  };

  const [boundaryRows, pointRows] = [boundaries.length, places.points.length / 2].map(selectRows);
  const names: Column = { heading: "boundary", cell: (row) => boundaryLabel(boundaries, row) };
  const fluxes = valueColumns(["flux"], result.flux.data, scale);
  const sections = [tabulate("Integral of du/dn, with n out of the region", [names, ...fluxes], boundaryRows)];
  if (pointRows.length > 0) {
    const columns = [
      { heading: "point", cell: (row: number) => pointLabel(places.points, row) },
      ...valueColumns(["u"], result.field.data, scale),
      ...(result.gradient ? valueColumns(["du/dx", "du/dy"], result.gradient.data, 0) : []),
    ];
    sections.push(tabulate("Potential", columns, pointRows));
  }
  sections.push(
    listOmissions(omittedRows(boundaryRows, boundaries.length, "boundaries"), places.count - pointRows.length),
  );
  return { title, tolerance, sections, work: counted(result.work.unknowns, "unknown") };
}

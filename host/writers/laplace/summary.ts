/** The tables of a Laplace result's summary. */
import type { LaplaceResult } from "../../../engine/laplace/types.ts";
import {
  boundaryLabel,
  type Column,
  counted,
  largestFinite,
  listOmissions,
  omittedRows,
  pointLabel,
  type Setup,
  type Summary,
  selectRows,
  tabulate,
} from "../summary.ts";
import { AXES, formatFixed } from "../text.ts";

/** `scale` is the size of the potential. */
export function summariseLaplace(setup: Setup, result: LaplaceResult, scale: number): Summary {
  const { title, dimension, boundaries, places, tolerance } = setup;
  const error = Math.max(tolerance, result.errorEstimate);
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

  const [boundaryRows, pointRows] = [boundaries.length, places.points.length / dimension].map(selectRows);
  const names: Column = { heading: "boundary", cell: (row) => boundaryLabel(boundaries, row) };
  const fluxes = valueColumns(["flux"], result.flux.data, scale);
  const sections = [tabulate("Integral of du/dn, with n out of the region", [names, ...fluxes], boundaryRows)];
  if (pointRows.length > 0) {
    const columns = [
      { heading: "point", cell: (row: number) => pointLabel(places.points, row, dimension) },
      ...valueColumns(["u"], result.field.data, scale),
      ...(result.gradient
        ? valueColumns(
            AXES.slice(0, dimension).map((axis) => `du/d${axis}`),
            result.gradient.data,
            0,
          )
        : []),
    ];
    sections.push(tabulate("Potential", columns, pointRows));
  }
  sections.push(
    listOmissions(omittedRows(boundaryRows, boundaries.length, "boundaries"), places.count - pointRows.length),
  );
  return { title, tolerance, sections, work: counted(result.work.unknowns, "unknown") };
}

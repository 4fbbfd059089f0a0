/** The tables of a Helmholtz result's summary. */
import type { HelmholtzModel, HelmholtzResult } from "../../../engine/helmholtz/types.ts";
import { complexAt } from "../../../engine/numerics/complex.ts";
import type { ComplexArray } from "../../../engine/result.ts";
import {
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
import { formatComplex, formatFixed, formatNumber } from "../text.ts";
import { waveScale } from "./scales.ts";

/** Complex numbers are wide. */
const MOST_COLUMNS = 4;

function rowOf({ shape, data }: ComplexArray, row: number): Float64Array {
  return data.subarray(2 * row * shape[1], 2 * (row + 1) * shape[1]);
}

/** Where the far field is strongest, among the angles asked for. */
function lobeColumns(farField: ComplexArray, angles: Float64Array, uncertainty: (row: number) => number): Column[] {
  const lobeOf = (row: number): { angle: number; modulus: number } => {
    const values = rowOf(farField, row);
    const moduli = angles.map((_, at) => Math.hypot(values[2 * at], values[2 * at + 1]));
    const modulus = largestFinite(moduli);
    return { angle: angles[moduli.indexOf(modulus)], modulus };
  };
  return [
    { heading: "largest modulus", cell: (row) => formatFixed(lobeOf(row).modulus, uncertainty(row)) },
    { heading: "at angle", cell: (row) => formatNumber(lobeOf(row).angle) },
  ];
}

export function summariseHelmholtz(title: string, model: HelmholtzModel, result: HelmholtzResult): Summary {
  const { wavenumbers, places, angles, tolerance } = model;
  const error = Math.max(tolerance, result.errorEstimate);
  const scaleAt = waveScale(model);
  const uncertaintyOf = (output: ComplexArray, row: number): number =>
    error * Math.max(scaleAt(wavenumbers[row]), largestFinite(rowOf(output, row)));
  const valueColumns = (output: ComplexArray, headings: readonly string[]): Column[] =>
    headings.map((heading, index) => ({
      heading,
      cell(row: number): string {
        const [value, uncertainty] = [complexAt(rowOf(output, row), index), uncertaintyOf(output, row)];
        if (!Number.isNaN(value.re)) return formatComplex(value, (part) => formatFixed(part, uncertainty));
        return output === result.scattered && !Number.isNaN(rowOf(result.field, row)[2 * index])
          ? "in a body"
          : "outside";
      },
    }));
  const rows = selectRows(wavenumbers.length);
  const table = (heading: string, columns: readonly Column[]): string[] =>
    columns.length > 0
      ? tabulate(heading, [{ heading: "k", cell: (row) => formatComplex(wavenumbers[row]) }, ...columns], rows)
      : [];

  const points = Array.from({ length: Math.min(MOST_COLUMNS, places.points.length / 2) }, (_, at) =>
    pointLabel(places.points, at),
  );
  const sections = [table("Total field", valueColumns(result.field, points))];
  if (model.incident) sections.push(table("Scattered field", valueColumns(result.scattered, points)));
  const omitted = omittedRows(rows, wavenumbers.length, "wavenumbers");
  const { farField } = result;
  if (farField && angles) {
    const headings = Array.from(
      angles.subarray(0, angles.length > MOST_COLUMNS ? 1 : MOST_COLUMNS),
      (angle) => `angle ${formatNumber(angle)}`,
    );
    const lobes =
      headings.length < angles.length ? lobeColumns(farField, angles, (row) => uncertaintyOf(farField, row)) : [];
    sections.push(table("Far field", [...valueColumns(farField, headings), ...lobes]));
    if (lobes.length > 0) omitted.push(`the far field at ${counted(angles.length - 1, "angle")}`);
  }
  if (result.gradient) omitted.push("the gradients");
  sections.push(listOmissions(omitted, places.count - points.length));
  return {
    title,
    tolerance,
    sections,
    work: `${counted(result.work.unknowns, "unknown")}, ${counted(result.work.frequencies, "system")}`,
  };
}

/** The tables of a Helmholtz result's summary. */
import type { HelmholtzResult } from "../../../engine/helmholtz/types.ts";
import { type Complex, complexAt } from "../../../engine/numerics/complex.ts";
import type { ComplexArray } from "../../../engine/result.ts";
import {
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
import { formatComplex, formatFixed } from "../text.ts";

export interface HarmonicSetup extends Setup {
  readonly wavenumbers: readonly Complex[];
  readonly incident?: unknown;
  /** Those of the far field: what one is called, and each one in words. */
  readonly bearings: { readonly noun: string; label(index: number): string };
}

/** Complex numbers are wide. */
const MOST_COLUMNS = 4;

function rowOf({ shape, data }: ComplexArray, row: number): Float64Array {
  return data.subarray(2 * row * shape[1], 2 * (row + 1) * shape[1]);
}

/** Where the far field is strongest, among the directions asked for. */
function lobeColumns(
  farField: ComplexArray,
  { noun, label }: HarmonicSetup["bearings"],
  uncertainty: (row: number) => number,
): Column[] {
  const lobeOf = (row: number): { index: number; modulus: number } => {
    const values = rowOf(farField, row);
    const moduli = new Float64Array(farField.shape[1]).map((_, at) => Math.hypot(values[2 * at], values[2 * at + 1]));
    const modulus = largestFinite(moduli);
    return { index: moduli.indexOf(modulus), modulus };
  };
  return [
    { heading: "largest modulus", cell: (row) => formatFixed(lobeOf(row).modulus, uncertainty(row)) },
    { heading: `at ${noun}`, cell: (row) => label(lobeOf(row).index) },
  ];
}

export function summariseHelmholtz(
  setup: HarmonicSetup,
  result: HelmholtzResult,
  scaleAt: (wavenumber: Complex) => number,
): Summary {
  const { title, dimension, wavenumbers, places, bearings, tolerance } = setup;
  const error = Math.max(tolerance, result.errorEstimate);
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

  const points = Array.from({ length: Math.min(MOST_COLUMNS, places.points.length / dimension) }, (_, at) =>
    pointLabel(places.points, at, dimension),
  );
  const sections = [table("Total field", valueColumns(result.field, points))];
  if (setup.incident) sections.push(table("Scattered field", valueColumns(result.scattered, points)));
  const omitted = omittedRows(rows, wavenumbers.length, "wavenumbers");
  const { farField } = result;
  if (farField) {
    const count = farField.shape[1];
    const headings = Array.from({ length: count > MOST_COLUMNS ? 1 : count }, (_, at) =>
      dimension === 2 ? `angle ${bearings.label(at)}` : bearings.label(at),
    );
    const lobes = headings.length < count ? lobeColumns(farField, bearings, (row) => uncertaintyOf(farField, row)) : [];
    sections.push(table("Far field", [...valueColumns(farField, headings), ...lobes]));
    if (lobes.length > 0) omitted.push(`the far field at ${counted(count - 1, bearings.noun)}`);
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

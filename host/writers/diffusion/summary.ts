/** The tables of a diffusion result's summary. */
import type { DiffusionResult } from "../../../engine/diffusion/types.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import { hasData } from "../../../engine/problem/boundaries.ts";
import type { RealArray } from "../../../engine/result.ts";
import {
  boundaryLabel,
  type Column,
  counted,
  listOmissions,
  omittedRows,
  pointLabel,
  type Setup,
  type Summary,
  selectRows,
  tabulate,
} from "../summary.ts";
import { formatFixed, formatMeasured, formatNumber } from "../text.ts";
import { hasDensity, isReflecting, type Release } from "./scales.ts";

export interface DiffusionSetup extends Omit<Setup, "boundaries">, Release {
  readonly times: Float64Array;
}

/** The sizes of the mass that is released, and of the density at each time. */
interface Scales {
  readonly mass: number;
  densityAt(time: number): number;
}

const MOST_BOUNDARIES = 5;
const MOST_POINTS = 5;

function rowOf({ shape, data }: RealArray, row: number): Float64Array {
  return data.subarray(row * shape[1], (row + 1) * shape[1]);
}

/** The boundaries through which mass passes: all of them if they are few, or else those that take the most. */
function chooseCaptors({ boundaries, times }: DiffusionSetup, captured: RealArray): { shown: number[]; all: number } {
  const final = rowOf(captured, times.indexOf(largest(times)));
  const captors = [...boundaries.keys()].filter((index) => !isReflecting(boundaries[index].condition));
  const busiest = captors.toSorted((a, b) => Math.abs(final[b]) - Math.abs(final[a])).slice(0, MOST_BOUNDARIES);
  return { shown: captors.filter((index) => busiest.includes(index)), all: captors.length };
}

function captureColumns(
  model: DiffusionSetup,
  result: DiffusionResult,
  shown: number[],
  error: number,
  mass: number,
): Column[] {
  const isFed = hasData(model.boundaries);
  const uncertainty = (row: number): number => error * Math.max(mass, isFed ? largest(rowOf(result.captured, row)) : 0);
  return [
    ...shown.map((index) => ({
      heading: boundaryLabel(model.boundaries, index),
      cell: (row: number) => formatFixed(rowOf(result.captured, row)[index], uncertainty(row)),
    })),
    { heading: "survival", cell: (row) => formatFixed(result.survival.data[row], uncertainty(row)) },
  ];
}

function pointColumns(
  labels: readonly string[],
  output: RealArray,
  format: (value: number, row: number) => string,
): Column[] {
  return labels.map((heading, index) => ({
    heading,
    cell(row: number): string {
      const value = rowOf(output, row)[index];
      return Number.isNaN(value) ? "outside" : format(value, row);
    },
  }));
}

export function summariseDiffusion(model: DiffusionSetup, result: DiffusionResult, scales: Scales): Summary {
  const { title, dimension, times, places, sources, tolerance } = model;
  const error = Math.max(tolerance, result.errorEstimate);
  const rows = selectRows(times.length);
  const time: Column = { heading: "time", cell: (row) => formatNumber(times[row]) };
  const sections: string[][] = [];
  const omitted = omittedRows(rows, times.length, "times");

  if (hasDensity(model)) {
    const { shown, all } = chooseCaptors(model, result.captured);
    const isProbability =
      !hasData(model.boundaries) && !model.initial && sources.length === 1 && sources[0].strength === 1;
    const heading = `${isProbability ? "Probability of capture" : "Mass captured"} by each time`;
    sections.push(tabulate(heading, [time, ...captureColumns(model, result, shown, error, scales.mass)], rows));
    if (shown.length < all)
      omitted.push(`the ${counted(all - shown.length, "boundary", "boundaries")} with least capture`);
  }

  const listed = places.points.length / dimension;
  const points = Array.from({ length: listed <= MOST_POINTS ? listed : 0 }, (_, at) =>
    pointLabel(places.points, at, dimension),
  );
  if (points.length > 0 && hasDensity(model)) {
    const format = (value: number, row: number): string =>
      formatMeasured(value, error * Math.max(scales.densityAt(times[row]), Math.abs(value)));
    sections.push(tabulate("Density", [time, ...pointColumns(points, result.field, format)], rows));
  }
  if (points.length > 0 && result.captureMap) {
    const columns = pointColumns(points, result.captureMap, (value) => formatFixed(value, error));
    sections.push(tabulate("Probability of capture from each starting point", [time, ...columns], rows));
  }
  sections.push(listOmissions(omitted, places.count - points.length));

  const { unknowns, frequencies } = result.work;
  const work = `${counted(unknowns, "unknown")}, ${counted(frequencies, "frequency", "frequencies")}`;
  return { title, tolerance, sections, work };
}

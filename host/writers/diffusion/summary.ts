/** The tables of a diffusion result's summary. */
import type { DiffusionModel, DiffusionResult } from "../../../engine/diffusion/types.ts";
import { largest } from "../../../engine/numerics/arrays.ts";
import type { RealArray } from "../../../engine/result.ts";
import { hasData } from "../stretches.ts";
import {
  boundaryLabel,
  type Column,
  counted,
  listOmissions,
  omittedRows,
  pointLabel,
  type Summary,
  selectRows,
  tabulate,
} from "../summary.ts";
import { formatFixed, formatMeasured, formatNumber } from "../text.ts";
import { densityScale, hasDensity, isReflecting, massScale } from "./scales.ts";

const MOST_BOUNDARIES = 5;
const MOST_POINTS = 5;

function rowOf({ shape, data }: RealArray, row: number): Float64Array {
  return data.subarray(row * shape[1], (row + 1) * shape[1]);
}

/** The boundaries through which mass passes: all of them if they are few, or else those that take the most. */
function chooseCaptors({ boundaries, times }: DiffusionModel, captured: RealArray): { shown: number[]; all: number } {
  const final = rowOf(captured, times.indexOf(largest(times)));
  const captors = [...boundaries.keys()].filter((index) => !isReflecting(boundaries[index].condition));
  const busiest = captors.toSorted((a, b) => Math.abs(final[b]) - Math.abs(final[a])).slice(0, MOST_BOUNDARIES);
  return { shown: captors.filter((index) => busiest.includes(index)), all: captors.length };
}

function captureColumns(model: DiffusionModel, result: DiffusionResult, shown: number[], error: number): Column[] {
  const [mass, isFed] = [massScale(model), hasData(model)];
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
  points: Float64Array,
  output: RealArray,
  format: (value: number, row: number) => string,
): Column[] {
  return Array.from({ length: points.length / 2 }, (_, index) => ({
    heading: pointLabel(points, index),
    cell(row: number): string {
      const value = rowOf(output, row)[index];
      return Number.isNaN(value) ? "outside" : format(value, row);
    },
  }));
}

export function summariseDiffusion(title: string, model: DiffusionModel, result: DiffusionResult): Summary {
  const { times, places, sources, tolerance } = model;
  const error = Math.max(tolerance, result.errorEstimate);
  const rows = selectRows(times.length);
  const time: Column = { heading: "time", cell: (row) => formatNumber(times[row]) };
  const sections: string[][] = [];
  const omitted = omittedRows(rows, times.length, "times");

  if (hasDensity(model)) {
    const { shown, all } = chooseCaptors(model, result.captured);
    const isProbability = !hasData(model) && !model.initial && sources.length === 1 && sources[0].strength === 1;
    const heading = `${isProbability ? "Probability of capture" : "Mass captured"} by each time`;
    sections.push(tabulate(heading, [time, ...captureColumns(model, result, shown, error)], rows));
    if (shown.length < all)
      omitted.push(`the ${counted(all - shown.length, "boundary", "boundaries")} with least capture`);
  }

  const points = places.points.length / 2 <= MOST_POINTS ? places.points : new Float64Array();
  if (points.length > 0 && hasDensity(model)) {
    const scaleAt = densityScale(model);
    const format = (value: number, row: number): string =>
      formatMeasured(value, error * Math.max(scaleAt(times[row]), Math.abs(value)));
    sections.push(tabulate("Density", [time, ...pointColumns(points, result.field, format)], rows));
  }
  if (points.length > 0 && result.captureMap) {
    const columns = pointColumns(points, result.captureMap, (value) => formatFixed(value, error));
    sections.push(tabulate("Probability of capture from each starting point", [time, ...columns], rows));
  }
  sections.push(listOmissions(omitted, places.count - points.length / 2));

  const { unknowns, frequencies } = result.work;
  const work = `${counted(unknowns, "unknown")}, ${counted(frequencies, "frequency", "frequencies")}`;
  return { title, tolerance, sections, work };
}

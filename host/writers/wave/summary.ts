/** The table of a wave result's summary. */
import type { RealArray } from "../../../engine/result.ts";
import type { WaveResult } from "../../../engine/wave/types.ts";
import {
  type Column,
  counted,
  largestFinite,
  omittedRows,
  pointLabel,
  type Setup,
  type Summary,
  selectRows,
  tabulate,
} from "../summary.ts";
import { formatFixed, formatNumber } from "../text.ts";

/** The places are the problem's own, whether or not the result has the grid. */
export interface WaveSetup extends Setup {
  readonly times: Float64Array;
  readonly incident?: unknown;
  readonly initial?: unknown;
}

/** The value of greatest size at one place, with its sign, and the index of its time. NaN if the place has none. */
function peakOf({ shape: [times, places], data }: RealArray, place: number): { value: number; at: number } {
  let at = 0;
  for (let time = 1; time < times; time++) {
    if (Math.abs(data[time * places + place]) > Math.abs(data[at * places + place])) at = time;
  }
  return { value: data[at * places + place], at };
}

/** `scale` is the size of the field that drives the problem. */
export function summariseWave(model: WaveSetup, result: WaveResult, scale: number): Summary {
  const { title, dimension, places, times, tolerance } = model;
  const size = Math.max(scale, largestFinite(result.field.data));
  const uncertainty = Math.max(tolerance, result.errorEstimate) * size;
  const peakColumns = (heading: string, output: RealArray): Column[] => [
    {
      heading,
      cell(row: number): string {
        const { value } = peakOf(output, row);
        if (!Number.isNaN(value)) return formatFixed(value, uncertainty);
        return Number.isNaN(result.field.data[row]) ? "outside" : "in a body";
      },
    },
    {
      heading: "at time",
      cell(row: number): string {
        const { value, at } = peakOf(output, row);
        return Math.abs(value) > uncertainty ? formatNumber(times[at]) : "-";
      },
    },
  ];
  const listed = places.points.length / dimension;
  const rows = selectRows(listed);
  const columns = [
    { heading: "point", cell: String },
    { heading: "at", cell: (row: number) => pointLabel(places.points, row, dimension) },
    ...peakColumns("total field", result.field),
    ...(model.incident || model.initial ? peakColumns("scattered", result.scattered) : []),
  ];
  const omitted = omittedRows(rows, listed, "points");
  if (places.grid) omitted.push(`the grid of ${counted(places.count - listed, "point")}`);
  const { marching, work } = result;
  const repeats = marching
    ? `${counted(marching.steps, "step")} with a memory of ${marching.cutoff}`
    : counted(work.frequencies, "frequency", "frequencies");
  return {
    title,
    tolerance,
    sections: [
      listed > 0 ? tabulate(`Peaks over ${counted(times.length, "time")}`, columns, rows) : [],
      omitted.length > 0 ? [`Not shown: ${omitted.join("; ")}. The JSON output holds everything.`] : [],
    ],
    work: `${counted(work.unknowns, "unknown")}, ${repeats}`,
  };
}

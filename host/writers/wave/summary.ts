/** The table of a wave result's summary. */
import type { PlacesModel } from "../../../engine/problem/model.ts";
import type { RealArray } from "../../../engine/result.ts";
import type { WaveModel, WaveResult } from "../../../engine/wave/types.ts";
import {
  type Column,
  counted,
  largestFinite,
  omittedRows,
  pointLabel,
  type Summary,
  selectRows,
  tabulate,
} from "../summary.ts";
import { formatFixed, formatNumber } from "../text.ts";
import { driveScale } from "./scales.ts";

/** The value of greatest size at one place, with its sign, and the index of its time. NaN if the place has none. */
function peakOf({ shape: [times, places], data }: RealArray, place: number): { value: number; at: number } {
  let at = 0;
  for (let time = 1; time < times; time++) {
    if (Math.abs(data[time * places + place]) > Math.abs(data[at * places + place])) at = time;
  }
  return { value: data[at * places + place], at };
}

/** `places` are the problem's own, whether or not the result has the grid. */
export function summariseWave(title: string, model: WaveModel, places: PlacesModel, result: WaveResult): Summary {
  const { times, tolerance } = model;
  const size = Math.max(driveScale(model), largestFinite(result.field.data));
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
  const listed = places.points.length / 2;
  const rows = selectRows(listed);
  const columns = [
    { heading: "point", cell: String },
    { heading: "at", cell: (row: number) => pointLabel(places.points, row) },
    ...peakColumns("total field", result.field),
    ...(model.incident || model.initial ? peakColumns("scattered", result.scattered) : []),
  ];
  const omitted = omittedRows(rows, listed, "points");
  if (places.grid) omitted.push(`the grid of ${counted(places.count - listed, "point")}`);
  return {
    title,
    tolerance,
    sections: [
      listed > 0 ? tabulate(`Peaks over ${counted(times.length, "time")}`, columns, rows) : [],
      omitted.length > 0 ? [`Not shown: ${omitted.join("; ")}. The JSON output holds everything.`] : [],
    ],
    work: `${counted(result.work.unknowns, "unknown")}, ${counted(result.work.frequencies, "frequency", "frequencies")}`,
  };
}

/** Outputs as one table: either a row for each number, with columns that say which it is, or a column for each series. */

import type { BoundaryModel, PlacesModel } from "../../engine/problem/model.ts";
import { placeCoordinates } from "../../engine/problem/places.ts";
import { printable } from "../../engine/problem/wording.ts";
import { inChunks } from "./chunks.ts";
import { AXES } from "./text.ts";

/** One index of an output, and the columns that describe it. */
export interface Axis {
  readonly columns: readonly string[];
  readonly length: number;
  /** The cells of those columns, joined by commas. */
  cells(index: number): string;
}

export interface Table {
  readonly axes: readonly Axis[];
  /** An output's axes keep the order that they have in the table; the last runs fastest in `data`. */
  readonly outputs: readonly { name: string; axes: readonly Axis[]; data: ArrayLike<number> }[];
}

/** Columns of numbers side by side, which a spreadsheet plots as they are. */
export interface Series {
  readonly length: number;
  /** The names are the program's own, and need no quotes. */
  readonly columns: readonly { readonly name: string; value(row: number): number }[];
}

function numberCell(value: number): string {
  return Number.isFinite(value) ? String(value) : "";
}

/** A leading apostrophe keeps a spreadsheet from running the text as a formula. */
function textCell(text: string): string {
  const inert = /^[\t\r]|^\s*[=+\-@]/.test(text) ? `'${text}` : text;
  return `"${inert.replace(/[^\P{Cc}\t\r\n]/gu, printable).replaceAll('"', '""')}"`;
}

export function listAxis(column: string, values: ArrayLike<number | string>): Axis {
  return { columns: [column], length: values.length, cells: (index) => String(values[index]) };
}

export function componentAxis(dimension: number): Axis {
  return listAxis("component", AXES.slice(0, dimension));
}

/** Vectors, numbered from 0. The heading of each coordinate is made from the name of its axis. */
export function vectorAxis(
  column: string,
  coordinates: Float64Array,
  dimension: number,
  heading = (axis: string): string => axis,
): Axis {
  const cells = (index: number): string =>
    `${index},${coordinates.subarray(dimension * index, dimension * (index + 1)).join(",")}`;
  return { columns: [column, ...AXES.slice(0, dimension).map(heading)], length: coordinates.length / dimension, cells };
}

export function boundaryAxis(boundaries: readonly Pick<BoundaryModel, "name">[]): Axis {
  const cells = boundaries.map(({ name }, index) => `${index},${name === undefined ? "" : textCell(name)}`);
  return { columns: ["boundary", "name"], length: cells.length, cells: (index) => cells[index] };
}

export function placeAxis(places: PlacesModel<readonly number[]>, dimension = 2): Axis {
  return vectorAxis("point", placeCoordinates(places, 0, places.count, dimension), dimension);
}

/** An axis that an output does not have: one entry, whose cells are empty. */
function blank({ columns }: Axis): Axis {
  const cells = ",".repeat(columns.length - 1);
  return { columns, length: 1, cells: () => cells };
}

function* rows({ axes, outputs }: Table): Generator<string> {
  yield `${["quantity", ...axes.flatMap(({ columns }) => columns), "value"].join(",")}\n`;
  for (const { name, axes: own, data } of outputs) {
    const fastestFirst = axes.map((axis) => (own.includes(axis) ? axis : blank(axis))).reverse();
    for (let at = 0; at < data.length; at++) {
      let row = `${numberCell(data[at])}\n`;
      let rest = at;
      for (const { length, cells } of fastestFirst) {
        row = `${cells(rest % length)},${row}`;
        rest = Math.floor(rest / length);
      }
      yield `${name},${row}`;
    }
  }
}

function* seriesRows({ length, columns }: Series): Generator<string> {
  yield `${columns.map(({ name }) => name).join(",")}\n`;
  for (let row = 0; row < length; row++) yield `${columns.map(({ value }) => numberCell(value(row))).join(",")}\n`;
}

export function writeCsv(table: Table | Series): Iterable<string> {
  return inChunks("columns" in table ? seriesRows(table) : rows(table));
}

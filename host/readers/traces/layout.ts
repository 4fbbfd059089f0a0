/** Finds the rows of a table of traces, past its title, header and closing notes, and what each column holds. */
import { formatCount } from "../../../engine/problem/wording.ts";
import { malformed } from "../faults.ts";
import { isNumber, resemblesNumber } from "../points/numbers.ts";
import { filledCells, type Row, type Table } from "../points/rows.ts";

export interface Layout {
  readonly rows: readonly Row[];
  /** One column for each receiver. */
  readonly traces: readonly number[];
  /** The column that is named as the times, or else a first one too many. */
  readonly time?: number;
}

/** A name may go on with a unit, as in "t (ms)" and "time_s", but "t1" and "t_1" may be receivers. */
const TIME = /^(?:t|times?|seconds)(?![\p{L}\d]|_\d)/iu;
const SCATTERED = /^scattered/i;

function countsUp(cells: readonly string[]): boolean {
  return ["0", "1"].includes(cells[0]) && cells.every((cell, at) => cell === String(Number(cells[0]) + at));
}

/** A header may number the receivers, after a name or a blank over the times. */
function isHeader({ cells }: Row, next?: Row): boolean {
  const [first, ...rest] = filledCells(cells);
  if (!/\d/.test(first) && !resemblesNumber(first)) return true;
  const lacksFirst = cells[0] === "" && next?.cells[0] !== "";
  return (rest.length > 1 && countsUp([first, ...rest])) || (lacksFirst && countsUp([first, ...rest]));
}

/** A damaged row still counts, so that it is reported and not passed over. */
function resemblesSamples({ cells }: Row, receivers: number): boolean {
  const filled = filledCells(cells);
  const likely = filled.filter((cell) => /^\P{L}*\d/u.test(cell) || resemblesNumber(cell));
  const isNote = filled.length === 1 && receivers > 1 && /^\d+$/.test(filled[0]);
  return filled.some(isNumber) && 2 * likely.length > filled.length && !isNote;
}

function findBody({ rows }: Table, receivers: number): Row[] {
  const plain = rows.filter(({ isComment }) => !isComment);
  const first = plain.findIndex((row, at) => resemblesSamples(row, receivers) && !isHeader(row, plain[at + 1]));
  if (first < 0)
    throw malformed("no line holds samples; write one line for each time, with a number for each receiver");
  return plain.slice(first, plain.findLastIndex((row) => resemblesSamples(row, receivers)) + 1);
}

export function findLayout(table: Table, receivers: number): Layout {
  const rows = findBody(table, receivers);
  const { cells, line } = rows[0];
  const width = cells.findLastIndex((cell) => cell !== "") + 1;
  const headers = table.rows.filter(
    (row) => row.line < line && row.cells.length >= width && filledCells(row.cells.slice(width)).length === 0,
  );
  // In a title, "t = 0" or "time series" names no column.
  const names = headers.filter((row) => 2 * filledCells(row.cells).length >= width);
  const isNamed = (column: number, pattern: RegExp): boolean => names.some((row) => pattern.test(row.cells[column]));
  const widest = rows.reduce((most, row) => Math.max(most, row.cells.length), 0);
  const isUsed = (column: number): boolean => isNamed(column, SCATTERED) || rows.some((row) => row.cells[column]);
  const used = [...Array(widest).keys()].filter((column) => column < width && isUsed(column));
  const long = rows.find((row) => filledCells(row.cells.slice(width)).length > 0);
  if (long) {
    const count = filledCells(long.cells).length;
    throw malformed(`line ${long.line} has ${count} values, but line ${line} has ${filledCells(cells).length}`);
  }

  let time = used.find((column) => isNamed(column, TIME));
  const numberOf = (column: number): number => Number(/_(\d+)$/.exec(names.at(-1)?.cells[column] ?? "")?.[1] ?? 0);
  const scattered = used.filter((column) => isNamed(column, SCATTERED)).sort((a, b) => numberOf(a) - numberOf(b));
  const traces = scattered.length > 0 ? scattered : used.filter((column) => column !== time);
  if (traces.length > receivers && countsUp(rows.map((row) => row.cells[traces[0]]))) traces.shift();
  if (traces.length === receivers + 1 && time === undefined && scattered.length === 0) time = traces.shift();
  if (traces.length !== receivers) {
    const found = `${formatCount(traces.length)} columns of ${scattered.length > 0 ? '"scattered"' : "samples"}`;
    const advice = [0, 1].includes(rows.length - receivers) ? "; transpose it, so that each line is one time" : "";
    throw malformed(`there are ${found}, but ${formatCount(receivers)} receivers${advice}`);
  }
  return { rows, traces, time };
}

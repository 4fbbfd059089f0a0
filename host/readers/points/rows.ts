/** Splits a table into rows of cells, finding its separator from the numbers in it. */
import { dsvFormat } from "d3-dsv";
import { checkLimit } from "../faults.ts";
import { isNumber } from "./numbers.ts";

export interface Row {
  /** Counted from 1. */
  readonly line: number;
  readonly cells: readonly string[];
  /** A comment is kept because it may name the columns. */
  readonly isComment: boolean;
}

export interface Table {
  /** A space stands for any run of spaces and tabs. */
  readonly separator: string;
  /** Without the empty ones. */
  readonly rows: readonly Row[];
}

const MAX_LINES = 2e6;
const MAX_LINE_LENGTH = 1e5;
const SAMPLE_SIZE = 200;
/** In order of preference. */
const SEPARATORS = [";", "\t", "|", ",", " "];
/** A spreadsheet's errors, such as #N/A and #DIV/0!, are not comments. */
const COMMENT = /^\s*(?:#(?!N\/A|[A-Z/0]+[!?])|%|!|\/\/)+/;
const QUOTED_CELL = /(?<=^|[,;\t|])"(?:[^"]|""){0,10000}"(?=[,;\t|]|$)/gm;
/** Stands for a line break within quotes. Text with a null of its own has been refused as binary. */
const BREAK = "\0";

function splitter(separator: string): (text: string) => string[] {
  const { parseRows } = dsvFormat(separator);
  return (text) => {
    // Between spaces, the unit in "x [mm]" would count as a column.
    const tidy =
      separator === " "
        ? text
            .replace(/ [([][^\s\d]{1,20}[)\]]/g, "")
            .trim()
            .replace(/[ \t]+/g, " ")
        : text;
    return (parseRows(tidy)[0] ?? []).map((cell) =>
      cell
        .trim()
        .replace(/^["'](.*)["']$/, "$1")
        .trim(),
    );
  };
}

export function filledCells(cells: readonly string[]): string[] {
  return cells.filter((cell) => cell !== "");
}

/** The share of a row's cells that are numbers, if it has enough of them for a point. */
export function numericShare(cells: readonly string[]): number {
  const count = cells.filter(isNumber).length;
  return count < 2 ? 0 : count / filledCells(cells).length;
}

function chooseSeparator(lines: readonly string[]): string {
  const step = Math.ceil(lines.length / SAMPLE_SIZE);
  const sample = lines.filter((_, index) => index % step === 0);
  const scores = SEPARATORS.map(splitter).map((split) =>
    sample.reduce((sum, text) => sum + numericShare(split(text)), 0),
  );
  return SEPARATORS[scores.indexOf(Math.max(...scores))];
}

export function readTable(text: string): Table {
  const records = text.replace(QUOTED_CELL, (cell) => cell.replaceAll("\n", BREAK)).split("\n", MAX_LINES + 1);
  checkLimit(records.length, MAX_LINES, "the lines are");
  const separator = chooseSeparator(
    records.filter((record) => /\d/.test(record) && !COMMENT.test(record) && record.length <= MAX_LINE_LENGTH),
  );
  const split = splitter(separator);
  const rows: Row[] = [];
  let line = 1;
  for (const record of records) {
    checkLimit(record.length, MAX_LINE_LENGTH, `line ${line}: the characters are`);
    const cells = split(
      record
        .replace(COMMENT, "")
        .replace(/\s# .*/, "")
        .replaceAll(BREAK, " "),
    );
    if (cells.some((cell) => cell !== "")) rows.push({ line, cells, isComment: COMMENT.test(record) });
    line += record.split(BREAK).length;
  }
  return { separator, rows };
}

/** Finds the x and y cells of a table, passing over its title, header and closing notes. */
import { quote } from "../../../engine/problem/wording.ts";
import { malformed } from "../faults.ts";
import { type Cell, isNumber, resemblesNumber } from "./numbers.ts";
import { filledCells, numericShare, type Row, type Table } from "./rows.ts";

/** A name may go on with a unit or a qualifier, as in "x/c", "X (mm)" and "x_coordinate". */
const AXIS_NAMES = [
  /^(?:x|lon|long|lng|longitude|easting)(?![\p{L}\d])/iu,
  /^(?:y|lat|latitude|northing)(?![\p{L}\d])/iu,
];
const SUMMARY = /^(?:(?:grand |sub)?totals?|sum|average|mean):?$/i;
const NAME_COLUMNS = 'name the columns in a header, with "x" and "y" among them';

function columnsNamed({ cells }: Row, pattern: RegExp): number[] {
  const matches = cells.flatMap((cell, index) => (pattern.test(cell) ? [index] : []));
  const bare = matches.filter((index) => cells[index].replace(pattern, "") === "");
  return bare.length > 0 ? bare : matches;
}

/** The last row before the numbers that names both axes. Prose may do that too, so it must also fit the next row. */
function findHeader({ rows, separator }: Table): Row | undefined {
  let header: Row | undefined;
  let candidate: Row | undefined;
  for (const row of rows) {
    if (AXIS_NAMES.every((pattern) => row.cells.some((cell) => pattern.test(cell)))) candidate = row;
    else if (!row.isComment && numericShare(row.cells) > 0) {
      const mayBeProse = separator === " " || candidate?.isComment;
      if (candidate && (!mayBeProse || candidate.cells.length === row.cells.length)) header = candidate;
      if (header || numericShare(row.cells) === 1) break;
    }
  }
  return header;
}

/** Whether a row outside the points is more likely a damaged point than a title, a count or a note. */
function resemblesPoint({ cells }: Row, separator: string): boolean {
  const filled = filledCells(cells);
  if (filled.length === 1) return isNumber(filled[0]) && (cells.length > 1 || !/^\d+$/.test(filled[0]));
  const pair = filled.slice(0, 2);
  // Dashes alone are a row of units. Between spaces, a title such as "E387 12" has digits in every cell.
  if (pair.every(resemblesNumber)) return pair.some((cell) => cell !== "-");
  if (separator === " ") return false;
  return numericShare(cells) > 0 || (pair.some(isNumber) && pair.every((cell) => /\p{N}/u.test(cell)));
}

function locateAxes(header: Row): number[] {
  return AXIS_NAMES.map((pattern) => {
    const [first, second] = columnsNamed(header, pattern);
    if (second === undefined) return first;
    const names = `${quote(header.cells[first])} and ${quote(header.cells[second])}`;
    throw malformed(`line ${header.line}: the columns ${names} could be the same coordinate; keep one`);
  });
}

function namedCells(header: Row, rows: readonly Row[]): Cell[] {
  const axes = locateAxes(header);
  return rows.flatMap(({ cells, line }) => {
    if (filledCells(cells.slice(header.cells.length)).length > 0) {
      throw malformed(
        `line ${line}: there are ${cells.length} columns, but the header on line ${header.line} has ${header.cells.length}`,
      );
    }
    const summary = cells.find((cell) => SUMMARY.test(cell));
    if (summary)
      throw malformed(`line ${line}: a row marked ${quote(summary)} may not be a point; remove or rename it`);
    return axes.map((column) => ({ text: cells[column] ?? "", line }));
  });
}

/** Two columns, or three of which the last is a z of 0. */
function unnamedCells(rows: readonly Row[]): Cell[] {
  const isFlat = rows.every(({ cells }) => /^[-+]?[0.,]+(?:[ed][-+]?\d+)?$/i.test(filledCells(cells)[2] ?? ""));
  return rows.flatMap(({ cells, line }) => {
    const filled = filledCells(cells);
    if (filled.length === (isFlat ? 3 : 2)) return filled.slice(0, 2).map((text) => ({ text, line }));
    if (filled.length === 1 || !filled.some(isNumber)) {
      throw malformed(`line ${line}: expected x and y, but found ${quote(filled.join(" "))}`);
    }
    throw malformed(`line ${line}: there are ${filled.length} columns, so x and y are in doubt; ${NAME_COLUMNS}`);
  });
}

/** The x and y of each point in turn. */
export function findCoordinates(table: Table): Cell[] {
  const header = findHeader(table);
  const rows = table.rows.filter(({ isComment, line }) => !isComment && line > (header?.line ?? 0));
  function isData(row: Row): boolean {
    return resemblesPoint(row, table.separator) || (header !== undefined && row.cells.some(isNumber));
  }
  const first = rows.findIndex(isData);
  if (first < 0) throw malformed(`no line is a point; write x and y on each line, or ${NAME_COLUMNS}`);
  const body = rows.slice(first, rows.findLastIndex(isData) + 1);
  return header ? namedCells(header, body) : unnamedCells(body);
}

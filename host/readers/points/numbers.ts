/** Numbers in tables, whose decimal mark is a point or a comma and whose digits may be grouped in thousands. */
import { quote } from "../../../engine/problem/wording.ts";
import { malformed } from "../faults.ts";

export interface Cell {
  readonly text: string;
  readonly line: number;
}

/** Fortran writes exponents with D. */
function notation(decimal: string, group: string): (text: string) => number {
  const separator = `[${group}'’\u00a0\u202f]`;
  const whole = `(?:\\d+|[1-9]\\d{0,2}(?:${separator}\\d{3})+)`;
  const fraction = decimal === "." ? "\\.\\d*" : ",\\d+";
  const pattern = new RegExp(`^[-+−]?(?:${whole}(?:${fraction})?|[${decimal}]\\d+)(?:[ed][-+−]?\\d+)?$`, "i");
  const separators = new RegExp(separator, "g");
  return (text) => {
    if (!pattern.test(text)) return Number.NaN;
    return Number(text.replace(separators, "").replace(decimal, ".").replaceAll("−", "-").replace(/d/i, "e"));
  };
}

const withPoint = notation(".", ",");
const withComma = notation(",", ".");

export function isNumber(text: string): boolean {
  return !Number.isNaN(withPoint(text)) || !Number.isNaN(withComma(text));
}

/** A number, or what is probably a mistyped or missing one. */
export function resemblesNumber(text: string): boolean {
  return /^[-+−]?(?:[.,]?\p{N}(?!.*\p{L}{2})|[ol][.,]\d|(?:nan|inf|infinity|null|n\/?a|\?|-)$|#)/iu.test(text);
}

/**
 * One decimal mark must serve the whole file. If both would, as when every mark is followed by three digits, the
 * separator of the columns settles it where custom is clear: semicolons go with commas, and the rest with points.
 */
export function readNumbers(cells: readonly Cell[], hasSemicolons: boolean): number[] {
  const readings = [withPoint, withComma].map((read) => cells.map(({ text }) => read(text)));
  const [points, commas] = readings;
  const describe = ({ text, line }: Cell): string => `line ${line}: ${quote(text)}`;
  const bad = cells.find((_, index) => !Number.isFinite(points[index]) && !Number.isFinite(commas[index]));
  if (bad)
    throw malformed(
      bad.text === "" ? `line ${bad.line}: a coordinate is missing` : `${describe(bad)} is not a finite number`,
    );
  const [notPoint, notComma] = readings.map((values) => cells[values.findIndex((value) => !Number.isFinite(value))]);
  if (notPoint && notComma) {
    const other = `${quote(notComma.text)} on line ${notComma.line} has a decimal point`;
    throw malformed(`${describe(notPoint)} has a decimal comma, but ${other}; use one of them throughout`);
  }
  if (notPoint || notComma) return notPoint ? commas : points;
  const doubtful = cells.findIndex(({ text }) => text.includes(hasSemicolons ? "." : ","));
  if (doubtful < 0 || points.every((value, index) => value === commas[index])) return hasSemicolons ? commas : points;
  const meanings = `${points[doubtful]} or ${commas[doubtful]}`;
  throw malformed(
    `${describe(cells[doubtful])} could mean ${meanings}; save with four or more decimals, or without separators of thousands`,
  );
}

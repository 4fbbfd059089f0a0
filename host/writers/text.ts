/** Text and numbers for people to read. */
import type { Complex } from "../../engine/numerics/complex.ts";

export const AXES = ["x", "y", "z"] as const;

const LONGEST_TITLE = 200;

export function shorten(text: string, longest: number): string {
  // Two code units always cover a character, so a vast text is never split in full.
  const characters = [...text.slice(0, 2 * longest + 1)];
  return characters.length > longest ? `${characters.slice(0, longest - 3).join("")}...` : text;
}

/** A problem's title on one line, if it has one. */
export function titleOf({ title }: { readonly title?: unknown }): string | undefined {
  return (typeof title === "string" && shorten(title.trim().replace(/\s+/g, " "), LONGEST_TITLE)) || undefined;
}

/** At most `digits` significant digits, with an exponent only for very large and very small numbers. */
export function formatNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  const isPlain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e5);
  return isPlain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** By default a real number is shown without its imaginary part. A given `format` keeps both, so that columns line up. */
export function formatComplex({ re, im }: Complex, format?: (part: number) => string): string {
  if (!format && im === 0) return formatNumber(re);
  const [real, imaginary] = [re, im].map((part) => (format ?? formatNumber)(part));
  return `${real} ${imaginary.startsWith("-") ? "-" : "+"} ${imaginary.replace(/^-/, "")}i`;
}

/** The power of ten of the last digit worth showing. The slack keeps 1e-5 from rounding down to the next one. */
function lastPlace(uncertainty: number): number {
  return Math.floor(Math.log10(uncertainty) + 1e-9);
}

function withExponent(value: number, uncertainty: number): string {
  if (Math.abs(value) <= uncertainty) return "0";
  const decimals = Math.floor(Math.log10(Math.abs(value))) - lastPlace(uncertainty);
  return value.toExponential(Math.max(0, Math.min(15, decimals))).replace("e+", "e");
}

/** The digits of `value` down to the place of its uncertainty, as a plain decimal where that is short enough. */
export function formatFixed(value: number, uncertainty: number): string {
  if (uncertainty === 0) return formatNumber(value);
  const decimals = -lastPlace(uncertainty);
  if (decimals < 0 || decimals > 15 || Math.abs(value) >= 1e9) return withExponent(value, uncertainty);
  return (Math.abs(value) <= uncertainty / 2 ? 0 : value).toFixed(decimals);
}

/** Like `formatFixed`, for a quantity that spans many powers of ten. A value within its uncertainty shows as 0. */
export function formatMeasured(value: number, uncertainty: number): string {
  return (Math.abs(value) >= 0.01 ? formatFixed : withExponent)(value, uncertainty);
}

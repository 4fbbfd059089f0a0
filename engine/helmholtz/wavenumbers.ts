/** The wavenumbers of a sweep: a list, or a range with a count. */
import * as v from "valibot";
import { invalidInput, tooLarge } from "../errors.ts";
import { type Complex, complex } from "../numerics/complex.ts";
import { MAX_WAVENUMBERS } from "../problem/limits.ts";
import {
  chosen,
  fields,
  finiteNumber,
  list,
  mustBe,
  number,
  pair,
  positiveInteger,
  refuse,
  type Schema,
} from "../problem/schema.ts";
import { evenlySpaced } from "../problem/spacing.ts";
import type { FormulaValue } from "../problem/types.ts";
import { formatCount, isList, isRecord } from "../problem/wording.ts";
import type { HelmholtzProblem } from "./types.ts";

type Wavenumbers = HelmholtzProblem["wavenumbers"];

const realNumber = number("a finite number, or [re, im]");
const complexNumber = pair("[re, im]", finiteNumber);
const wavenumber = chosen<FormulaValue>(v.union([realNumber, complexNumber]), (input) => {
  return Array.isArray(input) ? complexNumber : realNumber;
});
const listed = list("wavenumbers", wavenumber, MAX_WAVENUMBERS);
const range = fields("a range of wavenumbers", { from: finiteNumber, to: finiteNumber, count: positiveInteger });

export const wavenumbersSchema: Schema<Wavenumbers> = chosen<Wavenumbers>(v.union([listed, range]), (input) => {
  if (isList(input)) return input.length > 0 ? listed : refuse("is empty; give at least one wavenumber");
  return isRecord(input) ? range : refuse(mustBe('a list of wavenumbers, or an object with "from", "to" and "count"'));
});

const USE_LAPLACE = 'the wavenumber 0 is a problem of the kind "laplace"';

function buildWavenumber(value: FormulaValue, index: number): Complex {
  const [re, im] = typeof value === "number" ? [value, 0] : value;
  if (re === 0 && im === 0) throw invalidInput(`wavenumbers[${index}]`, `must not be 0; ${USE_LAPLACE}`);
  if (im < 0) throw invalidInput(`wavenumbers[${index}][1]`, `the imaginary part must not be negative, but is ${im}`);
  // An imaginary part of −0 would put a negative wavenumber on the far side of the logarithm's cut.
  return complex(re, Math.abs(im));
}

export function buildWavenumbers(wavenumbers: Wavenumbers): Complex[] {
  if ("length" in wavenumbers) return wavenumbers.map(buildWavenumber);
  const { from, to, count } = wavenumbers;
  if (count > MAX_WAVENUMBERS) {
    const message = `${formatCount(count)} wavenumbers are over the limit of ${formatCount(MAX_WAVENUMBERS)}`;
    throw tooLarge("wavenumbers.count", message);
  }
  if (Math.sign(from) * Math.sign(to) <= 0) {
    throw invalidInput("wavenumbers", `the range from ${from} to ${to} must not reach 0; ${USE_LAPLACE}`);
  }
  return Array.from({ length: count }, (_, index) => complex(evenlySpaced(from, to, count, index)));
}

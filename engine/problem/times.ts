/** When results are wanted: a list, or a range with a count. */
import * as v from "valibot";
import { invalidInput, tooLarge } from "../errors.ts";
import { MAX_TIMES } from "./limits.ts";
import { chosen, fields, longList, mustBe, number, positiveInteger, refuse, type Schema, word } from "./schema.ts";
import { evenlySpaced, logarithmicallySpaced } from "./spacing.ts";
import { formatCount, isList, isRecord } from "./wording.ts";

function isTime(value: unknown): boolean {
  return typeof value === "number" && value >= 0 && value < Infinity;
}

const time = number("a finite time, 0 or later", v.minValue(0));
const timeList = longList("times", time, MAX_TIMES, isTime);
const timeRange = fields("a range of times", {
  from: time,
  to: time,
  count: positiveInteger,
  spacing: v.optional(word("spacing", ["linear", "log"]), "linear"),
});

type CheckedTimes = ArrayLike<number> | v.InferOutput<typeof timeRange>;

export const timesSchema: Schema<CheckedTimes> = chosen<CheckedTimes>(v.union([timeList, timeRange]), (input) => {
  if (isList(input)) return input.length > 0 ? timeList : refuse("is empty; give at least one time");
  return isRecord(input) ? timeRange : refuse(mustBe('a list of times, or an object with "from", "to" and "count"'));
});

/** Checks a range and counts the times, allocating nothing. */
export function countTimes(times: CheckedTimes): number {
  if ("length" in times) return times.length;
  if (times.count > MAX_TIMES) {
    throw tooLarge("times.count", `${formatCount(times.count)} times are over the limit of ${formatCount(MAX_TIMES)}`);
  }
  for (const end of ["from", "to"] as const) {
    if (times.spacing === "log" && times[end] === 0) {
      throw invalidInput(`times.${end}`, 'must be positive with "log" spacing, not 0');
    }
  }
  return times.count;
}

export function buildTimes(times: CheckedTimes): Float64Array {
  const values = new Float64Array(countTimes(times));
  for (let index = 0; index < values.length; index++) {
    // The modulus turns −0, which passes as a time, into 0.
    values[index] = Math.abs("length" in times ? times[index] : timeInRange(times, index));
  }
  return values;
}

function timeInRange({ from, to, count, spacing }: v.InferOutput<typeof timeRange>, index: number): number {
  return (spacing === "log" ? logarithmicallySpaced : evenlySpaced)(from, to, count, index);
}

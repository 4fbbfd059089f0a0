/**
 * Building blocks for problem schemas, and the step from a valibot issue to one plain error.
 *
 * A plain union reports a failure of every option, a plain object reports a misspelt field as a missing one, and a plain
 * array is walked before its length is checked. So each block here looks at its input and then picks the schema to run.
 */
import * as v from "valibot";
import { invalidInput, tooLarge } from "../errors.ts";
import {
  describe,
  explainWord,
  fieldPath,
  formatCount,
  isList,
  isRecord,
  listNames,
  presentFields,
  quote,
  suggest,
} from "./wording.ts";

export type Schema<Output> = v.GenericSchema<unknown, Output>;

type Fields<Entries extends v.ObjectEntries> = v.InferOutput<v.ObjectSchema<Entries, undefined>>;

/** The message "must be `what`, not ...". */
export function mustBe(what: string): (issue: { readonly input: unknown }) => string {
  return ({ input }) => `must be ${what}, not ${describe(input)}`;
}

/** Runs the schema that `choose` picks. Asked with no input, as by a JSON Schema exporter, it gives `declared`. */
export function chosen<Output>(declared: v.GenericSchema, choose: (input: unknown) => Schema<Output>): Schema<Output> {
  return v.lazy((input) => (input === undefined ? declared : choose(input))) as Schema<Output>;
}

/** Passes the input on as it is, uncopied. */
export function accept<Output>(): Schema<Output> {
  return v.unknown() as Schema<Output>;
}

/** Marks a schema that is chosen only for input that it fails, so that it has no output. */
export function failing(schema: v.GenericSchema): Schema<never> {
  return schema as Schema<never>;
}

/** Fails with `message`, blaming the input or else its field or index `key`. */
export function refuse(message: v.ErrorMessage<v.NeverIssue>, key?: string): Schema<never> {
  const never = v.never(message);
  return failing(key === undefined ? never : v.object({ [key]: never }));
}

/** Refuses the first field that is not `known`, if any. `unsupported` maps fields of the format to their refusals. */
export function refuseUnknownField(
  input: Readonly<Record<string, unknown>>,
  noun: string,
  known: readonly string[],
  unsupported: Readonly<Record<string, string>> = {},
): Schema<never> | undefined {
  const name = presentFields(input).find((present) => !known.includes(present));
  if (name === undefined) return undefined;
  if (Object.hasOwn(unsupported, name)) return refuse(unsupported[name], name);
  const advice = suggest(name, known, `${noun} takes ${listNames(known, "and")}`);
  return refuse(`unknown field ${quote(name)}; ${advice}`, name);
}

/** An object with these fields and no others. `noun` names it in messages: "a circle". */
export function fields<const Entries extends v.ObjectEntries>(
  noun: string,
  entries: Entries,
  unsupported?: Readonly<Record<string, string>>,
): Schema<Fields<Entries>> {
  const known = Object.keys(entries);
  const required = known.filter((name) => entries[name].type !== "optional");
  const wrongType = mustBe(required.length > 0 ? `an object with ${listNames(required, "and")}` : "an object");
  const object = v.object(entries, `is missing; ${noun} needs ${listNames(required, "and")}`);
  return chosen<Fields<Entries>>(v.strictObject(entries, wrongType), (input) => {
    if (!isRecord(input)) return refuse(wrongType);
    return refuseUnknownField(input, noun, known, unsupported) ?? object;
  });
}

export function word<const Word extends string>(
  noun: string,
  known: readonly Word[],
  unsupported?: readonly string[],
): Schema<Word> {
  return v.picklist(known, ({ input }) => explainWord(noun, input, known, unsupported));
}

/** A finite number that meets further `conditions`, all described by `what`. */
export function number(what: string, ...conditions: v.GenericValidation<number>[]): Schema<number> {
  return v.message(v.pipe(v.number(), v.finite(), ...conditions), mustBe(what));
}

export const finiteNumber: Schema<number> = number("a finite number");
export const positiveNumber: Schema<number> = number("a finite, positive number", v.gtValue(0));
export const positiveInteger: Schema<number> = number("a whole number, 1 or more", v.integer(), v.minValue(1));
export const wholeNumber: Schema<number> = number("a whole number, 0 or more", v.integer(), v.minValue(0));
export const flag: Schema<boolean> = v.boolean(mustBe("true or false"));
export const nonEmptyText: Schema<string> = v.message(
  v.pipe(v.string(), v.nonEmpty()),
  mustBe("text that is not empty"),
);

/** Exactly two numbers, copied. `form` shows them in messages: "[x, y]". */
export function pair(form: string, item: Schema<number>): Schema<readonly [number, number]> {
  const wrongType = mustBe(`two numbers, ${form}`);
  const tuple = v.strictTuple([item, item], wrongType);
  return chosen<readonly [number, number]>(tuple, (input) => {
    return Array.isArray(input) && input.length === 2 ? tuple : refuse(wrongType);
  });
}

/** Like `pair`. */
export function triple(form: string, item: Schema<number>): Schema<readonly [number, number, number]> {
  const wrongType = mustBe(`three numbers, ${form}`);
  const tuple = v.strictTuple([item, item, item], wrongType);
  return chosen<readonly [number, number, number]>(tuple, (input) => {
    return Array.isArray(input) && input.length === 3 ? tuple : refuse(wrongType);
  });
}

export const point: Schema<readonly [number, number]> = pair("[x, y]", finiteNumber);

/** A list whose length is checked before `choose` sees it. `noun` is plural. */
function limitedList<Output>(
  noun: string,
  item: v.GenericSchema,
  limit: number,
  choose: (input: ArrayLike<unknown>) => Schema<Output>,
): Schema<Output> {
  const wrongType = mustBe(`a list of ${noun}`);
  const maxLength = v.maxLength<unknown[], number, (issue: { input: unknown[] }) => string>(limit, ({ input }) => {
    return `${formatCount(input.length)} ${noun} are over the limit of ${formatCount(limit)}`;
  });
  return chosen(v.pipe(v.array(item, wrongType), maxLength), (input) => {
    if (!isList(input)) return refuse(wrongType);
    return input.length > limit ? failing(v.pipe(accept<unknown[]>(), maxLength)) : choose(input);
  });
}

export function list<Item>(noun: string, item: Schema<Item>, limit: number): Schema<Item[]> {
  const array = v.array(item, mustBe(`a list of ${noun}`));
  return limitedList<Item[]>(noun, item, limit, () => array);
}

/**
 * A list that may hold millions of items, passed on uncopied. `isValid` is a quick equivalent of `item`, which runs
 * only to word the first failure.
 */
export function longList<Item>(
  noun: string,
  item: Schema<Item>,
  limit: number,
  isValid: (item: unknown) => boolean,
): Schema<ArrayLike<Item>> {
  return limitedList<ArrayLike<Item>>(noun, item, limit, (input) => {
    for (let index = 0; index < input.length; index++) {
      if (!isValid(input[index])) return failing(v.object({ [index]: item }, "is missing"));
    }
    return accept();
  });
}

export function isPoint(value: unknown): value is readonly [number, number] {
  return Array.isArray(value) && value.length === 2 && Number.isFinite(value[0]) && Number.isFinite(value[1]);
}

export function pointList(noun: string, limit: number): Schema<ArrayLike<readonly [number, number]>> {
  return longList(noun, point, limit, isPoint);
}

/** The checked value, or else one error for the first fault. `field` is where `input` lies within the problem. */
export function check<Output>(schema: Schema<Output>, input: unknown, field = ""): Output {
  const result = v.safeParse(schema, input, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const path = (issue.path ?? []).reduce((parent, step) => {
    return isList(step.input) ? `${parent}[${step.key}]` : fieldPath(parent, String(step.key));
  }, field);
  if (issue.type === "max_length") throw tooLarge(path, issue.message);
  const setToUndefined = issue.input === undefined && issue.path?.at(-1)?.origin === "value";
  throw invalidInput(path, setToUndefined ? "is missing" : issue.message);
}

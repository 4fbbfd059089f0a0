/** Phrases for error messages. What a user wrote passes through here, so that it prints as one short, inert line. */
import { nearestName } from "./nearest-name.ts";

const LONGEST_QUOTE = 40;
const LONGEST_PREVIEW = 4;

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !isList(value);
}

/** An array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** The names of an object's fields. One that is set to `undefined` counts as absent. */
export function presentFields(record: Readonly<Record<string, unknown>>): string[] {
  return Object.keys(record).filter((name) => record[name] !== undefined);
}

/** Escapes whatever a terminal would obey rather than show: controls, and the marks that reorder text. */
export function printable(text: string): string {
  return text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);
}

export function quote(text: string): string {
  return printable(JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text));
}

function describeBriefly(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (isList(value)) return "a list";
  if (isRecord(value)) return "an object";
  return ["function", "symbol", "bigint"].includes(typeof value) ? `a ${typeof value}` : String(value);
}

export function describe(value: unknown): string {
  if (!isList(value)) return describeBriefly(value);
  if (value.length > LONGEST_PREVIEW) return `a list of ${formatCount(value.length)} items`;
  return `[${Array.from(value, describeBriefly).join(", ")}]`;
}

export function formatCount(count: number): string {
  return count < 1e15 ? count.toLocaleString("en-US") : String(count);
}

/** Such as `"a", "b" or "c"`. */
export function listNames(names: readonly string[], conjunction: "and" | "or"): string {
  const quoted = names.map(quote);
  return quoted.length < 2 ? quoted.join("") : `${quoted.slice(0, -1).join(", ")} ${conjunction} ${quoted.at(-1)}`;
}

/** A question proposing the nearest known name, or else `otherwise`. */
export function suggest(name: string, known: readonly string[], otherwise: string): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? otherwise : `did you mean ${quote(nearest)}?`;
}

/** Why `value` is not one of the words `known`. The `unsupported` words belong to the format but have no solver. */
export function explainWord(
  noun: string,
  value: unknown,
  known: readonly string[],
  unsupported: readonly string[] = [],
): string {
  const choices = listNames(known, "or");
  if (typeof value !== "string") return `must be ${choices}, not ${describe(value)}`;
  if (unsupported.includes(value)) return `the ${noun} ${quote(value)} is not supported; use ${choices}`;
  return `unknown ${noun} ${quote(value)}; ${suggest(value, known, `use ${choices}`)}`;
}

/** The path of a field within `parent`, which is empty at the top level. */
export function fieldPath(parent: string, name: string): string {
  if (name.length > LONGEST_QUOTE || !/^[A-Za-z_$][\w$]*$/.test(name)) return `${parent}[${quote(name)}]`;
  return parent === "" ? name : `${parent}.${name}`;
}

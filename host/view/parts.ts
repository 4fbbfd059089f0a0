/** Reading the parts of a problem that may have faults. */
import { BromwichError } from "../../engine/errors.ts";
import type { ValueRules } from "../../engine/problem/boundary-data.ts";
import { isRecord } from "../../engine/problem/wording.ts";
import type { ConditionWords } from "../writers/picture/bodies.ts";

export type Fields = Readonly<Record<string, unknown>>;

export interface Style {
  readonly rules: ValueRules<unknown>;
  readonly words: ConditionWords;
  /** Round the bodies, as a share of their longer side. */
  readonly margin: number;
  /** Whether its boundaries have no conditions. */
  readonly isBare?: boolean;
  /** Whether it can lie in space. */
  readonly hasSpace?: boolean;
  /** How far the field of a lone source is worth seeing. */
  reach?(problem: Fields): number;
}

/** More marks than this would hide the field. */
export const MOST_MARKS = 2000;

export function unlessRefused(error: unknown): undefined {
  if (!(error instanceof BromwichError)) throw error;
  return undefined;
}

export function attempt<Value>(read: () => Value): Value | undefined {
  try {
    return read();
  } catch (error) {
    return unlessRefused(error);
  }
}

export const fieldsOf = (value: unknown): Fields => (isRecord(value) ? value : {});
export const listOf = (value: unknown, most: number): unknown[] => (Array.isArray(value) ? value.slice(0, most) : []);

export function sourcesOf<Place>(
  { sources, incident, initial }: Fields,
  isPlace: (value: unknown) => value is Place,
): { at: Place; isNegative: boolean }[] {
  const all = [...listOf(sources, MOST_MARKS), { at: fieldsOf(incident).source }, { at: fieldsOf(initial).center }];
  return all.map(fieldsOf).flatMap(({ at, strength }) => (isPlace(at) ? { at, isNegative: Number(strength) < 0 } : []));
}

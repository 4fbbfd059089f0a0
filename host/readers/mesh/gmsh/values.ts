/** The numbers of a Gmsh file. Its text and binary forms list the same ones in nearly the same order. */
import type { SpacePoint } from "../../../../engine/problem/types.ts";
import { formatCount, quote } from "../../../../engine/problem/wording.ts";
import { malformed } from "../../faults.ts";
import { type Cursor, readDecimal } from "../cursor.ts";

export const FALSE_COUNT = "; a count before it is false";

export interface Values {
  readonly isBinary: boolean;
  /** C's `int`, `size_t` and `double`. */
  integer(): number;
  size(): number;
  real(): number;
  skipReals(count: number): void;
  /** In text, a node or an element ends its line. */
  endRecord(): void;
  /** Refuses a count of things, each of at least so many numbers, for which the rest of the file has no room. */
  checkRoom(count: number, numbers: number, noun: string): void;
}

export function readPoint(values: Values): SpacePoint {
  return [values.real(), values.real(), values.real()];
}

function roomCheck(cursor: Cursor, leastBytes: number): Values["checkRoom"] {
  return (count, numbers, noun) => {
    if (count < 0) throw malformed(`the count of ${noun} is ${count}`);
    if (count * numbers * leastBytes <= cursor.text.length - cursor.at) return;
    const fault = `the rest of the file has no room for ${formatCount(count)} ${noun}`;
    throw malformed(`${fault}; it is truncated, or the count is false`);
  };
}

export function textValues(cursor: Cursor): Values {
  const word = (): string => {
    const found = cursor.word();
    if (found[0] === "$" || cursor.at === cursor.text.length) throw cursor.unexpected("a number", found, FALSE_COUNT);
    return found;
  };
  const whole = (pattern: RegExp, wanted: string): number => {
    const found = word();
    if (pattern.test(found) && Number.isSafeInteger(Number(found))) return Number(found);
    throw cursor.unexpected(wanted, found);
  };
  return {
    isBinary: false,
    integer: () => whole(/^[-+]?\d+$/, "a whole number"),
    size: () => whole(/^\+?\d+$/, "a count or a tag"),
    real: () => readDecimal(word()),
    skipReals(count) {
      for (let at = 0; at < count; at++) word();
    },
    endRecord() {
      const rest = cursor.restOfLine().trim();
      if (rest !== "")
        throw malformed(`expected the line to end, but found ${quote(rest)}; a count or a line is wrong`);
    },
    checkRoom: roomCheck(cursor, 2),
  };
}

/** The cursor stands at the integer 1, which shows the order of the bytes. `sizeBytes` is the size of `size_t`. */
export function binaryValues(cursor: Cursor, bytes: Uint8Array, sizeBytes: number): Values {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const take = (count: number): number => {
    cursor.start = cursor.at;
    cursor.at += count;
    if (cursor.at > bytes.length) throw cursor.truncated();
    return cursor.start;
  };
  const mark = view.getInt32(take(4), true);
  if (mark !== 1 && mark !== 2 ** 24)
    throw malformed("the mark of byte order is damaged; was the file copied as text?");
  const isLittleEndian = mark === 1;
  return {
    isBinary: true,
    integer: () => view.getInt32(take(4), isLittleEndian),
    size() {
      if (sizeBytes === 4) return view.getUint32(take(4), isLittleEndian);
      const at = take(8);
      const [low, high] = isLittleEndian ? [at, at + 4] : [at + 4, at];
      const value = view.getUint32(low, isLittleEndian) + 2 ** 32 * view.getUint32(high, isLittleEndian);
      if (!Number.isSafeInteger(value))
        throw malformed("a count or a tag is past 2^53; it or an earlier count is false");
      return value;
    },
    real() {
      const value = view.getFloat64(take(8), isLittleEndian);
      if (!Number.isFinite(value)) throw malformed(`a coordinate is ${value}`);
      return value;
    },
    skipReals: (count) => void take(8 * count),
    endRecord: () => undefined,
    checkRoom: roomCheck(cursor, 4),
  };
}

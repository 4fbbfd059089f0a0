/** A result of any kind as JSON, piece by piece, since the whole may be longer than a string can be. */
import { isRecord } from "../../engine/problem/wording.ts";
import type { RealArray } from "../../engine/result.ts";
import { inChunks } from "./chunks.ts";

export const FORMAT_VERSION = 1;
const NUMBERS_AT_ONCE = 2048;

function isNumberArray(value: unknown): value is RealArray {
  return isRecord(value) && value.data instanceof Float64Array && Array.isArray(value.shape);
}

function* nestedPieces(data: Float64Array, [length, ...inner]: readonly number[]): Generator<string> {
  yield "[";
  if (inner.length === 0) {
    for (let from = 0; from < length; from += NUMBERS_AT_ONCE) {
      const numbers = JSON.stringify(Array.from(data.subarray(from, from + NUMBERS_AT_ONCE))).slice(1, -1);
      yield from > 0 ? `,${numbers}` : numbers;
    }
  } else {
    const stride = data.length / length;
    for (let index = 0; index < length; index++) {
      if (index > 0) yield ",";
      yield* nestedPieces(data.subarray(index * stride, (index + 1) * stride), inner);
    }
  }
  yield "]";
}

function* resultPieces({ kind, ...outputs }: { readonly kind: string }): Generator<string> {
  yield `{\n"kind":${JSON.stringify(kind)},\n"formatVersion":${FORMAT_VERSION}`;
  for (const [name, value] of Object.entries<unknown>(outputs)) {
    if (value === undefined || typeof value === "function") continue;
    yield `,\n${JSON.stringify(name)}:`;
    if (isNumberArray(value)) yield* nestedPieces(value.data, value.shape);
    else yield JSON.stringify(value);
  }
  yield "\n}\n";
}

/** Arrays nest by their shape, and NaN becomes null. */
export function writeJson<Result extends { readonly kind: string }>(result: Result): Iterable<string> {
  return inChunks(resultPieces(result));
}

/** A film as a GIF89a, which loops for ever. */
import { patchesOf } from "./patches.ts";
import type { Film } from "./types.ts";

const PIXEL_BITS = 8;
const CLEAR = 1 << PIXEL_BITS;
const END = CLEAR + 1;
const MOST_CODES = 4096;
const LONGEST_BLOCK = 255;

function shorts(...values: number[]): number[] {
  return values.flatMap((value) => [value & 255, value >> 8]);
}

function ascii(text: string): number[] {
  return Array.from(text, (character) => character.charCodeAt(0));
}

/** Lempel–Ziv–Welch codes of 9 to 12 bits, lowest bit first. `longer[256 × code + pixel]` extends a known string. */
function compress(pixels: Uint8Array, longer: Uint16Array): Uint8Array {
  const bytes = new Uint8Array(2 * pixels.length + 8);
  const entries: number[] = [];
  let [length, pending, pendingBits, bits] = [0, 0, 0, PIXEL_BITS + 1];
  const emit = (code: number): void => {
    pending |= code << pendingBits;
    for (pendingBits += bits; pendingBits >= 8; pendingBits -= 8, pending >>= 8) bytes[length++] = pending;
    // The reader learns each string one code later than the writer, and only then widens its codes.
    if (END + 1 + entries.length === 1 << bits && 1 << bits < MOST_CODES) bits++;
  };
  const forget = (): void => {
    for (const entry of entries.splice(0)) longer[entry] = 0;
    bits = PIXEL_BITS + 1;
  };
  emit(CLEAR);
  let code = pixels[0];
  for (let at = 1; at < pixels.length; at++) {
    const entry = (code << PIXEL_BITS) | pixels[at];
    if (longer[entry]) {
      code = longer[entry];
      continue;
    }
    emit(code);
    code = pixels[at];
    if (END + 1 + entries.length < MOST_CODES) longer[entry] = END + entries.push(entry);
    else {
      emit(CLEAR);
      forget();
    }
  }
  emit(code);
  emit(END);
  forget();
  if (pendingBits > 0) bytes[length++] = pending;
  return bytes.subarray(0, length);
}

/** Each block starts with its length, and an empty one ends the list. */
function inBlocks(head: readonly number[], data: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(head.length + data.length + Math.ceil(data.length / LONGEST_BLOCK) + 1);
  bytes.set(head);
  for (let from = 0, to = head.length; from < data.length; from += LONGEST_BLOCK, to += LONGEST_BLOCK + 1) {
    const block = data.subarray(from, from + LONGEST_BLOCK);
    bytes[to] = block.length;
    bytes.set(block, to + 1);
  }
  return bytes;
}

export async function* writeGif(film: Film): AsyncGenerator<Uint8Array> {
  const colours = new Uint8Array(3 << PIXEL_BITS);
  colours.set(film.palette.flat());
  // 0xf7: one table of 256 colours serves every frame.
  const screen = [...ascii("GIF89a"), ...shorts(film.width, film.height), 0xf7, 0, 0, ...colours];
  yield inBlocks([...screen, 0x21, 0xff, 11, ...ascii("NETSCAPE2.0")], Uint8Array.of(1, 0, 0));
  // 0x04: the frame stays in place under the next.
  const control = [0x21, 0xf9, 4, 0x04, ...shorts(film.delay), 0, 0];
  const longer = new Uint16Array(MOST_CODES << PIXEL_BITS);
  for await (const { left, top, width, height, pixels } of patchesOf(film)) {
    yield inBlocks([...control, 0x2c, ...shorts(left, top, width, height), 0, PIXEL_BITS], compress(pixels, longer));
  }
  yield Uint8Array.of(0x3b);
}

/** Both formats store only the part of a frame that has changed. */
import type { Film } from "./types.ts";

export interface Patch {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
}

/** A rectangle may not be empty, so an unchanged frame gives one pixel. */
function changedRectangle(before: Uint8Array, after: Uint8Array, width: number): Omit<Patch, "pixels"> {
  let [left, right, top, bottom] = [width, -1, -1, -1];
  for (let row = 0, start = 0; start < after.length; row++, start += width) {
    let [first, last] = [0, width - 1];
    while (first < width && before[start + first] === after[start + first]) first++;
    if (first === width) continue;
    while (before[start + last] === after[start + last]) last--;
    [left, right, top, bottom] = [Math.min(left, first), Math.max(right, last), top < 0 ? row : top, row];
  }
  if (top < 0) return { left: 0, top: 0, width: 1, height: 1 };
  return { left, top, width: right - left + 1, height: bottom - top + 1 };
}

/** The first patch is the whole of the first frame. */
export async function* patchesOf(film: Film): AsyncGenerator<Patch> {
  const whole = { left: 0, top: 0, width: film.width, height: film.height };
  let before: Uint8Array | undefined;
  for await (const frame of film.frames) {
    const rectangle = before ? changedRectangle(before, frame, film.width) : whole;
    const { left, top, width, height } = rectangle;
    const pixels = new Uint8Array(width * height);
    for (let row = 0; row < height; row++) {
      const start = (top + row) * film.width + left;
      pixels.set(frame.subarray(start, start + width), row * width);
    }
    before ??= new Uint8Array(frame.length);
    before.set(frame);
    yield { ...rectangle, pixels };
  }
}

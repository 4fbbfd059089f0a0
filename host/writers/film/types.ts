/** A film as plain data, whatever its file's format. */
import type { Colour } from "../picture/canvas.ts";

export interface Film {
  readonly width: number;
  readonly height: number;
  /** At most 256 colours. */
  readonly palette: readonly Colour[];
  readonly count: number;
  /** How long each frame is shown, in hundredths of a second. */
  readonly delay: number;
  /** Each pixel's place in the palette, in rows from the top down. A frame is valid until the next is asked for. */
  readonly frames: AsyncIterable<Uint8Array>;
}

/** A film as plain data, whatever its file's format. */
import type { Colour } from "../picture/canvas.ts";

/** The palette's last entry is no colour: it leaves a pixel as it was in the frame before. */
export const UNCHANGED = 255;

export interface Film {
  readonly width: number;
  readonly height: number;
  /** At most `UNCHANGED` colours. */
  readonly palette: readonly Colour[];
  readonly count: number;
  /** How long each frame is shown, in hundredths of a second. */
  readonly delay: number;
  /** Each pixel's place in the palette, in rows from the top down. A frame is valid until the next is asked for. */
  readonly frames: AsyncIterable<Uint8Array>;
}

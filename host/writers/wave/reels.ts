/**
 * The frames of a film, in memory that grows neither with its length nor with the number of frequencies. The times are
 * cut into reels, held as 16-bit numbers, and a reel is filled a strip of rows at a time. So only one strip's spectra
 * exist at once, and each serves a whole reel.
 */
import { ranges } from "../../../engine/operator/batch.ts";
import { evenlySpaced } from "../../../engine/problem/spacing.ts";
import type { Grid } from "../../../engine/problem/types.ts";
import type { WaveResult } from "../../../engine/wave/types.ts";
import type { Lattice } from "../picture/types.ts";
import type { RecordingOptions } from "../presenter.ts";
import type { Shown } from "./stage.ts";

export interface Shoot {
  readonly grid: Grid;
  readonly times: Float64Array;
  readonly show: Shown;
  /** The size of the values that the colours span. */
  readonly peak: number;
}

const REEL_NUMBERS = 2 ** 26;
const STRIP_NODES = 2 ** 13;
/** Whole numbers for each `peak`, which leaves room for values eight times as large. */
const LEVELS = 2 ** 12;
const HIGHEST = 2 ** 15 - 1;
const OUTSIDE = -(2 ** 15);
/** Of the time that a reel takes; the rest is drawing. */
const FILLING_SHARE = 0.7;

function stripOf({ min, max, size }: Grid, from: number, to: number): Grid {
  const height = (row: number): number => evenlySpaced(min[1], max[1], size[1], row);
  return { min: [min[0], height(from)], max: [max[0], height(to - 1)], size: [size[0], to - from] };
}

/** The reel is [time][row][column], with rows from the top down, whereas a grid's run upwards. */
async function fillReel(
  reel: Int16Array,
  result: WaveResult,
  { grid, times, show, peak }: Shoot,
  { signal, onWarning }: RecordingOptions,
  report: (fraction: number) => void,
): Promise<void> {
  const [columns, rows] = grid.size;
  for (const [from, to] of ranges(rows, STRIP_NODES / columns)) {
    let frame = 0;
    for await (const piece of result.frames({ grid: stripOf(grid, from, to), times: [...times] }, { signal })) {
      piece.warnings.forEach(onWarning);
      const { data } = piece[show];
      for (let at = 0; at < data.length; frame++) {
        for (let row = from; row < to; row++) {
          for (let column = 0, slot = ((frame + 1) * rows - 1 - row) * columns; column < columns; column++) {
            const level = Math.round(LEVELS * (data[at++] / peak));
            reel[slot++] = Number.isNaN(level) ? OUTSIDE : Math.max(-HIGHEST, Math.min(HIGHEST, level));
          }
        }
      }
    }
    report(to / rows);
  }
}

/** One lattice for each time, valid until the next is asked for. */
export async function* latticesOf(
  result: WaveResult,
  shoot: Shoot,
  options: RecordingOptions,
  reelNumbers = REEL_NUMBERS,
): AsyncGenerator<Lattice> {
  const { grid, times, peak } = shoot;
  const [columns, rows] = grid.size;
  const values = new Float64Array(columns * rows);
  const reels = ranges(times.length, reelNumbers / values.length);
  const reel = new Int16Array(Math.ceil(times.length / reels.length) * values.length);
  for (const [from, to] of reels) {
    const report = (share: number): void =>
      options.onProgress?.({ fraction: (from + share * (to - from)) / times.length, stage: "filming" });
    const own = { ...shoot, times: times.subarray(from, to) };
    await fillReel(reel, result, own, options, (done) => report(FILLING_SHARE * done));
    for (let frame = 0, slot = 0; frame < to - from; frame++) {
      for (let at = 0; at < values.length; at++, slot++) {
        values[at] = reel[slot] === OUTSIDE ? Number.NaN : peak * (reel[slot] / LEVELS);
      }
      yield { columns, rows, values };
      report(FILLING_SHARE + ((1 - FILLING_SHARE) * (frame + 1)) / (to - from));
    }
  }
}

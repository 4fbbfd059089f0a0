/** The solved windows of a problem on panels, and how they add up to its times. */
import { ranges } from "../../operator/batch.ts";
import type { Densities } from "../../panels/densities.ts";
import type { Contour } from "../../plans/contour.ts";
import type { Errand } from "../schedule.ts";
import type { DiffusionModel } from "../types.ts";
import type { Setting } from "./setting.ts";
import type { SolvedWindow } from "./window.ts";

export interface Solution {
  readonly model: DiffusionModel;
  readonly setting: Setting;
  /** Ascending, in the region's units; and each one's place in the user's list. */
  readonly times: Float64Array;
  readonly rows: Int32Array;
  readonly windows: readonly (SolvedWindow & Pick<Errand, "from" | "to">)[];
  readonly error: number;
  readonly reason?: string;
}

const CHUNK_TIMES = 128;

/** Visits each solution that adds to the times from `first` up to `last`, with its mixing for them. */
export async function eachShare(
  { times, windows }: Solution,
  visit: (
    densities: Densities,
    column: number,
    mixingOn: (change: (contour: Contour) => Contour) => Float64Array,
    first: number,
    last: number,
  ) => unknown,
): Promise<void> {
  for (const { plan, channels, from, to } of windows) {
    for (const { channel, densities } of channels) {
      for (const [first, last] of ranges(to - from, CHUNK_TIMES).map((range) => range.map((at) => at + from))) {
        const known = new Map<unknown, Float64Array[]>();
        for (const [at, own] of densities.entries()) {
          const mixingOn = (change: (contour: Contour) => Contour): Float64Array => {
            known.set(change, known.get(change) ?? channel.mixing(change(plan.contour), times.subarray(first, last)));
            return (known.get(change) ?? [])[at];
          };
          await visit(own, channel.columns[at], mixingOn, first, last);
        }
      }
    }
  }
}

export function unchanged(contour: Contour): Contour {
  return contour;
}

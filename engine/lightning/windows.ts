/** Shares the positive times out among contours. */
import type { Compute } from "../backend.ts";
import { countUpTo } from "../numerics/arrays.ts";
import type { Contour } from "../plans/contour.ts";
import { chooseWindows, planWindow } from "../plans/heat-plan.ts";
import { nearestOn } from "./polygon.ts";
import { crowdOf, type Scene } from "./scene.ts";

export interface Window {
  readonly contour: Contour;
  readonly contourError: number;
  /** Ascending, in the scene's units. */
  readonly times: Float64Array;
  /** Each time's place in the user's list. */
  readonly rows: readonly number[];
  /** Enough of the times to show how an error varies over them all. */
  readonly sampleTimes: readonly number[];
}

const SAMPLE_RATIO = 1.1;

function thinned(times: Float64Array): number[] {
  const kept = [times[0]];
  times.forEach((time, at) => {
    const latest = kept[kept.length - 1];
    if (time > latest && (at === times.length - 1 || time > SAMPLE_RATIO * latest)) kept.push(time);
  });
  return kept;
}

export async function planWindows(
  compute: Compute,
  scene: Scene,
  given: Float64Array,
  allowed: number,
): Promise<Window[]> {
  const { bodies, drives, timeFactor } = scene;
  const order = [...given.keys()].filter((row) => given[row] > 0).sort((a, b) => given[a] - given[b]);
  const times = Float64Array.from(order, (row) => given[row] * timeFactor);
  let nearest = Infinity;
  for (const { at } of drives[0].sources) {
    await compute.pause();
    for (const { polygon } of bodies) nearest = Math.min(nearest, Math.abs(nearestOn(polygon, at).distance));
  }
  const signals = { nearest, sustained: drives.some(({ level }) => level > 0) };
  // A contour's error is measured for one source.
  const crowd = crowdOf(drives[0]);
  const windows: Window[] = [];
  let from = 0;
  for (const span of chooseWindows(times, "auto", allowed / crowd)) {
    await compute.pause();
    const { contour, error } = planWindow(span, "auto", allowed / crowd, signals);
    const to = countUpTo(times, span.last);
    const own = times.subarray(from, to);
    windows.push({
      contour,
      contourError: crowd * error,
      times: own,
      rows: order.slice(from, to),
      sampleTimes: thinned(own),
    });
    from = to;
  }
  return windows;
}

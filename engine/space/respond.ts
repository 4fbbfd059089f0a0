/** Chooses the discretisation for a task: spherical harmonics where they suit, and otherwise elements. */
import type { Compute } from "../backend.ts";
import { BromwichError } from "../errors.ts";
import { elementRung } from "./elements/ladder.ts";
import { accuraciesOf, type Setting, type Task } from "./green/drive.ts";
import { Response } from "./green/response.ts";
import { spectralRung } from "./spectral/ladder.ts";

/** Matrix entries that refinement may spend on one level of a whole problem, and at least on each frequency. */
const EFFORT = 4e8;
const LEAST_EFFORT = 6e6;
/** Harmonics gain so much from each step that they may spend more. */
const SPECTRAL_EFFORT = 4;
/** Where harmonics miss a finer accuracy than this, elements would miss it too. */
const FINEST_FALLBACK = 1e-9;

/** `frequencies` is how many the whole problem has, since they share its time. */
export function respond(compute: Compute, setting: Setting, task: Task, frequencies: number): Response {
  const accuracy = Math.min(...accuraciesOf(task));
  const room = compute.capacity(accuracy * (task.slack ?? 1) > 3e-6 ? "single" : "double");
  const effort = Math.max(LEAST_EFFORT, EFFORT / (frequencies * Math.sqrt(task.drives.length)));
  let isFallback = false;
  return new Response(setting, task, [
    () => {
      const rung = spectralRung(compute, setting, task, Math.min(2 * room, SPECTRAL_EFFORT * effort));
      isFallback = rung !== undefined;
      return rung;
    },
    () => {
      if (setting.hasWienertRule || (isFallback && accuracy < FINEST_FALLBACK)) return undefined;
      try {
        return elementRung(compute, setting, task, Math.min(0.9 * room, effort));
      } catch (error) {
        if (isFallback && error instanceof BromwichError && error.code === "too-large") return undefined;
        throw error;
      }
    },
  ]);
}

/** Tells the user what is wrong with a signal. */
import type { Compute } from "../backend.ts";
import type { Timing } from "./scene.ts";

/** Errors are in the units of the tolerance, and the other sizes are over the drive's peak. */
export interface Findings {
  /** From the frequencies that were left out. */
  readonly rough: number;
  /** From a start that the solve does not model. */
  readonly unrest: number;
  /** From data that too few patterns describe. */
  readonly unseparated: number;
  /** At t = 0: the pulse on the boundaries or at its source, and the boundary data. */
  readonly pulseAtStart: number;
  readonly dataAtStart: number;
}

function explainStart({ pulse }: Timing, { pulseAtStart, dataAtStart }: Findings): string {
  const size = Math.max(pulseAtStart, dataAtStart).toExponential(0);
  if (!pulse || dataAtStart > pulseAtStart)
    return `The boundary data do not start from rest: at t = 0 they are ${size} of their peak. Delay them, or ramp them up.`;
  if (pulse.step)
    return `The smooth signal through the samples does not start from rest: at t = 0 it gives ${size} of its peak. Delay the samples; or, if they start late enough, they are too coarse, and it rings.`;
  if ("direction" in pulse)
    return `The signal does not start from rest: at t = 0 the wave on the boundaries is ${size} of its peak. Delay it.`;
  if (pulse.bump)
    return `The initial Gaussian is ${size} of the wave's peak on a boundary, which so does not start from rest. Narrow it, or move it.`;
  return `The signal does not start from rest: at t = 0 it is ${size} of its peak. Delay it, or ramp it up.`;
}

/** Warns of whatever takes much of the tolerance, and gives the reason for the estimate. */
export function warnOfSignals(compute: Compute, scene: Timing, findings: Findings): string | undefined {
  const { rough, unrest, unseparated, pulseAtStart, dataAtStart } = findings;
  const limit = scene.model.tolerance / 2;
  const jump = Math.max(pulseAtStart, dataAtStart);
  const isToBlame = rough + unrest > 1.9 * limit && 10 * jump > rough;
  const isUnrest = jump > 2 * limit || isToBlame;
  if (isUnrest) compute.warn({ code: "not-at-rest", message: explainStart(scene, findings) });
  if (isToBlame) return "the signal does not start from rest";
  if (unseparated > Math.max(limit, rough)) return "the boundary data vary too intricately in space and time together";
  return rough > limit ? warnOfRoughness(compute, rough) : undefined;
}

export function warnOfRoughness(compute: Compute, rough: number): string {
  const message = `The signal is too rough for the tolerance: smoothing it for the frequencies that can be afforded changes it by ${rough.toExponential(0)} of its peak. The error is largest close to the wave fronts.`;
  compute.warn({ code: "rough-signal", message });
  return "the signal is too rough";
}

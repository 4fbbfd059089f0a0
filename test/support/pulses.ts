/** Pulses, and what is known about them. */
import stepping from "../data/reference/stepping.json";
import { CASES } from "./cases.ts";

export const gaussian = (delay: number, width: number) => `exp(-((t - ${delay})/${width})^2)`;

/** A wave case's problem, and its reference traces as one list. */
export function waveCase(id: string) {
  const { problem, checks } = CASES.waves.find((own) => own.id === id);
  return { problem, traces: checks[0].value.flat() };
}

export const SPHERE_STEPS = stepping["sphere-exact-time-stepping"];
export const SPHERE_RADII = stepping["sphere-analyticity-radius"];
export const BUMP_IN_DISC = stepping["disc-interior-gaussian"];

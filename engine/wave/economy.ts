/** Trades frequencies against digits, by what each costs on this boundary and this back end. */
import type { Compute } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { modulus } from "../numerics/complex.ts";
import { MAX_WAVENUMBERS } from "../problem/limits.ts";
import type { Filter, Spectra, Witness } from "./line.ts";
import type { Timing } from "./scene.ts";
import { chooseFilter, chooseSpectra, type Economy } from "./schedule.ts";
import { tooManyFrequencies, type Window } from "./window.ts";

/** Below these relative errors, float32 alone and float64 give out. */
const SINGLE_FLOOR = 2.05e-6;
const DOUBLE_FLOOR = 1e-12;
/** The part of the tolerance that float32 takes for each radian across the region, since a phase is rounded too. */
const SINGLE_PER_RADIAN = 5e-7;

/** What solves cost on some boundary. */
export interface Costs extends Pick<Economy, "unknowns" | "cost"> {
  /** The most gain that is worth its digits. */
  readonly gain: number;
  /** Whether float32 alone can do the solves. */
  readonly suitsSingle: boolean;
}

/** Stronger damping needs fewer frequencies but more digits. */
function economyOf({ aim }: Timing, { unknowns, cost, gain }: Costs, staysSingle: boolean): Economy {
  const wanted = staysSingle ? Math.log(aim / SINGLE_FLOOR) + 0.35 : gain;
  return {
    unknowns,
    cost,
    gain: Math.max(1.5, Math.min(wanted, Math.log(aim / DOUBLE_FLOOR))),
    floor: staysSingle ? SINGLE_FLOOR : 0,
  };
}

export interface Choice {
  readonly economy: Economy;
  readonly spectra: Spectra;
  readonly filter: Filter;
}

/** Absent if the signals are 0. A GPU gets mild damping and more frequencies, if it can then do without float64. */
export async function chooseLine(
  compute: Compute,
  scene: Timing,
  costs: Costs,
  window: Window,
  witnesses: readonly Witness[],
): Promise<Choice | undefined> {
  const choose = (staysSingle: boolean): Choice | undefined => {
    const economy = economyOf(scene, costs, staysSingle);
    const spectra = chooseSpectra(scene, window, witnesses, economy);
    return spectra.peak === 0 ? undefined : { economy, spectra, filter: chooseFilter(scene, spectra, economy) };
  };
  const usual = choose(false);
  if (!usual) return undefined;
  const { spectra, filter } = usual;
  if (filter.top > MAX_WAVENUMBERS) throw tooManyFrequencies();
  const radians =
    largest(scene.slowness) * modulus(spectra.plan.frequency(Math.max(0, filter.top - 1) * spectra.plan.stages));
  const mayStaySingle =
    costs.suitsSingle &&
    scene.aim > Math.max(4 * SINGLE_FLOOR, SINGLE_PER_RADIAN * radians) &&
    8 * filter.top < MAX_WAVENUMBERS;
  return mayStaySingle && (await compute.favoursSingle()) ? choose(true) : usual;
}

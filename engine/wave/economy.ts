/** Trades frequencies against digits, by what each costs on this boundary and this back end. */
import type { Compute } from "../backend.ts";
import type { Setting } from "../helmholtz/setting.ts";
import { largest, sum } from "../numerics/arrays.ts";
import { type Complex, modulus } from "../numerics/complex.ts";
import { MAX_WAVENUMBERS } from "../problem/limits.ts";
import type { Filter, Spectra, Witness } from "./line.ts";
import type { Scene } from "./scene.ts";
import { chooseFilter, chooseSpectra, type Economy } from "./schedule.ts";
import { tooManyFrequencies, type Window } from "./window.ts";

/** Below these relative errors, float32 alone and float64 give out. */
const SINGLE_FLOOR = 2.05e-6;
const DOUBLE_FLOOR = 1e-12;
/** The part of the tolerance that float32 takes for each radian across the region, since a phase is rounded too. */
const SINGLE_PER_RADIAN = 5e-7;

/** Stronger damping needs fewer frequencies but more digits, which cost little on smooth curves and much at corners. */
function economyOf(
  compute: Compute,
  { domain, slowness, aim }: Scene,
  { boundary, rims }: Setting,
  staysSingle: boolean,
): Economy {
  const weights = domain.rings.map((_, ring) => {
    const { cells } = boundary.pieces.find((piece) => piece.ring === ring) ?? { cells: [] };
    return cells.length * largest(cells.map((cell) => slowness[cell]));
  });
  const perRadian = (rims ? 1 : 4) * sum(domain.rings.map(({ length }, ring) => length * weights[ring]));
  const least = rims ? 32 * domain.rings.length : 30 * boundary.pieces.length;
  const unknownsAt = (s: Complex): number => least + perRadian * modulus(s);
  return {
    unknowns: unknownsAt,
    gain: Math.max(
      1.5,
      Math.min(staysSingle ? Math.log(aim / SINGLE_FLOOR) + 0.35 : rims ? 9 : 6, Math.log(aim / DOUBLE_FLOOR)),
    ),
    floor: staysSingle ? SINGLE_FLOOR : 0,
    cost(s) {
      const unknowns = unknownsAt(s);
      if (unknowns > compute.largestSystem("double")) return Infinity;
      return (rims ? 1 : 3) * (1e-10 * unknowns ** 3 + 5e-8 * unknowns ** 2 + 1e-5 * unknowns);
    },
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
  scene: Scene,
  setting: Setting,
  window: Window,
  witnesses: readonly Witness[],
): Promise<Choice | undefined> {
  const choose = (staysSingle: boolean): Choice | undefined => {
    const economy = economyOf(compute, scene, setting, staysSingle);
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
    setting.rims &&
    scene.aim > Math.max(4 * SINGLE_FLOOR, SINGLE_PER_RADIAN * radians) &&
    8 * filter.top < MAX_WAVENUMBERS;
  return mayStaySingle && (await compute.favoursSingle()) ? choose(true) : usual;
}

/** Everything about a wave problem that is settled before the first solve. */
import type { Compute } from "../backend.ts";
import { largest, sum } from "../numerics/arrays.ts";
import { LOOSEST_AIM } from "../unresolved.ts";
import type { Meeting } from "./arrival.ts";
import type { Data } from "./data.ts";
import { type Costs, chooseLine } from "./economy.ts";
import { FAINT, sizeBetween } from "./lead-in.ts";
import { orZeroAfter, type Spectra, type Witness } from "./line.ts";
import type { Samples, Sampling } from "./sampling.ts";
import type { Timing } from "./scene.ts";
import { chooseNodes, lateFactor, type Schedule } from "./schedule.ts";
import { warnOfSignals } from "./warnings.ts";
import { findWindow, inWindow } from "./window.ts";

/** What the geometry has to tell. */
export interface Stage<Sampled> {
  readonly data: Data;
  /** Absent if there is no pulse, or no boundary for it to meet. */
  readonly arrival?: Meeting & { sample(sampling: Sampling, target: number): Promise<Sampled> };
  readonly costs: Costs;
}

/** Transforms are complex [node]. A pulse has one of the last two. */
export interface Transforms<Sampled> {
  /** Of the signals of the boundary data's terms. */
  readonly terms: readonly Float64Array[];
  readonly signal?: Float64Array;
  readonly sampled?: Sampled;
}

export interface Preparation<Sampled = Samples> extends Schedule {
  readonly drive: Transforms<Sampled>;
  readonly spectra: Spectra;
  /** A guess at the largest system. */
  readonly unknowns: number;
  /** The plan's time 0. */
  readonly start: number;
  /** A bound on what a later period adds; and the other errors that no solve can mend, with their cause if it is named. */
  readonly aliasing: number;
  readonly error: number;
  readonly shortfall?: string;
}

/** How much larger the field of the high frequencies that are left out may be than they are themselves. */
const FOCUSING = 2;
/** The same for what came before t = 0. */
const UNREST = 1.5;

/** A plane wave that is already passing at t = 0 has a different start at each place. */
function witnessesAlong({ witness, range, unrest }: Meeting): Witness[] {
  return (unrest > 0 ? [0, 0.31, 0.62, 1] : [0]).map((part) => ({
    sample: (times) =>
      witness.sample(times.map((time) => (part > 0 ? Math.max(0, time) : time) - part * (range[1] - range[0]))),
  }));
}

/** Whether all that is left of a plane wave, of the given size, is negligible beside what came before t = 0. */
function hasPassed({ aim, last }: Timing, { pulse, range }: Meeting, size: number): boolean {
  if (!("direction" in pulse) || size === 0 || !(size <= 2 * sizeBetween(pulse.signal, -range[1], -range[0])))
    return false;
  const backwards = orZeroAfter(0, (time) => pulse.signal(-time - range[1]));
  return size < 0.01 * aim * sizeBetween(backwards, 0, Math.max(8, last));
}

/** Absent if nothing reaches a boundary by the last time. */
export async function prepare<Sampled extends Samples>(
  compute: Compute,
  scene: Timing,
  { data, arrival, costs }: Stage<Sampled>,
): Promise<Preparation<Sampled> | undefined> {
  const { model, last, pulse } = scene;
  const radial = pulse && "center" in pulse ? pulse : undefined;
  const passing = arrival ? (radial ? [arrival.witness] : witnessesAlong(arrival)) : [];
  const earliest = Math.min(arrival?.earliest ?? Infinity, data.witnesses.length > 0 ? data.start : Infinity);
  const found = findWindow([...data.witnesses, ...passing], earliest, last, 1e-3 * scene.aim, pulse?.step);
  if (arrival && data.witnesses.length === 0 && hasPassed(scene, arrival, found?.size ?? 0)) {
    const message = "The signal does not start from rest: the wave has passed the boundaries before t = 0. Delay it.";
    compute.warn({ code: "not-at-rest", message });
    return undefined;
  }
  if (!found) return undefined;

  // A sampled plane wave is cut off at t = 0, as the problem says. Anything else keeps its faint beginning.
  const planeUnrest = radial ? 0 : (arrival?.unrest ?? 0) / found.size;
  const isSampled = !!model.stepping || planeUnrest > FAINT;
  const kept = [
    planeUnrest * Number(!isSampled),
    ...[radial, data].map((own) => (own && own.start < 0 ? own.jump : 0)),
  ];
  const faint = UNREST * sum(kept);
  const aim = faint < scene.aim ? Math.max(scene.aim - faint, scene.aim / 20) : Math.min(LOOSEST_AIM, faint / 2);
  const aimed = { ...scene, aim };
  const window = isSampled ? { ...found, start: 0 } : found;
  const witnesses = [...data.witnesses, ...(isSampled ? passing : passing.slice(0, 1))].map((own) =>
    inWindow(own, window),
  );
  await compute.pause();
  const line = await chooseLine(compute, aimed, costs, window, witnesses);
  if (!line) return undefined;
  await compute.pause();
  const { economy, spectra, filter } = line;
  const { plan, steps, samples, peak, latest } = spectra;
  // There is no point in solving much better than the signal is known.
  const reachable = Math.max(aim, Math.min(LOOSEST_AIM, filter.error));
  const schedule = chooseNodes(spectra, witnesses, filter, reachable, economy);
  const count = data.witnesses.length;
  const sampling = { plan, steps, shape: window.shape };
  const sampled = arrival && isSampled ? await arrival.sample(sampling, reachable / 100) : undefined;
  const drive = {
    terms: data.toTerms(samples.slice(0, count).map((signal) => plan.transform(signal))),
    ...(sampled ? { sampled } : arrival && { signal: plan.transform(samples[count]) }),
  };
  const overlap = radial?.bump && arrival ? arrival.unrest / peak : 0;
  const findings = {
    rough: FOCUSING * filter.error + (sampled?.error ?? 0),
    unrest: faint + UNREST * overlap,
    unseparated: 2 * data.misfit,
    pulseAtStart: planeUnrest + overlap + (radial?.jump ?? 0),
    dataAtStart: data.jump,
  };
  return {
    ...schedule,
    drive,
    spectra,
    unknowns: largest(schedule.nodes.map(({ frequency }) => economy.unknowns(frequency))),
    start: window.start,
    aliasing: (Math.exp(-plan.decay * plan.count) * lateFactor(scene, plan.count / steps) * latest) / peak,
    error: schedule.skipped + findings.rough + findings.unrest + findings.unseparated,
    shortfall: warnOfSignals(compute, scene, findings),
  };
}

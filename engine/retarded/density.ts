/** One discrete problem: its data, its solution at the schedule's frequencies, and what that leaves on the boundary. */
import type { Compute } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { scale } from "../numerics/complex.ts";
import { ranges } from "../operator/batch.ts";
import type { Scene } from "../wave/scene.ts";
import type { Arc } from "./arc.ts";
import type { Site } from "./boundary.ts";
import { extremesOf } from "./history.ts";
import { type Family, familiesOf } from "./kernels.ts";
import { type Layout, spread } from "./layout.ts";
import { PairRule } from "./pair-rule.ts";
import type { Schedule } from "./schedule.ts";
import { applySystems, solveSystems } from "./systems.ts";

export interface Setting {
  readonly scene: Scene;
  readonly schedule: Schedule;
  readonly layout: Layout;
}

export interface Transforms {
  /** Complex [node][site], filtered. */
  readonly values: Float64Array;
  /** The size of the data; the most that the filter changes them, and where. */
  readonly peak: number;
  readonly loss: number;
  readonly worst: Site;
}

export interface Density extends Setting {
  readonly data: Transforms;
  /** Complex [node][arc]: the field's means over some arcs. */
  fieldOn(compute: Compute, arcs: readonly Arc[]): Promise<Float64Array>;
  readonly strengths: Float64Array;
}

/** Samples that are held at once. */
const SAMPLED_NUMBERS = 2 ** 20;
const FINEST_ACCURACY = 1e-14;
/** How much finer the rules of the checks are. A fit's sources may cancel, so its own rule is as fine. */
const CHECKING = 30;
const DRIFT_SITES = 24;

/** Rules differ between frequencies, so their errors may be magnified. */
function accuracyOf({ scene, schedule: { plan, steps } }: Setting, finer: number): number {
  const fit = scene.model.method === "mfs" && !scene.model.modified ? CHECKING : 1;
  return Math.max(FINEST_ACCURACY, (scene.aim * Math.min(1e-3, Math.exp(-plan.decay * steps))) / (finer * fit));
}

/** With `isExact`, those of the same problem with no error in time: δ = −log ζ. */
function kernelsFor(setting: Setting, isExact: boolean, finer = 1): Family[] {
  const { scene, schedule, layout } = setting;
  const { plan, filter, highest } = schedule;
  const frequencies = Array.from({ length: filter.top * plan.stages }, (_, node) => {
    const exponent = plan.exponent(plan.bandOf(node));
    return { exponent, kappa: isExact ? scale(exponent, 1 / plan.step) : plan.frequency(node) };
  });
  const plain = Math.min(4 * highest, 0.5 / largest(layout.columns.map(({ radius }) => radius)));
  return familiesOf(frequencies, plain, scene.model.modified && !isExact ? plan.step : 0, accuracyOf(setting, finer));
}

export async function transformData(
  compute: Compute,
  setting: Setting,
  sites: readonly Site[],
  finer = 1,
): Promise<Transforms> {
  const { plan, steps, data, filter, highest } = setting.schedule;
  const rule = new PairRule(highest, accuracyOf(setting, finer));
  const values = new Float64Array(2 * filter.top * plan.stages * sites.length);
  const weights = new Float64Array(plan.nodes).map((_, node) => filter.weight(plan.bandOf(node)));
  let [peak, loss, worst] = [setting.schedule.peak, 0, sites[0]];
  for (const [from, to] of ranges(sites.length, SAMPLED_NUMBERS / (plan.stages * (plan.count + steps)))) {
    const samples = await data.sample(compute, sites.slice(from, to), rule);
    peak = Math.max(peak, samples.pulsePeak, samples.givenPeak);
    for (const [offset, signal] of samples.values.entries()) {
      await compute.pause();
      const transform = plan.transform(signal);
      for (let at = 0; at < 2 * filter.top * plan.stages; at++)
        values[2 * ((at >> 1) * sites.length + from + offset) + (at % 2)] = weights[at >> 1] * transform[at];
      const lost = transform.map((value, at) => (1 - weights[at >> 1]) * value);
      const own = largest(plan.invert(lost, steps));
      if (own > loss) [loss, worst] = [own, sites[from + offset]];
    }
  }
  return { values, peak, loss, worst };
}

export async function solveDensity(
  compute: Compute,
  setting: Setting,
  data: Transforms,
  isExact: boolean,
  onProgress: (fraction: number) => void,
): Promise<Density> {
  const { columns, rows: sites } = setting.layout;
  const rows = setting.scene.model.method === "mfs" ? sites.map(({ arc }) => arc) : columns;
  const families = kernelsFor(setting, isExact);
  const strengths = await solveSystems(compute, { rows, columns, families }, data.values, onProgress);
  const fieldOn: Density["fieldOn"] = (own, arcs) => applySystems(own, { rows: arcs, columns, families }, strengths);
  return { ...setting, data, strengths, fieldOn };
}

/** Complex [node][site]: what the density leaves of the data, over their size, by finer rules. */
async function residualOn(
  compute: Compute,
  density: Density,
  sites: readonly Site[],
  isExact: boolean,
): Promise<Float64Array> {
  const families = kernelsFor(density, isExact, CHECKING);
  const system = { rows: sites.map(({ arc }) => arc), columns: density.layout.columns, families };
  const { values } = await transformData(compute, density, sites, CHECKING);
  const products = await applySystems(compute, system, density.strengths);
  return products.map((product, at) => (product - values[at]) / density.data.peak);
}

/** The largest residual in time: for a fit between the collocation points, and for Galerkin's method of some equations. */
export async function misfitOf(compute: Compute, density: Density): Promise<number> {
  const { checks } = density.layout;
  const { during, before } = extremesOf(
    density.schedule,
    await residualOn(compute, density, checks, false),
    checks.length,
  );
  return Math.max(during, before);
}

/**
 * The residual under the exact kernel. It is of the order of the defect unless the density grows, and a trapped wave
 * gathers it anew each time that it crosses the region.
 */
export async function driftOf(compute: Compute, density: Density): Promise<number> {
  const sites = spread(density.layout.checks, DRIFT_SITES);
  const { during, accumulated } = extremesOf(
    density.schedule,
    await residualOn(compute, density, sites, true),
    sites.length,
  );
  return Math.max(during, accumulated);
}

/** One frequency's least-squares fit, and its misfit on a finer grid. */
import type { Compute } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { add, type Complex, complex, divide, modulus, scale, sqrt, subtract } from "../numerics/complex.ts";
import { ranges, sliceColumns } from "../operator/batch.ts";
import { collocationPoints, gaussPoints, type Panel, type Sample } from "./panels.ts";
import { nearestOn } from "./polygon.ts";
import type { Drive, Scene } from "./scene.ts";
import { combine, countTerms, type Expansion, fillTerms, monopoleAt, positionOf } from "./series.ts";

export interface DriveFit {
  /** Complex [term]. */
  readonly coefficients: Float64Array;
  /** Complex [boundary]: ∮ ∂u/∂n, with n into the region. */
  readonly rates: Float64Array;
  /** For each panel, the largest misfit of a row. */
  readonly misfits: Float64Array;
  /** The largest value that was to be fitted. */
  readonly datum: number;
  /** The errors that the misfit can cause in the transforms of the field and of the fluxes. */
  readonly fieldError: number;
  readonly fluxError: number;
}

/** Columns are dropped only at rounding level: the series needs its nearly dependent terms. */
const CUTOFF = 1e-14;
const ROWS_PER_PAUSE = 64;

/** A Neumann row is multiplied by its distance from the corner, or by the decay length if that is less. */
function rowWeight({ distance }: Sample, kappa: Complex): number {
  return Math.min(distance, 1 / modulus(kappa));
}

/** What the series must equal at a sample, and the normal derivative there of the sources' free field Σ m K₀(κr)/2π. */
function demandOf(
  { bodies }: Scene,
  drive: Drive,
  s: Complex,
): (sample: Sample) => { wanted: Complex; slope: Complex } {
  const kappa = sqrt(s);
  const sources = drive.sources.map(({ at }) => monopoleAt(at));
  const strengths = Float64Array.from(drive.sources.flatMap(({ strength }) => [strength / (2 * Math.PI), 0]));
  const [values, slopes] = [strengths.slice(), strengths.slice()];
  return (sample) => {
    const { body, normal } = sample.panel;
    fillTerms(sources, kappa, sample, values, slopes, normal);
    const slope = combine(slopes, strengths);
    if (bodies[body].reflects) return { wanted: scale(slope, -rowWeight(sample, kappa)), slope };
    const held = divide(complex(drive.data[body]?.(positionOf(sample), normal) ?? 0), s);
    return { wanted: subtract(held, combine(values, strengths)), slope };
  };
}

/** Complex [term] coefficients for each drive. */
async function solveRows(
  compute: Compute,
  scene: Scene,
  s: Complex,
  expansions: readonly Expansion[],
  panels: readonly Panel[],
): Promise<Float64Array[]> {
  const samples = panels.flatMap(collocationPoints);
  const [rows, columns, width] = [samples.length, countTerms(expansions), scene.drives.length];
  if (columns === 0) return scene.drives.map(() => new Float64Array(0));
  const kappa = sqrt(s);
  const demands = scene.drives.map((drive) => demandOf(scene, drive, s));
  const [entries, values, unused] = [rows * columns, rows * width, columns].map((count) => new Float64Array(2 * count));
  for (const [from, to] of ranges(rows, ROWS_PER_PAUSE)) {
    await compute.pause();
    for (let row = from; row < to; row++) {
      const sample = samples[row];
      const { body, normal } = sample.panel;
      const own = entries.subarray(2 * row * columns, 2 * (row + 1) * columns);
      const weight = rowWeight(sample, kappa);
      if (scene.bodies[body].reflects)
        fillTerms(expansions, kappa, sample, unused, own, [weight * normal[0], weight * normal[1]]);
      else fillTerms(expansions, kappa, sample, own);
      demands.forEach((demand, drive) => {
        const { re, im } = demand(sample).wanted;
        values.set([re, im], 2 * (row * width + drive));
      });
    }
  }
  const { solutions } = await compute.leastSquares(
    { kind: "dense", count: 1, rows, columns, entries },
    { width, values },
    CUTOFF,
  );
  return demands.map((_, drive) => sliceColumns(solutions, width, drive, drive + 1));
}

/** About the flux through a panel, per unit length, when its body is held at 1 and the other absorbing ones at 0. */
function conductanceOf({ bodies }: Scene, sample: Sample, kappa: Complex): number {
  const point = positionOf(sample);
  const others = bodies.filter(({ reflects }, body) => !reflects && body !== sample.panel.body);
  return modulus(kappa) + largest(others.map(({ polygon }) => 1 / nearestOn(polygon, point).distance));
}

/**
 * Fits the series at the frequency s. A misfit of the value bounds the field's error, as in the maximum principle, and
 * reaches the flux through the conductance. A reflecting body's net leak acts as one more source.
 */
export async function fitFrequency(
  compute: Compute,
  scene: Scene,
  s: Complex,
  expansions: readonly Expansion[],
  panels: readonly Panel[],
): Promise<DriveFit[]> {
  const kappa = sqrt(s);
  const fits = (await solveRows(compute, scene, s, expansions, panels)).map((coefficients, drive) => ({
    coefficients,
    demand: demandOf(scene, scene.drives[drive], s),
    fluxes: scene.bodies.map(() => complex(0)),
    misfits: new Float64Array(panels.length),
    datum: 0,
    conducted: 0,
  }));
  const [values, slopes] = [0, 1].map(() => new Float64Array(2 * countTerms(expansions)));
  for (const [index, panel] of panels.entries()) {
    await compute.pause();
    const samples = gaussPoints(panel);
    const conductance = conductanceOf(scene, samples[0], kappa);
    for (const sample of samples) {
      fillTerms(expansions, kappa, sample, values, slopes, panel.normal);
      for (const fit of fits) {
        const { wanted, slope: free } = fit.demand(sample);
        const slope = combine(slopes, fit.coefficients);
        const row = scene.bodies[panel.body].reflects
          ? scale(slope, rowWeight(sample, kappa))
          : combine(values, fit.coefficients);
        const misfit = modulus(subtract(row, wanted));
        fit.fluxes[panel.body] = add(fit.fluxes[panel.body], scale(add(slope, free), sample.weight));
        fit.misfits[index] = Math.max(fit.misfits[index], misfit);
        fit.datum = Math.max(fit.datum, modulus(wanted));
        fit.conducted += sample.weight * conductance * misfit;
      }
    }
  }
  return fits.map(({ coefficients, fluxes, misfits, datum, conducted }) => {
    const rates = new Float64Array(2 * scene.boundaryCount);
    let [fieldError, fluxError] = [largest(misfits), 2 * Math.PI * largest(misfits) + conducted];
    scene.bodies.forEach(({ boundary, reflects, radius }, body) => {
      if (reflects) {
        fieldError += (modulus(fluxes[body]) * Math.log(2 + 1 / (modulus(kappa) * radius))) / Math.PI;
        fluxError += modulus(fluxes[body]);
      } else {
        rates[2 * boundary] += fluxes[body].re;
        rates[2 * boundary + 1] += fluxes[body].im;
      }
    });
    return { coefficients, rates, misfits, datum, fieldError, fluxError };
  });
}

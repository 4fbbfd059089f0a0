/** The contour and the frequencies on it that are worth solving, chosen from a survey of the boundary data. */
import type { Compute } from "../backend.ts";
import { locate } from "../geometry/cells.ts";
import { largest } from "../numerics/arrays.ts";
import { complexAt, modulus, scale, subtract } from "../numerics/complex.ts";
import { fastLength } from "../numerics/fft.ts";
import { balancedDecay, ConvolutionPlan, lastStep } from "../plans/convolution.ts";
import { SCHEMES } from "../plans/schemes.ts";
import { analyse, type Filter, gentleFilter, type Spectra, sharpestFilter } from "../wave/line.ts";
import type { Scene } from "../wave/scene.ts";
import type { Stepping } from "../wave/types.ts";
import { type Site, siteAt, type Walls } from "./boundary.ts";
import { BoundaryData } from "./data.ts";
import { spread } from "./layout.ts";

export interface Schedule {
  readonly plan: ConvolutionPlan;
  /** The last step that is wanted. */
  readonly steps: number;
  readonly data: BoundaryData;
  /** The nodes of its bands are solved. */
  readonly filter: Filter;
  /** The size of the data that drive the field. */
  readonly peak: number;
  /** [step]: the largest datum from then on. */
  readonly remaining: Float64Array;
  /** The data's root-mean-square frequency, and the highest that is kept. */
  readonly typical: number;
  readonly highest: number;
  /** The mean of |δ + log ζ| over the data: how far the scheme is from exact over one step of travel. */
  readonly defect: number;
}

const SURVEY_POINTS = 32;
/** Samples that the survey may hold. */
const SURVEY_NUMBERS = 2 ** 23;
const FEWEST_POINTS = 16;
const LONGEST_PERIOD = 8;
/** The part of the solves' error that is not analytic in ζ, and so is magnified. */
const ROUNDING = 1e-15;
const FIT_ROUNDING = 1e-13;
/** Data that grow by more than this after the last step are cut off there, which causality allows. */
const STEEPEST_GROWTH = 1e4;
/** Near ζ = −1 the trapezoid rule's |δ| has no bound, and no quadrature could follow it. */
const LARGEST_SYMBOL = 24;
/** A modified fit errs by about the defect. Aliasing far below that would only magnify its errors. */
const DEFECT_SHARE = 0.01;

export function surveySites({ pulse, domain }: Scene, walls: Walls, most = SURVEY_POINTS): Site[] {
  const { pieces, signalOn } = walls;
  const each = Math.ceil(SURVEY_POINTS / pieces.length);
  const all = pieces.flatMap((piece) => Array.from({ length: each }, (_, at) => siteAt(piece, (at + 0.382) / each)));
  // One for each formula, and the one that is nearest to the source.
  const special = [...new Map(all.map((site) => [signalOn(site.piece), site])).values()];
  if (pulse && "center" in pulse) {
    const { ring, edge, t } = locate(domain, ...pulse.center);
    const piece = pieces.find(({ ring: own, source }) => own === ring && source.edge === edge && t <= source.to);
    if (piece) special.push(siteAt(piece, (t - piece.source.from) / (piece.source.to - piece.source.from)));
  }
  return [...spread(all, most), ...spread(special, most)];
}

/** λ^L is `aliasing`, unless the solves' `noise` would then grow to more than that. */
function circleFor(
  { contour }: Stepping,
  steps: number,
  aliasing: number,
  noise: number,
): { count: number; decay: number } {
  const digits = -Math.log(aliasing);
  const given = contour.radius && -Math.log(contour.radius);
  const periods = given ? digits / (given * steps) : Math.max(2, digits / Math.max(1, Math.log(aliasing / noise)));
  const count =
    contour.count ?? fastLength(Math.max(FEWEST_POINTS, steps + 1, Math.min(LONGEST_PERIOD, periods) * steps - 1e-6));
  return { count, decay: given || Math.min(digits / count, balancedDecay(steps, count, noise)) };
}

/** The mean of a function of the band, weighted by a power of the data's size there. */
function meanOver({ effects }: Spectra, top: number, power: number, value: (band: number) => number): number {
  let [total, weights] = [0, 0];
  const unit = largest(effects.map(largest));
  for (let band = 0; band < top; band++) {
    const weight = (largest(effects.map((own) => modulus(complexAt(own, band)))) / unit) ** power;
    total += weight * value(band);
    weights += weight;
  }
  return total / weights || 0;
}

/** Meets the target, or comes as close as it can without the bands where |δ| is too large. */
function filterFor(spectra: Spectra, target: number): Filter {
  const { plan } = spectra;
  let top = plan.bands;
  while (top > 1 && modulus(plan.frequency(top * plan.stages - 1)) * plan.step > LARGEST_SYMBOL) top--;
  const sharpest = sharpestFilter(spectra, target);
  if (sharpest.top <= top) return sharpest;
  const gentle = gentleFilter(spectra, top);
  for (let looser = 4 * target; looser < gentle.error; looser *= 4) {
    const own = sharpestFilter(spectra, looser);
    if (own.top <= top) return own;
  }
  return gentle;
}

/** `extras` are places whose data an earlier survey missed. */
export async function createSchedule(
  compute: Compute,
  scene: Scene,
  walls: Walls,
  extras: readonly Site[],
): Promise<Schedule> {
  const { model, aim, timeFactor } = scene;
  const stepping = model.stepping as Stepping;
  const step = stepping.timeStep * timeFactor;
  // Any time up to the last may be asked for later, and one between steps needs a few beyond it.
  const steps = lastStep([scene.last, Math.max(0.5, Math.floor(scene.last / step) - 0.5) * step], step);
  const isFit = model.method === "mfs";

  async function survey(aliasing: number, noise: number, isCut: boolean): Promise<Schedule> {
    const circle = { step, ...circleFor(stepping, steps, aliasing, noise) };
    const plan = new ConvolutionPlan(SCHEMES[stepping.scheme], circle);
    const times = plan.sampleTimes(isCut ? steps + 1 : plan.count + steps);
    const data = new BoundaryData(scene, walls, times, (steps + 1) * plan.stages);
    const sites = surveySites(scene, walls, Math.min(SURVEY_POINTS, Math.ceil(SURVEY_NUMBERS / times.length)));
    const { values, pulsePeak, givenPeak } = await data.sample(compute, [...sites, ...extras]);
    const peak = Math.max(pulsePeak, givenPeak);
    const remaining = new Float64Array(plan.count + steps + 1);
    for (let at = times.length - 1; at >= 0; at--) {
      const own = Math.floor(at / plan.stages);
      remaining[own] = Math.max(remaining[own], remaining[own + 1], largest(values.map((signal) => signal[at])));
    }
    const witnesses = values.map((own) => ({ sample: () => own }));
    const spectra = { ...analyse(plan, steps, witnesses), peak };
    await compute.pause();
    const filter = filterFor(spectra, Math.max(aim, aliasing) / 20);
    const frequencyOf = (band: number): number => modulus(plan.exponent(band)) / plan.step;
    const defectOf = (band: number): number =>
      modulus(subtract(scale(plan.frequency(band * plan.stages), plan.step), plan.exponent(band)));
    const typical = Math.sqrt(meanOver(spectra, filter.top, 2, (band) => frequencyOf(band) ** 2));
    const defect = meanOver(spectra, filter.top, 1, defectOf);
    return { plan, steps, data, filter, peak, remaining, typical, highest: frequencyOf(filter.top), defect };
  }

  const noise = isFit ? FIT_ROUNDING : ROUNDING;
  const first = await survey(aim / 10, noise, false);
  const growth = first.remaining[0] / first.peak;
  const isCut = growth > STEEPEST_GROWTH;
  const shrink = isCut || !(growth > 2) ? 1 : growth;
  if (isFit && model.modified) {
    const aliasing = Math.min(1e-4, Math.max(aim / 10, DEFECT_SHARE * first.defect)) / shrink;
    return survey(aliasing, aliasing ** 1.5, isCut);
  }
  return isCut || shrink > 1 ? survey(aim / 10 / shrink, noise, isCut) : first;
}

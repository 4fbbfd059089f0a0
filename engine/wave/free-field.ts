/** A pulse's own field, with no boundary in the way. */
import type { Compute } from "../backend.ts";
import { tooLarge } from "../errors.ts";
import { largest } from "../numerics/arrays.ts";
import { type Complex, complex, complexAt, interleave, multiply, scale } from "../numerics/complex.ts";
import { gaussRule } from "../numerics/legendre.ts";
import { tabulate } from "../numerics/tabulate.ts";
import { createNodes, ranges } from "../operator/batch.ts";
import { greenBetween, scaledGreen } from "../operator/green.ts";
import { invert } from "../plans/contour.ts";
import type { Position } from "../problem/types.ts";
import { gentleFilter, orZeroAfter, resolveOnLine, sharpestFilter } from "./line.ts";
import { BUMP_REACH, type PlanePulse, type Pulse, type RadialPulse } from "./scene.ts";

export interface FreeField {
  /** Against the field's own size. */
  readonly error: number;
  /** Real [time][place], in a medium of this slowness. NaN at a source itself. */
  at(compute: Compute, places: readonly Position[], times: Float64Array, slowness: number): Promise<Float64Array>;
}

/** u = Re Σ mixing × G(κ, r). */
interface Superposition {
  readonly kappas: readonly Complex[];
  mixing(times: Float64Array): Float64Array;
}

/** From this many values on, a table costs less than the function. */
const MANY_VALUES = 20_000;
const MANY_PLACES = 200;
const MOST_MIXING = 2 ** 21;
const MOST_ROUGH_BANDS = 4096;
const MOST_BUMP_NODES = 1e6;
/** The period over the span. A longer one keeps the undamping, and with it the rounding, smaller. */
const PERIODS = { shortest: 1.5, longest: 8 };
const AT_SOURCE = 1e-30;
const FINEST_TARGET = 3e-14;

function delay(signal: (time: number) => number, time: number, delays: Float64Array, out: Float64Array): void {
  for (let at = 0; at < delays.length; at++) out[at] = signal(time - delays[at]);
}

function planeField({ direction, signal }: PlanePulse, last: number, target: number): FreeField {
  const table = tabulate(signal, last, target);
  return {
    error: 0,
    async at(compute, places, times) {
      const values = new Float64Array(times.length * places.length);
      const delays = Float64Array.from(places, ({ x, y }) => direction[0] * x + direction[1] * y);
      const own = values.length < MANY_VALUES ? signal : table;
      for (const [row, time] of times.entries()) {
        if (places.length > MANY_PLACES) await compute.pause();
        delay(own, time, delays, values.subarray(row * places.length));
      }
      return values;
    },
  };
}

/** Complex [κ][radius]. */
function greensAt(kappas: readonly Complex[], radii: Float64Array): Float64Array {
  const values: Complex[] = [];
  for (const kappa of kappas) for (const radius of radii) values.push(greenBetween(kappa, radius, 0));
  return interleave(values);
}

async function superpose(
  compute: Compute,
  { kappas, mixing }: Superposition,
  radii: Float64Array,
  times: Float64Array,
): Promise<Float64Array> {
  const values = new Float64Array(times.length * radii.length);
  if (kappas.length === 0) return values;
  const few = radii.length < MANY_PLACES && greensAt(kappas, radii);
  const targets = new Float64Array(2 * radii.length).map((_, at) => (at % 2 ? 0 : radii[at >> 1]));
  const batch = {
    sources: { ...createNodes(1), weights: Float64Array.of(1) },
    kernel: {
      wavenumbers: interleave(kappas),
      nearest: radii.reduce((a, b) => Math.min(a, b)),
      farthest: largest(radii),
    },
    strengths: new Float64Array(4 * kappas.length).map((_, at) => Number(at % 4 === 0)),
    targets,
    spanStarts: new Int32Array(radii.length + 1).map((_, at) => at),
    spans: new Int32Array(targets.length).map((_, at) => at % 2),
  };
  for (const [from, to] of ranges(times.length, MOST_MIXING / kappas.length)) {
    await compute.pause();
    const own = mixing(times.subarray(from, to));
    const part = few
      ? invert(own, kappas.length, few)
      : await compute.evaluate({ ...batch, mixing: own }, { precision: "double" });
    values.set(part, from * radii.length);
  }
  return values;
}

/** Places that the wave has not reached by the last time count as at that distance, where the field is still 0. */
function radiiOf({ center }: RadialPulse, places: readonly Position[], least: number, most: number): Float64Array {
  return Float64Array.from(places, ({ x, y }) =>
    Math.min(most, Math.max(least, Math.hypot(x - center[0], y - center[1]))),
  );
}

function timesAmplitudes(mixing: Float64Array, amplitudes: readonly Complex[]): Float64Array {
  for (let at = 0; 2 * at < mixing.length; at++) {
    const { re, im } = multiply(complexAt(mixing, at), amplitudes[at % amplitudes.length]);
    mixing[2 * at] = re;
    mixing[2 * at + 1] = im;
  }
  return mixing;
}

/** Ahead of the front the field is exactly 0, and at the source it has no value. */
function beyondReach(values: Float64Array, radii: Float64Array, reaches: Float64Array): Float64Array {
  for (let at = 0; at < values.length; at++) {
    const radius = radii[at % radii.length];
    if (radius === AT_SOURCE) values[at] = Number.NaN;
    else if (reaches[Math.floor(at / radii.length)] <= radius) values[at] = 0;
  }
  return values;
}

function sourceField(pulse: RadialPulse, end: number, target: number): FreeField {
  const { signal, distance, step, start } = pulse;
  const last = end - start;
  const guarded = orZeroAfter(last, (time) => signal(time + start));
  const periods = Math.log(10 / target) / Math.log(target / (20 * Number.EPSILON));
  const period = Math.min(PERIODS.longest, Math.max(PERIODS.shortest, periods)) * last;
  const sample = (times: Float64Array): Float64Array => times.map(guarded);
  const near = Math.min(distance, last) / 16;
  const witness = { sample, transfer: (s: Complex) => complexAt(scaledGreen(s, near), 0) };
  const spectra = resolveOnLine(
    { span: last, period, damping: -Math.log(target / 10) / period },
    [witness],
    target,
    step,
  );
  const sharpest = spectra.peak > 0 ? sharpestFilter(spectra, target) : { top: 0, weight: () => 0, error: 0 };
  const isRough = sharpest.top > Math.max(MOST_ROUGH_BANDS, spectra.plan.bands / 2);
  const { top, weight, error } = isRough
    ? gentleFilter(spectra, Math.max(MOST_ROUGH_BANDS, spectra.plan.bands >> 3))
    : sharpest;
  const { plan } = spectra;
  const bands = [...Array(top).keys()];
  const transform = plan.transform(spectra.samples[0]);
  const amplitudes = bands.map((band) => scale(complexAt(transform, band), weight(band)));
  const mixing = (times: Float64Array): Float64Array =>
    timesAmplitudes(
      plan.mixing(
        times.map((time) => time - start),
        bands,
      ),
      amplitudes,
    );
  return {
    error: error + (spectra.peak && (Math.exp(-plan.decay * plan.count) * spectra.latest) / spectra.peak),
    async at(compute, places, times, slowness) {
      const kappas = bands.map((band) => scale(plan.frequency(band), slowness));
      const radii = radiiOf(pulse, places, AT_SOURCE, (1.5 * last) / slowness);
      const values = await superpose(compute, { kappas, mixing }, radii, times);
      return beyondReach(
        values,
        radii,
        times.map((time) => (time - start) / slowness),
      );
    },
  };
}

/** u = a w² ∫ exp(−k²w²/2) J₀(kr) cos(kt) k dk, by Gauss's rule, where J₀ is Re(−4i G) at κ = −ik. */
function bumpField(pulse: RadialPulse, { width, amplitude }: NonNullable<RadialPulse["bump"]>): FreeField {
  const { nodes, weights, order } = gaussRule(24);
  return {
    error: FINEST_TARGET,
    at(compute, places, times, slowness) {
      const reach = largest(times) / slowness;
      const radii = radiiOf(pulse, places, 1e-9 * width, reach + BUMP_REACH * width);
      const highest = BUMP_REACH / width;
      const panels = Math.ceil(2 + (highest * (reach + largest(radii))) / (1.5 * order));
      if (panels * order > MOST_BUMP_NODES)
        throw tooLarge("initial.width", `the wave travels over ${Math.floor(MOST_BUMP_NODES / 12)} widths.`);
      const wavenumbers = new Float64Array(panels * order).map(
        (_, at) => (highest / panels) * (Math.floor(at / order) + (1 + nodes[at % order]) / 2),
      );
      const shares = wavenumbers.map(
        (k, at) =>
          -2 *
          amplitude *
          width ** 2 *
          k *
          Math.exp(-((k * width) ** 2) / 2) *
          weights[at % order] *
          (highest / panels),
      );
      const mixing = (own: Float64Array): Float64Array =>
        new Float64Array(2 * own.length * shares.length).map((_, at) => {
          const node = (at >> 1) % shares.length;
          return (
            at % 2 &&
            shares[node] * Math.cos((wavenumbers[node] * own[Math.floor(at / (2 * shares.length))]) / slowness)
          );
        });
      return superpose(compute, { kappas: Array.from(wavenumbers, (k) => complex(0, -k)), mixing }, radii, times);
    },
  };
}

/** For times from 0 to `last`. */
export function createFreeField(pulse: Pulse, last: number, target: number): FreeField {
  const [span, own] = [last || 1, Math.max(FINEST_TARGET, target)];
  if ("direction" in pulse) return planeField(pulse, span, own);
  return pulse.bump ? bumpField(pulse, pulse.bump) : sourceField(pulse, span, own);
}

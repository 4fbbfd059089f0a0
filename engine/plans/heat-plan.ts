/** Groups times into windows, and gives each a contour whose error on the heat equation has been measured. */
import { complex, divide, interleave, sqrt } from "../numerics/complex.ts";
import { green } from "../operator/green.ts";
import { type Contour, designHyperbola, hyperbolaContour, invert, mixingMatrix, talbotContour } from "./contour.ts";
import { type Enclosure, modeWeight } from "./enclosure.ts";

export type ContourFamily = "auto" | "talbot" | "hyperbola";

/** What the transforms to be inverted can hold, with unit diffusivity. */
export interface HeatSignals {
  /** The least distance from a source to a boundary; Infinity if there is no source. */
  readonly nearest: number;
  /** Whether boundary data are held on, so that some outputs grow like t. */
  readonly sustained: boolean;
  /** If mass was released within a wall. */
  readonly enclosure?: Enclosure;
  /** 2 by default. */
  readonly dimension?: 2 | 3;
}

export interface TimeWindow {
  readonly first: number;
  readonly last: number;
}

export interface WindowPlan extends TimeWindow {
  readonly contour: Contour;
  /** The largest error on the test signals, each against its natural scale. */
  readonly error: number;
}

/** A window's mesh must suit its first time, so wider ones waste more than they save. */
const WIDEST_WINDOW = 1.001e4;
const BINS_PER_DECADE = 4;
/** Past these, rounding outweighs what more nodes gain. */
const MOST_DIGITS = 40;
const MOST_TALBOT_NODES = 14;

export function geometric(from: number, to: number, perDecade: number): number[] {
  const steps = Math.max(0, Math.ceil(perDecade * Math.log10(to / from)));
  return Array.from({ length: steps + 1 }, (_, at) =>
    at === 0 ? from : at === steps ? to : from * (to / from) ** (at / steps),
  );
}

/**
 * Any output is a mixture of modes exp(−λt), and close to a source it behaves like the free Gaussian. The errors on
 * those are measured, against the scales 1 for probabilities, 1/t for fluxes and that Gaussian's peak for densities.
 */
function measureError(contour: Contour, { first, last }: TimeWindow, signals: HeatSignals): number {
  const { nearest, sustained, enclosure, dimension = 2 } = signals;
  const times = geometric(first, last, 8);
  const slowest = enclosure?.slowest[0] ?? 0;
  const rates = [0, slowest, ...geometric(0.01 / last, 100 / first, 4)];
  const farthest = 8 * Math.sqrt(last);
  const distances = nearest < farthest ? geometric(nearest, farthest, 4) : [];
  const pair = new Float64Array(4);
  const transforms = contour.nodes.flatMap((node) => {
    const kappa = sqrt(node);
    const gaussians = distances.map((distance) => {
      green(dimension, kappa.re, kappa.im, distance, pair);
      return complex(pair[0], pair[1]);
    });
    const modes = rates.map((rate) => divide(complex(1), complex(node.re + rate, node.im)));
    return [...modes, ...gaussians, divide(modes[0], node)];
  });
  const values = invert(mixingMatrix(contour, times), contour.nodes.length, interleave(transforms));
  let worst = 0;
  let at = 0;
  for (const time of times) {
    for (const rate of rates) {
      // Modes too fast to have been excited from that distance carry no flux.
      const asFlux = sustained || rate * nearest ** 2 < 16 ? rate * time : 0;
      const asDensity = enclosure && rate >= slowest ? modeWeight(enclosure, time, dimension) : 0;
      worst = Math.max(worst, Math.abs(values[at++] - Math.exp(-rate * time)) * Math.max(1, asFlux, asDensity));
    }
    // Twice the Gaussian, as on a reflecting wall.
    const unit = dimension === 2 ? 2 * time : time * Math.sqrt(4 * Math.PI * time);
    for (const distance of distances) {
      worst = Math.max(worst, 2 * Math.abs(unit * values[at++] - Math.exp(-(distance ** 2) / (4 * time))));
    }
    worst = Math.max(worst, sustained ? Math.abs(values[at] / time - 1) : 0);
    at++;
  }
  return worst;
}

function talbotCount(digits: number): number {
  return Math.min(MOST_TALBOT_NODES, Math.max(3, Math.round(digits / 2.7)));
}

/** Lengthens the contour until its error is within the target, or falls no further. */
export function planWindow(span: TimeWindow, family: ContourFamily, target: number, signals: HeatSignals): WindowPlan {
  const { first, last } = span;
  const isTalbot = first === last && family !== "hyperbola";
  let best: WindowPlan | undefined;
  for (let digits = Math.min(-Math.log(target), MOST_DIGITS - 6); ; ) {
    const contour = isTalbot
      ? talbotContour(first, talbotCount(digits))
      : hyperbolaContour(last, designHyperbola(last / first, digits));
    const error = measureError(contour, span, signals);
    if (!best || error < best.error) best = { first, last, contour, error };
    if (error <= target || digits >= MOST_DIGITS) return best;
    digits += isTalbot ? 2.7 : Math.min(2, Math.max(0.25, Math.log(error / target)));
  }
}

/** The windows that cover the ascending positive times with the fewest solves. */
export function chooseWindows(times: Float64Array, family: ContourFamily, target: number): TimeWindow[] {
  const bins: { first: number; last: number }[] = [];
  const widest = family === "talbot" ? 1 : 10 ** (1 / BINS_PER_DECADE);
  for (const time of times) {
    const open = bins.at(-1);
    if (open && time <= widest * open.first) open.last = time;
    else bins.push({ first: time, last: time });
  }
  if (family === "talbot") return bins;

  const digits = Math.min(MOST_DIGITS, 3 - Math.log(target));
  const cheapest: { cost: number; windows: TimeWindow[] }[] = [{ cost: 0, windows: [] }];
  bins.forEach(({ last }, end) => {
    let best = { cost: Infinity, start: end };
    for (let start = end; start >= 0 && last <= WIDEST_WINDOW * bins[start].first; start--) {
      const ratio = last / bins[start].first;
      const own = ratio === 1 && family === "auto" ? talbotCount(digits) : designHyperbola(ratio, digits).count;
      // Each window also costs a mesh and a round of batches.
      if (cheapest[start].cost + own + 2 < best.cost) best = { cost: cheapest[start].cost + own + 2, start };
    }
    cheapest.push({
      cost: best.cost,
      windows: [...cheapest[best.start].windows, { first: bins[best.start].first, last }],
    });
  });
  return cheapest[bins.length].windows;
}

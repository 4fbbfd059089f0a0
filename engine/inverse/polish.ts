/** Fits a rough body to the whole recording, as closely as its noise warrants, and checks the echoes of the result. */
import { largest } from "../numerics/arrays.ts";
import { zeroMatrix } from "../numerics/real-matrix.ts";
import { createBand } from "./band.ts";
import { descend, misfitIn, type Trial } from "./descent.ts";
import { Scatterer } from "./echoes.ts";
import { incidentJumps } from "./jumps.ts";
import { tracesOf, uncertaintyOf, unexplainedShare } from "./noise.ts";
import { sumOfSquares } from "./normal-equations.ts";
import type { Scene } from "./scene.ts";
import { type Star, starMesh } from "./star.ts";
import { wholeView } from "./views.ts";

/** A curve, and its misfit to all the recordings. */
export interface Step {
  readonly star: Star;
  readonly misfit: number;
}

export interface Polished {
  readonly steps: readonly Step[];
  readonly uncertainty: number;
  readonly isSettled: boolean;
}

const MOST_NODES = 1024;
const MOST_STEPS = 30;
/** What the degree cannot follow is a smooth echo, and counts as only this many independent samples. */
const SMOOTH_SAMPLES = 100;
/** Of the misfit: echoes this accurate leave the fit as it is. */
const FINE_ENOUGH = 0.03;
const MOST_CHECKS = 4;

/** Traces that end before the recordings are taken to have died away. */
export function misfitOf(traces: Float64Array, data: Float64Array): number {
  return Math.sqrt(
    sumOfSquares(data.map((value, at) => value - (at < traces.length ? traces[at] : 0))) / sumOfSquares(data),
  );
}

export async function stepsOf(scatterer: Scatterer, trials: readonly Trial[], { data }: Scene): Promise<Step[]> {
  const steps: Step[] = [];
  for (const { star, echoes } of trials)
    steps.push({ star, misfit: misfitOf(await tracesOf(scatterer, echoes), data) });
  return steps;
}

function mostNodes({ compute }: Scatterer): number {
  return Math.min(MOST_NODES, 2 * Math.floor(compute.largestSystem("double") / 4));
}

/** `rough` gives the job and its count of work; `start` has all the terms that are wanted. */
export async function polish(rough: Scatterer, scene: Scene, start: Step, onRound: () => void): Promise<Polished> {
  const { compute, work } = rough;
  const steps: Step[] = [];
  for (let { star, misfit } = start; ; ) {
    const accuracy = Math.max(scene.aim / 3, Math.min(1e-3, (FINE_ENOUGH * misfit) / 3));
    const scatterer = new Scatterer(compute, scene, createBand(scene, accuracy), work);
    const view = await wholeView(scatterer);
    const nodes = Math.min(mostNodes(rough), scatterer.nodesFor(star));
    const first = { star, echoes: await scatterer.echoes(star, nodes, true) };
    const smooth = Math.min(
      1,
      unexplainedShare(scene, await tracesOf(scatterer, first.echoes)) / misfitIn(view, first.echoes),
    );
    const samples = 1 / (1 / view.target.entries.length + smooth ** 2 / SMOOTH_SAMPLES);
    const course = {
      view,
      samples,
      enough: 0.5 / samples,
      mostSteps: MOST_STEPS,
      mostNodes: Math.min(mostNodes(rough), Math.max(256, 2 * nodes)),
    };
    const descent = await descend(scatterer, course, first);
    steps.push(...(await stepsOf(scatterer, descent.steps, scene)));
    ({ star } = descent.last);
    ({ misfit } = descent);
    onRound();
    if (!(accuracy > Math.max(scene.aim / 3, FINE_ENOUGH * misfit)))
      return { steps, uncertainty: uncertaintyOf(view, descent.last, samples, accuracy), isSettled: descent.isSettled };
  }
}

/** The largest incident field at a few points of the curve, at the recorded times. */
async function incidentPeak(scatterer: Scatterer, star: Star): Promise<number> {
  const { scene, band } = scatterer;
  const mesh = starMesh(star, 4);
  const values = zeroMatrix(2 * band.frequencies.length, mesh.count);
  band.frequencies.forEach((s, index) => {
    const jumps = incidentJumps(scene, mesh, s, band.amplitudes[index]);
    for (let at = 0; at < 2 * mesh.count; at++)
      values.entries[(2 * index + (at % 2)) * mesh.count + (at >> 1)] = jumps[at];
  });
  return largest(await tracesOf(scatterer, { values }));
}

/**
 * The curve's traces, and their error against the larger of their peak and the incident field on the curve. It is the
 * change from a coarser mesh at other frequencies, and at least what the signal loses to the band.
 */
export async function checkedTraces(
  rough: Scatterer,
  scene: Scene,
  star: Star,
): Promise<{ traces: Float64Array; error: number; isRough: boolean }> {
  let before: Float64Array | undefined;
  for (let round = 0, previous = Infinity; ; round++) {
    const band = createBand(scene, Math.max(1e-14, scene.aim / 3 ** (round + 1)), 1 + 0.11 * round);
    const scatterer = new Scatterer(rough.compute, scene, band, rough.work);
    const nodes = Math.min(
      8 * Math.ceil((1.4 ** round * scatterer.nodesFor(star)) / 8),
      mostNodes(rough) - 2 * (round % 2 === 0 ? Math.floor(mostNodes(rough) / 8) : 0),
    );
    const traces = await tracesOf(scatterer, await scatterer.echoes(star, nodes, false));
    if (before) {
      const scale = Math.max(largest(traces), await incidentPeak(scatterer, star));
      const change = largest(before.map((value, at) => value - traces[at])) / scale;
      const isRough = band.loss > scene.aim || band.accuracy > 10 * scene.aim;
      if (change <= scene.aim || isRough || !(change < previous / 2) || round === MOST_CHECKS)
        return { traces, error: Math.max(change, band.loss), isRough };
      previous = change;
    }
    before = traces;
  }
}

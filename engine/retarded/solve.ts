/**
 * Retarded single-layer potentials by convolution quadrature, with fundamental solutions or piecewise-constant Galerkin
 * elements, standard or modified (Aldahham and Banjai 2022).
 */
import type { Compute } from "../backend.ts";
import { largest, sum } from "../numerics/arrays.ts";
import type { Place } from "../panels/field.ts";
import type { Observation, Scene, Solution } from "../wave/scene.ts";
import { SILENCE } from "../wave/spectrum.ts";
import { warnOfSignals } from "../wave/warnings.ts";
import { pointArc } from "./arc.ts";
import { createWalls, type Walls } from "./boundary.ts";
import { BoundaryData } from "./data.ts";
import { type Density, driftOf, solveDensity } from "./density.ts";
import { extremesOf, largestGap } from "./history.ts";
import { meshError, type Refined, refineDensity } from "./refine.ts";
import { surveySites } from "./schedule.ts";

/** An error in the units of the tolerance, with what to tell the user if it is the largest. */
type Part = readonly [error: number, reason: string | undefined];

/** Over the data. With more drift a modified scheme is compared with the exact one, and with more error it is unstable. */
const LARGEST_DRIFT = 0.05;
const LARGEST_TIME_ERROR = 0.02;
/** How much larger an error in the data may be in the field. */
const FOCUSING = 2;
const SIGNAL_SAMPLES = 4096;
const UNSTABLE =
  'The modified scheme is unstable, or far off, at so long a step, so the estimate includes the error in time. Shorten "timeStep".';

/** Warns of a signal that is rough or does not start from rest. */
async function signalPart(compute: Compute, { density, misfit }: Refined, walls: Walls): Promise<Part> {
  const { scene, schedule, data } = density;
  const { pulse, last } = scene;
  const start = await new BoundaryData(scene, walls, Float64Array.of(0), 1).sample(compute, surveySites(scene, walls));
  const emitted =
    pulse && "center" in pulse && !pulse.bump
      ? new Float64Array(SIGNAL_SAMPLES).map((_, at) => pulse.signal((last * at) / SIGNAL_SAMPLES))
      : undefined;
  const rough = FOCUSING * (data.loss / data.peak + (schedule.data.free?.error ?? 0));
  const pulseAtStart = emitted ? Math.abs(emitted[0]) / largest(emitted) || 0 : start.pulsePeak / data.peak;
  const dataAtStart = start.givenPeak / data.peak;
  // A coarse fit is given fewer frequencies on purpose.
  const findings = { rough: rough > misfit ? rough : 0, unrest: 0, unseparated: 0, pulseAtStart, dataAtStart };
  return [rough, warnOfSignals(compute, scene, findings)];
}

function meshReason({ model }: Scene): string {
  if (model.modified && (model.method === "mfs" || !model.meshSize))
    return "the shifts depend on the mesh, which so changes the field by about the time step's own error; shorten the step";
  if (!model.meshSize) return 'a finer mesh would cost too much; set "meshSize", or use the method "auto"';
  return model.method === "mfs"
    ? 'the sources do not fit the boundary data well enough; reduce "meshSize"'
    : "rounding allows no better on this contour";
}

function contourReason({ model }: Scene): string {
  const { count, radius } = model.stepping?.contour ?? {};
  if (count || radius) return "the contour needs more points, or a smaller radius";
  return `the field ${model.modified ? "grows, or is not causal; shorten the step" : "is not causal to that accuracy"}`;
}

class RetardedSolution implements Solution {
  readonly nodes: number;
  readonly nearZone = 0;
  private readonly refined: Refined;
  private readonly signal: Part;
  /** The same problem with no error in time, if the scheme is not trusted. */
  private readonly exact: Density | undefined;

  constructor(refined: Refined, signal: Part, exact: Density | undefined) {
    const { plan, filter } = refined.density.schedule;
    this.nodes = filter.top * plan.stages;
    this.refined = refined;
    this.signal = signal;
    this.exact = exact;
  }

  work(): ReturnType<Solution["work"]> {
    const { density, solves } = this.refined;
    return { unknowns: density.layout.columns.length, frequencies: solves + (this.exact ? this.nodes : 0) };
  }

  async observe(compute: Compute, places: readonly Place[]): Promise<Observation> {
    const { density, misfit, coarser } = this.refined;
    const { scene, schedule, data } = density;
    const { plan, steps, remaining } = schedule;
    const arcs = places.map(({ x, y }) => pointArc([x, y]));
    const spectrum = await density.fieldOn(compute, arcs);
    const gapTo = async (other: Density | undefined): Promise<number> =>
      other ? largestGap(schedule, spectrum, await other.fieldOn(compute, arcs), arcs.length) / data.peak : 0;

    // Data that arrive only after a whole period have left no trace before time 0. The region's radius is at most 1.
    const travel = 1 + largest(places.map(({ x, y }) => Math.hypot(x, y)));
    const late =
      Math.exp(-plan.decay * plan.count) * remaining[Math.max(0, Math.floor(plan.count - travel / plan.step))];
    const aliasing = FOCUSING * Math.max(late, extremesOf(schedule, spectrum, arcs.length).before);
    const fromExact = await gapTo(this.exact);
    const inTime = fromExact <= LARGEST_TIME_ERROR ? 0 : fromExact;
    const parts: Part[] = [
      this.signal,
      [aliasing / data.peak, contourReason(scene)],
      [Number.EPSILON * Math.exp(plan.decay * steps), undefined],
      [FOCUSING * misfit + meshError(scene, await gapTo(coarser)), meshReason(scene)],
      [inTime, "the time step is too long for the modified scheme"],
    ];
    if (inTime > scene.model.tolerance) compute.warn({ code: "unstable", message: UNSTABLE });
    const nodes = [...Array(this.nodes).keys()];
    return {
      spectrum,
      mixing: (times) => plan.mixing(times, nodes),
      error: sum(parts.map(([error]) => error)),
      shortfall: parts.reduce((worst, part) => (part[0] <= worst[0] ? worst : part))[1],
    };
  }
}

export async function solveRetarded(
  compute: Compute,
  scene: Scene,
  onProgress: (fraction: number) => void,
): Promise<Solution> {
  const walls = createWalls(scene);
  const refined =
    walls.pieces.length > 0 &&
    scene.last > 0 &&
    (await refineDensity(compute, scene, walls, (done) => onProgress(0.9 * done)));
  if (!refined) return SILENCE;
  const { density } = refined;
  const isTrusted = !scene.model.modified || (await driftOf(compute, density)) <= LARGEST_DRIFT;
  const exact = isTrusted
    ? undefined
    : await solveDensity(compute, density, density.data, true, (done) => onProgress(0.9 + 0.1 * done));
  return new RetardedSolution(refined, await signalPart(compute, refined, walls), exact);
}

/** `kind: "wave"` in space, from problem to result. */
import type { Compute, JobOptions, JobRunner } from "../../backend.ts";
import { hasData } from "../../problem/boundaries.ts";
import type { SurfaceField } from "../../result.ts";
import { NO_DATA, separateData } from "../../wave/data.ts";
import { synthesise } from "../../wave/fields.ts";
import { prepare } from "../../wave/preparation.ts";
import { solvingShare, waveResult } from "../../wave/result.ts";
import type { Sampling } from "../../wave/sampling.ts";
import type { Solution, Spot } from "../../wave/scene.ts";
import { type GroupSolver, SILENCE, solveSpectrum } from "../../wave/spectrum.ts";
import type { WaveResult } from "../../wave/types.ts";
import { surfaceField, tessellateFor } from "../green/surface.ts";
import { CHUNK_PLACES, locatePlaces, type Place, watchedAmong } from "../places.ts";
import { admitGeometry, createSetting } from "../setting.ts";
import { spreadPlaces } from "../spread.ts";
import { arrivalOf, samplePulse } from "./arrival.ts";
import { costsOf, type Stage, type Vertex, WaveGroup, type Where } from "./groups.ts";
import { readSpaceWave } from "./read.ts";
import { createSpaceScene, freeFieldOf, requestReader, type SpaceScene, wantedIn } from "./scene.ts";

/** By Green's representation, refined for the problem's own places. */
async function directSolver(compute: Compute, stage: Stage): Promise<GroupSolver<Where>> {
  const { model, domain } = stage.scene;
  const watched = watchedAmong(
    await locatePlaces(compute, domain, model.places, 0, Math.min(model.places.count, CHUNK_PLACES)),
  );
  return async (later, nodes, onProgress) => {
    const group = new WaveGroup(later, stage, nodes);
    await group.read(later, watched, onProgress);
    return group;
  };
}

export async function solveFrequencies<At extends Spot>(
  compute: Compute,
  scene: SpaceScene,
  solverFor: (stage: Stage) => Promise<GroupSolver<At>>,
): Promise<Solution<At>> {
  const { model, domain, last } = scene;
  const setting = createSetting(domain, model, model.speed);
  const spread = (count: number, offset: number) => spreadPlaces(setting, "formula", count, offset, 1);
  const data = hasData(model.boundaries) && last > 0 ? await separateData(compute, scene, spread) : NO_DATA;
  const arrival = arrivalOf(scene);
  const sampler = arrival && {
    ...arrival,
    sample: (sampling: Sampling, target: number) => samplePulse(compute, scene, arrival, sampling, target),
  };
  const planned = await prepare(compute, scene, { data, arrival: sampler, costs: costsOf(compute, setting) });
  const geometry = admitGeometry(compute, domain);
  if (!planned) return SILENCE;
  const prepared = { ...planned, error: planned.error + geometry };
  const solveGroup = await solverFor({ scene, setting, prepared, data, arrival });
  const share = solvingShare(model.places.count);
  return solveSpectrum(compute, scene, prepared, solveGroup, (fraction) => compute.report(share * fraction, "solving"));
}

async function surfaceOf(
  compute: Compute,
  { model, domain, timeFactor }: SpaceScene,
  solution: Solution<Where>,
): Promise<SurfaceField> {
  const tessellation = tessellateFor(domain, model.times.length);
  const places = Array.from(
    { length: 2 * tessellation.count },
    (_, column): Vertex => ({ cell: 0, column, distance: 0, tessellation }),
  );
  const observation = await solution.observe(compute, places);
  const values = await synthesise(
    compute,
    { ...observation, places },
    model.times.map((time) => time * timeFactor),
  );
  return surfaceField(tessellation, domain.unit, [model.times.length], values);
}

export async function resultOf(
  compute: Compute,
  run: JobRunner,
  scene: SpaceScene,
  solution: Solution<Where>,
): Promise<Omit<WaveResult, "warnings" | "backend">> {
  const solved = { scene, solution, free: scene.pulse && freeFieldOf(scene.pulse) };
  return {
    ...(await waveResult<Place>(compute, run, solved, wantedIn(scene, scene.model.places), requestReader(scene))),
    surface: (own: JobOptions = {}) => run(own, (later) => surfaceOf(later, scene, solution)),
  };
}

export async function solveSpaceWave(problem: unknown, run: JobRunner, options: JobOptions): Promise<WaveResult> {
  const model = readSpaceWave(problem);
  if (model.equation) return (await import("../indirect/solve.ts")).solveIndirect(model, model.equation, run, options);
  if (model.method === "marching") return (await import("../marching/solve.ts")).solveMarching(model, run, options);
  return run(options, async (compute) => {
    compute.report(0, "planning");
    const scene = createSpaceScene(model);
    await compute.pause();
    const solution = await solveFrequencies(compute, scene, (stage) => directSolver(compute, stage));
    return resultOf(compute, run, scene, solution);
  });
}

/** `method: "marching"`: waves in space, step by step with a short memory (Falletta, Monegato and Scuderi 2018). */
import type { Compute, JobOptions, JobRunner } from "../../backend.ts";
import { invalidInput } from "../../errors.ts";
import { ranges } from "../../operator/batch.ts";
import { lastStep } from "../../plans/convolution.ts";
import { solvingShare } from "../../wave/result.ts";
import type { WaveResult } from "../../wave/types.ts";
import { warnOfSignals } from "../../wave/warnings.ts";
import type { SpaceWaveModel } from "../model.ts";
import { readSpaceRequest } from "../wave/read.ts";
import { createSpaceScene } from "../wave/scene.ts";
import { splitVolumeMesh } from "./coupled/given.ts";
import { placeBalls } from "./coupled/layers.ts";
import { findFields, measureError } from "./fields.ts";
import { createMesh, type Filling } from "./meshes.ts";
import { checkMarching } from "./read.ts";
import { type Judged, solveOnMesh, solveRefining, type Task } from "./refine.ts";
import { findSurface } from "./surface.ts";
import type { Marched, OnProgress, Setting } from "./types.ts";
import { MULTISTEPS } from "./weights.ts";

/** Of cΔt over the size of the boundaries. */
const STEP_RANGE = 1e12;
/** In one piece of `frames`. The rows of the potentials are integrated again for each. */
const FRAME_NUMBERS = 2 ** 23;

export function createSetting(whole: SpaceWaveModel): { setting: Setting; filling: Filling } {
  const isDirect = checkMarching(whole);
  const { artificialBoundary, stepping, times } = whole;
  const given = artificialBoundary === "mesh" ? splitVolumeMesh(whole) : undefined;
  const scene = createSpaceScene(given?.model ?? whole);
  const timeStep = stepping?.timeStep ?? 0;
  const step = scene.timeFactor * timeStep;
  if (!(step > 1 / STEP_RANGE && step < STEP_RANGE))
    throw invalidInput("timeStep", `speed × timeStep/size is not between ${1 / STEP_RANGE} and ${STEP_RANGE}`);
  const scheme = MULTISTEPS[stepping?.scheme === "euler" ? "euler" : "bdf2"];
  const setting = { ...scene, scheme, step, timeStep, steps: lastStep(times, timeStep), isDirect };
  if (!artificialBoundary || artificialBoundary === "mesh") return { setting, filling: given && { given } };
  return { setting, filling: { balls: placeBalls(setting, [artificialBoundary].flat()) } };
}

function march(compute: Compute, setting: Setting, filling: Filling, onProgress: OnProgress): Promise<Judged> {
  const task: Task = {
    compute,
    setting,
    filling,
    measure: (judged) => measureError(compute, setting, judged),
    onProgress,
  };
  const { meshSize, artificialBoundary } = setting.model;
  if (!meshSize && artificialBoundary !== "mesh") return solveRefining(task);
  const sizes = setting.domain.shells.map(() => (meshSize ?? Infinity) / setting.domain.unit);
  return solveOnMesh(task, createMesh(compute, setting, filling, sizes, meshSize ? "meshSize" : "boundaries[0].shape"));
}

/** The steps are those of the data as they are, so a sudden start is no error; but it is seldom meant. */
function warnOfStart(compute: Compute, setting: Setting, { start }: Marched): void {
  const { pulse } = setting;
  const pulseAtStart = Math.max(start.pulseAtStart, pulse && "jump" in pulse ? pulse.jump : 0);
  warnOfSignals(compute, setting, { ...start, pulseAtStart, rough: 0, unrest: 0, unseparated: 0 });
}

export function solveMarching(model: SpaceWaveModel, run: JobRunner, options: JobOptions): Promise<WaveResult> {
  return run(options, async (compute) => {
    compute.report(0, "planning");
    await compute.pause();
    const { setting, filling } = createSetting(model);
    const share = solvingShare(model.places.count);
    const judged = await march(compute, setting, filling, (done) => compute.report(share * done, "solving"));
    warnOfStart(compute, setting, judged.marched);
    /** It takes the progress from `from` to `to`. */
    const view = async (job: Compute, request: Pick<SpaceWaveModel, "places" | "times">, from: number, to: number) => {
      const found = await findFields(job, setting, judged, request, (done) =>
        job.report(from + (to - from) * done, "evaluating"),
      );
      job.report(to, to < 1 ? "evaluating" : "done");
      return found;
    };
    const viewLater = (own: JobOptions, request: Pick<SpaceWaveModel, "places" | "times">, from = 0, to = 1) =>
      run(own, (later) => {
        later.noteCpuWork();
        return view(later, request, from, to);
      });
    const { mesh, effort } = judged.plan;
    const meshSize = mesh.longest * setting.domain.unit;
    return {
      kind: "wave" as const,
      ...(await view(compute, { places: model.places, times: model.times.slice() }, share, 1)),
      work: { unknowns: mesh.vertices, frequencies: judged.marches },
      marching: { cutoff: effort.cutoff, steps: setting.steps, meshSize, tetrahedra: mesh.tetrahedra },
      evaluate: async (request: unknown, own: JobOptions = {}) =>
        viewLater(own, readSpaceRequest(request, model, true)),
      async *frames(request: unknown, own: JobOptions = {}) {
        const { places, times } = readSpaceRequest(request, model, false);
        for (const [from, to] of ranges(times.length, FRAME_NUMBERS / Math.max(1, places.count)))
          yield await viewLater(own, { places, times: times.slice(from, to) }, from / times.length, to / times.length);
      },
      surface: (own: JobOptions = {}) => run(own, (later) => findSurface(later, setting, judged, model.times)),
    };
  });
}

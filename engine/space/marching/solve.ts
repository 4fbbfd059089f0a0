/** `method: "marching"`: waves in space, step by step with a short memory (Falletta, Monegato and Scuderi 2018). */
import type { Compute, JobOptions, JobRunner } from "../../backend.ts";
import { invalidInput } from "../../errors.ts";
import { ranges } from "../../operator/batch.ts";
import { lastStep } from "../../plans/convolution.ts";
import type { WaveResult } from "../../wave/types.ts";
import { createDomain } from "../geometry/domain.ts";
import type { SpaceWaveModel } from "../model.ts";
import { readSpaceRequest } from "../wave/read.ts";
import { splitVolumeMesh } from "./coupled/given.ts";
import { placeBalls } from "./coupled/layers.ts";
import { findFields, measureError } from "./fields.ts";
import { createIncident } from "./incident.ts";
import { createMesh, type Filling } from "./meshes.ts";
import { checkMarching } from "./read.ts";
import { type Judged, solveOnMesh, solveRefining, type Task } from "./refine.ts";
import { findSurface } from "./surface.ts";
import type { OnProgress, Setting } from "./types.ts";
import { MULTISTEPS } from "./weights.ts";

/** Of cΔt over the size of the boundaries. */
const STEP_RANGE = 1e12;
/** In one piece of `frames`. The rows of the potentials are integrated again for each. */
const FRAME_NUMBERS = 2 ** 23;

export function createSetting(whole: SpaceWaveModel): { setting: Setting; filling: Filling } {
  const isDirect = checkMarching(whole);
  const { artificialBoundary } = whole;
  const given = artificialBoundary === "mesh" ? splitVolumeMesh(whole) : undefined;
  const model = given?.model ?? whole;
  const { boundaries, speed, stepping, times } = model;
  const domain = createDomain(model);
  const timeStep = stepping?.timeStep ?? 0;
  const step = (speed * timeStep) / domain.unit;
  if (!(step > 1 / STEP_RANGE && step < STEP_RANGE))
    throw invalidInput("timeStep", `speed × timeStep/size is not between ${1 / STEP_RANGE} and ${STEP_RANGE}`);
  const scheme = MULTISTEPS[stepping?.scheme === "euler" ? "euler" : "bdf2"];
  const incident = createIncident(model, domain);
  const setting = { boundaries, domain, scheme, step, timeStep, steps: lastStep(times, timeStep), isDirect, incident };
  if (!artificialBoundary || artificialBoundary === "mesh") return { setting, filling: given && { given } };
  return { setting, filling: { balls: placeBalls(setting, [artificialBoundary].flat()) } };
}

function judge(compute: Compute, model: SpaceWaveModel, setting: Setting, filling: Filling, onProgress: OnProgress): Promise<Judged> {
  const measure = (judged: Judged): Promise<number> => measureError(compute, setting, judged, model.places, model.times);
  const task: Task = { compute, model, setting, filling, measure, onProgress };
  const { meshSize, artificialBoundary } = model;
  if (!meshSize && artificialBoundary !== "mesh") return solveRefining(task);
  const sizes = setting.domain.shells.map(() => (meshSize ?? Infinity) / setting.domain.unit);
  return solveOnMesh(task, createMesh(compute, setting, filling, sizes, meshSize ? "meshSize" : "boundaries[0].shape"));
}

export function solveMarching(model: SpaceWaveModel, run: JobRunner, options: JobOptions): Promise<WaveResult> {
  return run(options, async (compute) => {
    compute.report(0, "planning");
    await compute.pause();
    const { setting, filling } = createSetting(model);
    for (const repair of setting.domain.repairs) compute.warn(repair);
    const { places, tolerance } = model;
    const share = 0.95 / (1 + places.count / 3000);
    const judged = await judge(compute, model, setting, filling, (done) => compute.report(share * done, "marching"));
    const fields = await findFields(compute, setting, judged, { places, times: model.times.slice(), tolerance }, (done) =>
      compute.report(share + (1 - share) * done, "evaluating"),
    );
    compute.report(1, "done");
    const { mesh, effort } = judged.plan;
    const view = (request: Parameters<typeof findFields>[3], own: JobOptions, from = 0, part = 1) =>
      run(own, async (again) => {
        again.noteCpuWork();
        const found = await findFields(again, setting, judged, request, (done) => again.report(from + part * done, "evaluating"));
        again.report(from + part, from + part < 1 ? "evaluating" : "done");
        return found;
      });
    return {
      kind: "wave" as const,
      ...fields,
      work: { unknowns: mesh.vertices, frequencies: judged.marches },
      marching: { cutoff: effort.cutoff, steps: setting.steps, meshSize: mesh.longest * setting.domain.unit, tetrahedra: mesh.tetrahedra },
      evaluate: async (request: unknown, own: JobOptions = {}) => view({ ...readSpaceRequest(request, model, true), tolerance }, own),
      async *frames(request: unknown, own: JobOptions = {}) {
        const { places: wanted, times } = readSpaceRequest(request, model, false);
        for (const [from, to] of ranges(times.length, FRAME_NUMBERS / Math.max(1, wanted.count)))
          yield await view({ places: wanted, times: times.slice(from, to), tolerance }, own, from / times.length, (to - from) / times.length);
      },
      async surface(own: JobOptions = {}) {
        const found = await run(own, async (again) => ({ surface: await findSurface(again, setting, judged, model.times) }));
        return found.surface;
      },
    };
  });
}

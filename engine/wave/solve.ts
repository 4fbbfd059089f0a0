/** `kind: "wave"` in the plane, from problem to result. */
import type { JobOptions, JobRunner } from "../backend.ts";
import { locatePlaces, type Place } from "../panels/field.ts";
import type { PlacesModel } from "../problem/model.ts";
import type { Wanted } from "./fields.ts";
import { createFreeField } from "./free-field.ts";
import { solveInPlane } from "./plane.ts";
import { readRequest, readWave } from "./read.ts";
import { solvingShare, waveResult } from "./result.ts";
import { createScene } from "./scene.ts";
import type { WaveResult } from "./types.ts";

export async function solveWave(problem: unknown, run: JobRunner, options: JobOptions): Promise<WaveResult> {
  const model = readWave(problem);
  return run(options, async (compute) => {
    compute.report(0, "planning");
    await compute.pause();
    const scene = createScene(model);
    await compute.pause();
    const share = solvingShare(model.places.count);
    const method = model.method === "auto" ? solveInPlane : (await import("../retarded/solve.ts")).solveRetarded;
    const free = scene.pulse && createFreeField(scene.pulse, scene.last, scene.aim / 20);
    const solution = await method(compute, scene, (fraction) => {
      compute.report(share * fraction, "solving");
      // By now the back end has work, and the host would only wait.
      if (model.places.count > 0) free?.prepare?.();
    });
    const want = (places: PlacesModel): Wanted<Place> => ({
      count: places.count,
      locate: async (_, from, to) => locatePlaces(scene, places, from, to, solution.nearZone),
    });
    return waveResult<Place>(compute, run, { scene, solution, free }, want(model.places), (request, isWhole) => {
      const { places, times } = readRequest(request, model, isWhole);
      return { places: want(places), times };
    });
  });
}

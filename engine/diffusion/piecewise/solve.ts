/** Diffusion on panels: corners, screens, mixed conditions, data that vary in time, and initial profiles. */
import type { Compute, JobOptions, JobRunner } from "../../backend.ts";
import { largest, sum } from "../../numerics/arrays.ts";
import { ranges } from "../../operator/batch.ts";
import { CHUNK_PLACES, evaluatePlaces, locatePlaces, type Place } from "../../panels/field.ts";
import type { ContourFamily } from "../../plans/heat-plan.ts";
import type { PlacesModel } from "../../problem/model.ts";
import { checkOutputSize, readPlaces } from "../../problem/places.ts";
import { admitError } from "../../unresolved.ts";
import { massDrift } from "../drift.ts";
import { addGaussians } from "../field.ts";
import { MAP_COLUMN, STEADY_COLUMN } from "../programme.ts";
import { scheduleErrands } from "../schedule.ts";
import { sortTimes } from "../solution.ts";
import type { DiffusionField, DiffusionModel, DiffusionResult } from "../types.ts";
import { pickSamples } from "../window.ts";
import { type Capture, captureDifference, captureOutputs } from "./capture.ts";
import { createSetting, surroundingsOf } from "./setting.ts";
import { eachShare, type Solution, unchanged } from "./solution.ts";
import { sealedCells, solveWindow } from "./window.ts";

/** The share of the tolerance that the meshes get. */
const MESH_SHARE = 0.6;
/** Up to this, the fast convergence of integrals covers the cancellation in captured mass. */
const HARMLESS_CANCELLATION = 30;
/** Integrals converge about twice as fast as values, so here they have reached rounding. */
const FINEST_TOLERANCE = 1e-9;

/** Real [time]: what the sources and the profile would give at a place if there were no boundary. */
function freeField({ setting: { sources, profile }, times }: Solution): (place: Place) => Float64Array {
  const heat = profile?.heat(times);
  return ({ x, y, cell }) => {
    const values = heat?.(x, y).slice() ?? new Float64Array(times.length);
    addGaussians(
      sources.filter((source) => source.cell === cell),
      times,
      [x, y],
      values,
    );
    return values;
  };
}

async function fieldsAt(
  compute: Compute,
  solution: Solution,
  places: PlacesModel,
  start: number,
): Promise<Omit<DiffusionField, "warnings" | "backend">> {
  const { model, setting, rows } = solution;
  const [field, map] = [1, model.captureMap ? 1 : 0].map((width) =>
    new Float64Array(width * rows.length * places.count).fill(Number.NaN),
  );
  const factor = setting.boundary.domain.unit ** -2;
  const free = freeField(solution);
  for (const [from, to] of ranges(places.count, CHUNK_PLACES)) {
    const inside = locatePlaces(setting.boundary, places, from, to);
    for (const place of inside) {
      await compute.pause();
      free(place).forEach((value, at) => {
        field[rows[at] * places.count + place.column] = factor * value;
        if (model.captureMap) map[rows[at] * places.count + place.column] = 0;
      });
    }
    await eachShare(solution, async (densities, column, mixingOn, first, last) => {
      const { values, isTotal } = await evaluatePlaces(
        compute,
        densities,
        inside,
        "value",
        mixingOn(unchanged),
        "double",
      );
      const [out, own] = column === MAP_COLUMN ? [map, 1] : [field, factor];
      inside.forEach((place, index) => {
        const doubled = isTotal[index] && column === STEADY_COLUMN ? free(place) : undefined;
        for (let at = first; at < last; at++) {
          out[rows[at] * places.count + place.column] +=
            own * (values[(at - first) * inside.length + index] - (doubled?.[at] ?? 0));
        }
      });
    });
    compute.report(start + ((1 - start) * to) / places.count, "evaluating");
  }
  const inProfile = setting.profile?.error ?? 0;
  const reason = inProfile > solution.error ? "the initial profile is not smooth within its shape" : solution.reason;
  const errorEstimate = admitError(compute, solution.error + inProfile, model.tolerance, reason);
  compute.report(1, "done");
  const shape = [rows.length, places.count];
  return {
    field: { shape, data: field },
    ...(model.captureMap && { captureMap: { shape: [...shape], data: map } }),
    errorEstimate,
  };
}

async function solveErrands(
  compute: Compute,
  model: DiffusionModel,
  family: ContourFamily,
  onProgress: (fraction: number) => void,
): Promise<Solution> {
  const setting = await createSetting(model);
  const { times, rows } = sortTimes(model.times, setting.timeFactor);
  const { errands, error, reason } = scheduleErrands(setting, surroundingsOf(setting), times, family);
  const errors = new Float64Array(times.length);
  const windows = [];
  for (const [index, { plan, channels, from, to, share }] of errands.entries()) {
    const samples = Float64Array.from(pickSamples(times.subarray(from, to)));
    const advance = (fraction: number): void => onProgress((index + fraction) / errands.length);
    const solved = await solveWindow(
      compute,
      setting,
      plan,
      channels,
      samples,
      MESH_SHARE * share * setting.tolerance,
      advance,
    );
    // With a profile a sealed region's pole is not deflated, and rounding grows with the time.
    const pole = setting.profile && sealedCells(setting).length > 0 ? 100 * Number.EPSILON * plan.last : 0;
    for (let at = from; at < to; at++) errors[at] += plan.error + solved.error + pole;
    windows.push({ ...solved, from, to });
  }
  return {
    model,
    setting,
    times,
    rows,
    windows,
    error: error + largest(errors),
    reason: reason ?? windows.find(({ shortfall }) => shortfall)?.shortfall,
  };
}

/** Where inflow and outflow cancel, their errors need not; then tighter solves are compared until they agree. */
async function solveWithCapture(
  compute: Compute,
  model: DiffusionModel,
  family: ContourFamily,
  onProgress: (fraction: number) => void,
): Promise<[Solution, Capture]> {
  let solution = await solveErrands(compute, model, family, onProgress);
  let capture = await captureOutputs(compute, solution);
  let { tolerance } = solution.setting;
  let error = 0;
  let isDoubtful = capture.cancellation > HARMLESS_CANCELLATION;
  while (isDoubtful && tolerance > FINEST_TOLERANCE && !solution.reason) {
    const tighter = Math.max(FINEST_TOLERANCE, tolerance / Math.sqrt(capture.cancellation));
    const rougher = capture;
    solution = { ...(await solveErrands(compute, { ...model, tolerance: tighter }, family, onProgress)), model };
    capture = await captureOutputs(compute, solution);
    error = (captureDifference(rougher, capture) * tighter) / tolerance;
    isDoubtful = error > Math.max(model.tolerance, massDrift(capture.cancellation));
    tolerance = tighter;
  }
  return [{ ...solution, error: Math.max(solution.error, error, massDrift(capture.cancellation)) }, capture];
}

export function solveOnPanels(
  model: DiffusionModel,
  family: ContourFamily,
  run: JobRunner,
  options: JobOptions,
): Promise<DiffusionResult> {
  return run(options, async (compute) => {
    compute.report(0, "meshing");
    const share = 0.95 / (1 + model.places.count / 10_000);
    const [solution, capture] = await solveWithCapture(compute, model, family, (fraction) =>
      compute.report(share * fraction, "solving"),
    );
    const { windows } = solution;
    return {
      kind: "diffusion" as const,
      times: { shape: [model.times.length], data: model.times },
      ...capture.outputs,
      ...(await fieldsAt(compute, solution, model.places, share)),
      work: {
        unknowns: largest(windows.map(({ channels }) => channels[0].densities[0].layout.size)),
        frequencies: sum(windows.map(({ solves }) => solves)),
      },
      async evaluate(wanted: unknown, own: JobOptions = {}): Promise<DiffusionField> {
        const places = readPlaces(wanted);
        checkOutputSize(model.times.length, places.count, places.grid ? "grid" : "points");
        return run(own, (later) => fieldsAt(later, solution, places, 0));
      },
    };
  });
}

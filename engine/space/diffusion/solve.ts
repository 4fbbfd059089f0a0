/** `kind: "diffusion"` in space, from problem to result. */
import type { Compute, JobOptions, JobRunner } from "../../backend.ts";
import { scheduleErrands } from "../../diffusion/schedule.ts";
import { sortTimes } from "../../diffusion/solution.ts";
import type { DiffusionField, DiffusionResult } from "../../diffusion/types.ts";
import { countUpTo, largest, sum } from "../../numerics/arrays.ts";
import { ranges } from "../../operator/batch.ts";
import { integrating } from "../../plans/contour.ts";
import { checkOutputSize } from "../../problem/places.ts";
import type { SurfaceField } from "../../result.ts";
import { admitError } from "../../unresolved.ts";
import { frontOf } from "../geometry/domain.ts";
import { toRegion } from "../geometry/frame.ts";
import type { Reading } from "../green/response.ts";
import { surfaceField, tessellateFor, tracesAt } from "../green/surface.ts";
import type { SpacePlaces } from "../model.ts";
import { CHUNK_PLACES, locatePlaces, type Place, watchedAmong } from "../places.ts";
import { readSpacePlaces } from "../read/places.ts";
import { admitGeometry } from "../setting.ts";
import { between, dot, vectorAt } from "../vectors.ts";
import { readSpaceDiffusion } from "./read.ts";
import { createHeatSetting, type HeatSetting, surroundingsOf } from "./setting.ts";
import { HeatWindow, transformsAt } from "./window.ts";

interface Solution {
  readonly setting: HeatSetting;
  /** Ascending, in the region's units; and each one's place in the user's list. */
  readonly times: Float64Array;
  readonly rows: Int32Array;
  readonly windows: readonly HeatWindow[];
  /** What is known to be left out before anything is solved, and why. */
  readonly error: number;
  readonly reason?: string;
}

/** Where a window's part of an output goes: [user's time][column], times a factor. */
interface Destination {
  readonly values: Float64Array;
  readonly width: number;
  readonly factor: number;
  columnOf?(at: number): number;
}

const CHUNK_TIMES = 128;
const ROUGH_PROFILE = "the initial density is not smooth enough, or varies too fast";

async function addPart(
  compute: Compute,
  { times, rows }: Solution,
  { errand: { from, to } }: HeatWindow,
  part: (times: Float64Array) => Float64Array | undefined,
  { values, width, factor, columnOf = (at) => at }: Destination,
): Promise<void> {
  for (const [first, last] of ranges(to - from, CHUNK_TIMES)) {
    await compute.pause();
    const own = part(times.subarray(from + first, from + last)) ?? [];
    const count = own.length / (last - first);
    for (let at = 0; at < own.length; at++)
      values[rows[from + first + Math.floor(at / count)] * width + columnOf(at % count)] += factor * own[at];
  }
}

/** What the sources would give at a place if there were no boundary. */
function freeField({ sources }: HeatSetting, { cell, position }: Place, time: number): number {
  let total = 0;
  for (const source of time > 0 ? sources : []) {
    const offset = between(source.position, position);
    if (source.cell === cell)
      total += (source.strength * Math.exp(-dot(offset, offset) / (4 * time))) / (4 * Math.PI * time) ** 1.5;
  }
  return total;
}

/** Also gives each window's last reading. */
async function fieldsAt(
  compute: Compute,
  solution: Solution,
  places: SpacePlaces,
): Promise<[Omit<DiffusionField, "warnings" | "backend">, Reading[]]> {
  const { setting, times, rows, windows } = solution;
  const { model, domain } = setting;
  const [field, map] = [1, model.captureMap ? 1 : 0].map((width) =>
    new Float64Array(width * rows.length * places.count).fill(Number.NaN),
  );
  const chunks = places.count > 0 ? ranges(places.count, CHUNK_PLACES) : [[0, 0]];
  const factor = domain.unit ** -3;
  const readings: Reading[] = [];
  const worst = windows.map((): Pick<Reading, "error" | "shortfall"> => ({ error: 0 }));
  for (const [chunk, [from, to]] of chunks.entries()) {
    const inside = await locatePlaces(compute, domain, places, from, to);
    for (const [at, row] of rows.entries()) {
      if (at % 16 === 0) await compute.pause();
      for (const place of inside) {
        field[row * places.count + place.column] = factor * freeField(setting, place, times[at]);
        if (model.captureMap) map[row * places.count + place.column] = 0;
      }
    }
    for (const [index, place] of setting.profile ? inside.entries() : []) {
      if (index % 16 === 0) await compute.pause();
      setting.profile?.free(place, times).forEach((own, at) => {
        field[rows[at] * places.count + place.column] += factor * own;
      });
    }
    const watched = watchedAmong(inside);
    for (const [index, window] of windows.entries()) {
      const advance = (fraction: number): void =>
        compute.report((chunk + (index + fraction) / windows.length) / chunks.length, "solving");
      const reading = await window.read(compute, watched, advance);
      const transforms = watched === inside ? reading.values[1] : await transformsAt(compute, reading.level, inside);
      const destination = { width: places.count, columnOf: (at: number) => inside[at].column };
      await addPart(compute, solution, window, (own) => window.invert(transforms, own, false), {
        ...destination,
        values: field,
        factor,
      });
      await addPart(compute, solution, window, (own) => window.invert(transforms, own, true), {
        ...destination,
        values: map,
        factor: 1,
      });
      readings[index] = reading;
      if (!(reading.error <= worst[index].error)) worst[index] = reading;
    }
  }
  const errors = new Float64Array(times.length);
  for (const [index, { errand, aim }] of windows.entries()) {
    for (let at = errand.from; at < errand.to; at++) errors[at] += errand.plan.error + aim * worst[index].error;
  }
  const unresolved = setting.profile?.error ?? 0;
  const reason =
    solution.reason ??
    (unresolved > model.tolerance / 2 ? ROUGH_PROFILE : undefined) ??
    worst.find(({ shortfall }) => shortfall)?.shortfall;
  const errorEstimate = admitError(
    compute,
    solution.error + unresolved + largest(errors) + admitGeometry(compute, domain),
    model.tolerance,
    reason,
  );
  compute.report(1, "done");
  const shape = [rows.length, places.count];
  return [
    {
      field: { shape, data: field },
      ...(model.captureMap && { captureMap: { shape: [...shape], data: map } }),
      errorEstimate,
    },
    readings,
  ];
}

async function captureOutputs(
  compute: Compute,
  solution: Solution,
  readings: readonly Reading[],
): Promise<Pick<DiffusionResult, "flux" | "captured" | "survival">> {
  const { model, sources, profile, timeFactor } = solution.setting;
  const shape = [model.times.length, model.boundaries.length];
  const [flux, captured] = [0, 1].map(() => new Float64Array(shape[0] * shape[1]));
  for (const [index, window] of solution.windows.entries()) {
    const [slopes] = readings[index].values;
    const summing = integrating(window.errand.plan.contour);
    await addPart(compute, solution, window, (own) => window.invert(slopes, own, false), {
      values: flux,
      width: shape[1],
      factor: -timeFactor,
    });
    await addPart(compute, solution, window, (own) => window.invert(slopes, own, false, summing), {
      values: captured,
      width: shape[1],
      factor: -1,
    });
  }
  const mass = sum(sources.map(({ strength }) => strength)) + (profile?.mass ?? 0);
  const survival = model.times.map((_, row) => mass - sum(captured.subarray(row * shape[1], (row + 1) * shape[1])));
  return {
    flux: { shape, data: flux },
    captured: { shape: [...shape], data: captured },
    survival: { shape: [shape[0]], data: survival },
  };
}

async function surfaceOf(compute: Compute, solution: Solution, readings: readonly Reading[]): Promise<SurfaceField> {
  const { domain, profile } = solution.setting;
  const { length } = solution.times;
  const tessellation = tessellateFor(domain, length);
  const width = 2 * tessellation.count;
  const values = new Float64Array(length * width);
  for (const [index, window] of solution.windows.entries()) {
    const traces = await tracesAt(compute, readings[index].level, tessellation);
    await addPart(compute, solution, window, (own) => window.invert(traces, own, false), {
      values,
      width,
      factor: domain.unit ** -3,
    });
  }
  for (const { shell, first, us, vs } of profile && solution.times[0] === 0 ? tessellation.grids : []) {
    for (let vertex = first; vertex < first + us.length * vs.length; vertex++) {
      const position = toRegion(domain, vectorAt(tessellation.vertices.data, vertex));
      const starts = solution.times.subarray(0, countUpTo(solution.times, 0));
      profile?.free({ cell: frontOf(domain, shell), position }, starts).forEach((own, at) => {
        values[solution.rows[at] * width + vertex] = own * domain.unit ** -3;
      });
    }
  }
  return surfaceField(tessellation, domain.unit, [length], values);
}

export async function solveSpaceDiffusion(
  problem: unknown,
  run: JobRunner,
  options: JobOptions,
): Promise<DiffusionResult> {
  const model = readSpaceDiffusion(problem);
  return run(options, async (compute) => {
    compute.report(0, "meshing");
    const setting = await createHeatSetting(compute, model);
    const { times, rows } = sortTimes(model.times, setting.timeFactor);
    const { errands, error, reason } = scheduleErrands(
      setting,
      surroundingsOf(setting),
      times,
      model.method === "wienert" ? "auto" : model.method,
    );
    const frequencies = sum(errands.map(({ plan }) => plan.contour.nodes.length));
    const windows: HeatWindow[] = [];
    for (const errand of errands) {
      await compute.pause();
      windows.push(new HeatWindow(compute, setting, errand, times, frequencies));
    }
    const solution = { setting, times, rows, windows, error, reason };
    const [fields, readings] = await fieldsAt(compute, solution, model.places);
    return {
      kind: "diffusion" as const,
      times: { shape: [model.times.length], data: model.times },
      ...(await captureOutputs(compute, solution, readings)),
      ...fields,
      work: {
        unknowns: largest(windows.map(({ response }) => response.unknowns)),
        frequencies: sum(windows.map(({ response }) => response.solves)),
      },
      async evaluate(wanted: unknown, own: JobOptions = {}): Promise<DiffusionField> {
        const places = readSpacePlaces(wanted);
        checkOutputSize(model.times.length, places.count, places.grid ? "grid" : "points");
        return run(own, async (later) => (await fieldsAt(later, solution, places))[0]);
      },
      surface: (own: JobOptions = {}) => run(own, (later) => surfaceOf(later, solution, readings)),
    };
  });
}

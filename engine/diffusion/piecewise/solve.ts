/** Diffusion on panels: corners, screens, mixed conditions, data that vary in time, and initial profiles. */
import type { Compute, JobOptions, JobRunner } from "../../backend.ts";
import { largest, sum } from "../../numerics/arrays.ts";
import { ranges } from "../../operator/batch.ts";
import { type Densities, wholeLeaf } from "../../panels/densities.ts";
import { CHUNK_PLACES, evaluatePlaces, locatePlaces, type Place } from "../../panels/field.ts";
import { type Contour, integrating, invert } from "../../plans/contour.ts";
import type { ContourFamily } from "../../plans/heat-plan.ts";
import type { PlacesModel } from "../../problem/model.ts";
import { checkOutputSize, readPlaces } from "../../problem/places.ts";
import { admitError } from "../../unresolved.ts";
import { addGaussians } from "../field.ts";
import { sortTimes } from "../solution.ts";
import type { DiffusionField, DiffusionModel, DiffusionResult } from "../types.ts";
import { pickSamples } from "../window.ts";
import { type Errand, scheduleErrands } from "./schedule.ts";
import { createSetting, MAP_COLUMN, type Setting, STEADY_COLUMN } from "./setting.ts";
import { type SolvedWindow, sealedCells, solveWindow } from "./window.ts";

interface Solution {
  readonly model: DiffusionModel;
  readonly setting: Setting;
  /** Ascending, in the region's units; and each one's place in the user's list. */
  readonly times: Float64Array;
  readonly rows: Int32Array;
  readonly windows: readonly (SolvedWindow & Pick<Errand, "from" | "to">)[];
  readonly error: number;
  readonly reason?: string;
}

const CHUNK_TIMES = 128;
/** The share of the tolerance that the meshes get. */
const MESH_SHARE = 0.6;

/** Visits each solution that adds to the times from `first` up to `last`, with its mixing for them. */
async function eachShare(
  { times, windows }: Solution,
  visit: (
    densities: Densities,
    column: number,
    mixingOn: (change: (contour: Contour) => Contour) => Float64Array,
    first: number,
    last: number,
  ) => unknown,
): Promise<void> {
  for (const { plan, channels, from, to } of windows) {
    for (const { channel, densities } of channels) {
      for (const [first, last] of ranges(to - from, CHUNK_TIMES).map((range) => range.map((at) => at + from))) {
        const known = new Map<unknown, Float64Array[]>();
        for (const [at, own] of densities.entries()) {
          const mixingOn = (change: (contour: Contour) => Contour): Float64Array => {
            known.set(change, known.get(change) ?? channel.mixing(change(plan.contour), times.subarray(first, last)));
            return (known.get(change) ?? [])[at];
          };
          await visit(own, channel.columns[at], mixingOn, first, last);
        }
      }
    }
  }
}

function unchanged(contour: Contour): Contour {
  return contour;
}

/** Complex [frequency][boundary]: ∮ q. */
function boundaryIntegrals(densities: Densities, boundaries: number): Float64Array {
  const { panels, rule, boundary } = densities.layout;
  const integrals = new Float64Array(2 * densities.count * boundaries);
  for (const placed of panels) {
    const traces = densities.tracesOn(wholeLeaf(placed));
    const owner = boundary.domain.rings[placed.panel.piece.ring].boundary;
    for (let at = 0; 4 * at < traces.length; at++) {
      const [node, to] = [at % rule.order, 2 * (Math.floor(at / rule.order) * boundaries + owner)];
      for (const part of [0, 1])
        integrals[to + part] += rule.weights[node] * placed.panel.speeds[node] * traces[4 * at + 2 + part];
    }
  }
  return integrals;
}

async function captureOutputs(
  compute: Compute,
  solution: Solution,
): Promise<Pick<DiffusionResult, "flux" | "captured" | "survival">> {
  const { model, setting, rows } = solution;
  const count = model.boundaries.length;
  const [flux, captured] = [0, 1].map(() => new Float64Array(rows.length * count));
  await eachShare(solution, async (densities, column, mixingOn, first) => {
    if (column === MAP_COLUMN) return;
    await compute.pause();
    const integrals = boundaryIntegrals(densities, count);
    const [rates, totals] = [unchanged, integrating].map((change) =>
      invert(mixingOn(change), densities.count, integrals),
    );
    rates.forEach((rate, at) => {
      const to = rows[first + Math.floor(at / count)] * count + (at % count);
      flux[to] += setting.timeFactor * rate;
      captured[to] += totals[at];
    });
  });
  const mass = sum(setting.sources.map(({ strength }) => strength)) + (setting.profile?.mass ?? 0);
  const survival = model.times.map((_, row) => mass - sum(captured.subarray(row * count, (row + 1) * count)));
  const shape = [rows.length, count];
  return {
    flux: { shape, data: flux },
    captured: { shape: [...shape], data: captured },
    survival: { shape: [rows.length], data: survival },
  };
}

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
  const setting = createSetting(model);
  const { times, rows } = sortTimes(model.times, setting.timeFactor);
  const { errands, error, reason } = scheduleErrands(setting, times, family);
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

export function solveOnPanels(
  model: DiffusionModel,
  family: ContourFamily,
  run: JobRunner,
  options: JobOptions,
): Promise<DiffusionResult> {
  return run(options, async (compute) => {
    compute.report(0, "meshing");
    const share = 0.95 / (1 + model.places.count / 10_000);
    const solution = await solveErrands(compute, model, family, (fraction) =>
      compute.report(share * fraction, "solving"),
    );
    const { windows } = solution;
    return {
      kind: "diffusion" as const,
      times: { shape: [model.times.length], data: model.times },
      ...(await captureOutputs(compute, solution)),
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

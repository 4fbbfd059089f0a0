/** `kind: "helmholtz"` in space, from problem to result. */
import type { Compute, JobOptions, JobRunner } from "../../backend.ts";
import { chooseGroups } from "../../helmholtz/sweep.ts";
import type { HelmholtzField, HelmholtzResult } from "../../helmholtz/types.ts";
import { largest, sum } from "../../numerics/arrays.ts";
import { add, type Complex, complex, complexAt, interleave, modulus, scale, subtract } from "../../numerics/complex.ts";
import { ranges } from "../../operator/batch.ts";
import { checkOutputSize } from "../../problem/places.ts";
import type { ComplexArray, SurfaceField } from "../../result.ts";
import { admitError } from "../../unresolved.ts";
import { createDomain } from "../geometry/domain.ts";
import type { Setting } from "../green/drive.ts";
import { farFieldOf } from "../green/outputs.ts";
import type { Output, Reading, Response } from "../green/response.ts";
import { surfaceField, tessellateFor, tracesAt } from "../green/surface.ts";
import type { SpaceHelmholtzModel, SpacePlaces } from "../model.ts";
import { CHUNK_PLACES, locatePlaces, type Place } from "../places.ts";
import { readSpacePlaces } from "../read/places.ts";
import { respond } from "../respond.ts";
import { admitGeometry, aimOf, createSetting, warnOfNoData } from "../setting.ts";
import { type Observed, observe, steadyOutput } from "../steady.ts";
import { survey } from "../survey.ts";
import { vectorAt } from "../vectors.ts";
import { type Illumination, illuminate } from "./drive.ts";
import { readSpaceHelmholtz } from "./read.ts";

interface Group {
  /** Each frequency's place in the list. */
  readonly rows: readonly number[];
  readonly response: Response;
}

interface Solution {
  readonly model: SpaceHelmholtzModel;
  readonly setting: Setting;
  readonly light: Illumination;
  readonly groups: readonly Group[];
  readonly aim: number;
}

type Fields = Record<"field" | "scattered" | "gradient", Float64Array>;

/** Below this |κ|, a discretisation follows the shape more than the wave. */
const SHAPE_BOUND = 3;

function put(values: Float64Array, index: number, { re, im }: Complex): void {
  values[2 * index] = re;
  values[2 * index + 1] = im;
}

function record(
  { setting, light }: Solution,
  { rows, response }: Group,
  places: readonly Place[],
  observed: Observed,
  out: Fields,
  width: number,
): void {
  const { domain, slowness } = setting;
  rows.forEach((row, frequency) => {
    places.forEach(({ cell, position, column }, at) => {
      const [incident, slopes] = light.at(scale(response.task.kappas[frequency], slowness[cell]), position);
      const [from, to, isLit] = [frequency * places.length + at, row * width + column, light.cell === cell];
      const own = complexAt(observed.field, from);
      put(out.field, to, isLit ? add(own, incident) : own);
      if (domain.cells[cell].medium < 0) put(out.scattered, to, isLit ? own : subtract(own, incident));
      for (let axis = 0; observed.gradient && axis < 3; axis++) {
        const slope = complexAt(observed.gradient, 3 * from + axis);
        put(out.gradient, 3 * to + axis, scale(isLit ? add(slope, slopes[axis]) : slope, 1 / domain.unit));
      }
    });
  });
}

/** Also gives each group's last reading, which starts with the far field if that is wanted. */
async function fieldsAt(
  compute: Compute,
  solution: Solution,
  places: SpacePlaces,
  directions?: Float64Array,
): Promise<[Omit<HelmholtzField, "warnings" | "backend">, Reading[]]> {
  const { model, setting, groups, aim } = solution;
  const shape = [model.wavenumbers.length, places.count];
  const [field, scattered, gradient] = [2, 2, model.gradient ? 6 : 0].map((width) =>
    new Float64Array(width * shape[0] * shape[1]).fill(Number.NaN),
  );
  const chunks = places.count > 0 ? ranges(places.count, CHUNK_PLACES) : [[0, 0]];
  const readings: Reading[] = [];
  let worst: Pick<Reading, "error" | "shortfall"> = { error: 0 };
  for (const [chunk, [from, to]] of chunks.entries()) {
    const inside = await locatePlaces(compute, setting.domain, places, from, to);
    for (const [index, group] of groups.entries()) {
      const advance = (fraction: number): void =>
        compute.report((chunk + (index + fraction) / groups.length) / chunks.length, "solving");
      const isLast = chunk === chunks.length - 1;
      const others: Output[] =
        directions && isLast ? [steadyOutput(group.response, (level) => farFieldOf(compute, level, directions))] : [];
      const observed = await observe(compute, group.response, inside, model.gradient, others, advance);
      record(solution, group, inside, observed, { field, scattered, gradient }, places.count);
      const { level, values, error, shortfall } = observed;
      readings[index] = { level, values, error, shortfall };
      if (!(error <= worst.error)) worst = readings[index];
    }
  }
  const errorEstimate = admitError(
    compute,
    aim * worst.error + admitGeometry(compute, setting.domain),
    model.tolerance,
    worst.shortfall,
  );
  compute.report(1, "done");
  const fields = {
    field: { shape, data: field },
    scattered: { shape: [...shape], data: scattered },
    ...(model.gradient && { gradient: { shape: [...shape, 3], data: gradient } }),
    errorEstimate,
  };
  return [fields, readings];
}

function farFields(
  { model, groups, light }: Solution,
  readings: readonly Reading[],
  directions: Float64Array,
): ComplexArray {
  const count = directions.length / 3;
  const data = new Float64Array(2 * model.wavenumbers.length * count);
  groups.forEach(({ rows, response }, index) => {
    for (const [frequency, row] of rows.entries()) {
      for (let at = 0; at < count; at++) {
        const layers = complexAt(readings[index].values[0], frequency * count + at);
        put(data, row * count + at, light.farField(response.task.kappas[frequency], vectorAt(directions, at), layers));
      }
    }
  });
  return { shape: [model.wavenumbers.length, count], data };
}

async function surfaceOf(
  compute: Compute,
  { model, setting, groups }: Solution,
  readings: readonly Reading[],
): Promise<SurfaceField> {
  const { length } = model.wavenumbers;
  const tessellation = tessellateFor(setting.domain, 2 * length);
  const width = 4 * tessellation.count;
  const traces = new Float64Array(length * width);
  for (const [index, { rows }] of groups.entries()) {
    const own = await tracesAt(compute, readings[index].level, tessellation);
    for (const [frequency, row] of rows.entries())
      traces.set(own.subarray(frequency * width, (frequency + 1) * width), row * width);
  }
  return surfaceField(tessellation, setting.domain.unit, [length], traces);
}

export async function solveSpaceHelmholtz(
  problem: unknown,
  run: JobRunner,
  options: JobOptions,
): Promise<HelmholtzResult> {
  const model = readSpaceHelmholtz(problem);
  const { wavenumbers, directions } = model;
  return run(options, async (compute) => {
    compute.report(0, "meshing");
    const setting = createSetting(createDomain(model), model, model.speed);
    const light = illuminate(setting.domain, model);
    const aim = aimOf(model);
    const all = wavenumbers.map(({ re, im }) => scale(complex(im, -re), setting.domain.unit));
    const groups = chooseGroups(all.map(modulus), SHAPE_BOUND).map((rows) => {
      const kappas = rows.map((row) => all[row]);
      const sweep = { kappas, drives: [light.drive(kappas)] };
      const { sizes, degrees } = survey(setting, sweep);
      warnOfNoData(compute, setting, sizes);
      return {
        rows,
        response: respond(
          compute,
          setting,
          { ...sweep, sizes, degrees, allowances: sizes.map((size) => aim * size) },
          all.length,
        ),
      };
    });
    const solution = { model, setting, light, groups, aim };
    const [fields, readings] = await fieldsAt(compute, solution, model.places, directions);
    return {
      kind: "helmholtz" as const,
      wavenumbers: { shape: [wavenumbers.length], data: interleave(wavenumbers) },
      ...(directions && { farField: farFields(solution, readings, directions) }),
      ...fields,
      work: {
        unknowns: largest(groups.map(({ response }) => response.unknowns)),
        frequencies: sum(groups.map(({ response }) => response.solves)),
      },
      async evaluate(wanted: unknown, own: JobOptions = {}) {
        const places = readSpacePlaces(wanted);
        checkOutputSize(2 * wavenumbers.length, places.count, places.grid ? "grid" : "points");
        return run(own, async (later) => (await fieldsAt(later, solution, places))[0]);
      },
      surface: (own: JobOptions = {}) => run(own, (later) => surfaceOf(later, solution, readings)),
    };
  });
}

/** `kind: "helmholtz"`, from problem to result. */
import type { Compute, JobOptions, JobRunner } from "../backend.ts";
import { largest, sum } from "../numerics/arrays.ts";
import { add, type Complex, complex, interleave, scale, subtract } from "../numerics/complex.ts";
import { ranges } from "../operator/batch.ts";
import { overlapping } from "../overlap.ts";
import type { Frequency } from "../panels/equation.ts";
import { CHUNK_PLACES, type FieldValues, locatePlaces, type Place, partsMixing } from "../panels/field.ts";
import type { Component } from "../panels/potentials.ts";
import { steadyEstimate, steadyTarget } from "../panels/steady.ts";
import type { PlacesModel } from "../problem/model.ts";
import { checkOutputSize, readPlaces } from "../problem/places.ts";
import { admitError, LOOSEST_AIM } from "../unresolved.ts";
import { farFields } from "./far-field.ts";
import { readHelmholtz } from "./read.ts";
import { createSetting, kappaOf, type Setting } from "./setting.ts";
import { type Group, solveSweep } from "./sweep.ts";
import type { HelmholtzField, HelmholtzModel, HelmholtzResult } from "./types.ts";

interface Solution {
  readonly model: HelmholtzModel;
  readonly setting: Setting;
  readonly groups: readonly Group[];
}

const EVALUATION_SHARE = 0.2;

function put(values: Float64Array, index: number, { re, im }: Complex): void {
  values[2 * index] = re;
  values[2 * index + 1] = im;
}

/** Puts one frequency's real and imaginary parts in their row, which starts at `first`, with and without the incident field. */
function record(
  { wave, boundary: { domain } }: Setting,
  { wavenumber }: Frequency,
  component: Component,
  places: readonly Place[],
  { values, isTotal }: FieldValues,
  { field, scattered, gradient, first }: Record<"field" | "scattered" | "gradient", Float64Array> & { first: number },
): void {
  for (let at = 0; at < places.length; at++) {
    const { x, y, cell, column } = places[at];
    const own = complex(values[at], values[places.length + at]);
    const incident = wave?.at(wavenumber(cell), x, y, component) ?? complex(0);
    const lacksIncident = wave?.cell === cell && !isTotal[at];
    const total = lacksIncident ? add(own, incident) : own;
    if (component !== "value") put(gradient, 2 * (first + column) + component, scale(total, 1 / domain.unit));
    else put(field, first + column, total);
    if (component === "value" && domain.cells[cell].medium < 0)
      put(scattered, first + column, lacksIncident ? own : subtract(own, incident));
  }
}

async function fieldsAt(
  compute: Compute,
  { model, setting, groups }: Solution,
  places: PlacesModel,
  start: number,
): Promise<Omit<HelmholtzField, "warnings" | "backend">> {
  const { boundary } = setting;
  const shape = [model.wavenumbers.length, places.count];
  const [field, scattered, gradient] = [2, 2, model.gradient ? 4 : 0].map((width) =>
    new Float64Array(width * shape[0] * shape[1]).fill(Number.NaN),
  );
  const errors = groups.map(({ error }) => steadyEstimate(error, model.gradient));
  const added = errors.map(() => 0);
  await overlapping(ranges(places.count, CHUNK_PLACES), async ([from, to]) => {
    await compute.pause();
    const inside = locatePlaces(boundary, places, from, to, largest(groups.map(({ nearZone }) => nearZone)));
    for (const [index, { rows, frequencies, evaluate }] of groups.entries()) {
      const allowed = Math.max(
        EVALUATION_SHARE * Math.min(model.tolerance, LOOSEST_AIM),
        errors[index] - model.tolerance,
      );
      for (const component of model.gradient ? (["value", 0, 1] as const) : (["value"] as const)) {
        const { values, isTotal, error } = await evaluate(
          compute,
          inside,
          component,
          partsMixing(rows.length),
          allowed,
        );
        added[index] = Math.max(added[index], error);
        for (const [frequency, row] of rows.entries()) {
          const own = { values: values.subarray(2 * frequency * inside.length), isTotal };
          const out = { field, scattered, gradient, first: row * places.count };
          record(setting, frequencies[frequency], component, inside, own, out);
        }
      }
    }
    compute.report(start + ((1 - start) * to) / places.count, "evaluating");
  });
  const error = largest(errors.map((own, at) => own + added[at]));
  const errorEstimate = admitError(compute, error, model.tolerance, groups[errors.indexOf(largest(errors))]?.shortfall);
  compute.report(1, "done");
  return {
    field: { shape, data: field },
    scattered: { shape: [...shape], data: scattered },
    ...(model.gradient && { gradient: { shape: [...shape, 2], data: gradient } }),
    errorEstimate,
  };
}

export async function solveHelmholtz(problem: unknown, run: JobRunner, options: JobOptions): Promise<HelmholtzResult> {
  const model = readHelmholtz(problem);
  const { wavenumbers, angles, places } = model;
  return run(options, async (compute) => {
    compute.report(0, "meshing");
    const target = steadyTarget(model.tolerance, model.gradient);
    const setting = createSetting(model, target);
    const share = 0.95 / (1 + places.count / 20_000);
    const groups = await solveSweep(
      compute,
      setting,
      wavenumbers.map((own) => kappaOf(setting, own)),
      target,
      (fraction) => compute.report(share * fraction, "solving"),
    );
    const solution = { model, setting, groups };
    return {
      kind: "helmholtz" as const,
      wavenumbers: { shape: [wavenumbers.length], data: interleave(wavenumbers) },
      ...(angles && {
        farField: {
          shape: [wavenumbers.length, angles.length],
          data: await farFields(compute, setting, groups, angles),
        },
      }),
      ...(await fieldsAt(compute, solution, places, share)),
      work: {
        unknowns: largest(groups.map(({ unknowns }) => unknowns)),
        frequencies: sum(groups.map(({ solves }) => solves)),
      },
      evaluate: async (wanted: unknown, own: JobOptions = {}) => {
        const later = readPlaces(wanted);
        checkOutputSize(2 * wavenumbers.length, later.count, later.grid ? "grid" : "points");
        return run(own, (again) => fieldsAt(again, solution, later, 0));
      },
    };
  });
}

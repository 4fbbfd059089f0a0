/** `kind: "helmholtz"`, from problem to result. */
import type { Compute, JobOptions, JobRunner } from "../backend.ts";
import { largest, sum } from "../numerics/arrays.ts";
import {
  add,
  type Complex,
  complex,
  complexAt,
  divide,
  exp,
  interleave,
  multiply,
  scale,
  sqrt,
  subtract,
} from "../numerics/complex.ts";
import { ranges } from "../operator/batch.ts";
import { type Densities, wholeLeaf } from "../panels/densities.ts";
import { CHUNK_PLACES, evaluatePlaces, locatePlaces, partsMixing } from "../panels/field.ts";
import { normalAt } from "../panels/panel.ts";
import { steadyEstimate, steadyTarget, sumPrecision } from "../panels/steady.ts";
import { type View, viewFrom } from "../panels/traces.ts";
import type { PlacesModel } from "../problem/model.ts";
import { checkOutputSize, readPlaces } from "../problem/places.ts";
import { admitError } from "../unresolved.ts";
import { readHelmholtz } from "./read.ts";
import { createSetting, type Setting } from "./setting.ts";
import { type Group, solveSweep } from "./sweep.ts";
import type { HelmholtzField, HelmholtzModel, HelmholtzResult } from "./types.ts";

interface Solution {
  readonly model: HelmholtzModel;
  readonly setting: Setting;
  readonly groups: readonly Group[];
}

function put(values: Float64Array, index: number, { re, im }: Complex): void {
  values[2 * index] = re;
  values[2 * index + 1] = im;
}

/** Far away G tends to exp(−κr + κ d·y)/√(8πκr), for the direction d. */
function farField(
  { model, setting: { wave, boundary } }: Solution,
  densities: Densities,
  frequency: number,
  angle: number,
): Complex {
  const { origin, unit } = boundary.domain;
  const kappa = densities.equation.frequencies[frequency].wavenumber(0);
  const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
  const delay = (x: number, y: number): Complex =>
    exp(scale(kappa, dx * (x + origin[0] / unit) + dy * (y + origin[1] / unit)));
  // A source inside a body radiates through it, so what it would send by itself is taken off.
  let total = wave?.source && wave.cell !== 0 && model.incident ? scale(delay(...wave.source), -1) : complex(0);
  for (const placed of densities.layout.cells[0]?.panels ?? []) {
    const { positions, speeds, rule, piece } = placed.panel;
    const traces = densities.tracesOn(wholeLeaf(placed)).subarray(4 * frequency * rule.order);
    const { onValue } = viewFrom(piece, 0) as View;
    rule.weights.forEach((weight, node) => {
      const facing = onValue * (dx * normalAt(placed.panel, node, 0) + dy * normalAt(placed.panel, node, 1));
      const strength = subtract(
        multiply(scale(kappa, facing), complexAt(traces, 2 * node)),
        complexAt(traces, 2 * node + 1),
      );
      total = add(
        total,
        scale(multiply(strength, delay(positions[2 * node], positions[2 * node + 1])), weight * speeds[node]),
      );
    });
  }
  return divide(total, sqrt(scale(kappa, (8 * Math.PI) / unit)));
}

async function farFields(compute: Compute, solution: Solution, angles: Float64Array): Promise<Float64Array> {
  const values = new Float64Array(2 * solution.model.wavenumbers.length * angles.length);
  for (const { rows, densities } of solution.groups) {
    for (const [frequency, row] of rows.entries()) {
      for (const [at, angle] of angles.entries()) {
        await compute.pause();
        put(values, row * angles.length + at, farField(solution, densities[0], frequency, angle));
      }
    }
  }
  return values;
}

async function fieldsAt(
  compute: Compute,
  { model, setting, groups }: Solution,
  places: PlacesModel,
  start: number,
): Promise<Omit<HelmholtzField, "warnings" | "backend">> {
  const { boundary, wave } = setting;
  const shape = [model.wavenumbers.length, places.count];
  const [field, scattered, gradient] = [2, 2, model.gradient ? 4 : 0].map((width) =>
    new Float64Array(width * shape[0] * shape[1]).fill(Number.NaN),
  );
  const errors = groups.map(({ error }) => steadyEstimate(error, model.gradient));
  const sums = groups.map(({ densities }, at) =>
    sumPrecision(densities[0], model.gradient ? 0 : model.tolerance - errors[at]),
  );
  for (const [from, to] of ranges(places.count, CHUNK_PLACES)) {
    await compute.pause();
    const inside = locatePlaces(boundary, places, from, to);
    for (const [
      index,
      {
        rows,
        densities: [densities],
      },
    ] of groups.entries()) {
      for (const component of model.gradient ? (["value", 0, 1] as const) : (["value"] as const)) {
        const { values, isTotal } = await evaluatePlaces(
          compute,
          densities,
          inside,
          component,
          partsMixing(rows.length),
          sums[index].precision,
        );
        rows.forEach((row, frequency) => {
          const { wavenumber } = densities.equation.frequencies[frequency];
          inside.forEach(({ x, y, cell, column }, at) => {
            const own = complex(
              values[2 * frequency * inside.length + at],
              values[(2 * frequency + 1) * inside.length + at],
            );
            const incident = wave?.at(wavenumber(cell), x, y, component) ?? complex(0);
            const lacksIncident = wave?.cell === cell && !isTotal[at];
            const total = lacksIncident ? add(own, incident) : own;
            const place = row * places.count + column;
            if (component !== "value") put(gradient, 2 * place + component, scale(total, 1 / boundary.domain.unit));
            else put(field, place, total);
            if (component === "value" && boundary.domain.cells[cell].medium < 0)
              put(scattered, place, lacksIncident ? own : subtract(own, incident));
          });
        });
      }
    }
    compute.report(start + ((1 - start) * to) / places.count, "evaluating");
  }
  const error = largest(errors.map((own, at) => own + sums[at].rounding));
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
    const groups = await solveSweep(compute, setting, model, target, (fraction) =>
      compute.report(share * fraction, "solving"),
    );
    const solution = { model, setting, groups };
    return {
      kind: "helmholtz" as const,
      wavenumbers: { shape: [wavenumbers.length], data: interleave(wavenumbers) },
      ...(angles && {
        farField: { shape: [wavenumbers.length, angles.length], data: await farFields(compute, solution, angles) },
      }),
      ...(await fieldsAt(compute, solution, places, share)),
      work: {
        unknowns: largest(groups.map(({ densities }) => densities[0].layout.size)),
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

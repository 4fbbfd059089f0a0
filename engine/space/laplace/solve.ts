/** `kind: "laplace"` in space, from problem to result. */
import type { Compute, JobOptions, JobRunner } from "../../backend.ts";
import { invalidInput } from "../../errors.ts";
import type { LaplaceField, LaplaceResult } from "../../laplace/types.ts";
import { largest, thin } from "../../numerics/arrays.ts";
import { complex } from "../../numerics/complex.ts";
import { ranges } from "../../operator/batch.ts";
import { admitError } from "../../unresolved.ts";
import { createDomain } from "../geometry/domain.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import type { Drive, Setting } from "../green/drive.ts";
import { fluxesOf, isConserved } from "../green/outputs.ts";
import type { Reading, Response } from "../green/response.ts";
import { surfaceField, tessellateFor, tracesAt } from "../green/surface.ts";
import type { SpaceLaplaceModel, SpacePlaces } from "../model.ts";
import { CHUNK_PLACES, locatePlaces } from "../places.ts";
import { readSpacePlaces } from "../read/places.ts";
import { respond } from "../respond.ts";
import { admitGeometry, aimOf, createSetting, warnOfNoData } from "../setting.ts";
import { observe, steadyOutput } from "../steady.ts";
import { survey } from "../survey.ts";
import { readSpaceLaplace } from "./read.ts";

const DATA: Drive = { data: { patterns: ({ data }) => [data], amplitudes: [[complex(1)]] } };

/** In a bounded cell with Neumann conditions alone. `error` is that of the solve. */
function checkBalance({ level: { setting, basis, cases } }: Reading, tolerance: number, error: number): void {
  const { sides, shells, labels, unit } = setting.domain;
  sides.forEach((own, cell) => {
    const sheets = own.map(({ shell }) => basis.sheets[shell]);
    if (
      cell === 0 ||
      !sheets.every(({ blocks }) => blocks.every(({ law }) => law.type === "robin" && !law.coefficient))
    )
      return;
    let [net, gross] = [0, 0];
    for (const [side, { points, synthesise }] of sheets.entries()) {
      thin(synthesise(cases[0].onShells[own[side].shell].slopes), 2).forEach((slope, node) => {
        net += slope * points[RULE_FIELDS * node + 3];
        gross += Math.abs(slope) * points[RULE_FIELDS * node + 3];
      });
    }
    if (!(Math.abs(net) > Math.max(tolerance, 30 * Math.min(error, 1e-3)) * gross)) return;
    const total = Number((net * unit).toPrecision(3));
    throw invalidInput(
      labels[shells[cell - 1].boundary],
      `with Neumann conditions alone the data must balance, but their integral is ${total}, not 0.`,
    );
  });
}

/** For a field of size 1: the least scale of the fluxes, and the flux that it gives at most. */
function fluxScales(setting: Setting): [floor: number, gain: number] {
  const radii = setting.domain.shells.map(({ area }) => Math.sqrt(area / (4 * Math.PI)));
  return [Math.min(...radii), (isConserved(setting) ? 1 : 4 * Math.PI) * largest(radii)];
}

interface Solution {
  readonly model: SpaceLaplaceModel;
  readonly setting: Setting;
  readonly response: Response;
  readonly aim: number;
}

async function fieldsAt(
  compute: Compute,
  { model, setting, response, aim }: Solution,
  places: SpacePlaces,
): Promise<[Omit<LaplaceField, "warnings" | "backend">, Reading]> {
  const { unit } = setting.domain;
  const [field, gradient] = [1, model.gradient ? 3 : 0].map((width) =>
    new Float64Array(width * places.count).fill(Number.NaN),
  );
  const fluxes = steadyOutput(response, async (level) => fluxesOf(level), ...fluxScales(setting));
  const readings: Reading[] = [];
  for (const [from, to] of places.count > 0 ? ranges(places.count, CHUNK_PLACES) : [[0, 0]]) {
    const inside = await locatePlaces(compute, setting.domain, places, from, to);
    const advance = (fraction: number): void =>
      compute.report((from + fraction * (to - from)) / places.count || fraction, "solving");
    const {
      field: values,
      gradient: slopes,
      ...reading
    } = await observe(compute, response, inside, model.gradient, [fluxes], advance);
    inside.forEach(({ column }, at) => {
      field[column] = values[2 * at];
      for (let axis = 0; slopes && axis < 3; axis++) gradient[3 * column + axis] = slopes[6 * at + 2 * axis] / unit;
    });
    readings.push(reading);
  }
  const worst = readings.reduce((a, b) => (b.error <= a.error ? a : b));
  const errorEstimate = admitError(
    compute,
    aim * worst.error + admitGeometry(compute, setting.domain),
    model.tolerance,
    worst.shortfall,
  );
  compute.report(1, "done");
  const fields = {
    field: { shape: [places.count], data: field },
    ...(model.gradient && { gradient: { shape: [places.count, 3], data: gradient } }),
    errorEstimate,
  };
  return [fields, readings[readings.length - 1]];
}

export async function solveSpaceLaplace(problem: unknown, run: JobRunner, options: JobOptions): Promise<LaplaceResult> {
  const model = readSpaceLaplace(problem);
  return run(options, async (compute) => {
    compute.report(0, "meshing");
    const setting = createSetting(createDomain(model), model);
    const { domain } = setting;
    const aim = aimOf(model);
    const sweep = { kappas: [complex(0)], drives: [DATA] };
    const { sizes, degrees } = survey(setting, sweep);
    warnOfNoData(compute, setting, sizes);
    const [floor, gain] = fluxScales(setting);
    const slack = Math.max(1, gain / floor / 4);
    const response = respond(
      compute,
      setting,
      { ...sweep, sizes, degrees, slack, allowances: sizes.map((size) => (aim * size) / slack) },
      1,
    );
    const solution = { model, setting, response, aim };
    const [fields, reading] = await fieldsAt(compute, solution, model.places);
    checkBalance(reading, model.tolerance, fields.errorEstimate);
    return {
      kind: "laplace" as const,
      flux: { shape: [model.boundaries.length], data: thin(reading.values[0], 2).map((flux) => flux * domain.unit) },
      ...fields,
      work: { unknowns: response.unknowns, frequencies: response.solves },
      async evaluate(wanted: unknown, own: JobOptions = {}) {
        const places = readSpacePlaces(wanted);
        return run(own, async (later) => (await fieldsAt(later, solution, places))[0]);
      },
      surface: (own: JobOptions = {}) =>
        run(own, async (later) => {
          const tessellation = tessellateFor(domain, 1);
          return surfaceField(
            tessellation,
            domain.unit,
            [],
            thin(await tracesAt(later, reading.level, tessellation), 2),
          );
        }),
    };
  });
}

/** Spherical harmonics of rising degree (Chapko and Lavryk 2025), for boundaries that are all smooth. */
import type { Compute } from "../../backend.ts";
import { invalidInput } from "../../errors.ts";
import { largest, sum } from "../../numerics/arrays.ts";
import { modulus } from "../../numerics/complex.ts";
import { WHOLE } from "../geometry/face.ts";
import { footOn } from "../geometry/foot.ts";
import type { Basis, Law } from "../green/basis.ts";
import { accuraciesOf, footprintsOf, type Setting, SURVEY_ORDER, type Task } from "../green/drive.ts";
import { absorbs } from "../green/laws.ts";
import type { Assessment, Rung } from "../green/response.ts";
import type { Level } from "../green/system.ts";
import { SpectralCoupling } from "./coupling.ts";
import { indicesOf } from "./harmonics.ts";
import { symmetryUsed } from "./own-layers.ts";
import { type Series, seriesOf } from "./series.ts";
import { createSpectralSheet } from "./sheet.ts";

export interface Surface {
  readonly series: Series;
  readonly law: Law;
  readonly symmetry: Series["symmetry"];
}

/** Of rings, by what a frequency then costs: N³, N⁴ or N⁵. */
const MOST_RINGS = { sphere: 128, revolution: 80, none: 52 } as const;
const FEWEST_RINGS = 8;
const GROWTH = 1.3;
/** The last step may be shorter, but not so short that two levels agree by default. */
const LEAST_GROWTH = 1.15;
const SAFETY = 3;
const LEAST_CAUTION = 0.1;

function layersOn({ law }: Surface): number {
  return law.type === "penetrable" || absorbs(law) ? 2 : 1;
}

function entriesOf({ domain }: Setting, surfaces: readonly Surface[], counts: readonly number[]): number {
  const perCell = domain.sides.map((sides) => {
    const nodes = sides.map(({ shell }) => 2 * counts[shell] ** 2);
    const own = sides.map(
      ({ shell }, side) =>
        layersOn(surfaces[shell]) *
        nodes[side] *
        (surfaces[shell].symmetry === "none" ? counts[shell] + 1 : 1) *
        counts[shell],
    );
    return (
      sum(own) +
      (sides.length > 1 ? sum(nodes) * sum(sides.map(({ shell }, side) => layersOn(surfaces[shell]) * nodes[side])) : 0)
    );
  });
  return sum(perCell);
}

/** Enough for the wavelength, and to see the data and what the sources do. */
function firstCount(setting: Setting, task: Task, shell: number, { series }: Surface): number {
  const { domain, slowness } = setting;
  const reach = series.stretches[1];
  const cells = [shell + 1, domain.parents[shell] + 1].filter((cell) => domain.cells[cell].isActive);
  const waves = accuraciesOf(task).map((accuracy, at) => {
    const { re, im } = task.kappas[at];
    const phase = re * reach < 3 ? Math.abs(im) * reach * largest(cells.map((cell) => slowness[cell])) : 0;
    return phase + 0.7 * Math.cbrt(phase * Math.log(accuracy) ** 2);
  });
  const widths = footprintsOf(setting, task, cells).map(({ position, width }) =>
    width(Math.abs(footOn(domain.shells[shell].patches, position).distance)),
  );
  const data = domain.shells[shell].patches.flatMap((patch) => {
    const { angles = WHOLE } = patch.face;
    return (task.degrees.get(patch) ?? []).map((degree, axis) =>
      degree >= SURVEY_ORDER && !setting.hasWienertRule
        ? Infinity
        : (2 * degree) / (angles[2 * axis + 1] - angles[2 * axis]),
    );
  });
  return Math.ceil(
    Math.max(FEWEST_RINGS, largest(data), largest(waves), ...widths.map((width) => (1.5 * reach) / width)),
  );
}

/** For each case: the square of the last two degrees' part, over the size. An integral of the solution errs by as much. */
function doubtsOf(
  { basis, cases, task, setting }: Level,
  surfaces: readonly Surface[],
  counts: readonly number[],
): Float64Array {
  const indices = counts.map((count) => indicesOf(count).degrees);
  return Float64Array.from(cases, ({ onShells }, at) => {
    const tails = basis.sheets.map((_, shell) => {
      const { values, slopes } = onShells[shell];
      const reach =
        1 /
        (counts[shell] / surfaces[shell].series.radius +
          modulus(task.kappas[at % task.kappas.length]) * largest(setting.slowness));
      let square = 0;
      for (let entry = 0; entry < values.length; entry++)
        if (indices[shell][entry >> 2] >= counts[shell] - 2)
          square += values[entry] ** 2 + (reach * slopes[entry]) ** 2;
      return square / (4 * Math.PI);
    });
    return largest(tails) / task.sizes[at] || 0;
  });
}

function rungAt(
  setting: Setting,
  surfaces: readonly Surface[],
  counts: readonly number[],
  effort: number,
  before = 0,
): Rung {
  const { domain } = setting;
  const sheets = surfaces.map(({ series, law }, shell) =>
    createSpectralSheet(domain.shells[shell], series, law, counts[shell]),
  );
  const basis: Basis = {
    sheets,
    entries: entriesOf(setting, surfaces, counts),
    sensitivity: 1,
    slow: largest(counts) / largest(surfaces.map(({ series }) => series.stretches[1])),
    couple: async (_, request) => new SpectralCoupling(setting, sheets, request),
  };
  function next(tail: number): Rung | undefined {
    const choices = [GROWTH, LEAST_GROWTH].map((growth) =>
      counts.map((count) => 2 * Math.ceil((growth * count + (growth === GROWTH ? 1 : 0)) / 2)),
    );
    const fitting = choices.find((own) => fits(setting, surfaces, own, effort));
    return fitting && rungAt(setting, surfaces, fitting, effort, tail);
  }
  function assess(level: Level): Assessment {
    const doubts = doubtsOf(level, surfaces, counts);
    const tail = Math.sqrt(largest(doubts.map((own, at) => own / level.task.allowances[at] || 0)));
    // The change is about the error of the level before, and the error falls at least as fast as the tails do.
    const caution = setting.hasWienertRule ? 2 : Math.max(LEAST_CAUTION, Math.min(1, (SAFETY * tail) / before || 1));
    return { doubts, caution, next: () => next(tail) };
  }
  return { basis, assess };
}

function fits(setting: Setting, surfaces: readonly Surface[], counts: readonly number[], effort: number): boolean {
  return (
    counts.every((count, shell) => count <= MOST_RINGS[surfaces[shell].symmetry]) &&
    entriesOf(setting, surfaces, counts) <= effort
  );
}

/** Absent unless every shell is smooth and has one condition. */
export function smoothSurfaces(
  compute: Compute,
  { domain, boundaries, hasWienertRule }: Setting,
): Surface[] | undefined {
  const surfaces: Surface[] = [];
  for (const shell of domain.shells) {
    const { condition } = boundaries[shell.boundary];
    if (condition.type === "list") return undefined;
    const series = seriesOf(shell, 100 * domain.fidelity);
    if (!series) return undefined;
    // A sphere's eigenvalues need no rule at all.
    const own: Series = hasWienertRule && series.symmetry === "sphere" ? { ...series, symmetry: "revolution" } : series;
    surfaces.push({ series: own, law: condition, symmetry: symmetryUsed(compute, own) });
  }
  return surfaces;
}

/** Absent also if two levels do not fit within `effort` matrix entries. */
export function spectralRung(compute: Compute, setting: Setting, task: Task, effort: number): Rung | undefined {
  const { degree, hasWienertRule } = setting;
  const surfaces = smoothSurfaces(compute, setting);
  if (!surfaces && hasWienertRule)
    throw invalidInput("method", '"wienert" needs smooth surfaces that each have one condition');
  if (!surfaces) return undefined;
  if (degree !== undefined)
    return rungAt(
      setting,
      surfaces,
      surfaces.map(() => degree + 1),
      Infinity,
    );
  const counts = surfaces.map((surface, shell) => firstCount(setting, task, shell, surface));
  const second = counts.map((count) => 2 * Math.ceil((LEAST_GROWTH * count) / 2));
  return hasWienertRule || fits(setting, surfaces, second, effort)
    ? rungAt(setting, surfaces, counts, effort)
    : undefined;
}

/** Solves the wavenumbers in groups that share a mesh, each as one batch. */
import type { Compute } from "../backend.ts";
import { largest } from "../numerics/arrays.ts";
import { type Complex, complex, modulus, scale } from "../numerics/complex.ts";
import { type Adapted, cornerPhase, longestPhase, solveAdaptively } from "../panels/adapt.ts";
import type { Excitation, Frequency } from "../panels/equation.ts";
import { ellipseThrough } from "../panels/panel.ts";
import { judgeSteady } from "../panels/steady.ts";
import { absorberConstraints, placeAbsorbers } from "./absorbers.ts";
import { kappaOf, type Setting } from "./setting.ts";
import type { HelmholtzModel } from "./types.ts";

export interface Group extends Adapted {
  /** Each frequency's place in the user's list. */
  readonly rows: readonly number[];
}

/** A mesh must suit its group's highest wavenumber, and a field's outputs grow with the square of a group's length. */
const WIDEST_GROUP = 1.4;
const LONGEST_GROUP = 32;
/** A panel keeps a source outside this Bernstein ellipse. */
const SOURCE_ELLIPSE = 4;

function chooseGroups(sizes: readonly number[], floor: number): number[][] {
  const groups: number[][] = [];
  for (const row of [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    const open = groups.at(-1);
    if (open && open.length < LONGEST_GROUP && sizes[open[0]] <= Math.max(floor, WIDEST_GROUP * sizes[row]))
      open.push(row);
    else groups.push([row]);
  }
  return groups;
}

function frequencyAt({ slowness }: Setting, kappa: Complex): Frequency {
  const wavenumbers = slowness.map((own) => scale(kappa, own));
  return { wavenumber: (cell) => wavenumbers[cell], extras: [complex(0, 1), kappa] };
}

function solveGroup(
  compute: Compute,
  setting: Setting,
  model: HelmholtzModel,
  kappas: readonly Complex[],
  target: number,
  onProgress: (fraction: number) => void,
): Promise<Adapted> {
  const { boundary, wave, slowness } = setting;
  const frequencies = kappas.map((kappa) => frequencyAt(setting, kappa));
  const incident = (frequency: number, cell: number, x: number, y: number): Complex =>
    wave?.cell === cell ? wave.at(frequencies[frequency].wavenumber(cell), x, y, "value") : complex(0);
  const excitations: Excitation[] = [{ amplitudes: () => [complex(1), complex(0, 1)], incident }];
  const highest = largest(kappas.map(modulus));
  const absorbers = placeAbsorbers(boundary.domain, (cell) => slowness[cell] * largest(kappas.map(({ im }) => im)));
  const [phase, atCorners] = [longestPhase(target), cornerPhase(target)];
  return solveAdaptively(compute, {
    boundary,
    maker: setting.maker,
    equation: { frequencies, excitations, constraints: absorberConstraints(absorbers, { frequencies, excitations }) },
    target,
    longest(panel, atCorner) {
      if (wave?.source && ellipseThrough(panel, ...wave.source) < SOURCE_ELLIPSE) return 0;
      return (atCorner ? atCorners : phase) / (highest * largest(panel.piece.cells.map((cell) => slowness[cell])));
    },
    landmarks: absorbers.map(({ x, y }) => [x, y]),
    // Against what drives the field, so that a resonance, which amplifies the misfit, counts.
    judge: ([densities]) =>
      judgeSteady(compute, densities, model.gradient, (frequency, probes, sizes) => {
        const driving = probes.map(({ cell, x, y, on }, at) =>
          on.leaf.loaded.panel.piece.law.data.some(Boolean) ? sizes[at] : modulus(incident(frequency, cell, x, y)),
        );
        return largest(driving);
      }),
    onProgress,
  });
}

export async function solveSweep(
  compute: Compute,
  setting: Setting,
  model: HelmholtzModel,
  target: number,
  onProgress: (fraction: number) => void,
): Promise<Group[]> {
  const kappas = model.wavenumbers.map((wavenumber) => kappaOf(setting, wavenumber));
  const groups: Group[] = [];
  // The highest first, so that a sweep too large for the memory is refused at once.
  for (const [index, rows] of chooseGroups(kappas.map(modulus), 2).entries()) {
    const done = groups.reduce((total, group) => total + group.rows.length, 0);
    const advance = (fraction: number): void => onProgress((done + fraction * rows.length) / kappas.length);
    groups[index] = {
      ...(await solveGroup(
        compute,
        setting,
        model,
        rows.map((row) => kappas[row]),
        target,
        advance,
      )),
      rows,
    };
  }
  return groups;
}

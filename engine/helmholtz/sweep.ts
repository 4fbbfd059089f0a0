/** Solves the wavenumbers in groups that share a mesh, each as one batch. */
import type { Compute } from "../backend.ts";
import { add, type Complex, complex, modulus, scale } from "../numerics/complex.ts";
import type { Excitation, Frequency } from "../panels/equation.ts";
import { frequencyAt, type Response, respond } from "./response.ts";
import type { Setting } from "./setting.ts";

export interface Group extends Response {
  /** Each frequency's place in the list. */
  readonly rows: readonly number[];
}

/** A mesh must suit its group's highest wavenumber, and a field's outputs grow with the square of a group's length. */
const WIDEST_GROUP = 1.4;
const LONGEST_GROUP = 32;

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

function excitationOf({ wave }: Setting, frequencies: readonly Frequency[]): Excitation {
  const amplitudes = (): Complex[] => [complex(1), complex(0, 1)];
  if (!wave) return { amplitudes };
  const kappas = frequencies.map(({ wavenumber }) => wavenumber(wave.cell));
  return {
    amplitudes,
    incident: (frequency, cell, x, y) => (cell === wave.cell ? wave.at(kappas[frequency], x, y, "value") : complex(0)),
    incidentSlope: (frequency, cell, x, y, dx, dy) =>
      cell === wave.cell
        ? add(scale(wave.at(kappas[frequency], x, y, 0), dx), scale(wave.at(kappas[frequency], x, y, 1), dy))
        : complex(0),
  };
}

export async function solveSweep(
  compute: Compute,
  setting: Setting,
  kappas: readonly Complex[],
  target: number,
  onProgress: (fraction: number) => void,
): Promise<Group[]> {
  const groups: Group[] = [];
  // The highest first, so that a sweep too large for the memory is refused at once.
  for (const rows of chooseGroups(kappas.map(modulus), 2)) {
    const done = groups.reduce((total, group) => total + group.rows.length, 0);
    const frequencies = rows.map((row) => frequencyAt(setting, kappas[row]));
    const response = await respond(compute, setting, {
      frequencies,
      excitation: excitationOf(setting, frequencies),
      target,
      scale: (_, driving) => driving,
      onProgress: (fraction) => onProgress((done + fraction * rows.length) / kappas.length),
    });
    groups.push({ ...response, rows });
  }
  return groups;
}

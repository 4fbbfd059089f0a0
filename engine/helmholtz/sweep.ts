/** Solves the wavenumbers in groups that share a mesh, each as one batch. */
import type { Compute } from "../backend.ts";
import { add, type Complex, complex, modulus, multiply, scale } from "../numerics/complex.ts";
import { ranges } from "../operator/batch.ts";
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

/** Lists of positions in `sizes`, the largest first. Sizes below `floor` may all share a mesh. */
export function chooseGroups(sizes: readonly number[], floor: number): number[][] {
  const groups: number[][] = [];
  for (const row of [...sizes.keys()].sort((a, b) => sizes[b] - sizes[a])) {
    const open = groups.at(-1);
    if (open && sizes[open[0]] <= Math.max(floor, WIDEST_GROUP * sizes[row])) open.push(row);
    else groups.push([row]);
  }
  return groups.flatMap((rows) => ranges(rows.length, LONGEST_GROUP).map((range) => rows.slice(...range)));
}

/** The setting's wave, times a factor for each frequency. */
export function incidenceOf(
  { wave }: Setting,
  frequencies: readonly Frequency[],
  factors = frequencies.map(() => complex(1)),
): Omit<Excitation, "amplitudes"> {
  if (!wave) return {};
  const kappas = frequencies.map(({ wavenumber }) => wavenumber(wave.cell));
  return {
    incident: (frequency, cell, x, y) =>
      cell === wave.cell ? multiply(factors[frequency], wave.at(kappas[frequency], x, y, "value")) : complex(0),
    incidentSlope(frequency, cell, x, y, dx, dy) {
      if (cell !== wave.cell) return complex(0);
      const slope = add(scale(wave.at(kappas[frequency], x, y, 0), dx), scale(wave.at(kappas[frequency], x, y, 1), dy));
      return multiply(factors[frequency], slope);
    },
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
      excitation: { amplitudes: () => [complex(1), complex(0, 1)], ...incidenceOf(setting, frequencies) },
      target,
      scale: (_, driving) => driving,
      onProgress: (fraction) => onProgress((done + fraction * rows.length) / kappas.length),
    });
    groups.push({ ...response, rows });
  }
  return groups;
}

/** The left sides of the strands' equations, as batches of matrices. */
import { add, type Complex, complex, interleave, multiply } from "../numerics/complex.ts";
import { joinNodes } from "../operator/batch.ts";
import type { Block, Correction, Kernel, Nodes, OperatorBatch } from "../operator/types.ts";
import type { Frequency } from "../panels/equation.ts";
import type { Law } from "../panels/pieces.ts";
import { type Cauchy, layerSources, rowsOn } from "../quadrature/layers.ts";
import type { Mesh } from "../quadrature/mesh.ts";
import { addEntries, fillRadial, prepareStencils, type Stencils, ZETA_WEIGHTS } from "../quadrature/zeta.ts";
import { rowsOf, type Strand, viewOf } from "./strands.ts";

const STENCIL = 2 * ZETA_WEIGHTS.length - 1;

/** The factor on V. Any value near κ rules out resonances, and the 1 keeps V as κ → 0. */
export function couplingOf({ wavenumber }: Frequency): Complex {
  return add(wavenumber(0), complex(1));
}

type Range = Omit<Kernel, "wavenumbers">;

/** One term between two sets of nodes in one cell. */
interface Pairing extends Pick<Block, "row" | "column" | "targets" | "sources"> {
  readonly cell: number;
  readonly term: number;
}

/** Complex [frequency][c_S, c_K, c_K′, c_T]. */
function coefficientsOf(term: number, frequencies: readonly Frequency[]): Float64Array {
  return interleave(
    frequencies.flatMap((frequency) => {
      const factor = term === 0 ? complex(1) : frequency.extras[term - 1];
      const onValue = multiply(factor, couplingOf(frequency));
      return [onValue, onValue, factor, factor];
    }),
  );
}

function blockOf({ cell, term, ...nodes }: Pairing, range: Range, frequencies: readonly Frequency[]): Block {
  const wavenumbers = interleave(frequencies.map(({ wavenumber }) => wavenumber(cell)));
  return { ...nodes, kernel: { ...range, wavenumbers }, coefficients: coefficientsOf(term, frequencies) };
}

/** The maximal runs of consecutive numbers. */
function runsOf(numbers: readonly number[]): number[][] {
  const runs: number[][] = [];
  for (const number of numbers) {
    if (runs.at(-1)?.at(-1) === number - 1) runs.at(-1)?.push(number);
    else runs.push([number]);
  }
  return runs;
}

function startsOf(lengths: readonly number[]): number[] {
  const starts = [0];
  for (const length of lengths) starts.push(starts[starts.length - 1] + length);
  return starts;
}

/** No gap is much below the spacing beside it. */
function rangeOf(meshes: readonly Mesh[]): Range {
  let [spacing, square] = [1, 0];
  for (const { positions, weights, count } of meshes) {
    for (let node = 0; node < count; node++) {
      spacing = Math.min(spacing, weights[node]);
      square = Math.max(square, positions[2 * node] ** 2 + positions[2 * node + 1] ** 2);
    }
  }
  return { nearest: spacing / 16, farthest: 2.01 * Math.sqrt(square) };
}

/** Between two strands of one curve; `slot` is the source strand's place among that curve's. */
interface Near {
  readonly pairing: Pairing;
  readonly stencils: Stencils;
  readonly slot: number;
}

function patternOf(widths: readonly number[], near: readonly Near[]): Omit<Correction, "values"> {
  const rowStarts = Int32Array.from(startsOf(widths));
  const columns = new Int32Array(rowStarts[widths.length]);
  for (const { pairing, stencils, slot } of near) {
    for (let at = 0; at < stencils.columns.length; at++) {
      const row = pairing.row + Math.floor(at / STENCIL);
      columns[rowStarts[row] + slot * STENCIL + (at % STENCIL)] = pairing.column + stencils.columns[at];
    }
  }
  return { rowStarts, columns };
}

export class StrandOperator {
  private readonly rowStarts: number[];
  private readonly columnStarts: number[];
  private readonly plain: Pairing[] = [];
  /** By cell and curve. */
  private readonly near = new Map<string, Near[]>();
  private readonly range: Range;
  private readonly pattern: Omit<Correction, "values">;

  /** Both lists of meshes are by curve. The sources' may be finer than the rows'. */
  constructor(
    strands: readonly Strand[],
    rowMeshes: readonly Mesh[],
    meshes: readonly Mesh[],
    termsOf: (strand: Strand, mesh: Mesh) => (Cauchy | undefined)[],
    isSeen: (law: Law, cell: number) => boolean = () => true,
  ) {
    this.rowStarts = startsOf(strands.map(({ curve }) => rowMeshes[curve].count));
    this.columnStarts = startsOf(strands.map(({ curve }) => meshes[curve].count));
    this.range = rangeOf(meshes);
    const terms = strands.map((strand) => termsOf(strand, meshes[strand.curve]));
    const fellows = strands.map(({ curve }) => [...strands.keys()].filter((other) => strands[other].curve === curve));
    for (const cell of new Set(strands.flatMap(({ piece }) => piece.cells))) {
      const members = [...strands.keys()].filter((index) => strands[index].piece.cells.includes(cell));
      const targetsOf = (index: number): Nodes => {
        const { curve } = strands[index];
        return rowsOn(meshes[curve], rowsOf(strands[index], rowMeshes[curve], cell));
      };
      const sourcesOf = (index: number, term: number): Nodes => {
        const { side, ratio } = viewOf(strands[index].piece, cell);
        return layerSources(meshes[strands[index].curve], terms[index][term] as Cauchy, side, side / ratio);
      };
      const pair = (rows: readonly number[], columns: readonly number[], term: number): Pairing => ({
        row: this.rowStarts[rows[0]],
        column: this.columnStarts[columns[0]],
        targets: joinNodes(rows.map(targetsOf)),
        sources: joinNodes(columns.map((index) => sourcesOf(index, term))),
        cell,
        term,
      });
      for (let term = 0; terms.some((own) => term < own.length); term++) {
        const carriers = members.filter((index) => terms[index][term] && isSeen(strands[index].piece.law, cell));
        for (const rows of runsOf(members)) this.plain.push(...runsOf(carriers).map((run) => pair(rows, run, term)));
        for (const column of carriers) {
          for (const row of fellows[column]) {
            const pairing = pair([row], [column], term);
            const stencils = prepareStencils(
              meshes[strands[row].curve],
              pairing,
              viewOf(strands[row].piece, cell).side,
            );
            const key = `${cell} ${strands[row].curve}`;
            this.near.set(key, [
              ...(this.near.get(key) ?? []),
              { pairing, stencils, slot: fellows[column].indexOf(column) },
            ]);
          }
        }
      }
    }
    const widths = strands.flatMap(({ curve }, index) =>
      Array<number>(rowMeshes[curve].count).fill(STENCIL * fellows[index].length),
    );
    this.pattern = patternOf(widths, [...this.near.values()].flat());
  }

  get isEmpty(): boolean {
    return this.plain.length === 0;
  }

  /** Near entries are good to about `accuracy`. */
  at(frequencies: readonly Frequency[], accuracy: number): OperatorBatch {
    const { rowStarts, columns } = this.pattern;
    const values = new Float64Array(2 * frequencies.length * columns.length);
    const coefficients = new Map(this.plain.map(({ term }) => [term, coefficientsOf(term, frequencies)]));
    // The strands of one curve in one cell share the kernel's series.
    for (const members of this.near.values()) {
      const radial = new Float64Array(4 * members[0].stencils.columns.length);
      frequencies.forEach(({ wavenumber }, index) => {
        const kappa = wavenumber(members[0].pairing.cell);
        fillRadial(members[0].stencils, kappa, accuracy, radial);
        for (const {
          pairing: { row, term },
          stencils,
          slot,
        } of members) {
          const out = values.subarray(2 * (index * columns.length + rowStarts[row] + slot * STENCIL));
          const own = (coefficients.get(term) as Float64Array).subarray(8 * index);
          addEntries(stencils, radial, kappa, own, out, rowStarts[row + 1] - rowStarts[row]);
        }
      });
    }
    return {
      kind: "operator",
      count: frequencies.length,
      rows: this.rowStarts[this.rowStarts.length - 1],
      columns: this.columnStarts[this.columnStarts.length - 1],
      blocks: this.plain.map((pairing) => blockOf(pairing, this.range, frequencies)),
      correction: { rowStarts, columns, values },
    };
  }
}

/** Solves the equations of one discretisation, by GMRES on matrices that a back end holds. */
import { type Compute, type Precision, UNIT_ROUNDOFF } from "../../backend.ts";
import { plus } from "../../numerics/arrays.ts";
import { type Complex, modulus } from "../../numerics/complex.ts";
import { norm } from "../../numerics/complex-matrix.ts";
import { gmres, type Iterate, type Systems } from "../../numerics/gmres.ts";
import { ranges } from "../../operator/batch.ts";
import type { Basis, Coupling, Mask } from "./basis.ts";
import { accuraciesOf, type Setting, type Task } from "./drive.ts";
import { CellEquation, type CellOperator, type Layout, unknownMask } from "./equations.ts";
import { KnownTraces, tracesIn } from "./known.ts";
import { Laws, type Traces } from "./laws.ts";
import { type Diagonal, Preconditioner } from "./preconditioner.ts";

export interface SolvedCase {
  /** The total traces on each shell. */
  readonly onShells: readonly Traces[];
  /** [cell][side]: those of the field that the layers represent. */
  readonly inCells: readonly (readonly Traces[])[];
  /** The error in the field that the iteration and rounding leave. */
  readonly noise: number;
}

export interface Level {
  readonly setting: Setting;
  readonly task: Task;
  readonly basis: Basis;
  readonly cases: readonly SolvedCase[];
  readonly unknowns: number;
  /** Whether some iteration ran out of steps, or met a resonance. */
  readonly hasStalled: boolean;
}

/** The iteration's part of the error. */
const ITERATION_SHARE = 0.05;
/** A resonance magnifies that error. Each level iterates further, so that this shows in their difference. */
const TIGHTENING = 0.3;
const NEAR_RESONANCE = 0.03;
/** What an iteration reaches, in roundoffs. */
const ROUNDOFFS = 4;
const EXPECTED_GROWTH = 2;
/** Near a resonance the preconditioner, though damped, already magnifies by up to this. */
const HIDDEN_GROWTH = 30;
const RESONANT = 1e4;
const STEPS_IN_A_ROUND = 250;
const MOST_ROUNDS = 6;
const MOST_AT_ONCE = 32;
const BAND_RATIO = 4;
/** Of the memory limit; the rest is for the right-hand sides and the iteration. */
const HELD_SHARE = 0.9;

export function precisionFor(accuracy: number, { sensitivity }: Basis): Precision {
  return accuracy > 6 * ROUNDOFFS * UNIT_ROUNDOFF.single * sensitivity ? "single" : "double";
}

/** How much a system magnifies its errors, from its solution over what the preconditioner expects. */
function growthOf(ratio: number): number {
  const excess = Math.max(1, ratio / EXPECTED_GROWTH || 1);
  return excess * Math.min(excess, EXPECTED_GROWTH * HIDDEN_GROWTH);
}

/** Frequencies that can share their near rules, the slowest first. */
function formBands(kappas: readonly Complex[], slow: number): number[][] {
  const bands: number[][] = [];
  for (const at of [...kappas.keys()].sort((a, b) => modulus(kappas[a]) - modulus(kappas[b]))) {
    const open = bands.at(-1);
    if (open && modulus(kappas[at]) <= Math.max(slow, BAND_RATIO * modulus(kappas[open[0]]))) open.push(at);
    else bands.push([at]);
  }
  return bands;
}

interface Cell {
  readonly equation: CellEquation;
  readonly coupling: Coupling;
  readonly masks: Readonly<Record<"unknown" | "known", Mask>>;
}

/** Some frequencies of a band, solved in step. */
class Batch {
  private readonly layout: Layout;
  private readonly cells: readonly Cell[];
  private readonly members: readonly number[];
  private readonly frequencies: readonly number[];
  private readonly held: CellOperator[] = [];

  constructor(layout: Layout, cells: readonly Cell[], band: readonly number[], members: readonly number[]) {
    this.layout = layout;
    this.cells = cells;
    this.members = members;
    this.frequencies = members.map((member) => band[member]);
  }

  async hold(
    compute: Compute,
    part: keyof Cell["masks"],
    precision: Precision,
    isReused: boolean,
  ): Promise<CellOperator[]> {
    for (const { equation, coupling, masks } of this.cells)
      this.held.push(await equation.hold(compute, coupling, this.members, masks[part], precision, isReused));
    return this.held.slice(-this.cells.length);
  }

  dispose(): void {
    for (const operator of this.held.splice(0)) operator.dispose();
  }

  /** What the unknowns give on each shell. */
  traces(at: number, unknowns: Float64Array): Traces[] {
    const { laws, starts, kappas } = this.layout;
    return laws.map((own, shell) =>
      own.traces(unknowns.subarray(2 * starts[shell], 2 * starts[shell + 1]), kappas[this.frequencies[at]]),
    );
  }

  /** The cells' misfits, in the order of the unknowns. */
  gather(misfits: readonly (readonly Float64Array[])[]): Float64Array[] {
    const { laws, starts } = this.layout;
    return this.frequencies.map((_, at) => {
      const whole = new Float64Array(2 * starts[laws.length]);
      this.cells.forEach(({ equation }, cell) => {
        for (const [side, { shell, isFront }] of equation.sides.entries()) {
          const own = misfits[cell][at].subarray(2 * equation.starts[side], 2 * equation.starts[side + 1]);
          whole.set(own, 2 * starts[shell] + (isFront ? 0 : own.length));
        }
      });
      return whole;
    });
  }

  async multiply(
    operators: readonly CellOperator[],
    vectors: readonly (Float64Array | undefined)[],
  ): Promise<Float64Array[]> {
    const traces = vectors.map((vector, at) => vector && this.traces(at, vector));
    const misfits = this.cells.map(({ equation }, cell) =>
      operators[cell].apply(traces.map((own) => own && tracesIn(this.layout, equation.sides, own))),
    );
    return this.gather(await Promise.all(misfits));
  }

  preconditioner(): Systems["precondition"] {
    const { laws, starts, kappas } = this.layout;
    const all = this.members.map((member, at) => {
      const [fronts, backs]: Diagonal[][] = [[], []];
      for (const { equation, coupling } of this.cells) {
        for (const [side, { shell, sign, isFront }] of equation.sides.entries())
          (isFront ? fronts : backs)[shell] = { sign, layers: coupling.diagonal(member, side) };
      }
      return laws.map(
        (own, shell) => new Preconditioner(own, kappas[this.frequencies[at]], fronts[shell], backs[shell]),
      );
    });
    return (at, vector) => {
      const out = new Float64Array(vector.length);
      for (const [shell, own] of all[at].entries())
        own.apply(vector.subarray(2 * starts[shell]), out.subarray(2 * starts[shell]));
      return out;
    };
  }
}

/**
 * Rounds of GMRES, each on the residual that `exact` leaves. One round gains at most `gain`, which is all that the
 * iteration's own products are good for.
 */
async function iterate(
  systems: Systems,
  exact: Systems["multiply"],
  rights: readonly Float64Array[],
  allowed: readonly number[],
  gain: number,
): Promise<Iterate[]> {
  let best = rights.map((right): Iterate => ({ solution: new Float64Array(right.length), residual: norm(right) }));
  let rests = rights;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const aims = best.map(({ residual }, at) => Math.max(allowed[at], gain * residual));
    const steps = await gmres(systems, rests, aims, STEPS_IN_A_ROUND);
    const before = best;
    best = steps.map(({ solution, residual }, at) => ({ solution: plus(before[at].solution, solution), residual }));
    if (best.every(({ residual }, at) => Math.max(residual, gain * before[at].residual) <= allowed[at])) break;
    rests = (await exact(best.map(({ solution }) => solution))).map((product, at) => plus(rights[at], product, -1));
    best = best.map(({ solution }, at) => ({ solution, residual: norm(rests[at]) }));
    if (!best.some(({ residual }, at) => residual > allowed[at] && residual < before[at].residual / 2)) break;
  }
  return best;
}

class Solver {
  readonly cases: SolvedCase[] = [];
  hasStalled = false;
  private readonly compute: Compute;
  private readonly layout: Layout;
  private readonly task: Task;
  private readonly share: number;
  private readonly accuracies: number[];
  /** For each frequency, the most that it has magnified its errors. */
  private readonly magnifications: number[];
  private readonly known: KnownTraces[];

  constructor(compute: Compute, layout: Layout, task: Task, share: number) {
    this.share = share;
    this.compute = compute;
    this.layout = layout;
    this.task = task;
    this.accuracies = accuraciesOf(task);
    this.magnifications = task.kappas.map(() => 1);
    this.known = task.drives.map((drive) => new KnownTraces(layout, drive));
  }

  async solveBand(band: readonly number[]): Promise<void> {
    const { compute, layout, accuracies } = this;
    const { basis } = layout;
    const cells: Cell[] = [];
    for (const [cell, sides] of layout.setting.domain.sides.entries()) {
      if (sides.length === 0) continue;
      const equation = new CellEquation(layout, cell, band);
      const unknown = unknownMask(layout, sides);
      const known = new Uint8Array(unknown.length);
      for (const own of this.known) own.mark(cell, known);
      const coupling = await basis.couple(compute, {
        sides,
        kappas: band.map((at) => equation.kappas[at]),
        digits: band.map((at) => -Math.log(accuracies[at])),
        probes: equation.absorbers.flatMap(({ positions }) => positions),
        mask: unknown.map((own, at) => own | known[at]),
      });
      cells.push({ equation, coupling, masks: { unknown, known } });
    }
    const isSingle = (member: number): boolean =>
      precisionFor(accuracies[band[member]] / this.magnifications[band[member]], basis) === "single";
    // A frequency that turns out to magnify its rounding is solved again.
    for (const precision of ["single", "double"] as const) {
      const members = [...band.keys()].filter((member) => isSingle(member) === (precision === "single"));
      const longest = Math.min(MOST_AT_ONCE, (HELD_SHARE * compute.capacity(precision)) / basis.entries);
      for (const range of ranges(members.length, longest)) {
        const batch = new Batch(layout, cells, band, members.slice(...range));
        const frequencies = members.slice(...range).map((member) => band[member]);
        await this.solveBatch(batch, cells, frequencies, precision).finally(() => batch.dispose());
      }
    }
  }

  private async solveBatch(
    batch: Batch,
    cells: readonly Cell[],
    frequencies: readonly number[],
    precision: Precision,
  ): Promise<void> {
    const { compute, layout, task } = this;
    const onData = await batch.hold(compute, "known", precision, task.drives.length > 1);
    const rights: Float64Array[][] = [];
    for (const [index, known] of this.known.entries()) {
      const misfits = cells.map(({ equation: { cell } }, at) =>
        onData[at].apply(
          frequencies.map((frequency) => known.inCell(cell, frequency, known.onShells(frequency))),
          task.drives[index],
        ),
      );
      rights.push(batch.gather(await Promise.all(misfits)).map((own) => own.map((value) => -value)));
    }
    batch.dispose();
    // A GPU iterates in float32, and float64 residuals from the CPU refine that.
    const isRefined = precision === "double" && (await compute.favoursSingle());
    const rough = await batch.hold(compute, "unknown", isRefined ? "single" : precision, true);
    const exact = isRefined ? await batch.hold(compute, "unknown", precision, false) : rough;
    const systems: Systems = {
      precondition: batch.preconditioner(),
      async multiply(vectors) {
        await compute.pause();
        return batch.multiply(rough, vectors);
      },
    };
    const [floor, gain] = [precision, isRefined ? "single" : precision].map(
      (own) => ROUNDOFFS * UNIT_ROUNDOFF[own as Precision],
    );
    const share = this.share * (cells.some(({ equation }) => equation.absorbers.length > 0) ? NEAR_RESONANCE : 1);
    for (const [index, own] of rights.entries()) {
      const cases = frequencies.map((frequency) => index * task.kappas.length + frequency);
      const norms = own.map(norm);
      const shares = cases.map((at) =>
        Math.max(floor, Math.min(0.01, (share * task.allowances[at]) / task.sizes[at] || 1)),
      );
      const allowed = shares.map((each, at) => each * norms[at]);
      const solved = await iterate(
        systems,
        (vectors) => batch.multiply(exact, vectors),
        own,
        allowed,
        isRefined ? 8 * gain * layout.basis.sensitivity : 0,
      );
      solved.forEach(({ solution, residual }, at) => {
        const [known, frequency] = [this.known[index], frequencies[at]];
        const onShells = known.onShells(frequency, batch.traces(at, solution));
        const inCells = layout.setting.domain.sides.map((_, cell) => known.inCell(cell, frequency, onShells));
        const left = norms[at] === 0 ? 0 : residual / norms[at];
        const growth = growthOf(norm(solution) / norm(systems.precondition(at, own[at])));
        this.magnifications[frequency] = Math.max(this.magnifications[frequency], growth);
        if (growth > RESONANT || !(left <= Math.max(10 * shares[at], 100 * floor))) this.hasStalled = true;
        this.cases[cases[at]] = {
          onShells,
          inCells,
          noise: task.sizes[cases[at]] * growth * Math.max(left, floor * growth),
        };
      });
    }
  }
}

/** `depth` is the number of levels before this one. */
export async function solveLevel(
  compute: Compute,
  setting: Setting,
  basis: Basis,
  task: Task,
  depth: number,
): Promise<Level> {
  const laws = basis.sheets.map((sheet, shell) => new Laws(setting.domain, shell, sheet));
  const starts = [0];
  for (const [shell, { unknowns }] of laws.entries()) starts.push(starts[shell] + unknowns);
  const solver = new Solver(
    compute,
    { setting, basis, laws, starts, kappas: task.kappas },
    task,
    ITERATION_SHARE * TIGHTENING ** depth,
  );
  for (const band of formBands(task.kappas, basis.slow)) await solver.solveBand(band);
  return { setting, task, basis, cases: solver.cases, unknowns: starts[laws.length], hasStalled: solver.hasStalled };
}

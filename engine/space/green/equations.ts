/**
 * Green's representation, on the boundary of every cell: u/2 + sign K u − S q = g, with q = ∂u/∂n out of the cell and
 * g the incident field. No kernel is worse than weakly singular, and the unknowns are the physical traces.
 */
import type { Compute, Held, Precision } from "../../backend.ts";
import { plus } from "../../numerics/arrays.ts";
import { type Complex, complex, complexAt, interleave, multiply } from "../../numerics/complex.ts";
import { addMultiple } from "../../numerics/complex-matrix.ts";
import { concatenate } from "../../operator/batch.ts";
import type { Side } from "../geometry/domain.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import { type Absorbers, holdAbsorbers, placeAbsorbers, strengthOf } from "./absorbers.ts";
import { type Balance, createBalance } from "./balance.ts";
import type { Basis, Coupling, Mask } from "./basis.ts";
import { type Drive, incidentAt, kappasIn, positionOf, type Setting } from "./drive.ts";
import { absorbs, type Laws, layersOf, type Traces } from "./laws.ts";

/** What all the cells of one discretisation share. */
export interface Layout {
  readonly setting: Setting;
  readonly basis: Basis;
  /** For each shell; and where its unknowns start. One more start ends the list. */
  readonly laws: readonly Laws[];
  readonly starts: readonly number[];
  /** Of the outer medium. */
  readonly kappas: readonly Complex[];
}

/** From the traces on a cell's sides at each frequency, to the coefficients of the equation's misfit there. */
export interface CellOperator {
  apply(traces: readonly (readonly Traces[] | undefined)[], drive?: Drive): Promise<Float64Array[]>;
  dispose(): void;
}

/** Which layers the unknowns can fill. */
export function unknownMask({ laws }: Layout, sides: readonly Side[]): Mask {
  const layers = [0, 1].flatMap((layer) =>
    sides.flatMap(({ shell }) =>
      laws[shell].sheet.blocks.flatMap(({ size, law }) =>
        Array(size).fill(layer === 0 ? law.type !== "dirichlet" : law.type !== "robin" || absorbs(law)),
      ),
    ),
  );
  return Uint8Array.from(layers);
}

/** For each frequency, complex [point]. */
export function byFrequency(
  count: number,
  frequencies: readonly number[],
  valuesAt: (point: number) => Float64Array,
): Float64Array[] {
  const all = frequencies.map(() => new Float64Array(2 * count));
  for (let point = 0; point < count; point++) {
    const values = valuesAt(point);
    for (let at = 0; at < all.length; at++) {
      all[at][2 * point] = values[2 * frequencies[at]];
      all[at][2 * point + 1] = values[2 * frequencies[at] + 1];
    }
  }
  return all;
}

/** One cell's equation, at some of the frequencies. */
export class CellEquation {
  readonly cell: number;
  readonly sides: readonly Side[];
  /** Where each side's coefficients start; one more start ends the list. */
  readonly starts: number[] = [0];
  readonly absorbers: readonly Absorbers[];
  /** The cell's own, at every frequency of the layout. */
  readonly kappas: readonly Complex[];
  private readonly layout: Layout;
  private readonly band: readonly number[];

  constructor(layout: Layout, cell: number, band: readonly number[]) {
    const { domain } = layout.setting;
    this.layout = layout;
    this.cell = cell;
    this.band = band;
    this.sides = domain.sides[cell];
    for (const [side, { shell }] of this.sides.entries())
      this.starts.push(this.starts[side] + layout.laws[shell].sheet.size);
    this.kappas = kappasIn(layout.setting, cell, layout.kappas);
    this.absorbers = placeAbsorbers(
      domain,
      this.sides,
      band.map((frequency) => this.kappas[frequency]),
    );
  }

  /** `members` are positions in the band. */
  async hold(
    compute: Compute,
    coupling: Coupling,
    members: readonly number[],
    mask: Mask,
    precision: Precision,
    isReused: boolean,
  ): Promise<CellOperator> {
    const { setting, laws, kappas } = this.layout;
    const frequencies = members.map((member) => this.band[member]);
    const own = frequencies.map((frequency) => this.kappas[frequency]);
    const balances = frequencies.map((at) =>
      createBalance(setting.domain, this.cell, laws, kappas[at], setting.slowness[this.cell], at),
    );
    const held: Held[] = [];
    const dispose = (): void => {
      for (const each of held) each.dispose();
    };
    try {
      for (const absorbers of this.absorbers)
        held.push(await holdAbsorbers(compute, setting.domain, absorbers, laws[absorbers.shell].sheet, own, precision));
      if (mask.includes(1))
        held.push(await coupling.hold(compute, { frequencies: members, mask, precision, isReused }));
    } catch (error) {
      dispose();
      throw error;
    }
    return { apply: (traces, drive) => this.apply(held, frequencies, balances, traces, drive), dispose };
  }

  /** As the coupling gives its potentials. */
  private incident(drive: Drive, frequencies: readonly number[]): Float64Array[] | undefined {
    const { cell, kappas } = this;
    if (drive.incident?.cell !== cell && !drive.sources?.some((source) => source.cell === cell)) return undefined;
    const none = new Float64Array(2 * kappas.length);
    const onSides = this.sides.map(({ shell }) => {
      const { sheet } = this.layout.laws[shell];
      const at = (node: number): Float64Array =>
        incidentAt(drive, cell, kappas, positionOf(sheet.points, node)) ?? none;
      return byFrequency(sheet.points.length / RULE_FIELDS, frequencies, at).map((values) => sheet.analyse(values));
    });
    const probes = this.absorbers.flatMap(({ positions }) => positions);
    const atProbes = byFrequency(
      probes.length,
      frequencies,
      (probe) => incidentAt(drive, cell, kappas, probes[probe]) ?? none,
    );
    return frequencies.map((_, at) => concatenate([...onSides.map((own) => own[at]), atProbes[at]]));
  }

  private async apply(
    held: readonly Held[],
    frequencies: readonly number[],
    balances: readonly (Balance | undefined)[],
    traces: readonly (readonly Traces[] | undefined)[],
    drive?: Drive,
  ): Promise<Float64Array[]> {
    const { setting, laws } = this.layout;
    const size = this.starts[this.sides.length];
    const height = size + this.absorbers.reduce((count, { positions }) => count + positions.length, 0);
    const layers = traces.map((own) => (own ? layersOf(this.sides, own) : new Float64Array(4 * size)));
    const products = await held[this.absorbers.length]?.multiply(concatenate(layers));
    const incident = drive && this.incident(drive, frequencies);
    const fields = frequencies.map((_, at) => {
      const own = products?.subarray(2 * at * height, 2 * (at + 1) * height) ?? new Float64Array(2 * height);
      return incident ? plus(own, incident[at]) : own;
    });
    const misfits = traces.map((own, at) => {
      const misfit = new Float64Array(2 * size);
      for (const [side, { values }] of own?.entries() ?? [])
        addMultiple(misfit.subarray(2 * this.starts[side], 2 * this.starts[side + 1]), complex(0.5), values);
      addMultiple(misfit, complex(-1), fields[at]);
      return misfit;
    });
    let first = size;
    for (const [index, absorbers] of this.absorbers.entries()) {
      const strengths = frequencies.flatMap((frequency, at) => {
        const factor = strengthOf(setting.domain, absorbers, this.kappas[frequency]);
        return absorbers.positions.map((_, probe) => multiply(factor, complexAt(fields[at], first + probe)));
      });
      const values = await held[index].multiply(interleave(strengths));
      const length = values.length / frequencies.length;
      for (const [at, misfit] of misfits.entries()) {
        if (!traces[at]) continue;
        const own = misfit.subarray(2 * this.starts[absorbers.side], 2 * this.starts[absorbers.side + 1]);
        addMultiple(
          own,
          complex(-1),
          laws[absorbers.shell].sheet.analyse(values.subarray(at * length, (at + 1) * length)),
        );
      }
      first += absorbers.positions.length;
    }
    for (const [at, misfit] of misfits.entries()) balances[at]?.impose(misfit, layers[at], drive);
    return misfits;
  }
}

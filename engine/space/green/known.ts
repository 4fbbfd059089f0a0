/** The part of the traces that the data give. */
import { plus } from "../../numerics/arrays.ts";
import type { Side } from "../geometry/domain.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import type { Mask } from "./basis.ts";
import { type Drive, dataAt, normalOf, positionOf } from "./drive.ts";
import { byFrequency, type Layout } from "./equations.ts";
import { layersOf, type Traces } from "./laws.ts";

export function addTraces(first: Traces, second: Traces, factor = 1): Traces {
  return { values: plus(first.values, second.values, factor), slopes: plus(first.slopes, second.slopes, factor) };
}

export class KnownTraces {
  private readonly layout: Layout;
  private readonly drive: Drive;
  /** [shell][frequency] */
  private readonly data: (Traces[] | undefined)[];
  /** [side of the lift's cell][frequency] */
  private readonly lifts: Traces[][];

  constructor(layout: Layout, drive: Drive) {
    const { domain } = layout.setting;
    const { lift } = drive;
    this.layout = layout;
    this.drive = drive;
    this.data = layout.laws.map((laws, shell) => {
      const { sheet } = laws;
      return dataAt(domain, drive, shell, sheet.points, sheet.lawAt)?.map((values) =>
        laws.split(sheet.analyse(values), "dirichlet"),
      );
    });
    const frequencies = [...layout.kappas.keys()];
    this.lifts = (lift ? domain.sides[lift.cell] : []).map(({ shell, sign }) => {
      const { sheet } = layout.laws[shell];
      const pairs = Array.from({ length: sheet.points.length / RULE_FIELDS }, (_, node) =>
        lift ? lift.at(positionOf(sheet.points, node), normalOf(sheet.points, node, sign)) : [],
      );
      const [values, slopes] = [0, 1].map((part) =>
        byFrequency(pairs.length, frequencies, (node) => pairs[node][part]),
      );
      return frequencies.map((at) => ({ values: sheet.analyse(values[at]), slopes: sheet.analyse(slopes[at]) }));
    });
  }

  /** The total traces on each shell, from what the unknowns give. */
  onShells(frequency: number, unknown?: readonly Traces[]): Traces[] {
    return this.layout.laws.map(({ sheet }, shell) => {
      const parts = [unknown?.[shell], this.data[shell]?.[frequency]].filter((own) => own !== undefined);
      if (parts.length === 2) return addTraces(parts[0], parts[1]);
      return parts[0] ?? { values: new Float64Array(2 * sheet.size), slopes: new Float64Array(2 * sheet.size) };
    });
  }

  /** The traces of what a cell's layers represent: the total field, less the lift. */
  inCell(cell: number, frequency: number, totals: readonly Traces[]): Traces[] {
    const traces = tracesIn(this.layout, this.layout.setting.domain.sides[cell], totals);
    return this.drive.lift?.cell === cell
      ? traces.map((own, side) => addTraces(own, this.lifts[side][frequency], -1))
      : traces;
  }

  /** Adds the layers that it fills. */
  mark(cell: number, mask: Mask): void {
    for (const frequency of this.layout.kappas.keys()) {
      const layers = layersOf(
        this.layout.setting.domain.sides[cell],
        this.inCell(cell, frequency, this.onShells(frequency)),
      );
      for (let at = 0; at < layers.length; at++) if (layers[at] !== 0) mask[at >> 1] = 1;
    }
  }
}

export function tracesIn({ laws }: Layout, sides: readonly Side[], onShells: readonly Traces[]): Traces[] {
  return sides.map(({ shell, isFront }) => (isFront ? onShells[shell] : laws[shell].fromBehind(onShells[shell])));
}

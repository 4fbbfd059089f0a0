/**
 * From a shell's unknowns to its traces. The unknown is q = ∂u/∂n where u is given, and u elsewhere; a penetrable
 * body has q as a second one. n points out of the cell that the condition speaks of.
 */
import { add, type Complex, complex, complexAt, interleave, multiply, scale } from "../../numerics/complex.ts";
import { addMultiple } from "../../numerics/complex-matrix.ts";
import { concatenate } from "../../operator/batch.ts";
import type { Domain, Side } from "../geometry/domain.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import type { Law, Sheet } from "./basis.ts";
import { absorptionAt, placeOf } from "./drive.ts";

/** The coefficients of u and of q. */
export interface Traces {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/** As a coupling takes them. */
export function layersOf(sides: readonly Side[], traces: readonly Traces[]): Float64Array {
  const doubles = traces.map(({ values }, side) => (sides[side].sign < 0 ? values : values.map((value) => -value)));
  return concatenate([...doubles, ...traces.map(({ slopes }) => slopes)]);
}

export function absorbs(law: Law): boolean {
  return law.type === "robin" && !!(law.coefficient ?? law.impedance);
}

export class Laws {
  readonly sheet: Sheet;
  readonly unknowns: number;
  /** Of a penetrable body. */
  readonly ratio: number | undefined;
  /** At the nodes, the Robin coefficient is steady + κ × impedance. */
  private readonly robin: { steady: Float64Array; impedance: Float64Array; isUniform: boolean } | undefined;

  constructor(domain: Domain, shell: number, sheet: Sheet) {
    const [{ law }] = sheet.blocks;
    this.sheet = sheet;
    this.ratio = law.type === "penetrable" ? law.ratio : undefined;
    this.unknowns = (this.ratio ? 2 : 1) * sheet.size;
    if (!sheet.blocks.some((block) => absorbs(block.law))) return;
    const laws = Array.from({ length: sheet.points.length / RULE_FIELDS }, (_, node) => sheet.lawAt(node));
    const place = (node: number) => placeOf(domain, shell, sheet.points, node);
    const steady = interleave(laws.map((own, node) => absorptionAt(domain, own, () => place(node))));
    const impedance = interleave(
      laws.map((own, node) => complex(own.type === "robin" ? (own.impedance?.(place(node)) ?? 0) : 0)),
    );
    const isUniform = [steady, impedance].every((own) => own.every((value, at) => value === own[at % 2]));
    this.robin = { steady, impedance, isUniform };
  }

  /** At a node. */
  absorption(kappa: Complex, node: number): Complex {
    const { robin } = this;
    return robin ? add(complexAt(robin.steady, node), scale(kappa, robin.impedance[2 * node])) : complex(0);
  }

  /** What the unknowns give, without the data. */
  traces(unknowns: Float64Array, kappa: Complex): Traces {
    const { sheet, robin } = this;
    if (this.ratio) return { values: unknowns.slice(0, 2 * sheet.size), slopes: unknowns.slice(2 * sheet.size) };
    const { values, slopes } = this.split(unknowns, "robin");
    if (robin?.isUniform) addMultiple(slopes, scale(this.absorption(kappa, 0), -1), values);
    else if (robin) {
      const nodal = sheet.synthesise(values).slice();
      for (let node = 0; 2 * node < nodal.length; node++) {
        const { re, im } = multiply(this.absorption(kappa, node), complexAt(nodal, node));
        [nodal[2 * node], nodal[2 * node + 1]] = [re, im];
      }
      addMultiple(slopes, complex(-1), sheet.analyse(nodal));
    }
    return { values, slopes };
  }

  /** The coefficients become values under one sort of law, and slopes under the other. */
  split(coefficients: Float64Array, valued: Law["type"]): Traces {
    const [values, slopes] = [0, 1].map(() => new Float64Array(coefficients.length));
    for (const { first, size, law } of this.sheet.blocks) {
      const own = law.type === valued ? values : slopes;
      for (let at = 2 * first; at < 2 * (first + size); at++) own[at] = coefficients[at];
    }
    return { values, slopes };
  }

  /** The same traces as the penetrable body's inside sees them. */
  fromBehind({ values, slopes }: Traces): Traces {
    const ratio = this.ratio ?? 1;
    return { values, slopes: slopes.map((slope) => -slope / ratio) };
  }
}

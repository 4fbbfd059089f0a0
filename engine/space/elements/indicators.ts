/** Where the error lies: what each element's next Legendre term would add, along each axis. */
import { modulus } from "../../numerics/complex.ts";
import { gaussRule } from "../../numerics/legendre.ts";
import type { Location } from "../geometry/domain.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import type { Level } from "../green/system.ts";
import { type Element, nodeCount, transformValues } from "./element.ts";
import type { Mesh } from "./start.ts";

export interface Indicators {
  /** [element of any shell][axis], over the allowances. */
  readonly values: Float64Array;
  /** For each case, the energy of those terms over the size: about the error in an integral of the solution. */
  readonly energies: Float64Array;
}

/** The root mean square of the first term that is left out, from those of each degree that are there. */
function nextTerm(sizes: readonly number[], isSlope: boolean): number {
  const [last, second = 0, third = 0, fourth = 0] = sizes.toReversed();
  if (sizes.length === 1) return 0.2 * last;
  // By symmetry every other term may vanish.
  if (sizes.length === 2)
    return Math.max(last * Math.max(0.2, Math.min(1, last / second || 0)), isSlope ? 0.01 * second : 0);
  const ratio = Math.min(1, last / Math.max(second, Math.sqrt(last * third)) || 0);
  return Math.max(last * ratio, second * (sizes.length > 3 ? Math.min(1, second / fourth || 0) : 0.03));
}

/** Along u, and along v. */
function nextTerms(element: Element, values: Float64Array, first: number, isSlope: boolean): number[] {
  const { orders } = element;
  const series = transformValues(orders, gaussRule(orders[0]).toSeries, gaussRule(orders[1]).toSeries, values, first);
  const squares = orders.map((order) => Array<number>(order).fill(0));
  for (let at = 0; at < nodeCount(element); at++) {
    const [row, column] = [Math.floor(at / orders[1]), at % orders[1]];
    const square = (series[2 * at] ** 2 + series[2 * at + 1] ** 2) / ((2 * row + 1) * (2 * column + 1));
    squares[0][row] += square;
    squares[1][column] += square;
  }
  // The true edge of a condition may lie anywhere in a mixed element.
  return squares.map((own) =>
    Math.max(nextTerm(own.map(Math.sqrt), isSlope), element.isMixed && isSlope ? Math.sqrt(own[0]) : 0),
  );
}

export function indicatorsOf(
  { setting, task, basis, cases }: Level,
  mesh: Mesh,
  places: readonly Location[],
): Indicators {
  const values = new Float64Array(2 * mesh.flat().length);
  const energies = new Float64Array(cases.length);
  let index = 0;
  mesh.forEach((elements, shell) => {
    const { points, blocks } = basis.sheets[shell];
    const girth = Math.sqrt(4 * Math.PI * setting.domain.shells[shell].area);
    elements.forEach((element, at) => {
      const { patch, orders } = element;
      const { first, size } = blocks[at];
      let area = 0;
      for (let node = first; node < first + size; node++) area += points[RULE_FIELDS * node + 3];
      const gap = places.reduce(
        (least, { position }) => Math.min(least, patch.gap(position[0], position[1], position[2])),
        Infinity,
      );
      cases.forEach(({ onShells }, own) => {
        if (task.sizes[own] === 0) return;
        const [inValue, inSlope] = [
          nextTerms(element, onShells[shell].values, first, false),
          nextTerms(element, onShells[shell].slopes, first, true),
        ];
        const speed = modulus(task.kappas[own % task.kappas.length]);
        for (const axis of [0, 1]) {
          const wave = patch.halves[axis] / orders[axis];
          // A slope of this wavelength, on a strip this narrow, gives about this much potential.
          const reach = 1 / (1 / Math.min(wave, 2 * patch.halves[1 - axis]) + speed);
          const energy =
            (area * (inSlope[axis] ** 2 * reach + (inValue[axis] ** 2 * reach) / wave ** 2)) /
            (girth * task.sizes[own]);
          const near =
            (inValue[axis] + inSlope[axis] * reach) *
            Math.exp(-(orders[axis] + 1) * Math.asinh(gap / patch.halves[axis]));
          energies[own] += energy;
          values[2 * index + axis] += (energy + near) / task.allowances[own];
        }
      });
      index++;
    });
  });
  return { values, energies };
}

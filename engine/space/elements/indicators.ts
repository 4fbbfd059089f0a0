/** Where the error lies: what each element's next Legendre term would add, along each axis. */
import { plus } from "../../numerics/arrays.ts";
import { modulus } from "../../numerics/complex.ts";
import { gaussRule } from "../../numerics/legendre.ts";
import { partsOf } from "../../problem/model.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import type { Focus } from "../green/response.ts";
import type { Level } from "../green/system.ts";
import { type Element, SHARP, transformValues } from "./element.ts";
import type { Mesh } from "./start.ts";

export interface Indicators {
  /** [element of any shell][axis], over the allowances. */
  readonly values: Float64Array;
  /** Likewise, where the terms fall slowly: −1 or 1 for the side that a singularity lies on, or 0 for neither. Else NaN. */
  readonly leanings: Float64Array;
  /** The sum of the terms' energies over the allowances. An energy over the size is about the error in an integral. */
  readonly total: number;
  /** For each case: the error that the last step cannot have shown, as it lies where nothing changed. */
  readonly doubts: Float64Array;
}

/** Beside a sharp edge the terms fall so slowly that all the rest hold this many times the energy of the next. */
const SINGULAR_TAIL = 8;
/** What counts towards the doubts, where the last step refined and where it did not. */
const FRESH_DOUBT = 0.03;
const STALE_DOUBT = 3;
const NEARBY_DOUBT = 0.5;
const SMOOTH_TAIL = 0.02;
/** A ratio of successive terms above which cutting gains more than a higher order. */
const SLOW_DECAY = 0.45;

interface Tail {
  /** The root mean square of the first term that is left out. */
  readonly size: number;
  readonly leaning: number;
}

/** From the sizes of the terms of each degree, and the cosine of the angle between the last two. */
function tailOf(sizes: readonly number[], cosine: number, isSlope: boolean): Tail {
  const [last, second = 0, third = 0, fourth = 0] = sizes.toReversed();
  if (sizes.length === 1) return { size: 0.2 * last, leaning: Number.NaN };
  // By symmetry every other term may vanish.
  if (sizes.length === 2)
    return {
      size: Math.max(last * Math.max(0.2, Math.min(1, last / second || 0)), isSlope ? 0.01 * second : 0),
      leaning: Number.NaN,
    };
  const ratio = Math.min(1, last / Math.max(second, Math.sqrt(last * third)) || 0);
  const size = Math.max(last * ratio, second * (sizes.length > 3 ? Math.min(1, second / fourth || 0) : 0.03));
  // Terms of one sign add up at 1, and alternating ones at −1.
  const side = Math.abs(cosine) > 0.7 && second > 0.5 * last ? Math.sign(cosine) : 0;
  return { size, leaning: ratio > SLOW_DECAY && last > SLOW_DECAY ** 2 * third ? side : Number.NaN };
}

/** Along u, and along v. */
function tailsOf({ orders, isMixed }: Element, values: Float64Array, first: number, isSlope: boolean): Tail[] {
  const series = transformValues(orders, gaussRule(orders[0]).toSeries, gaussRule(orders[1]).toSeries, values, first);
  return orders.map((order, axis) => {
    const [stride, across] = axis === 0 ? [2 * orders[1], 2] : [2, 2 * orders[1]];
    const product = (degree: number, other: number): number => {
      let total = 0;
      for (let line = 0; line < orders[1 - axis]; line++) {
        const [a, b] = [degree * stride + line * across, other * stride + line * across];
        total += (series[a] * series[b] + series[a + 1] * series[b + 1]) / (2 * line + 1);
      }
      return total / Math.sqrt((2 * degree + 1) * (2 * other + 1));
    };
    const sizes = Array.from({ length: order }, (_, degree) => Math.sqrt(product(degree, degree)));
    // The true edge of a condition may lie anywhere in a mixed element.
    if (isMixed && isSlope) return { size: sizes[0], leaning: 0 };
    return tailOf(
      sizes,
      order > 2 ? product(order - 1, order - 2) / (sizes[order - 1] * sizes[order - 2]) : 0,
      isSlope,
    );
  });
}

export function indicatorsOf(
  { setting, task, basis, cases }: Level,
  mesh: Mesh,
  { places, hasGradient }: Focus,
): Indicators {
  const [values, leanings, greatest] = [0, 1, 2].map(() => new Float64Array(2 * mesh.flat().length));
  const [doubts, nearby] = [0, 1].map(() => new Float64Array(cases.length));
  let [index, total] = [0, 0];
  mesh.forEach((elements, shell) => {
    const { points, blocks } = basis.sheets[shell];
    const { boundary, atlas, radius } = setting.domain.shells[shell];
    const parts = partsOf(setting.boundaries[boundary].condition);
    // An integral errs by the tail of the solution times that of Green's function, which no jump in the data troubles.
    const mayJump = parts.every(({ type }) => type === "dirichlet") && parts.length > (atlas ? 0 : 1);
    const girth = Math.sqrt(4 * Math.PI * setting.domain.shells[shell].area);
    elements.forEach((element, at) => {
      const { patch, orders, creases, isFresh } = element;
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
          tailsOf(element, onShells[shell].values, first, false),
          tailsOf(element, onShells[shell].slopes, first, true),
        ];
        for (const axis of [0, 1]) {
          const wave = patch.halves[axis] / orders[axis];
          // A slope of this wavelength, on a strip this narrow, gives about this much potential.
          const reach =
            1 / (1 / Math.min(wave, 2 * patch.halves[1 - axis]) + modulus(task.kappas[own % task.kappas.length]));
          const [value, slope] = [inValue[axis].size, inSlope[axis].size * reach];
          const dual = mayJump ? Math.min(slope, (SMOOTH_TAIL * task.sizes[own] * wave) / radius) : slope;
          const tail = Math.max(creases[2 * axis], creases[2 * axis + 1]) > SHARP ? SINGULAR_TAIL : 1;
          const energy =
            (tail * area * ((slope * dual) / reach + (value ** 2 * reach) / wave ** 2)) / (girth * task.sizes[own]);
          const felt =
            (value + slope) *
            Math.exp(-(orders[axis] + 1) * Math.asinh(gap / patch.halves[axis])) *
            (hasGradient ? 1 + 1 / (gap + wave) : 1);
          const [entry, share] = [2 * index + axis, (energy + felt) / task.allowances[own]];
          total += energy / task.allowances[own];
          doubts[own] += (isFresh[axis] ? FRESH_DOUBT : STALE_DOUBT) * energy;
          if (orders[axis] > 1) nearby[own] = Math.max(nearby[own], NEARBY_DOUBT * felt);
          values[entry] += share;
          if (share > greatest[entry])
            [greatest[entry], leanings[entry]] = [share, (value > slope ? inValue : inSlope)[axis].leaning];
        }
      });
      index++;
    });
  });
  return { values, leanings, total, doubts: plus(doubts, nearby) };
}

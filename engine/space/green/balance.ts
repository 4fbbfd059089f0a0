/**
 * In a sealed cell the solution has a pole at or near κ = 0, where Green's equation is singular. Green's identity with
 * v = sinh(κr)/κr fixes the lost constant without cancellation: ∮ (u ∂v/∂n − v q) = Σ strength v(source). It takes the
 * place of the equation's mean. If nothing absorbs and κ = 0, the mean of u is set to 0.
 */
import {
  add,
  type Complex,
  complex,
  divide,
  exp,
  interleave,
  modulus,
  multiply,
  scale,
} from "../../numerics/complex.ts";
import { addMultiple } from "../../numerics/complex-matrix.ts";
import { concatenate } from "../../operator/batch.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Domain } from "../geometry/domain.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import { between, dot } from "../vectors.ts";
import type { Sheet } from "./basis.ts";
import { type Drive, normalOf, positionOf } from "./drive.ts";
import type { Laws } from "./laws.ts";

/** Of |κ| times the radius, and of the absorption. Above these the pole is far enough away. */
const HIGHEST_PHASE = 0.7;
const HIGHEST_ABSORPTION = 0.3;
const TERMS = 12;

/** v, and the factor by which the offset gives its gradient. */
function regularSolution(kappa: Complex, offset: SpacePoint): [value: Complex, gradient: Complex] {
  const square = multiply(kappa, kappa);
  let [value, gradient, term] = [complex(1), complex(0), complex(1)];
  for (let k = 1; k <= TERMS; k++) {
    const next = scale(multiply(term, square), 1 / (2 * k * (2 * k + 1)));
    term = scale(next, dot(offset, offset));
    [value, gradient] = [add(value, term), add(gradient, scale(next, 2 * k))];
  }
  return [value, gradient];
}

/** Σ first × second, with no conjugate. */
export function pairUp(first: Float64Array, second: Float64Array): Complex {
  let [re, im] = [0, 0];
  for (let at = 0; at < first.length; at += 2) {
    re += first[at] * second[at] - first[at + 1] * second[at + 1];
    im += first[at] * second[at + 1] + first[at + 1] * second[at];
  }
  return complex(re, im);
}

export function onesOn({ points }: Sheet): Float64Array {
  return new Float64Array((2 * points.length) / RULE_FIELDS).map((_, at) => 1 - (at % 2));
}

export interface Balance {
  /** Replaces the mean of a cell's equation. `layers` are those that the coupling takes: −sign × u, and q. */
  impose(equation: Float64Array, layers: Float64Array, drive?: Drive): void;
}

/** Absent where the equation needs none. */
export function createBalance(
  domain: Domain,
  cell: number,
  laws: readonly Laws[],
  outer: Complex,
  slowness: number,
  frequency: number,
): Balance | undefined {
  const sides = domain.sides[cell];
  const sheets = sides.map(({ shell }) => laws[shell].sheet);
  if (cell === 0 || !sheets.every(({ blocks }) => blocks.every(({ law }) => law.type === "robin"))) return undefined;
  const { center, radius } = domain.shells[cell - 1];
  const kappa = scale(outer, slowness);
  if (modulus(kappa) * radius > HIGHEST_PHASE) return undefined;
  let [area, absorption, response] = [0, 0, complex(0)];
  const rows = sides.map(({ shell, sign }, side) => {
    const { points } = sheets[side];
    const pairs = Array.from({ length: points.length / RULE_FIELDS }, (_, node) => {
      const offset = between(center, positionOf(points, node));
      const [value, gradient] = regularSolution(kappa, offset);
      const [weight, own, slope] = [
        points[RULE_FIELDS * node + 3],
        laws[shell].absorption(outer, node),
        scale(gradient, dot(offset, normalOf(points, node))),
      ];
      area += weight;
      absorption += weight * modulus(own);
      response = add(response, scale(add(scale(slope, sign), multiply(own, value)), weight));
      return [scale(slope, -1), scale(value, -1)];
    });
    const isFloating = modulus(kappa) === 0 && absorption === 0;
    const onValue = sheets[side].functional(interleave(pairs.map(([own]) => own)));
    return { onValue, onSlope: sheets[side].functional(interleave(pairs.map(([, own]) => own))), isFloating };
  });
  if (absorption * radius > HIGHEST_ABSORPTION * area) return undefined;
  const ones = concatenate(sheets.map((sheet) => sheet.analyse(onesOn(sheet))));
  const means = sheets.map((sheet) => sheet.functional(onesOn(sheet)).map((own) => own / area));
  const row = rows.every(({ isFloating }) => isFloating)
    ? concatenate([
        ...means.map((own, side) => own.map((value) => -sides[side].sign * value)),
        new Float64Array(ones.length),
      ])
    : concatenate([...rows.map(({ onValue }) => onValue), ...rows.map(({ onSlope }) => onSlope)]);
  const [mean, factor] = [concatenate(means), modulus(response) > 0 ? divide(complex(1), response) : complex(1)];
  function spread(incident: Drive["incident"]): Complex {
    let total = complex(0);
    if (incident?.cell === cell)
      incident.around?.(center, (distance, mass) => {
        total = add(total, scale(regularSolution(kappa, [distance, 0, 0])[0], mass));
      });
    return total;
  }
  const released = ({ sources = [], incident }: Drive): Complex =>
    sources
      .filter((source) => source.cell === cell)
      .map(({ position, strengths, lead }) =>
        multiply(
          multiply(strengths[frequency], exp(scale(kappa, lead))),
          regularSolution(kappa, between(center, position))[0],
        ),
      )
      .reduce(add, spread(incident));
  return {
    impose(equation, layers, drive) {
      const defect = add(pairUp(row, layers), scale(drive ? released(drive) : complex(0), -1));
      addMultiple(equation, add(multiply(factor, defect), scale(pairUp(mean, equation), -1)), ones);
    },
  };
}

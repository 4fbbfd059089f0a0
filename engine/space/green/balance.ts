/**
 * In a sealed cell the solution has a pole at or near κ = 0, where Green's equation is singular. Green's identity with
 * v = sinh(κr)/κr fixes the lost constant without cancellation: ∮ (u ∂v/∂n − v q) = Σ strength v(source). It takes the
 * place of the equation's mean. If nothing absorbs and κ = 0, the mean of u is set to 0.
 */

import { sum } from "../../numerics/arrays.ts";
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
  subtract,
} from "../../numerics/complex.ts";
import { addMultiple } from "../../numerics/complex-matrix.ts";
import { concatenate } from "../../operator/batch.ts";
import type { SpacePoint } from "../../problem/types.ts";
import type { Domain } from "../geometry/domain.ts";
import { RULE_FIELDS } from "../geometry/patch.ts";
import { between, dot } from "../vectors.ts";
import type { Sheet } from "./basis.ts";
import { type Drive, normalOf, positionOf } from "./drive.ts";
import { type Laws, layersOf } from "./laws.ts";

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

/** What the identity of a bounded cell is made of, at one frequency. */
export class Identity {
  /** Its left side, as factors on the layers. */
  private readonly row: Float64Array;
  private readonly cell: number;
  private readonly center: SpacePoint;
  private readonly kappa: Complex;

  constructor({ shells, sides }: Domain, cell: number, all: readonly Sheet[], kappa: Complex) {
    const { center } = shells[cell - 1];
    this.cell = cell;
    this.center = center;
    this.kappa = kappa;
    const sheets = sides[cell].map(({ shell }) => all[shell]);
    const pairs = sheets.map(({ points }) =>
      Array.from({ length: points.length / RULE_FIELDS }, (_, node) => {
        const offset = between(center, positionOf(points, node));
        const [value, gradient] = regularSolution(kappa, offset);
        return [scale(gradient, dot(offset, normalOf(points, node))), value];
      }),
    );
    const factors = [0, 1].flatMap((layer) =>
      sheets.map(({ functional }, side) => functional(interleave(pairs[side].map((own) => scale(own[layer], -1))))),
    );
    this.row = concatenate(factors);
  }

  /** Its left side less its right. Without a drive, the left side alone. */
  defect(layers: Float64Array, frequency: number, { sources = [], incident }: Drive = {}): Complex {
    const { cell, center, kappa } = this;
    let total = pairUp(this.row, layers);
    const release = (offset: SpacePoint, mass: Complex): void => {
      total = subtract(total, multiply(mass, regularSolution(kappa, offset)[0]));
    };
    for (const { position, strengths, lead } of sources.filter((source) => source.cell === cell))
      release(between(center, position), multiply(strengths[frequency], exp(scale(kappa, lead))));
    if (incident?.cell === cell)
      incident.around?.(center, (distance, mass) => release([distance, 0, 0], complex(mass)));
    return total;
  }
}

export function isSlow({ shells }: Domain, cell: number, kappa: Complex): boolean {
  return cell > 0 && modulus(kappa) * shells[cell - 1].radius <= HIGHEST_PHASE;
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
  const own = sides.map(({ shell }) => laws[shell]);
  const kappa = scale(outer, slowness);
  if (!isSlow(domain, cell, kappa) || !own.every(({ sheet }) => sheet.blocks.every(({ law }) => law.type === "robin")))
    return undefined;
  const area = sum(sides.map(({ shell }) => domain.shells[shell].area));
  const ones = own.map(({ sheet }) => sheet.analyse(onesOn(sheet)));
  const constant = own.map((each, side) => each.traces(ones[side], outer));
  const means = own.map(({ sheet }) => sheet.functional(onesOn(sheet)).map((factor) => factor / area));
  const absorption = sum(constant.map(({ slopes }, side) => modulus(pairUp(means[side], slopes))));
  if (absorption * domain.shells[cell - 1].radius > HIGHEST_ABSORPTION) return undefined;
  const identity = new Identity(
    domain,
    cell,
    laws.map(({ sheet }) => sheet),
    kappa,
  );
  const response = identity.defect(layersOf(sides, constant), frequency);
  const [one, mean] = [concatenate(ones), concatenate(means)];
  const onValues = concatenate(means.map((factors, side) => factors.map((factor) => -sides[side].sign * factor)));
  return {
    impose(equation, layers, drive) {
      const defect =
        modulus(response) === 0
          ? pairUp(onValues, layers)
          : divide(identity.defect(layers, frequency, drive), response);
      addMultiple(equation, subtract(defect, pairUp(mean, equation)), one);
    },
  };
}

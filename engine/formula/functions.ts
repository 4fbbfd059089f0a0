/** The vocabulary of formulas. Maps rather than objects, so that no inherited property can pass for a name. */
import { add, argument, type Complex, complex, exp, log, modulus, sqrt, subtract } from "../numerics/complex.ts";
import type { BesselKind } from "../special/bessel.ts";
import { besselAnyOrder, MAX_BESSEL_ORDER } from "../special/bessel-any-order.ts";
import { erf, erfc } from "../special/error-function.ts";
import { gamma } from "../special/gamma.ts";
import { acos, asin, atan, cos, cosh, power, product, quotient, sin, sinh, tan, tanh } from "./elementary.ts";
import type { Operation } from "./program.ts";

/** An argument that a function does not take. */
export class DomainError extends Error {}

export interface FormulaFunction {
  readonly operation: Operation;
  /** Their names, for messages. */
  readonly parameters: readonly string[];
  /** Whether further arguments may follow, each combined with the result so far. */
  readonly variadic?: boolean;
}

function binary(apply: (left: Complex, right: Complex) => Complex): Operation {
  return { type: "binary", apply };
}

function onRealParts(apply: (left: number, right: number) => number): Operation {
  return binary((left, right) => complex(apply(left.re, right.re)));
}

/** NaN passes through, so that a comparison cannot hide an undefined value. */
function comparison(holds: (left: number, right: number) => boolean): Operation {
  return onRealParts((left, right) => (Number.isNaN(left) || Number.isNaN(right) ? NaN : Number(holds(left, right))));
}

function unary(apply: (value: Complex) => Complex): FormulaFunction {
  return { operation: { type: "unary", apply }, parameters: ["z"] };
}

function cylinder(name: string, kind: BesselKind): [string, FormulaFunction] {
  const operation = binary((order, z) => {
    // The margins let through an order that is real and in range but for rounding.
    if (Math.abs(order.im) > 1e-13 * Math.abs(order.re) || Math.abs(order.re) > MAX_BESSEL_ORDER + 1e-9) {
      const found = order.im === 0 ? order.re : "a complex number";
      throw new DomainError(`the order of "${name}" must be real and within ±${MAX_BESSEL_ORDER}, not ${found}`);
    }
    return besselAnyOrder(kind, order.re, z);
  });
  return [name, { operation, parameters: ["order", "z"] }];
}

export const NEGATION: Operation = { type: "unary", apply: ({ re, im }) => complex(0 - re, 0 - im) };
export const POWER: Operation = binary(power);

export const SUMS: ReadonlyMap<string, Operation> = new Map([
  ["+", binary(add)],
  ["-", binary(subtract)],
]);

export const PRODUCTS: ReadonlyMap<string, Operation> = new Map([
  ["*", binary(product)],
  ["/", binary(quotient)],
]);

export const COMPARISONS: ReadonlyMap<string, Operation> = new Map([
  ["<", comparison((left, right) => left < right)],
  ["<=", comparison((left, right) => left <= right)],
  [">", comparison((left, right) => left > right)],
  [">=", comparison((left, right) => left >= right)],
  ["==", comparison((left, right) => left === right)],
  ["!=", comparison((left, right) => left !== right)],
]);

export const BUILT_IN_CONSTANTS: ReadonlyMap<string, Complex> = new Map([
  ["i", complex(0, 1)],
  ["pi", complex(Math.PI)],
  ["e", complex(Math.E)],
]);

const ONE_ARGUMENT = { sqrt, exp, log, sin, cos, tan, sinh, cosh, tanh, asin, acos, atan, erf, erfc, gamma };

export const FUNCTIONS: ReadonlyMap<string, FormulaFunction> = new Map([
  ...Object.entries(ONE_ARGUMENT).map(([name, apply]) => [name, unary(apply)] as const),
  ["abs", unary((z) => complex(modulus(z)))],
  ["arg", unary((z) => complex(argument(z)))],
  ["re", unary((z) => complex(z.re))],
  ["im", unary((z) => complex(z.im))],
  ["conj", unary((z) => complex(z.re, 0 - z.im))],
  ["atan2", { operation: onRealParts((y, x) => argument(complex(x, y))), parameters: ["y", "x"] }],
  ["min", { operation: onRealParts(Math.min), parameters: ["a", "b"], variadic: true }],
  ["max", { operation: onRealParts(Math.max), parameters: ["a", "b"], variadic: true }],
  cylinder("besselj", "J"),
  cylinder("bessely", "Y"),
  cylinder("besseli", "I"),
  cylinder("besselk", "K"),
  cylinder("hankel1", "H"),
]);

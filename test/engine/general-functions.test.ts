import fc from "fast-check";
import { expect, test } from "vitest";
import { compileFormula } from "../../engine/formula/compile.ts";
import { type Complex, complex, modulus, subtract } from "../../engine/numerics/complex.ts";
import { besselAnyOrder } from "../../engine/special/bessel-any-order.ts";
import { erf, erfc } from "../../engine/special/error-function.ts";
import { gamma } from "../../engine/special/gamma.ts";
import reference from "../data/reference/general-functions.json";

function evaluate(text: string, z: Complex, order = 0): Complex {
  return compileFormula(text, "formula", { variables: ["z", "n"] }).evaluate([z, complex(order)]);
}

function relativeError(value: Complex, expected: Complex): number {
  return modulus(subtract(value, expected)) / modulus(expected);
}

test.each(Object.entries(reference.values))("%s agrees with mpmath", (text, rows) => {
  const tolerance = /bessel|hankel/.test(text) ? 3e-13 : /erf|gamma/.test(text) ? 1e-13 : 1e-15;
  for (const [x, y, re, im] of rows) {
    expect(relativeError(evaluate(text, complex(x, y)), complex(re, im)), `z = ${x}, ${y}`).toBeLessThan(tolerance);
  }
});

const uniform = (from: number, to: number) => fc.noBias(fc.nat(1e6)).map((k) => from + ((to - from) * k) / 1e6);

/** Each identity is a list of terms that sum to zero, and is judged against the largest. */
test.each([
  [["gamma(z + 1)", "-z*gamma(z)"], 60],
  [["gamma(z)*gamma(z + 1/2)", "-2^(1 - 2*z)*sqrt(pi)*gamma(2*z)"], 30],
  [["erf(z)", "erfc(z)", "-1"], 20],
  [["erfc(z)", "erfc(-z)", "-2"], 20],
  [["besselj(1/2, z)", "-sqrt(2/pi)*sin(z)/sqrt(z)"], 200],
  [["besselk(3/2, z)", "-sqrt(pi/2)*exp(-z)*(1 + 1/z)/sqrt(z)"], 200],
  [["besselj(n + 1, z)*bessely(n, z)", "-besselj(n, z)*bessely(n + 1, z)", "-2/(pi*z)"], 200],
  [["besseli(n + 1, z)*besselk(n, z)", "besseli(n, z)*besselk(n + 1, z)", "-1/z"], 200],
  [["hankel1(n, z)", "-besselj(n, z)", "-i*bessely(n, z)"], 200],
  [["besselj(0, z)", "besselj(2, z)", "-2*besselj(1, z)/z"], 200],
])("the terms %j cancel", (terms, largest) => {
  const property = fc.property(
    uniform(-2, Math.log10(largest)),
    uniform(-3.14, 3.14),
    uniform(-12, 12),
    (r, angle, n) => {
      const z = complex(10 ** r * Math.cos(angle), 10 ** r * Math.sin(angle));
      const size = Math.max(...terms.map((term) => modulus(evaluate(term, z, n))));
      expect(modulus(evaluate(terms.join(" + "), z, n)) / size).toBeLessThan(1e-12);
    },
  );
  fc.assert(property, { seed: 3 });
});

test("gamma is exact at whole numbers and infinite at its poles", () => {
  expect([1, 5, 21, 0, -3, 172].map((x) => gamma(complex(x)).re)).toEqual([
    1,
    24,
    2432902008176640000,
    Infinity,
    Infinity,
    Infinity,
  ]);
});

test("values past the floating-point range go to their limits", () => {
  expect([erfc(complex(1e200)).re, erfc(complex(-Infinity)).re, erf(complex(Infinity)).re]).toEqual([0, 2, 1]);
  expect([gamma(complex(-500.5)).re, gamma(complex(500.5)).re]).toEqual([0, Infinity]);
  expect(modulus(besselAnyOrder("K", 2.5, complex(1e300)))).toBe(0);
  expect(modulus(besselAnyOrder("J", 900, complex(3)))).toBe(0);
});

test("Bessel functions hold at and near the origin", () => {
  expect(besselAnyOrder("J", 0.5, complex(0)).re).toBe(0);
  expect(besselAnyOrder("I", -2, complex(0)).re).toBe(0);
  expect(besselAnyOrder("J", -0.5, complex(0)).re).toBe(Infinity);
  const expected = complex(Math.sqrt(Math.PI / 2) * 1e150);
  expect(relativeError(besselAnyOrder("K", 0.5, complex(1e-300)), expected)).toBeLessThan(1e-13);
});

test("an argument that is not a number gives one that is not", () => {
  for (const text of ["gamma(z)", "erf(z)", "erfc(z)", "besselj(2, z)", "besselk(z, 1)"]) {
    expect(evaluate(text, complex(Number.NaN)).re, text).toBeNaN();
  }
});

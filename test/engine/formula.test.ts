import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BromwichError } from "../../engine/errors.ts";
import { compileFormula } from "../../engine/formula/compile.ts";
import { type Complex, complex } from "../../engine/numerics/complex.ts";
import { MAX_FORMULA_LENGTH } from "../../engine/problem/limits.ts";

const scope = { variables: ["x"], constants: new Map([["width", complex(5)]]) };
const compile = (text: string) => compileFormula(text, "data", scope);

/** With the sign of zero dropped. */
function evaluate(text: string, x = 3): Complex {
  const { re, im } = compile(text).evaluate([complex(x)]);
  return complex(re + 0, im + 0);
}

describe("values", () => {
  test.each<[string, number, number?]>([
    ["1 + 2*x - 8/4/2", 6],
    ["x - 1 - 1", 1],
    ["-x^2", -9],
    ["(-x)^2", 9],
    ["-(x)^2", -9],
    ["2^x^2", 512],
    ["2^(x)^(2)", 512],
    ["2^-1*x", 1.5],
    ["2*-+-x", 6],
    ["1e-06 + 0*width", 1e-6],
    ["\t.5 +\n2. + 1E+2 ", 102.5],
    ["e^0 + 2e1", 21],
    ["10^-5", 1e-5],
    ["(1 + i)^-5000", 0],
    ["0^0.5 + 0^(1 + i) + 0^2", 0],
    ["0^0", 1],
    ["(1 + i)^4", -4],
    ["i^-1", 0, -1],
    ["(-4)^0.5", 0, 2],
    ["sqrt(-4)", 0, 2],
    ["sqrt(conj(-4))", 0, 2],
    ["log(-1)", 0, Math.PI],
    ["arg(-x) + atan2(-0, -1)", 2 * Math.PI],
    ["atan2(1, 0)", Math.PI / 2],
    ["(1 + 2*i)/(1 - i)", -0.5, 1.5],
    ["abs(x + 4*i) + re(1 + i) + im(2*i) + conj(i)", 8, -1],
    ["1 + 1 < x", 1],
    ["(x < 3) + 2*(x <= 3) + 4*(x > 3) + 8*(x >= 3) + 16*(x == 3) + 32*(x != 3)", 26],
    ["x + 9*i < 4", 1],
    ["min(x + i, 7) + max(1, width, x)", 8],
    ["exp(-1/(x - 3)^2)", 0],
    ["tanh(1000 + i)", 1],
    ["0/0 < 1", Number.NaN],
  ])("%s", (text, re, im = 0) => expect(evaluate(text)).toEqual({ re, im }));

  test.each([
    ["i^i", Math.exp(-Math.PI / 2), 0],
    ["(-8)^(1/3)", 1, Math.sqrt(3)],
    ["exp(i*pi/x)", 0.5, Math.sqrt(3) / 2],
  ])("%s to rounding", (text, re, im) => {
    expect(evaluate(text)).toEqual({ re: expect.closeTo(re, 14), im: expect.closeTo(im, 14) });
  });

  test("a formula knows whether it is constant", () => {
    expect(["width*sin(pi)", "x"].map((text) => compile(text).isConstant)).toEqual([true, false]);
  });

  test("arithmetic written with the fewest parentheses matches JavaScript's", () => {
    type Term = { text: string; value: number; level: number };
    const wrap = ({ text, level }: Term, least: number) => (level < least ? `(${text})` : text);
    const join = (a: Term, symbol: string, b: Term): Term => {
      const level = "+-".includes(symbol) ? 0 : 1;
      const value = { "+": a.value + b.value, "-": a.value - b.value, "*": a.value * b.value }[symbol] as number;
      return { text: `${wrap(a, level)}${symbol}${wrap(b, level + 1)}`, value, level };
    };
    const { term } = fc.letrec<{ term: Term }>((tie) => ({
      term: fc.oneof(
        { maxDepth: 5 },
        fc.constant({ text: "x", value: 0.7, level: 4 }),
        fc.nat(99).map((n) => ({ text: `${n / 10}`, value: n / 10, level: 4 })),
        tie("term").map((a) => ({ text: `-${wrap(a, 2)}`, value: -a.value, level: 2 })),
        tie("term").map((a) => ({ text: `${wrap(a, 4)}^2`, value: a.value * a.value, level: 3 })),
        { weight: 4, arbitrary: fc.tuple(tie("term"), fc.constantFrom(..."+-*"), tie("term")).map((t) => join(...t)) },
      ),
    }));
    const property = fc.property(term, ({ text, value }) => {
      expect(evaluate(text, 0.7)).toEqual(complex(value + 0));
    });
    fc.assert(property, { seed: 4, numRuns: 500 });
  });
});

describe("faults", () => {
  test.each([
    ["", "the formula is empty"],
    ["process.exit(7)", 'unknown name "process" at column 1'],
    ["constructor(1)", 'unknown name "constructor"'],
    ["1 + __proto__", 'unknown name "__proto__" at column 5; this formula may use "x"'],
    ["2*sqr(x)", 'unknown name "sqr" at column 3; did you mean "sqrt"?'],
    ["widht", 'did you mean "width"?'],
    ["PI", 'did you mean "pi"?'],
    ["ln(x)", '"log"'],
    ["x**2", 'unexpected "**" at column 2; write powers with "^"'],
    ["2x", 'unexpected "x" at column 2; an operator such as "*"'],
    ["x(2)", 'unexpected "(" at column 2'],
    ["x)", 'unexpected ")" at column 2'],
    ["x; 1", 'unexpected ";"'],
    ["x\u0007", 'unexpected "\\u0007"'],
    ["2*(x + 1", 'the "(" at column 3 is never closed'],
    ["x +", "ends at column 4"],
    ["0 < x < 1", "comparisons do not chain"],
    ["1e999", '"1e999" at column 1 is too large'],
    ["sin x", "needs parentheses, as in sin(z)"],
    ["sin()", "has 0 arguments"],
    ["sin(1, 2)", "has 2 arguments"],
    ["besselk(x)", "has 1 argument; write besselk(order, z)"],
    ["max(1)", "write max(a, b, ...)"],
    ["besselj(i, 1)", 'the order of "besselj" must be real'],
    ["besselj(1e9*x, 1)", "within ±1000"],
  ])("%j", (text, words) => {
    const refusal = { code: "invalid-input", field: "data", message: expect.stringContaining(words) };
    expect(() => evaluate(text)).toThrow(expect.objectContaining(refusal));
  });

  test("any run of tokens gives a value or a BromwichError", () => {
    const token = fc.constantFrom(..."x0i()+-*/^<,. ", "1e300", "gamma(", "erfc(", "bessely(", "min(", "é");
    const property = fc.property(fc.array(token, { maxLength: 9 }), (tokens) => {
      let value: Complex;
      try {
        value = evaluate(tokens.join(""));
      } catch (error) {
        expect(error).toBeInstanceOf(BromwichError);
        return;
      }
      expect(value).toEqual({ re: expect.any(Number), im: expect.any(Number) });
    });
    fc.assert(property, { seed: 5, numRuns: 3000 });
  });
});

describe("limits", () => {
  test.each([
    ["(", ")"],
    ["abs(", ")"],
    ["-(", ")"],
    ["x^(", ")"],
    ["-", ""],
    ["x^", ""],
  ])("%s nests 200 deep and no deeper", (opening, closing) => {
    const nest = (depth: number) => `${opening.repeat(depth)}x${closing.repeat(depth)}`;
    expect(evaluate(nest(200), 1).re).toBe(1);
    for (const depth of [201, 1e5]) expect(() => compile(nest(depth))).toThrow("nested over 200 deep");
  });

  test("a tower of groups counts as nesting", () => {
    expect(() => compile(`${"(x)^".repeat(1e5)}x`)).toThrow("nested over 200 deep");
  });

  test("a flat sum may be long", () => {
    const formula = compile(Array(30_000).fill("(x*2)").join(" + "));
    expect(formula.evaluate([complex(3)]).re).toBe(180_000);
    expect(formula.roundingError([complex(3)])).toBeLessThan(1e-4);
  });

  test("length is limited", () => {
    expect(evaluate("x".padEnd(MAX_FORMULA_LENGTH)).re).toBe(3);
    expect(() => compile("x".padEnd(MAX_FORMULA_LENGTH + 1))).toThrow(expect.objectContaining({ code: "too-large" }));
  });
});

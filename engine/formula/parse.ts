/**
 * Recursive descent from text to steps, by the grammar
 *
 *     comparison = sum [ ("<" | "<=" | ">" | ">=" | "==" | "!=") sum ]
 *     sum        = product { ("+" | "-") product }
 *     product    = signed { ("*" | "/") signed }
 *     signed     = ("+" | "-") signed | atom [ "^" signed ]
 *     atom       = number | name | name "(" comparison { "," comparison } ")" | "(" comparison ")"
 */
import { invalidInput, tooLarge } from "../errors.ts";
import { type Complex, complex } from "../numerics/complex.ts";
import { MAX_FORMULA_LENGTH, MAX_FORMULA_NESTING } from "../problem/limits.ts";
import { formatCount, listNames, quote, suggest } from "../problem/wording.ts";
import { BUILT_IN_CONSTANTS, COMPARISONS, FUNCTIONS, NEGATION, POWER, PRODUCTS, SUMS } from "./functions.ts";
import type { Operation, Step } from "./program.ts";
import { nextToken, type Token } from "./tokens.ts";

/** The names that a formula may use, besides the built-in ones. */
export interface Scope {
  readonly variables: readonly string[];
  readonly constants?: ReadonlyMap<string, Complex>;
  /** Why a name that means something elsewhere cannot be used here. */
  readonly explainAbsence?: (name: string) => string | undefined;
}

/** Habits from other languages. */
const ADVICE = new Map([
  ["**", 'write powers with "^"'],
  ["=", 'compare with "=="'],
  ["ln", 'the natural logarithm is "log"'],
  ["pow", 'write powers with "^"'],
  ["π", 'write "pi"'],
]);

function locate({ text, column }: Token): string {
  return `${quote(text)} at column ${column}`;
}

class Parser {
  private readonly text: string;
  private readonly field: string;
  private readonly scope: Scope;
  private readonly steps: Step[] = [];
  private token: Token;
  private depth = 0;

  constructor(text: string, field: string, scope: Scope) {
    this.text = text;
    this.field = field;
    this.scope = scope;
    this.token = nextToken(text);
  }

  formula(): Step[] {
    if (this.token.text === "") this.fail("the formula is empty");
    this.comparison();
    if (this.token.type !== "end") this.unexpectedAfterValue();
    return this.steps;
  }

  private fail(message: string): never {
    throw invalidInput(this.field, message);
  }

  private unexpected(advice?: string): never {
    const reason = ADVICE.get(this.token.text) ?? advice;
    this.fail(`unexpected ${locate(this.token)}${reason ? `; ${reason}` : ""}`);
  }

  private unexpectedAfterValue(): never {
    const startsValue = this.token.type !== "symbol" || this.token.text === "(";
    this.unexpected(startsValue ? 'an operator such as "*" must come before it' : undefined);
  }

  private advance(): Token {
    const current = this.token;
    this.token = nextToken(this.text, current);
    return current;
  }

  private skip(symbol: string): boolean {
    const found = this.token.text === symbol;
    if (found) this.advance();
    return found;
  }

  private nested(parse: () => void): void {
    if (++this.depth > MAX_FORMULA_NESTING) {
      throw tooLarge(
        this.field,
        `the formula is nested over ${MAX_FORMULA_NESTING} deep at column ${this.token.column}`,
      );
    }
    parse();
    this.depth--;
  }

  private comparison(): void {
    this.sum();
    const comparison = COMPARISONS.get(this.token.text);
    if (!comparison) return;
    this.advance();
    this.sum();
    this.steps.push(comparison);
    if (COMPARISONS.has(this.token.text)) this.unexpected("comparisons do not chain, so write (a < b)*(b < c)");
  }

  private chain(operators: ReadonlyMap<string, Operation>, operand: () => void): void {
    operand();
    for (let operator = operators.get(this.token.text); operator; operator = operators.get(this.token.text)) {
      this.advance();
      operand();
      this.steps.push(operator);
    }
  }

  private sum(): void {
    this.chain(SUMS, () => this.chain(PRODUCTS, () => this.signed()));
  }

  private signed(): void {
    if (this.skip("+")) this.operand();
    else if (this.skip("-")) {
      this.operand();
      this.steps.push(NEGATION);
    } else {
      this.atom();
      if (!this.skip("^")) return;
      this.operand();
      this.steps.push(POWER);
    }
  }

  /** What follows a sign or "^" is one level deeper. If it opens with a parenthesis, that is the same level. */
  private operand(): void {
    if (this.token.text === "(") this.groupOperand();
    else this.nested(() => this.signed());
  }

  /** A group with any exponent. The exponent counts as a level, since (a)^(b)^(c)... recurses without nesting groups. */
  private groupOperand(): void {
    this.atom();
    if (!this.skip("^")) return;
    this.nested(() => this.operand());
    this.steps.push(POWER);
  }

  private atom(): void {
    const { type, text, column } = this.token;
    if (type === "number") this.number(this.advance());
    else if (type === "name") this.name(this.advance());
    else if (text === "(") this.parenthesised(() => this.comparison());
    else if (type === "end") this.fail(`the formula ends at column ${column}, where a value should follow`);
    else this.unexpected('a number, a name or "(" belongs there');
  }

  private parenthesised(contents: () => void): void {
    const opening = this.advance();
    this.nested(contents);
    if (this.token.type === "end") this.fail(`the ${locate(opening)} is never closed`);
    if (!this.skip(")")) this.unexpectedAfterValue();
  }

  private number(token: Token): void {
    const value = Number(token.text);
    if (!Number.isFinite(value)) this.fail(`the number ${locate(token)} is too large to be finite`);
    this.steps.push({ type: "value", value: complex(value) });
  }

  private name(token: Token): void {
    const index = this.scope.variables.indexOf(token.text);
    const value = this.scope.constants?.get(token.text) ?? BUILT_IN_CONSTANTS.get(token.text);
    if (index >= 0) this.steps.push({ type: "variable", index });
    else if (value) this.steps.push({ type: "value", value });
    else this.call(token);
  }

  private call(token: Token): void {
    const definition = FUNCTIONS.get(token.text);
    if (!definition) this.unknownName(token);
    const { operation, parameters, variadic } = definition;
    const usage = `${token.text}(${parameters.join(", ")}${variadic ? ", ..." : ""})`;
    if (this.token.text !== "(") this.fail(`the function ${locate(token)} needs parentheses, as in ${usage}`);
    let count = 0;
    this.parenthesised(() => {
      if (this.token.text === ")") return;
      do {
        this.comparison();
        if (++count >= parameters.length) this.steps.push(operation);
      } while (this.skip(","));
    });
    if (variadic ? count < parameters.length : count !== parameters.length) {
      this.fail(`${locate(token)} has ${count} ${count === 1 ? "argument" : "arguments"}; write ${usage}`);
    }
  }

  private unknownName(token: Token): never {
    const { variables, constants, explainAbsence } = this.scope;
    const reason = explainAbsence?.(token.text);
    if (reason) this.fail(`${locate(token)} cannot be used; ${reason}`);
    const values = [...variables, ...(constants?.keys() ?? []), ...BUILT_IN_CONSTANTS.keys()];
    const functions = [...FUNCTIONS.keys()];
    const isCalled = this.token.text === "(";
    const available = isCalled
      ? `the functions are ${functions.join(", ")}`
      : `this formula may use ${listNames([...variables, ...BUILT_IN_CONSTANTS.keys()], "and")}, and "constants"`;
    const known = isCalled ? [...functions, ...values] : [...values, ...functions];
    this.fail(`unknown name ${locate(token)}; ${ADVICE.get(token.text) ?? suggest(token.text, known, available)}`);
  }
}

export function parse(text: string, field: string, scope: Scope): Step[] {
  if (text.length > MAX_FORMULA_LENGTH) {
    const length = `${formatCount(text.length)} characters`;
    throw tooLarge(field, `a formula of ${length} is over the limit of ${formatCount(MAX_FORMULA_LENGTH)}`);
  }
  return new Parser(text, field, scope).formula();
}

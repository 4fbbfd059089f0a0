/** Splits a formula into tokens, one at a time, so that the first fault in the text is the one reported. */

export interface Token {
  /** A character that the language does not have is a symbol too, which the parser refuses. */
  readonly type: "number" | "name" | "symbol" | "end";
  readonly text: string;
  /** Counted from 1. */
  readonly column: number;
}

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const NAME = /[\p{L}_][\p{L}\d_]*/uy;
const SYMBOL = /[<>=!]=|\*\*|./suy;
const SPACE = /\s*/y;

const PATTERNS = [
  ["number", NUMBER],
  ["name", NAME],
  ["symbol", SYMBOL],
] as const;

function matchAt(pattern: RegExp, text: string, offset: number): string {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.[0] ?? "";
}

export function isName(text: string): boolean {
  return text !== "" && matchAt(NAME, text, 0) === text;
}

/** The token after `previous`, or else the first. */
export function nextToken(formula: string, previous?: Token): Token {
  const start = previous ? previous.column - 1 + previous.text.length : 0;
  const offset = start + matchAt(SPACE, formula, start).length;
  for (const [type, pattern] of PATTERNS) {
    const text = matchAt(pattern, formula, offset);
    if (text !== "") return { type, text, column: offset + 1 };
  }
  return { type: "end", text: "", column: offset + 1 };
}

/** Reads words, lines and numbers from a file, and knows where it is. */
import type { BromwichError } from "../../../engine/errors.ts";
import { formatCount, quote } from "../../../engine/problem/wording.ts";
import { malformed } from "../faults.ts";
import { describeLine } from "../position.ts";

/** Fortran writes exponents with D. */
const DECIMAL = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][-+]?\d+)?$/i;
const SPACE = 32;

export function readDecimal(word: string): number {
  const value = DECIMAL.test(word) ? Number(word) || Number(word.replace(/d/i, "e")) : Number.NaN;
  if (Number.isFinite(value)) return value;
  const advice = /^[-+]?\d+,\d/.test(word) ? "; save the file with decimal points" : "";
  throw malformed(`expected a finite number, but found ${quote(word)}${advice}`);
}

export class Cursor {
  /** For a binary file, one character for each byte. */
  readonly text: string;
  at = 0;
  /** Where the last thing read began. */
  start = 0;
  private readonly isBinary: boolean;

  constructor(text: string, isBinary = false) {
    this.text = text;
    this.isBinary = isBinary;
  }

  place(): string {
    return this.isBinary ? `byte ${formatCount(this.start)}` : describeLine(this.text, this.start);
  }

  /** Passes over white space. */
  isAtEnd(): boolean {
    while (this.text.charCodeAt(this.at) <= SPACE) this.at++;
    return this.at >= this.text.length;
  }

  truncated(): BromwichError {
    return malformed("the file ends too soon; it is truncated");
  }

  word(): string {
    if (this.isAtEnd()) throw this.truncated();
    this.start = this.at;
    while (this.text.charCodeAt(this.at) > SPACE) this.at++;
    return this.text.slice(this.start, this.at);
  }

  /** The last word of a truncated file is likely to be half of one. */
  unexpected(wanted: string, word: string, advice = ""): BromwichError {
    return this.at >= this.text.length
      ? this.truncated()
      : malformed(`expected ${wanted}, but found ${quote(word)}${advice}`);
  }

  /** In any case. */
  expect(wanted: string, advice = ""): void {
    const word = this.word();
    if (word !== wanted && word.toLowerCase() !== wanted.toLowerCase())
      throw this.unexpected(quote(wanted), word, advice);
  }

  restOfLine(): string {
    const found = this.text.indexOf("\n", this.at);
    const end = found < 0 ? this.text.length : found;
    const rest = this.text.slice(this.at, end);
    this.at = Math.min(end + 1, this.text.length);
    return rest;
  }
}

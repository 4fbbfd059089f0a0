/**
 * Checks JSON that may have comments and trailing commas. It builds no values, leaving that to `JSON.parse`, which is
 * far quicker but accepts repeated keys, has no limits, and reports errors differently in every engine.
 */
import { BromwichError, type ErrorCode } from "../../engine/errors.ts";
import { formatCount, quote } from "../../engine/problem/wording.ts";
import { describePosition } from "./position.ts";

const MAX_NESTING = 64;
/** Twice what the longest list of points needs. Many more would exhaust the heap. */
const MAX_CONTAINERS = 2e7;

const SCALAR = /(?:-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)(?![\w.+-])/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const LINE_COMMENT = /\/\/[^\r\n]*/y;
const WORD = /[\w.+-]{1,50}|./suy;

function hintFor(word: string): string {
  if (/^['\u2018\u2019\u201c\u201d]/.test(word)) return '; text goes in straight double quotes (")';
  if (/^\s/.test(word))
    return `; U+${word.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")} is not a plain space`;
  return word === "#" ? "; a comment starts with //" : "";
}

/** The field names and indices that lead to a value. */
export type JsonPath = readonly (string | number)[];

class Scanner {
  /** The stretches that strict JSON does not allow. */
  readonly extras: [from: number, to: number][] = [];
  /** Where the value at the path given to `document` starts, or else the nearest value that holds it. */
  found = 0;
  private readonly text: string;
  private at = 0;
  private containers = 0;

  constructor(text: string) {
    this.text = text;
  }

  document(path?: JsonPath): void {
    this.value(0, path);
    if (this.peek() !== undefined) throw this.expected("the end of the file");
  }

  private fault(message: string, at = this.at, code: ErrorCode = "invalid-input"): BromwichError {
    return new BromwichError(code, `${describePosition(this.text, at)}: ${message}`);
  }

  private expected(wanted: string): BromwichError {
    const start = this.at;
    if (!this.take(WORD)) return this.fault(`expected ${wanted}, but the file ends`);
    const word = this.text.slice(start, this.at);
    return this.fault(`expected ${wanted}, but found ${quote(word)}${hintFor(word)}`, start);
  }

  private take(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }

  /** Moves to the next character that is neither space nor comment. */
  private peek(): string | undefined {
    for (;;) {
      const character = this.text[this.at];
      if (character === " " || character === "\n" || character === "\r" || character === "\t") this.at++;
      else if (character !== "/" || !this.comment()) return character;
    }
  }

  private comment(): boolean {
    const start = this.at;
    if (this.text.startsWith("/*", start)) {
      const end = this.text.indexOf("*/", start + 2);
      if (end < 0) throw this.fault("this comment is never closed");
      this.at = end + 2;
    } else if (!this.take(LINE_COMMENT)) return false;
    this.extras.push([start, this.at]);
    return true;
  }

  /** `rest` is what remains of the path that is sought, if this value is on it. */
  private value(depth: number, rest?: JsonPath): void {
    const character = this.peek();
    if (rest) this.found = this.at;
    if (character === '"') this.string();
    else if (character === "[" || character === "{") this.container(depth + 1, rest);
    else if (!this.take(SCALAR)) {
      throw this.expected(/[\d.+-]/.test(character ?? "") ? "a number such as 0.5 or -1e-3" : "a value");
    }
  }

  private string(): void {
    const start = this.at++;
    for (let character = this.text[this.at]; character !== '"'; character = this.text[this.at]) {
      if (character === undefined || character === "\n" || character === "\r") {
        throw this.fault("this text has no closing quote on its line", start);
      }
      if (character < " ") throw this.fault(`within quotes, write this control character as ${quote(character)}`);
      if (character !== "\\") this.at++;
      else if (!this.take(ESCAPE)) {
        // In Shift JIS and its like, the second byte of a character may be that of a backslash.
        const otherwise = this.text[this.at - 1] > "\x7f" ? ", or save the file as UTF-8" : "";
        throw this.fault(`unknown escape; write a backslash as \\\\${otherwise}`);
      }
    }
    this.at++;
  }

  private key(seen: Map<string, number>): string {
    if (this.peek() !== '"') throw this.expected("a field name in double quotes");
    const start = this.at;
    this.string();
    const name: string = JSON.parse(this.text.slice(start, this.at));
    const earlier = seen.get(name);
    if (earlier !== undefined) {
      throw this.fault(`the field ${quote(name)} is repeated from ${describePosition(this.text, earlier)}`, start);
    }
    seen.set(name, start);
    if (this.peek() !== ":") throw this.expected('":"');
    this.at++;
    return name;
  }

  private container(depth: number, rest?: JsonPath): void {
    if (depth > MAX_NESTING)
      throw this.fault(`nesting is over the limit of ${MAX_NESTING} levels`, this.at, "too-large");
    if (++this.containers > MAX_CONTAINERS) {
      throw this.fault(`lists and objects are over the limit of ${formatCount(MAX_CONTAINERS)}`, this.at, "too-large");
    }
    const keys = this.text[this.at++] === "{" ? new Map<string, number>() : undefined;
    const closer = keys ? "}" : "]";
    for (let index = 0; this.peek() !== closer; index++) {
      const step = keys ? this.key(keys) : index;
      this.value(depth, step === rest?.[0] ? rest.slice(1) : undefined);
      const next = this.peek();
      if (next === closer) break;
      if (next !== ",") throw this.expected(`"," or "${closer}"`);
      const comma = this.at++;
      if (this.peek() === closer) this.extras.push([comma, comma + 1]);
    }
    this.at++;
  }
}

export function describeValuePosition(text: string, path: JsonPath): string {
  const scanner = new Scanner(text);
  scanner.document(path);
  return describePosition(text, scanner.found);
}

/** The text without its comments and trailing commas. A file that has none is not copied. */
export function toStrictJson(text: string): string {
  const scanner = new Scanner(text);
  scanner.document();
  let [kept, position] = ["", 0];
  // A comma is known to be trailing only after the comments that follow it.
  for (const [from, to] of scanner.extras.sort((first, second) => first[0] - second[0])) {
    kept += text.slice(position, from);
    position = to;
  }
  return kept + text.slice(position);
}

/** Sets text in the stroke font. A size is the height of a capital, in pixels. */
import type { Point } from "../../../engine/problem/types.ts";
import type { Canvas, Colour, Path } from "./canvas.ts";
import { GLYPHS, MISSING_GLYPH } from "./glyphs.ts";

export interface TextStyle {
  readonly size: number;
  /** The thickness of the strokes, in pixels. */
  readonly weight: number;
  readonly colour: Colour;
}

/** In the font's units. */
const CAPITAL_HEIGHT = 14;
const LETTER_GAP = 3.1;
const SPACE_WIDTH = 2.8;
const DIGIT_WIDTH = 8;
const DEGREES_PER_SIDE = 12;

const GREEK =
  "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma sigma tau upsilon phi chi psi omega";
const SPELLINGS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(GREEK.split(" ").map((name, at) => [String.fromCharCode("α".charCodeAt(0) + at), name])),
  ...{ ß: "ss", æ: "ae", Æ: "AE", œ: "oe", ø: "o", Ø: "O", ł: "l", Ł: "L", Δ: "Delta", Ω: "Omega" },
  ...{ "‘": "'", "’": "'", "“": '"', "”": '"', "−": "-", "×": "x", "≤": "<=", "≥": ">=", "±": "+/-", "→": "->" },
};

/** The nearest ASCII spelling. A character that has none is kept, and drawn as a box. */
export function transliterate(text: string): string {
  // The micro sign would otherwise decompose to the Greek letter.
  const bare = text
    .replaceAll("\u00b5", "u")
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/\p{Pd}/gu, "-");
  return bare.replace(/[^ -~]/gu, (character) => SPELLINGS[character] ?? character);
}

function pointsOf(token: string): Point[] {
  const [x, y, across, up, from, to] = token.split(",").map(Number);
  if (across === undefined) return [[x, y]];
  const sides = Math.ceil(Math.abs(to - from) / DEGREES_PER_SIDE);
  return Array.from({ length: sides + 1 }, (_, at) => {
    const angle = ((from + ((to - from) * at) / sides) * Math.PI) / 180;
    return [x + across * Math.cos(angle), y + up * Math.sin(angle)];
  });
}

function glyphOf(character: string): { strokes: Path[]; width: number } {
  if (character === " ") return { strokes: [], width: SPACE_WIDTH };
  const strokes = (GLYPHS[character] ?? MISSING_GLYPH).split("|").map((stroke) => stroke.split(" ").flatMap(pointsOf));
  return { strokes, width: /\d/.test(character) ? DIGIT_WIDTH : Math.max(...strokes.flat().map(([x]) => x)) };
}

/** The strokes in pixels, with the start of the baseline at the origin and y running down. */
function layOut(text: string, size: number): { strokes: Path[]; width: number } {
  const scale = size / CAPITAL_HEIGHT;
  const strokes: Path[] = [];
  let pen = 0;
  for (const character of transliterate(text)) {
    const glyph = glyphOf(character);
    for (const stroke of glyph.strokes) strokes.push(stroke.map(([x, y]) => [scale * (pen + x), -scale * y]));
    pen += glyph.width + LETTER_GAP;
  }
  return { strokes, width: scale * Math.max(0, pen - LETTER_GAP) };
}

export function textWidth(text: string, { size }: TextStyle): number {
  return layOut(text, size).width;
}

/** `anchor` is the share of the text that lies left of the given place on its baseline. */
export function drawText(canvas: Canvas, text: string, [left, baseline]: Point, style: TextStyle, anchor = 0): void {
  const { strokes, width } = layOut(text, style.size);
  const placed = strokes.map((stroke) => stroke.map(([x, y]): Point => [left - anchor * width + x, baseline + y]));
  canvas.stroke(placed, style.weight, style.colour);
}

/** Breaks at spaces where it can. Text that needs more than `mostLines` ends in dots. */
export function wrapText(text: string, style: TextStyle, width: number, mostLines: number): string[] {
  const fitting = (rest: string, ending: string): string => {
    let kept = "";
    for (const character of rest) {
      if (textWidth(kept + character + ending, style) > width) break;
      kept += character;
    }
    return kept;
  };
  if (textWidth(text, style) <= width) return [text];
  if (mostLines === 1) return [`${fitting(text, "...").trimEnd()}...`];
  const full = fitting(text, "");
  const space = text.lastIndexOf(" ", full.length);
  const end = space > 0 ? space : full.length;
  return [text.slice(0, end), ...wrapText(text.slice(end).trimStart(), style, width, mostLines - 1)];
}

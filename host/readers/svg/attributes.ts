/** The values of SVG attributes: lists of numbers, lengths, transforms and view boxes. */
import type { Point } from "../../../engine/problem/types.ts";
import { quote } from "../../../engine/problem/wording.ts";
import { malformed } from "../faults.ts";
import { type Affine, compose, IDENTITY, scaling, translation, turning } from "./affine.ts";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** The size that percentages refer to. It is found only if one is met. */
export type Viewport = () => Point;

const NUMBER = /[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?/gi;
const LENGTH = new RegExp(`^(${NUMBER.source})\\s*([a-z%]*)$`, "i");
/** In user units, of which an inch has 96. */
const UNITS = new Map(
  Object.entries({ "": 1, px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, q: 24 / 25.4, pt: 4 / 3, pc: 16 }),
);

export function readNumberList(text: string, name: string): number[] {
  const numbers = (text.match(NUMBER) ?? []).map(Number);
  if (!/[^\s,]/.test(text.replace(NUMBER, "")) && numbers.every(Number.isFinite)) return numbers;
  throw malformed(`"${name}" must hold finite numbers, not ${quote(text.trim())}`);
}

function percentOf(name: string, [width, height]: Point): number {
  if (name === "r") return Math.hypot(width, height) / Math.SQRT2 / 100;
  return (/x|width/.test(name) ? width : height) / 100;
}

/** In user units; absent if the attribute is, or is "auto". */
export function readLength(attributes: Attributes, name: string, viewport: Viewport): number | undefined {
  const text = attributes[name]?.trim();
  if (!text || text === "auto") return undefined;
  const [, digits, unit = ""] = LENGTH.exec(text) ?? [];
  const length =
    Number(digits) * (unit === "%" ? percentOf(name, viewport()) : (UNITS.get(unit.toLowerCase()) ?? Number.NaN));
  if (!Number.isFinite(length)) {
    throw malformed(`"${name}" must be a finite number, bare or in px, mm, cm, in, pt, pc or %, not ${quote(text)}`);
  }
  if (length < 0 && /^(?:r|width|height)/.test(name))
    throw malformed(`"${name}" must not be negative, but is ${quote(text)}`);
  return length;
}

function rotation(degrees: number): Affine {
  const parts = [Math.cos, Math.sin].map((part) => part((degrees / 180) * Math.PI));
  // Quarter turns are exact, so that upright edges stay upright.
  const [cosine, sine] = degrees % 90 === 0 ? parts.map(Math.round) : parts;
  return turning(cosine, sine);
}

function slope(degrees: number): number {
  return Math.tan((degrees / 180) * Math.PI);
}

/** By name and number of arguments. */
const TRANSFORMS: Readonly<Record<string, (...values: number[]) => Affine>> = {
  "matrix 6": (a, b, c, d, e, f) => [a, b, c, d, e, f],
  "translate 1": (x) => translation(x, 0),
  "translate 2": translation,
  "scale 1": (factor) => scaling(factor, factor),
  "scale 2": scaling,
  "rotate 1": rotation,
  "rotate 3": (degrees, x, y) => compose(translation(x, y), rotation(degrees), translation(-x, -y)),
  "skewX 1": (degrees) => [1, 0, slope(degrees), 1, 0, 0],
  "skewY 1": (degrees) => [1, slope(degrees), 0, 1, 0, 0],
};

export function readTransform(text = ""): Affine {
  if (/^\s*(?:none\s*)?$/.test(text)) return IDENTITY;
  return text
    .trim()
    .split(/(?<=\))/)
    .reduce((outer, step) => {
      const [, name, list = ""] = /^[\s,]*(\w+)\s*\(([^()]*)\)$/.exec(step) ?? [];
      const values = readNumberList(list, "transform");
      const build = TRANSFORMS[`${name} ${values.length}`];
      if (!build) throw malformed(`cannot read the transform ${quote(step.trim())}`);
      return compose(outer, build(...values));
    }, IDENTITY);
}

/** [x, y, width, height]. */
export function readViewBox({ viewBox }: Attributes): number[] | undefined {
  if (!viewBox?.trim()) return undefined;
  const box = readNumberList(viewBox, "viewBox");
  if (box.length === 4 && box[2] > 0 && box[3] > 0) return box;
  throw malformed(`"viewBox" must be x, y and a positive width and height, not ${quote(viewBox)}`);
}

/** The map that fits a view box into a viewport of this size at the origin. */
export function fitViewBox([x, y, ...extent]: readonly number[], size: Point, rule = "xMidYMid"): Affine {
  const match = /^\s*(?:defer\s+)?(?:none|x(Min|Mid|Max)Y(Min|Mid|Max))(?:\s+(meet|slice))?\s*$/.exec(rule);
  if (!match) throw malformed(`cannot read the "preserveAspectRatio" ${quote(rule)}`);
  const factors = size.map((length, axis) => length / extent[axis]);
  if (!match[1]) return compose(scaling(factors[0], factors[1]), translation(-x, -y));
  const factor = match[3] === "slice" ? Math.max(...factors) : Math.min(...factors);
  const [left, top] = size.map((length, axis) => {
    return (["Min", "Mid", "Max"].indexOf(match[axis + 1]) / 2) * (length - factor * extent[axis]);
  });
  return compose(translation(left, top), scaling(factor, factor), translation(-x, -y));
}

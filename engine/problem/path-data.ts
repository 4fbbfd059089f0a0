/** SVG path data to loops, with coordinates as written. */
import { type SVGCommand, SVGPathData, SVGPathDataParser } from "svg-pathdata";
import { invalidInput } from "../errors.ts";
import type { Loop, Segment } from "./model.ts";
import {
  arcBetween,
  between,
  checkSegmentCount,
  cubicBetween,
  isFiniteSegment,
  isResidue,
  joinSegments,
  lineBetween,
} from "./segments.ts";
import type { Point } from "./types.ts";
import { quote } from "./wording.ts";

const ARGUMENTS: Readonly<Record<string, string>> = {
  m: "x y",
  l: "x y",
  h: "x",
  v: "y",
  c: "x1 y1 x2 y2 x y",
  s: "x2 y2 x y",
  q: "x1 y1 x y",
  t: "x y",
  a: "two radii that are not negative, an angle, two flags of 0 or 1, and x y",
  z: "no numbers",
};
/** A letter and the numbers after it. */
const RUN = /[mlhvcsqtaz][^mlhvcsqtaz]*/gi;
const CHUNK_LENGTH = 2 ** 16;

/** Parsed a piece at a time, so that the caller can stop at a limit and a fault has a place. */
function* parseCommands(data: string, field: string): Generator<SVGCommand> {
  if (!/^\s*(m|$)/i.test(data)) throw invalidInput(field, `path data must start with "M", not ${quote(data.trim())}`);
  for (const { 0: run, index } of data.matchAll(RUN)) {
    const letter = run[0].toLowerCase();
    const bare = run.trimEnd().replace(/,$/, "");
    // The parser reads "00" as two numbers, which is right only for an arc's flags, and ignores numbers after "z".
    const text = letter === "a" ? bare : bare.replace(/(?<![\d.])0+(?=\d)/g, "");
    const parser = new SVGPathDataParser();
    try {
      if (letter === "z" && text.trimEnd().length > 1) throw new SyntaxError();
      for (let at = 0; at < text.length; at += CHUNK_LENGTH) yield* parser.parse(text.slice(at, at + CHUNK_LENGTH));
      yield* parser.finish();
    } catch {
      const usage = `${quote(run[0])} takes ${ARGUMENTS[letter]}`;
      throw invalidInput(field, `cannot read ${quote(bare)} at character ${index + 1} of the path data; ${usage}`);
    }
  }
}

/** What one command leaves for the next: its end, and the control point that "S" or "T" would mirror. */
interface Pen {
  readonly at: Point;
  readonly cubicControl?: Point;
  readonly quadraticControl?: Point;
}

type DrawingCommand = Exclude<SVGCommand, { type: typeof SVGPathData.CLOSE_PATH }>;

/** A segment runs `from` the end of the last one kept, which is the pen's place to rounding. */
function draw(command: DrawingCommand, pen: Pen, from: Point): Pen & { readonly segment?: Segment } {
  const place = (x: number, y: number): Point => (command.relative ? [pen.at[0] + x, pen.at[1] + y] : [x, y]);
  const mirror = (control?: Point): Point => (control ? between(control, from, 2) : from);
  const target = place("x" in command ? command.x : 0, "y" in command ? command.y : 0);
  const at: Point = ["x" in command ? target[0] : pen.at[0], "y" in command ? target[1] : pen.at[1]];
  switch (command.type) {
    case SVGPathData.MOVE_TO:
      return { at };
    case SVGPathData.CURVE_TO:
    case SVGPathData.SMOOTH_CURVE_TO: {
      const first = "x1" in command ? place(command.x1, command.y1) : mirror(pen.cubicControl);
      const cubicControl = place(command.x2, command.y2);
      return { at, cubicControl, segment: cubicBetween(from, [first, cubicControl], at) };
    }
    case SVGPathData.QUAD_TO:
    case SVGPathData.SMOOTH_QUAD_TO: {
      const quadraticControl = "x1" in command ? place(command.x1, command.y1) : mirror(pen.quadraticControl);
      const controls = [between(from, quadraticControl, 2 / 3), between(at, quadraticControl, 2 / 3)] as const;
      return { at, quadraticControl, segment: cubicBetween(from, controls, at) };
    }
    case SVGPathData.ARC: {
      const { rX, rY, xRot, lArcFlag, sweepFlag } = command;
      const flags = { isLarge: lArcFlag === 1, isPositive: sweepFlag === 1 };
      return { at, segment: arcBetween(from, { radii: [rX, rY], rotation: (xRot / 180) * Math.PI, ...flags }, at) };
    }
    default:
      return { at, segment: lineBetween(from, at) };
  }
}

/** One loop for each subpath that has any length. */
export function readPathData(data: string, field = ""): Loop[] {
  const loops: Loop[] = [];
  let segments: Segment[] = [];
  let start: Point = [0, 0];
  let pen: Pen = { at: start };
  let count = 0;
  function endSubpath(mustClose: boolean, next: Point): void {
    if (segments.length > 0) {
      const loop = joinSegments(segments, mustClose);
      count += loop.segments.length;
      checkSegmentCount(count, field);
      loops.push(loop);
    }
    [segments, start, pen] = [[], next, { at: next }];
  }
  for (const command of parseCommands(data, field)) {
    if (command.type === SVGPathData.CLOSE_PATH) {
      endSubpath(true, start);
      continue;
    }
    const drawn = draw(command, pen, segments.at(-1)?.to ?? start);
    const { at, segment } = drawn;
    const numbers = [...Object.values(command).map(Number), ...at];
    if (!numbers.every(Number.isFinite) || (segment && !isFiniteSegment(segment))) {
      throw invalidInput(field, "a number in the path data is too large to be finite");
    }
    pen = drawn;
    if (command.type === SVGPathData.MOVE_TO) endSubpath(false, at);
    else if (segment && !isResidue(segment, segments.at(-1))) segments.push(segment);
    checkSegmentCount(count + segments.length, field);
  }
  endSubpath(false, start);
  return loops;
}

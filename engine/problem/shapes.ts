/** The shapes of boundaries. Whether a curve is closed, smooth and clear of the others is a question for geometry. */
import * as v from "valibot";
import { invalidInput } from "../errors.ts";
import type { Constants } from "./constants.ts";
import { isSpaceShape, SPACE_SHAPES } from "./dimension.ts";
import { fileShapeSchema } from "./file-shape.ts";
import { formulaSchema, readFormula } from "./formulas.ts";
import type { ShapeModel } from "./model.ts";
import { nearestName } from "./nearest-name.ts";
import { buildLoops, OUTLINES } from "./outlines.ts";
import {
  chosen,
  failing,
  fields,
  finiteNumber,
  mustBe,
  pair,
  point,
  positiveNumber,
  refuse,
  type Schema,
  word,
} from "./schema.ts";
import type { Point } from "./types.ts";
import { PARAMETER } from "./variables.ts";
import { describe, isRecord, listNames, presentFields, quote } from "./wording.ts";

const center = v.optional(point, () => [0, 0]);
const coordinate = v.optional(formulaSchema<number>());

const SHAPES = {
  circle: fields("a circle", { type: v.literal("circle"), center, radius: positiveNumber }),
  ellipse: fields("an ellipse", {
    type: v.literal("ellipse"),
    center,
    radii: pair("[a, b]", positiveNumber),
    rotation: v.optional(finiteNumber, 0),
  }),
  curve: fields("a curve", {
    type: v.literal("curve"),
    z: coordinate,
    x: coordinate,
    y: coordinate,
    range: v.optional(pair("[start, end]", finiteNumber), () => [0, 2 * Math.PI]),
  }),
  ...OUTLINES,
  file: fileShapeSchema,
};

export const PLANE_SHAPES = Object.keys(SHAPES) as (keyof typeof SHAPES)[];
const NOT_PLANE = "is a shape in space, but this problem lies in the plane";

export type CheckedShape = v.InferOutput<(typeof SHAPES)[keyof typeof SHAPES]>;

const badType = failing(
  v.object(
    { type: word("shape type", [...PLANE_SHAPES, ...SPACE_SHAPES]) },
    `is missing; use ${listNames(PLANE_SHAPES, "or")}`,
  ),
);

export const shapeSchema: Schema<CheckedShape> = chosen<CheckedShape>(v.union(Object.values(SHAPES)), (input) => {
  if (!isRecord(input)) return refuse(mustBe('an object such as { "type": "circle", "radius": 1 }'));
  const type = PLANE_SHAPES.find((known) => known === input.type);
  if (type !== undefined) return SHAPES[type];
  if (isSpaceShape(input)) return refuse(`${describe(input.type)} ${NOT_PLANE}`, "type");
  const misspelling = input.type === undefined && presentFields(input).find((name) => nearestName(name, ["type"]));
  return misspelling ? refuse(`unknown field ${quote(misspelling)}; did you mean "type"?`, misspelling) : badType;
});

type CheckedCurve = v.InferOutput<typeof SHAPES.curve>;

function buildPosition({ x, y, z }: CheckedCurve, field: string, constants: Constants): (t: number) => Point {
  const rule = 'a curve takes either "z" or both "x" and "y"';
  if (z !== undefined) {
    if (x !== undefined || y !== undefined) {
      throw invalidInput(`${field}.${x === undefined ? "y" : "x"}`, `cannot go with "z"; ${rule}`);
    }
    const formula = readFormula(z, `${field}.z`, PARAMETER, constants);
    return (t) => {
      const { re, im } = formula.complex(t);
      return [re, im];
    };
  }
  if (x === undefined) throw invalidInput(`${field}.${y === undefined ? "z" : "x"}`, `is missing; ${rule}`);
  if (y === undefined) throw invalidInput(`${field}.y`, `is missing; ${rule}`);
  const horizontal = readFormula(x, `${field}.x`, PARAMETER, constants);
  const vertical = readFormula(y, `${field}.y`, PARAMETER, constants);
  return (t) => [horizontal.real(t), vertical.real(t)];
}

export function buildShape(shape: CheckedShape, field: string, constants: Constants): ShapeModel {
  switch (shape.type) {
    case "circle":
      return { type: "ellipse", center: shape.center, radii: [shape.radius, shape.radius], rotation: 0 };
    case "ellipse":
      return shape;
    case "curve": {
      const { range } = shape;
      const span = range[1] - range[0];
      if (span === 0 || !Number.isFinite(span)) {
        throw invalidInput(`${field}.range`, `must have different ends a finite way apart, not ${describe(range)}`);
      }
      return { type: "curve", position: buildPosition(shape, field, constants), range };
    }
    case "file":
      throw invalidInput(`${field}.path`, `the file ${quote(shape.path)} has not been read`);
    default:
      return { type: "outline", loops: buildLoops(shape, field) };
  }
}

/** The shapes of boundaries in space. Whether they are clear of each other is a question for geometry. */
import * as v from "valibot";
import { invalidInput } from "../../errors.ts";
import { boundaryList, buildBoundaryList, type CheckedBoundary } from "../../problem/boundaries.ts";
import type { ValueRules } from "../../problem/boundary-data.ts";
import type { Constants } from "../../problem/constants.ts";
import { SPACE_SHAPES } from "../../problem/dimension.ts";
import { fileShapeSchema } from "../../problem/file-shape.ts";
import { formulaSchema, readFormula } from "../../problem/formulas.ts";
import { chosen, fields, finiteNumber, positiveNumber, refuse, type Schema, triple } from "../../problem/schema.ts";
import { PLANE_SHAPES, shapeSchema } from "../../problem/shapes.ts";
import type { SpacePoint, SurfaceAngles } from "../../problem/types.ts";
import { SURFACE_ANGLES } from "../../problem/variables.ts";
import { describe, isRecord } from "../../problem/wording.ts";
import { closeMesh } from "../mesh/close.ts";
import { meshSchema } from "../mesh/schema.ts";
import type { Solid, SolidBoundary } from "../model.ts";
import { along, cross, dot, stretch } from "../vectors.ts";
import { buildDirection, spacePoint } from "./places.ts";

const center = v.optional(spacePoint, () => [0, 0, 0]);
const coordinate = formulaSchema<SurfaceAngles>();

const SOLIDS = {
  sphere: fields("a sphere", { type: v.literal("sphere"), center, radius: positiveNumber }),
  ellipsoid: fields("an ellipsoid", {
    type: v.literal("ellipsoid"),
    center,
    radii: triple("[a, b, c]", positiveNumber),
    rotation: v.optional(fields("a rotation", { axis: spacePoint, angle: finiteNumber })),
  }),
  box: fields("a box", { type: v.literal("box"), min: spacePoint, max: spacePoint }),
  surface: fields("a surface", { type: v.literal("surface"), x: coordinate, y: coordinate, z: coordinate }),
  mesh: meshSchema,
};

export type CheckedSolid = v.InferOutput<(typeof SOLIDS)[keyof typeof SOLIDS]>;

export const solidSchema: Schema<CheckedSolid> = chosen<CheckedSolid>(
  v.union([...Object.values(SOLIDS), fileShapeSchema]),
  (input) => {
    const given = isRecord(input) ? input.type : undefined;
    const type = SPACE_SHAPES.find((known) => known === given);
    if (type) return SOLIDS[type];
    if (!PLANE_SHAPES.some((known) => known === given)) return shapeSchema as Schema<never>;
    return refuse(`${describe(given)} is a shape in the plane, but this problem lies in space`, "type");
  },
);

export const solidBoundariesSchema: Schema<CheckedBoundary<CheckedSolid>[]> = boundaryList(solidSchema);

/** Rodrigues's formula. */
function rotate(vector: SpacePoint, axis: SpacePoint, angle: number): SpacePoint {
  const turned = along(stretch(vector, Math.cos(angle)), cross(axis, vector), Math.sin(angle));
  return along(turned, axis, dot(axis, vector) * (1 - Math.cos(angle)));
}

function diagonal([a, b, c]: SpacePoint): SpacePoint[] {
  return [
    [a, 0, 0],
    [0, b, 0],
    [0, 0, c],
  ];
}

export function buildSolid(shape: CheckedSolid, field: string, constants: Constants): Solid {
  switch (shape.type) {
    case "sphere":
      return { type: "ellipsoid", center: shape.center, axes: diagonal([shape.radius, shape.radius, shape.radius]) };
    case "ellipsoid": {
      const { axis = [0, 0, 1], angle = 0 } = shape.rotation ?? {};
      const pivot = buildDirection(axis, `${field}.rotation.axis`);
      const axes = diagonal(shape.radii).map((own) => rotate(own, pivot, angle));
      return { type: "ellipsoid", center: shape.center, axes };
    }
    case "box": {
      const { min, max } = shape;
      const axis = min.findIndex((least, at) => max[at] <= least);
      if (axis < 0) return shape;
      throw invalidInput(`${field}.max[${axis}]`, `must be greater than min[${axis}], ${min[axis]}, not ${max[axis]}`);
    }
    case "surface": {
      const [x, y, z] = (["x", "y", "z"] as const).map(
        (name) => readFormula(shape[name], `${field}.${name}`, SURFACE_ANGLES, constants).real,
      );
      return { type: "surface", position: (theta, phi) => [x({ theta, phi }), y({ theta, phi }), z({ theta, phi })] };
    }
    case "mesh":
      return { type: "mesh", mesh: closeMesh(shape, field) };
  }
}

export function buildSolidBoundaries<Value>(
  boundaries: readonly CheckedBoundary<CheckedSolid>[],
  constants: Constants,
  rules: ValueRules<Value>,
): SolidBoundary<Value>[] {
  return buildBoundaryList(boundaries, constants, rules, (checked, field) => {
    const solid = buildSolid(checked, field, constants);
    return [solid, { groups: solid.type === "mesh" ? [...solid.mesh.groups.keys()] : [] }];
  });
}

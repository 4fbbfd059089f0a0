/** The connected closed surfaces of a boundary, in the region's units. */
import { invalidInput } from "../../errors.ts";
import { largest } from "../../numerics/arrays.ts";
import { partsOf, type SelectedCondition } from "../../problem/model.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { describePlace } from "../../problem/variables.ts";
import type { ClosedMesh } from "../mesh/types.ts";
import type { Solid, SolidBoundary } from "../model.ts";
import { along, between, dot, lengthOf, stretch, vectorAt } from "../vectors.ts";
import { alignedMap } from "./alignment.ts";
import { type Face, WHOLE } from "./face.ts";
import { boundsOf, type Frame, toRegion, toUser } from "./frame.ts";
import { boxFaces, meshFaces } from "./mesh-faces.ts";
import { gaussRuleOn, Patch, RULE_FIELDS } from "./patch.ts";
import { type Atlas, createAtlas, ellipsoidMap, type Parametrisation } from "./smooth-faces.ts";

export interface Shell {
  readonly boundary: number;
  /** One for each face. */
  readonly patches: readonly Patch[];
  /** Of a ball that holds it. */
  readonly center: SpacePoint;
  readonly radius: number;
  readonly area: number;
  readonly volume: number;
  /** Of a smooth surface. */
  readonly atlas?: Atlas;
}

export interface Fidelity {
  /** How far the faces may lie from the surface, over its size. */
  readonly target: number;
  /** Whether a mesh's triangles must stay apart. */
  readonly keepsTriangles: boolean;
}

/** The number of the first of a boundary's conditions that applies at a place, in the user's units. */
export function partAt(
  parts: readonly SelectedCondition<unknown>[],
  place: SpacePoint,
  field: string,
  isIn?: (group: string) => boolean,
): number {
  const part = parts.findIndex(({ where, group }) => (!group || isIn?.(group)) && (!where || where(...place)));
  if (part >= 0 || parts.length === 0) return part;
  throw invalidInput(
    `${field}.condition`,
    `no condition applies at ${describePlace(place)}; end the list with one for the rest.`,
  );
}

/** For each triangle, the number of its condition, as tested at its centre. */
export function triangleParts(
  mesh: ClosedMesh,
  parts: readonly SelectedCondition<unknown>[],
  field: string,
): Int32Array {
  const sumOf = (numbers: Int32Array, triangle: number): SpacePoint =>
    [0, 1, 2].map((at) => vectorAt(mesh.vertices, numbers[3 * triangle + at])).reduce((a, b) => along(a, b));
  return new Int32Array(mesh.triangles.length / 3).map((_, triangle) => {
    const corners = sumOf(mesh.triangles, triangle);
    const center = mesh.middles
      ? along(stretch(sumOf(mesh.middles, triangle), 4 / 9), corners, -1 / 9)
      : stretch(corners, 1 / 3);
    return partAt(parts, center, field, (group) => mesh.groups.get(group)?.has(triangle) ?? false);
  });
}

function createShell(boundary: number, faces: readonly Face[], atlas?: Atlas): Shell {
  const patches = faces.map((face) => new Patch(face));
  const rules = faces.map(
    (face) => gaussRuleOn(face, WHOLE, face.terms[0] === 2 ? [2, 2] : [face.terms[0] + 3, face.terms[1] + 3]).points,
  );
  const { center } = boundsOf(patches.map((patch) => patch.center));
  let [area, volume, radius] = [0, 0, 0];
  for (const points of rules) {
    for (let at = 0; at < points.length; at += RULE_FIELDS) {
      const offset = between(center, [points[at], points[at + 1], points[at + 2]]);
      area += points[at + 3];
      volume += dot(offset, [points[at + 4], points[at + 5], points[at + 6]]) / 3;
      radius = Math.max(radius, 1.01 * lengthOf(offset));
    }
  }
  if (!atlas) radius = largest(patches.map((patch) => patch.reach(...center)));
  return { boundary, patches, center, radius, area, volume, atlas };
}

export function parametrise(shape: Solid & { type: "ellipsoid" | "surface" }): Parametrisation {
  return shape.type === "surface" ? shape.position : ellipsoidMap(shape);
}

export function shellsOf(
  { shape, condition }: Pick<SolidBoundary<unknown>, "shape" | "condition">,
  boundary: number,
  field: string,
  frame: Frame,
  { target, keepsTriangles }: Fidelity,
): Shell[] {
  const parts = partsOf(condition);
  if (shape.type === "box")
    return [createShell(boundary, boxFaces(toRegion(frame, shape.min), toRegion(frame, shape.max)))];
  if (shape.type !== "mesh") {
    const position =
      shape.type === "ellipsoid" && parts.length > 1
        ? alignedMap(shape, (place) => partAt(parts, place, field))
        : parametrise(shape);
    const own: Parametrisation = (theta, phi) => toRegion(frame, position(theta, phi));
    const atlas = createAtlas(own, target, `${field}.shape`, (place) => toUser(frame, place));
    return [createShell(boundary, atlas.faces, atlas)];
  }
  const { mesh } = shape;
  const setting = {
    vertices: mesh.vertices.map((value, at) => (value - frame.origin[at % 3]) / frame.unit),
    parts: triangleParts(mesh, parts, field),
    isJunction: (first: number, second: number) =>
      first !== second && (parts[first].type === "dirichlet" || parts[second].type === "dirichlet"),
    flatness: keepsTriangles ? -1 : Math.max(1e-14, 100 * target),
  };
  return mesh.shellStarts
    .slice(1)
    .map((to, at) => createShell(boundary, meshFaces(mesh, mesh.shellStarts[at], to, setting)));
}

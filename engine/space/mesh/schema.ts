/** How a mesh is written. What its numbers refer to is checked when it is closed. */
import * as v from "valibot";
import { MAX_TETRAHEDRA, MAX_TRIANGLES, MAX_VERTICES } from "../../problem/limits.ts";
import { fields, list, longList, type Schema, wholeNumber } from "../../problem/schema.ts";
import type { MeshShape } from "../../problem/types.ts";
import { spacePointList } from "../read/places.ts";

function cells(noun: string, limit: number): Schema<ArrayLike<number[]>> {
  return longList(noun, list("vertex numbers", wholeNumber, 10), limit, (item) => {
    return Array.isArray(item) && item.every((own) => Number.isInteger(own) && own >= 0);
  });
}

export const meshSchema = fields("a mesh", {
  type: v.literal("mesh"),
  vertices: spacePointList("vertices", MAX_VERTICES),
  triangles: v.optional(cells("triangles", MAX_TRIANGLES)),
  tetrahedra: v.optional(cells("tetrahedra", MAX_TETRAHEDRA)),
  groups: v.optional(v.record(v.string(), list("triangle numbers", wholeNumber, MAX_TRIANGLES))),
}) as Schema<MeshShape>;

/** How a mesh is written. What its numbers refer to is checked when it is closed. */
import * as v from "valibot";
import { MAX_TETRAHEDRA, MAX_TRIANGLES, MAX_VERTICES } from "../../problem/limits.ts";
import {
  accept,
  chosen,
  failing,
  fields,
  list,
  longList,
  mustBe,
  refuse,
  type Schema,
  wholeNumber,
} from "../../problem/schema.ts";
import type { MeshShape } from "../../problem/types.ts";
import { isRecord } from "../../problem/wording.ts";
import { spacePointList } from "../read/places.ts";

function cells(noun: string, limit: number): Schema<ArrayLike<number[]>> {
  return longList(noun, list("vertex numbers", wholeNumber, 10), limit, (item) => {
    return Array.isArray(item) && item.every((own) => Number.isInteger(own) && own >= 0);
  });
}

const members = list("triangle numbers", wholeNumber, MAX_TRIANGLES);

/** A valibot record would drop a name such as `constructor`. */
const groups = chosen(v.record(v.string(), members), (input) => {
  if (!isRecord(input)) return refuse(mustBe('an object of names and lists, such as { "lid": [0, 1] }'));
  const faulty = Object.keys(input).find((name) => !v.is(members, input[name]));
  return faulty === undefined ? accept() : failing(v.object({ [faulty]: members }));
});

export const meshSchema = fields("a mesh", {
  type: v.literal("mesh"),
  vertices: spacePointList("vertices", MAX_VERTICES),
  triangles: v.optional(cells("triangles", MAX_TRIANGLES)),
  tetrahedra: v.optional(cells("tetrahedra", MAX_TETRAHEDRA)),
  groups: v.optional(groups),
}) as Schema<MeshShape>;

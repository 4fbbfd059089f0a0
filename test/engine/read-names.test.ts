import { expect, test } from "vitest";
import { nearestName } from "../../engine/problem/nearest-name.ts";

const known = ["x", "radius", "radii", "center", "tolerance", "sin", "sinh"];

test.each([
  ["raduis", "radius"],
  ["radi", "radii"],
  ["CENTRE", "center"],
  ["tol", "tolerance"],
  ["X", "x"],
  ["sihn", "sinh"],
  ["q", undefined],
  ["", undefined],
  ["colour", undefined],
])("the name nearest %j is %j", (name, nearest) => expect(nearestName(name, known)).toBe(nearest));

test("a very long name has no neighbour", () => expect(nearestName("radius".repeat(1e6), known)).toBeUndefined());

import { contentsSchema } from "../../engine/problem/file-shape.ts";
import { check, nonEmptyText } from "../../engine/problem/schema.ts";
import type { FileContents, MeshShape, PathShape } from "../../engine/problem/types.ts";
import { printable } from "../../engine/problem/wording.ts";
import { locating } from "./faults.ts";
import { endingOf, isMeshEnding, type MeshEnding, type OutlineEnding } from "./formats.ts";
import { readMesh } from "./mesh/read.ts";
import { readOutline } from "./outline.ts";

type Named<Ending extends string> = `${string}${Ending | Uppercase<Ending>}`;

/**
 * The outline in an SVG drawing, a list of points or a GeoJSON file, or the mesh in an STL, OBJ or Gmsh file, as a shape
 * for a problem. The ending of `name` gives the format. A file that is malformed or ambiguous throws a `BromwichError`.
 */
export function readShape(name: Named<OutlineEnding>, contents: FileContents): PathShape;
export function readShape(name: Named<MeshEnding>, contents: FileContents): MeshShape;
export function readShape(name: string, contents: FileContents): PathShape | MeshShape;
export function readShape(name: string, contents: FileContents): PathShape | MeshShape {
  check(nonEmptyText, name, "name");
  check(contentsSchema, contents, "contents");
  return locating(
    () => printable(name),
    () => {
      const ending = endingOf(name);
      return isMeshEnding(ending) ? readMesh(ending, contents) : readOutline(ending, contents);
    },
  );
}

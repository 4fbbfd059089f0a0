/** Wavefront OBJ: its vertices, faces and names. Normals, textures, points and lines have no bearing on the surface. */
import { MAX_TRIANGLES } from "../../../engine/problem/limits.ts";
import type { FileContents, MeshShape } from "../../../engine/problem/types.ts";
import { formatCount, quote } from "../../../engine/problem/wording.ts";
import { checkLimit, locating, malformed } from "../faults.ts";
import { textOf } from "../text-file.ts";
import { MeshBuilder } from "./builder.ts";
import { Cursor, readDecimal } from "./cursor.ts";
import { cutPolygon } from "./polygon.ts";

/** Enough to see that a face is past the limit, without cutting up all of a vast line. */
const MAX_WORDS = MAX_TRIANGLES + 4;

/** The names in force: of the object, of the material, and of the groups. */
interface Names {
  readonly object: string;
  readonly material: string;
  readonly groups: readonly string[];
}

interface Face {
  readonly corners: readonly number[];
  readonly names: Names;
  readonly start: number;
}

/** Without its comment. A backslash at the end of a line continues it. */
function readStatement(cursor: Cursor): string {
  cursor.start = cursor.at;
  let statement = "";
  for (;;) {
    const line = cursor.restOfLine();
    const comment = line.search(/(?:^|\s)#/);
    const own = (comment < 0 ? line : line.slice(0, comment)).trimEnd();
    if (comment >= 0 || !own.endsWith("\\")) return statement + own;
    statement += `${own.slice(0, -1)} `;
  }
}

/** A negative number counts back from the last vertex so far. */
function readCorner(word: string, known: number): number {
  const number = Number(/^([-+]?\d+)(?:\/[-+]?\d*){0,2}$/.exec(word)?.[1]);
  if (Number.isNaN(number)) throw malformed(`expected the number of a vertex, but found ${quote(word)}`);
  if (number === 0) throw malformed("there is no vertex 0; OBJ counts from 1");
  if (number < -known)
    throw malformed(`there is no vertex ${number}; only ${formatCount(known)} come before this face`);
  return number < 0 ? known + number : number - 1;
}

function readFaces(cursor: Cursor, mesh: MeshBuilder): Face[] {
  const faces: Face[] = [];
  let names: Names = { object: "", material: "", groups: [] };
  let triangles = 0;
  while (!cursor.isAtEnd()) {
    const statement = readStatement(cursor);
    const bare = /^[vf]\s/.test(statement) ? statement.split("#", 1)[0] : statement;
    const [keyword, ...words] = bare.trim().split(/\s+/, MAX_WORDS);
    if (keyword === "v") {
      // A weight or a colour may follow.
      if (words.length < 3) throw malformed(`a vertex needs three coordinates, not ${words.length}`);
      mesh.addVertex([readDecimal(words[0]), readDecimal(words[1]), readDecimal(words[2])]);
    } else if (keyword === "f") {
      if (words.length < 3) throw malformed(`a face needs at least three vertices, not ${words.length}`);
      triangles += words.length - 2;
      checkLimit(triangles, MAX_TRIANGLES, "the triangles are");
      faces.push({ corners: words.map((word) => readCorner(word, mesh.vertices.length)), names, start: cursor.start });
    } else if (keyword === "g") {
      names = { ...names, groups: words };
    } else if (keyword === "usemtl") {
      names = { ...names, material: words.join(" ") };
    } else if (keyword === "o") {
      // The groups of the last object end with it.
      const groups = faces.at(-1)?.names.groups === names.groups ? [] : names.groups;
      names = { ...names, object: words.join(" "), groups };
    } else if (keyword === "surf") {
      throw malformed("free-form surfaces are not supported; export the model as polygons");
    }
  }
  return faces;
}

export function readObj(contents: FileContents): MeshShape {
  const cursor = new Cursor(textOf(contents));
  const mesh = new MeshBuilder();
  const addFace = ({ corners, names, start }: Face): void => {
    cursor.start = start;
    const { length } = mesh.vertices;
    const missing = corners.find((corner) => corner >= length);
    if (missing !== undefined)
      throw malformed(`there is no vertex ${missing + 1}; the file has ${formatCount(length)}`);
    const all = [names.object, ...names.groups, names.material].filter((name) => name !== "");
    for (const triangle of cutPolygon(mesh.vertices, corners)) mesh.addTriangle(triangle, all);
  };
  locating(
    () => cursor.place(),
    () => readFaces(cursor, mesh).forEach(addFace),
  );
  if (mesh.triangles.length === 0) throw malformed('the file has no faces, which are lines that start with "f"');
  return mesh.shape();
}

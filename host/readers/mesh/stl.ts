/** STL, as text or binary. The stated normals are not used. */
import { MAX_TRIANGLES } from "../../../engine/problem/limits.ts";
import type { FileContents, MeshShape, SpacePoint } from "../../../engine/problem/types.ts";
import { formatCount } from "../../../engine/problem/wording.ts";
import { firstAtSamePlace } from "../../../engine/space/mesh/tuples.ts";
import { vectorAt } from "../../../engine/space/vectors.ts";
import { checkLimit, locating, malformed } from "../faults.ts";
import { textOf } from "../text-file.ts";
import { MeshBuilder } from "./builder.ts";
import { Cursor, readDecimal } from "./cursor.ts";

/** In bytes: a title and the count; then for each triangle a normal, three corners, and two spare bytes. */
const TITLE = 80;
const HEADER = 84;
const RECORD = 50;

/** STL repeats a vertex for each of its triangles. `names` has the solid of each triangle, if it has a name. */
function shareVertices(corners: Float64Array, names: readonly string[]): MeshShape {
  if (corners.length === 0) throw malformed("the file has no triangles");
  const mesh = new MeshBuilder();
  const numbers = firstAtSamePlace(corners);
  numbers.forEach((first, corner) => {
    numbers[corner] = first === corner ? mesh.addVertex(vectorAt(corners, corner)) : numbers[first];
  });
  for (let at = 0; 3 * at < numbers.length; at++) mesh.addTriangle(vectorAt(numbers, at), names[at] ? [names[at]] : []);
  return mesh.shape();
}

/** The byte at which each triangle starts. Gmsh may write several solids, each with a header of its own. */
function findRecords(view: DataView): number[] {
  const length = view.byteLength;
  if (length < HEADER) throw malformed(`byte ${length}: the file ends within its header; it is truncated`);
  const solids: { first: number; count: number }[] = [];
  let end = 0;
  while (end + HEADER <= length && (end === 0 || view.getUint32(end + TITLE, true) > 0)) {
    const count = view.getUint32(end + TITLE, true);
    solids.push({ first: end + HEADER, count });
    end += HEADER + RECORD * count;
  }
  const [{ count }] = solids;
  const room = Math.floor((length - HEADER) / RECORD);
  if (end !== length && count !== room) {
    const facts = `the count of triangles is ${formatCount(count)}, but the file has room for ${formatCount(room)}`;
    throw malformed(`byte ${TITLE}: ${facts}; ${count > room ? "it is truncated, or " : ""}the count is false`);
  }
  const total = solids.reduce((sum, solid) => sum + solid.count, 0);
  checkLimit(total, MAX_TRIANGLES, `its ${formatCount(total)} triangles are`);
  return solids.flatMap((solid) => Array.from({ length: solid.count }, (_, at) => solid.first + RECORD * at));
}

function readBinary(bytes: Uint8Array): MeshShape {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const records = findRecords(view);
  const corners = new Float64Array(9 * records.length).map((_, at) => {
    const byte = records[Math.floor(at / 9)] + 12 + 4 * (at % 9);
    const value = view.getFloat32(byte, true);
    if (!Number.isFinite(value)) throw malformed(`byte ${formatCount(byte)}: a coordinate is ${value}`);
    return value;
  });
  return shareVertices(corners, []);
}

/** The rest of the line, or up to the next facet if the file has no line breaks. */
function readName(cursor: Cursor): string {
  const end = /\n|[ \t]facet\s+normal\s|$/gi;
  end.lastIndex = cursor.at;
  const from = cursor.at;
  cursor.at = (end.exec(cursor.text) as RegExpExecArray).index;
  return cursor.text.slice(from, cursor.at);
}

/** What follows `endsolid` need not be the name. With no line breaks it runs on into the next solid. */
function skipClosingName(cursor: Cursor, name: string): void {
  if (cursor.text.startsWith(` ${name}`, cursor.at)) cursor.at += name.length;
  const rest = readName(cursor);
  const next = rest.search(/\ssolid(?:\s|$)/i);
  if (next >= 0 && /[ \t]/.test(cursor.text.charAt(cursor.at))) cursor.at -= rest.length - next;
}

function readFacet(cursor: Cursor): SpacePoint[] {
  // A normal may be missing, or hold a platform's spelling of NaN.
  for (let skipped = 0, word = cursor.word(); word.toLowerCase() !== "outer"; word = cursor.word()) {
    if (++skipped > 4) throw cursor.unexpected('"outer loop"', word);
  }
  cursor.expect("loop");
  const coordinate = (): number => {
    const word = cursor.word();
    if (cursor.at === cursor.text.length) throw cursor.truncated();
    return readDecimal(word);
  };
  const corners = [0, 1, 2].map((): SpacePoint => {
    cursor.expect("vertex");
    return [coordinate(), coordinate(), coordinate()];
  });
  cursor.expect("endloop");
  cursor.expect("endfacet");
  return corners;
}

function readText(text: string): MeshShape {
  const cursor = new Cursor(text);
  const corners: number[] = [];
  const names: string[] = [];
  const readSolid = (): void => {
    cursor.expect("solid");
    const name = readName(cursor).trim();
    for (let word = cursor.word(); word.toLowerCase() !== "endsolid"; word = cursor.word()) {
      if (word.toLowerCase() !== "facet") throw cursor.unexpected('"facet" or "endsolid"', word);
      checkLimit(names.push(name), MAX_TRIANGLES, "the triangles are");
      for (const corner of readFacet(cursor)) corners.push(...corner);
    }
    skipClosingName(cursor, name);
  };
  locating(
    () => cursor.place(),
    () => {
      while (!cursor.isAtEnd()) readSolid();
    },
  );
  return shareVertices(Float64Array.from(corners), names);
}

/** A binary title may start with "solid" too. But the count and the spare bytes have zeros, which only UTF-16 text has. */
function isBinary(bytes: Uint8Array): boolean {
  const head = bytes.subarray(0, 1024);
  if (!head.includes(0)) return false;
  return !["utf-16le", "utf-16be"].some((encoding) =>
    /^\s*solid\s[^\0]*facet\s/i.test(new TextDecoder(encoding).decode(head)),
  );
}

export function readStl(contents: Exclude<FileContents, ArrayBuffer>): MeshShape {
  return typeof contents !== "string" && isBinary(contents) ? readBinary(contents) : readText(textOf(contents));
}

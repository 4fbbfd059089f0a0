/** Gmsh's MSH files, versions 2.2 and 4.1, as text or binary. */
import type { FileContents, MeshShape } from "../../../../engine/problem/types.ts";
import { quote } from "../../../../engine/problem/wording.ts";
import { decodeLeniently } from "../../decode.ts";
import { locating, malformed } from "../../faults.ts";
import { textOf } from "../../text-file.ts";
import { Cursor } from "../cursor.ts";
import { GmshModel } from "./model.ts";
import type { Section, Source } from "./source.ts";
import { binaryValues, FALSE_COUNT, textValues } from "./values.ts";
import { VERSION_2 } from "./version-2.ts";
import { VERSION_4 } from "./version-4.ts";

const VERSIONS = new Map([
  ["2.2", VERSION_2],
  ["4.1", VERSION_4],
]);
const ADVICE = "save it as MSH 4.1 or 2.2, as with gmsh old.msh -save -format msh41 -o new.msh";

/** One character for each byte. */
function asCharacters(bytes: Uint8Array): string {
  return new TextDecoder("latin1").decode(bytes);
}

/** `bytes` are those of a binary file, whose names are still to be decoded. */
function readNames(cursor: Cursor, { text, model }: Source, bytes?: Uint8Array): void {
  const count = text.size();
  text.checkRoom(count, 3, "names");
  for (let at = 0; at < count; at++) {
    const [dimension, tag, from] = [text.integer(), text.integer(), cursor.at];
    const line = cursor.restOfLine();
    const name = (bytes ? decodeLeniently(bytes.subarray(from, cursor.at)) : line).trim();
    if (dimension === 2) model.names.set(Math.abs(tag), name.replace(/^"(.*)"$/s, "$1"));
  }
}

function skipSection(cursor: Cursor, name: string): void {
  const end = cursor.text.indexOf(`$End${name}`, cursor.at);
  if (end < 0) throw malformed(`the section ${quote(`$${name}`)} has no end; the file is truncated`);
  cursor.at = end;
}

function readFormat(cursor: Cursor, bytes?: Uint8Array): [Source, ReadonlyMap<string, Section>] {
  let first = cursor.word();
  for (; first === "$Comments"; first = cursor.word()) {
    skipSection(cursor, "Comments");
    cursor.word();
  }
  if (first === "$NOD") throw malformed(`version 1 of Gmsh's format is not supported; ${ADVICE}`);
  if (first !== "$MeshFormat")
    throw cursor.unexpected('"$MeshFormat"', first, "; only Gmsh's .msh files are supported");
  const text = textValues(cursor);
  const version = text.real().toFixed(1);
  const sections = VERSIONS.get(version);
  if (!sections) throw malformed(`version ${version} of Gmsh's format is not supported; ${ADVICE}`);
  const [form, sizeBytes] = [text.size(), text.size()];
  if (form > 1) throw malformed(`the file's type must be 0 for text or 1 for binary, not ${form}`);
  if (form === 1 && !bytes) throw malformed("the file is binary, so it must be given as bytes, not as text");
  if (bytes && sizeBytes !== 8 && !(sizeBytes === 4 && sections === VERSION_4)) {
    throw malformed(`binary numbers of ${sizeBytes} bytes are not supported; ${ADVICE}`);
  }
  text.endRecord();
  const values = bytes ? binaryValues(cursor, bytes, sizeBytes) : text;
  cursor.expect("$EndMeshFormat");
  const checkNotEnded = (): void => {
    if (bytes && /^\n?\$End(?:Nodes|ParametricNodes|Elements)/.test(cursor.text.slice(cursor.at, cursor.at + 24))) {
      throw malformed(`the section ends too soon${FALSE_COUNT}`);
    }
  };
  return [{ model: new GmshModel(), values, text, checkNotEnded }, sections];
}

function readSections(cursor: Cursor, bytes?: Uint8Array): GmshModel {
  const [source, sections] = readFormat(cursor, bytes);
  const bodies = new Map<string, string>();
  while (!cursor.isAtEnd()) {
    const word = cursor.word();
    if (word[0] !== "$") throw cursor.unexpected("the name of a section", word);
    const name = word.slice(1);
    const section = sections.get(name);
    cursor.restOfLine();
    const [start, earlier] = [cursor.at, bodies.get(name)];
    if (earlier !== undefined) {
      // Gmsh writes the mesh again with each view of data that it appends.
      if (!cursor.text.startsWith(earlier, start))
        throw malformed(`a second section ${quote(word)} differs from the first`);
      cursor.at += earlier.length;
    } else if (section) {
      section(source);
      bodies.set(name, cursor.text.slice(start, cursor.at));
    } else if (name === "PhysicalNames") readNames(cursor, source, bytes);
    else skipSection(cursor, name);
    cursor.expect(`$End${name}`, FALSE_COUNT);
  }
  if (!bodies.has("Elements"))
    throw malformed('the file ends with no section "$Elements"; it is truncated, or has no mesh');
  return source.model;
}

export function readGmsh(contents: Exclude<FileContents, ArrayBuffer>): MeshShape {
  const head = typeof contents === "string" ? "" : asCharacters(contents.subarray(0, 2 ** 16));
  const bytes = /\$MeshFormat\s+[\d.]+\s+1\s/.test(head) ? (contents as Uint8Array) : undefined;
  const cursor = bytes ? new Cursor(asCharacters(bytes), true) : new Cursor(textOf(contents));
  return locating(
    () => cursor.place(),
    () => readSections(cursor, bytes),
  ).shape();
}

/**
 * Fields in space as VTK's XML files, which ParaView opens. Every array is in base64, since that keeps NaN and all the
 * digits on every platform, and keeps a user's text from being read as markup.
 */
import type { Grid, SpacePoint } from "../../engine/problem/types.ts";
import type { SurfaceField } from "../../engine/result.ts";
import { inChunks } from "./chunks.ts";

export type VtkPlaces =
  | Pick<SurfaceField, "vertices" | "triangles" | "boundaries">
  | { readonly grid: Grid<SpacePoint> }
  /** [point][axis] */
  | { readonly points: Float64Array };

export interface VtkField {
  /** The program's own, which needs no escapes. */
  readonly name: string;
  /** [frame][place][component], and then (re, im) if it is complex. */
  readonly data: Float64Array;
  readonly isComplex?: boolean;
  /** 3 for a vector. */
  readonly components?: number;
  /** It has one frame, however many the others have. */
  readonly isSteady?: boolean;
}

export interface VtkData {
  readonly places: VtkPlaces;
  readonly fields: readonly VtkField[];
  /** The place in `data` of the first of `places`. A result's grid follows its listed points. */
  readonly firstPlace?: number;
  /** Times or wavenumbers, one for each frame. */
  readonly frames?: Pick<VtkField, "name" | "data" | "isComplex">;
  readonly title?: string;
  readonly boundaryNames?: readonly (string | undefined)[];
}

/** A multiple of 3, so that no piece of base64 but the last is padded. */
const PIECE_BYTES = 3 * 2 ** 12;
const IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** The count of bytes and then the bytes, as one stream. */
function* encode({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<string> {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  const head = String.fromCharCode(...new Uint8Array(BigUint64Array.of(BigInt(byteLength)).buffer));
  for (let at = -head.length; at < byteLength; at += PIECE_BYTES) {
    const piece = bytes.subarray(Math.max(0, at), at + PIECE_BYTES);
    yield btoa((at < 0 ? head : "") + Reflect.apply(String.fromCharCode, undefined, piece));
  }
}

function* element(tag: string, attributes: string, ...contents: Iterable<string>[]): Generator<string> {
  yield `<${tag}${attributes && ` ${attributes}`}>\n`;
  for (const content of contents) yield* content;
  yield `</${tag}>\n`;
}

function numbers(name: string, values: Float64Array | Int32Array, components = 1): Iterable<string> {
  const type = values instanceof Int32Array ? "Int32" : "Float64";
  const sizes = `NumberOfComponents="${components}" NumberOfTuples="${values.length / components}"`;
  return element("DataArray", `type="${type}" Name="${name}" ${sizes} format="binary"`, encode(values), "\n");
}

/** Each ends with a zero byte, so it may hold none. */
function texts(name: string, values: readonly (string | undefined)[]): Iterable<string> {
  const bytes = new TextEncoder().encode(values.map((text = "") => `${text.replaceAll("\0", "\ufffd")}\0`).join(""));
  const attributes = `type="String" Name="${name}" NumberOfTuples="${values.length}" format="binary"`;
  return element("Array", attributes, encode(bytes), "\n");
}

interface Layer {
  readonly name: string;
  readonly components: number;
  values(): Float64Array;
}

/** An array for each frame, numbered so that they sort in order. A complex one gives its parts and its modulus. */
function* layersOf({ fields, frames, firstPlace = 0 }: VtkData, count: number): Generator<Layer> {
  for (const { name, data, isComplex, isSteady, components = 1 } of fields) {
    const frameCount = frames && !isSteady ? frames.data.length / (frames.isComplex ? 2 : 1) : 1;
    const width = components * (isComplex ? 2 : 1);
    if (
      !Number.isInteger(data.length / frameCount / width) ||
      data.length < frameCount * width * (firstPlace + count)
    ) {
      throw new RangeError(`${name} does not have ${frameCount} frames of ${firstPlace + count} places`);
    }
    for (const part of isComplex ? ["_re", "_im", "_abs"] : [""]) {
      for (let frame = 0; frame < frameCount; frame++) {
        const start = (frame * data.length) / frameCount + firstPlace * width;
        const own = data.subarray(start, start + count * width);
        const number = frameCount > 1 ? `_${String(frame).padStart(String(frameCount - 1).length, "0")}` : "";
        yield { name: `${name}${part}${number}`, components, values: () => (isComplex ? partOf(own, part) : own) };
      }
    }
  }
}

function partOf(pairs: Float64Array, part: string): Float64Array {
  const values = new Float64Array(pairs.length / 2);
  if (part === "_abs") return values.map((_, at) => Math.hypot(pairs[2 * at], pairs[2 * at + 1]));
  return values.map((_, at) => pairs[2 * at + (part === "_im" ? 1 : 0)]);
}

function* arraysOf(layers: Iterable<Layer>): Generator<string> {
  for (const { name, components, values } of layers) yield* numbers(name, values(), components);
}

/** ParaView colours by the array that `Scalars` names. */
function pointData(data: VtkData, count: number): Iterable<string> {
  const [first] = layersOf(data, count);
  return element(
    "PointData",
    first?.components === 1 ? `Scalars="${first.name}"` : "",
    arraysOf(layersOf(data, count)),
  );
}

function fieldData({ frames, title, boundaryNames = [] }: VtkData): Iterable<string> {
  return element(
    "FieldData",
    "",
    frames ? numbers(frames.name, frames.data, frames.isComplex ? 2 : 1) : [],
    title === undefined ? [] : texts("title", [title]),
    boundaryNames.some((name) => name !== undefined) ? texts("boundaryNames", boundaryNames) : [],
  );
}

function imageData(data: VtkData, { min, max, size }: Grid<SpacePoint>): Iterable<string> {
  const extent = size.map((count) => `0 ${count - 1}`).join(" ");
  const spacing = size.map((count, axis) => (count > 1 ? (max[axis] - min[axis]) / (count - 1) : 1));
  const attributes = `WholeExtent="${extent}" Origin="${min.join(" ")}" Spacing="${spacing.join(" ")}"`;
  const piece = element("Piece", `Extent="${extent}"`, pointData(data, size[0] * size[1] * size[2]));
  return element("ImageData", attributes, fieldData(data), piece);
}

/** A listed point is a cell of its own, or it would not be drawn. */
function polyData(data: VtkData, places: Exclude<VtkPlaces, { grid: unknown }>): Iterable<string> {
  const isSurface = "triangles" in places;
  const points = isSurface ? places.vertices.data : places.points;
  const count = points.length / 3;
  const [kind, corners] = isSurface ? ["Polys", 3] : ["Verts", 1];
  const connectivity = isSurface ? places.triangles : new Int32Array(count).map((_, at) => at);
  const offsets = new Int32Array(connectivity.length / corners).map((_, at) => corners * (at + 1));
  const piece = element(
    "Piece",
    `NumberOfPoints="${count}" NumberOf${kind}="${offsets.length}"`,
    pointData(data, count),
    isSurface ? element("CellData", "", numbers("boundary", places.boundaries)) : [],
    element("Points", "", numbers("Points", points, 3)),
    element(kind, "", numbers("connectivity", connectivity), numbers("offsets", offsets)),
  );
  return element("PolyData", "", fieldData(data), piece);
}

function* pieces(data: VtkData): Generator<string> {
  const { places } = data;
  const [type, body] =
    "grid" in places ? ["ImageData", imageData(data, places.grid)] : ["PolyData", polyData(data, places)];
  const order = IS_LITTLE_ENDIAN ? "LittleEndian" : "BigEndian";
  yield '<?xml version="1.0"?>\n';
  yield* element("VTKFile", `type="${type}" version="1.0" byte_order="${order}" header_type="UInt64"`, body);
}

/** The file's name should end in .vti for a grid, and otherwise in .vtp. */
export function writeVtk(data: VtkData): Iterable<string> {
  return inChunks(pieces(data));
}

/** The fields of a surface, which are complex if they have two numbers for each element. */
export function surfaceFields(surface: SurfaceField): VtkField[] {
  return (["field", "normalDerivative"] as const).map((name) => {
    const { shape, data } = surface[name];
    return { name, data, isComplex: data.length > shape.reduce((product, own) => product * own, 1) };
  });
}

/** The lit surfaces and the slice of one frame, in software, so that a file and a page get the same picture. */
import type { SpacePoint } from "../../../engine/problem/types.ts";
import { along, between, stretch, unit } from "../../../engine/space/vectors.ts";
import { planResampling } from "../../writers/film/resampling.ts";
import type { Colour } from "../../writers/picture/canvas.ts";
import { INK, LOOKS } from "../../writers/picture/looks.ts";
import { colourPixels } from "../paint.ts";
import type { Frame, Sheet } from "../types.ts";
import { axesOf, onSlice, type Projection, project } from "./projection.ts";
import { LIGHTS, type Raster, type Texture, VERTEX_FIELDS } from "./raster.ts";
import { nudged, type Segment, sectionOf } from "./section.ts";
import type { Coat, Scenery, Slice, SolidBody, Solids } from "./types.ts";

/** Rightwards, upwards and towards the eye. */
const LAMP = unit([-0.4, 0.55, 0.75]);
/** The dimmest light, as a share of the full; and how far beyond the full a highlight goes towards white. */
const DIMMEST = 0.5;
const HIGHLIGHT = 0.18;
/** Of a penetrable body's near side: face on, and edge on. */
const GLASS = { least: 0.1, most: 0.9 };
const GLASS_COLOUR: Colour = [168, 204, 232];
/** In pixels of the texture, along its longer side. */
const TEXTURE_SIDE = 560;

const tables = new WeakMap<object, Int32Array>();
let latest: { sheet: Sheet; texture: Texture } | undefined;

export function plainColour({ look }: SolidBody): Colour {
  return look === "clear" ? GLASS_COLOUR : look === "light" ? LOOKS.light.fill : LOOKS[look].edge;
}

function wordOf(colour: Colour): number {
  return new Int32Array(Uint8Array.of(...colour, 255).buffer)[0];
}

/** [shade][light], from [shade][red, green, blue]. */
function tableOf(palette: Uint8Array | Colour): Int32Array {
  const known = tables.get(palette);
  if (known) return known;
  const bytes = new Uint8ClampedArray((4 * LIGHTS * palette.length) / 3).fill(255);
  for (let shade = 0, at = 0; shade < palette.length; shade += 3) {
    for (let level = 0; level < LIGHTS; level++, at += 4) {
      const light = DIMMEST + ((1 + HIGHLIGHT - DIMMEST) * level) / (LIGHTS - 1);
      for (let channel = 0; channel < 3; channel++) {
        const own = palette[shade + channel];
        bytes[at + channel] = light < 1 ? light * own : own + (light - 1) * (255 - own);
      }
    }
  }
  const table = new Int32Array(bytes.buffer);
  tables.set(palette, table);
  return table;
}

function textureOf(sheet: Sheet): Texture {
  if (latest?.sheet === sheet) return latest.texture;
  const { columns, rows, heights, bar } = sheet;
  const [width, height] = [columns, rows].map(
    (nodes) => Math.ceil((TEXTURE_SIDE * nodes) / Math.max(columns, rows)) + 1,
  );
  const values = planResampling(columns, rows, { width, height })(new Float64Array(heights));
  const bytes = new Uint8ClampedArray(4 * values.length);
  colourPixels({ columns: width, rows: height, values }, bar, bytes);
  latest = { sheet, texture: { width, height, words: new Int32Array(bytes.buffer) } };
  return latest.texture;
}

/** A vertex's cut is how far it lies on the eye's side of the slice. With no slice, all of them do. */
function placeVertices({ vertices, normals }: Solids, projection: Projection, slice?: Slice): Float64Array {
  const { right, up, towardsEye, centre, middle, scale } = projection;
  const lamp = along(along(stretch(right, LAMP[0]), up, LAMP[1]), towardsEye, LAMP[2]);
  const across = slice ? axesOf(slice)[0] : 0;
  const inner = (values: ArrayLike<number>, at: number, vector: SpacePoint): number =>
    values[at] * vector[0] + values[at + 1] * vector[1] + values[at + 2] * vector[2];
  const [placed, offset] = [new Float64Array((VERTEX_FIELDS * vertices.length) / 3), new Float64Array(3)];
  for (let at = 0, to = 0; at < vertices.length; at += 3, to += VERTEX_FIELDS) {
    for (let axis = 0; axis < 3; axis++) offset[axis] = scale * (vertices[at + axis] - centre[axis]);
    const facing = inner(normals, at, towardsEye);
    // Either side of a surface is lit.
    const lit = Math.max(0, (facing < 0 ? -1 : 1) * inner(normals, at, lamp));
    const light = (1 - DIMMEST) * Math.min(1, 0.35 * Math.abs(facing) + 0.75 * lit) + HIGHLIGHT * lit ** 24;
    placed[to] = middle[0] + inner(offset, 0, right);
    placed[to + 1] = middle[1] - inner(offset, 0, up);
    placed[to + 2] = inner(offset, 0, towardsEye);
    placed[to + 4] = ((LIGHTS - 1) * light) / (1 + HIGHLIGHT - DIMMEST);
    placed[to + 5] = GLASS.least + (GLASS.most - GLASS.least) * (1 - Math.abs(facing)) ** 1.5;
    placed[to + 6] = slice ? (towardsEye[across] < 0 ? -1 : 1) * (vertices[at + across] - slice.at) : 1;
  }
  return placed;
}

/**
 * A wall loses the part that would hide what is inside it. A penetrable body's near side is glass, where the slice has a
 * field within it; that is drawn in a pass of its own, once all that lies behind it is there.
 */
function drawSolids(
  raster: Raster,
  solids: Solids,
  placed: Float64Array,
  frame: Frame | undefined,
  isGlassPass: boolean,
): void {
  const { triangles, owners, bodies } = solids;
  const showsInside = frame?.sheet?.isBlankInside === false;
  const colours = bodies.map((body, at) => tableOf(frame?.coat?.paints[at]?.bar.palette ?? plainColour(body)));
  for (let at = 0; at < triangles.length; at += 3) {
    const { encloses, look } = bodies[owners[at / 3]];
    const isGlass = showsInside && look === "clear";
    if (isGlassPass && !isGlass) continue;
    const a = VERTEX_FIELDS * triangles[at];
    const b = VERTEX_FIELDS * triangles[at + 1];
    const c = VERTEX_FIELDS * triangles[at + 2];
    const facesEye =
      (placed[b] - placed[a]) * (placed[c + 1] - placed[a + 1]) <
      (placed[b + 1] - placed[a + 1]) * (placed[c] - placed[a]);
    if (!facesEye && !encloses) continue;
    const cutting = isGlassPass ? "glass" : isGlass || (encloses && facesEye) ? "dropped" : "kept";
    raster.triangle(placed, a, b, c, colours[owners[at / 3]], cutting);
  }
}

/** For each row of pixels, where it crosses the wall. */
function spansWithin(segments: readonly Segment[], height: number): number[][] {
  const spans = Array.from({ length: height }, (): number[] => []);
  for (const [from, to] of segments.filter(([, , isWall]) => isWall)) {
    const end = Math.min(height, Math.max(from[1], to[1]) - 0.5);
    for (let row = Math.max(0, Math.ceil(Math.min(from[1], to[1]) - 0.5)); row < end; row++)
      spans[row].push(from[0] + ((to[0] - from[0]) * (row + 0.5 - from[1])) / (to[1] - from[1]));
  }
  return spans.map((row) => row.sort((a, b) => a - b));
}

function drawSlice(
  raster: Raster,
  projection: Projection,
  sheet: Sheet,
  slice: Slice,
  thickness: number,
  spans?: number[][],
): void {
  const { min, max } = sheet.box;
  const [corner, right, foot] = [[min[0], max[1]], max, min].map((own) => project(projection, onSlice(slice, own)));
  raster.parallelogram(textureOf(sheet), corner, between(corner, right), between(corner, foot), spans);
  if (spans) return;
  const corners = [corner, right, along(right, between(corner, foot)), foot, corner];
  for (const [at, to] of corners.slice(1).entries())
    raster.line(corners[at], to, 0.75 * thickness, 3 * thickness, wordOf(LOOKS.light.edge));
}

function shadeVertices({ solids: { triangles, owners }, paints, heights }: Coat, placed: Float64Array): void {
  for (let corner = 0; corner < triangles.length; corner++) {
    const bar = paints[owners[(corner / 3) | 0]]?.bar;
    const vertex = triangles[corner];
    if (bar) placed[VERTEX_FIELDS * vertex + 3] = (bar.palette.length / 3 - 1) * (heights[vertex] + bar.zero) || 0;
  }
}

/** Leaves clear the pixels that show nothing. `thickness` is that of the line along which the slice meets a surface. */
export function render(
  raster: Raster,
  projection: Projection,
  scenery: Scenery,
  frame: Frame | undefined,
  thickness: number,
): void {
  const { coat, sheet } = frame ?? {};
  const solids = coat?.solids ?? scenery.solids;
  const slice = coat?.slice && nudged(coat.slice, scenery.bounds);
  const placed = placeVertices(solids, projection, slice);
  if (coat) shadeVertices(coat, placed);
  raster.clear();
  drawSolids(raster, solids, placed, frame, false);
  if (!sheet || !slice) return;
  const section = sectionOf(solids, slice).map(
    ([from, to, isWall]): Segment => [project(projection, from), project(projection, to), isWall],
  );
  const hasWall = solids.bodies.some(({ encloses }) => encloses);
  drawSlice(raster, projection, sheet, slice, thickness, hasWall ? spansWithin(section, raster.height) : undefined);
  for (const [from, to] of section) raster.line(from, to, thickness, 3 * thickness, wordOf(INK));
  drawSolids(raster, solids, placed, frame, true);
}

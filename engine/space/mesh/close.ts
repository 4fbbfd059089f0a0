/** A mesh as it was written to a closed surface: repaired where the meaning is plain, and otherwise refused. */
import { invalidInput } from "../../errors.ts";
import type { MeshShape } from "../../problem/types.ts";
import { fieldPath } from "../../problem/wording.ts";
import type { Warning } from "../../result.ts";
import { checkCurved, hasCurvedSide, placeMiddles } from "./curved.ts";
import { type Draft, rootOf } from "./draft.ts";
import { checkEdges, checkVertices } from "./manifold.ts";
import { counted, describeVertex, type Extent, extentOf } from "./measures.ts";
import { checkAreas, dropLooseNeedles, mendNeedles } from "./needles.ts";
import { type Winding, windShells } from "./shells.ts";
import { findEdges, findTwins, triangleOf } from "./sides.ts";
import { firstAtSamePlace } from "./tuples.ts";
import type { ClosedMesh } from "./types.ts";
import { type Cells, skinVolume, type Volume } from "./volume.ts";
import { type Welding, weld } from "./weld.ts";

/** Squares of areas must stay within the range of float64. */
const LARGEST = 1e60;

function checkNumbers(numbers: readonly number[], count: number, noun: string, field: () => string): void {
  const at = numbers.findIndex((number) => !(Number.isInteger(number) && number >= 0 && number < count));
  if (at < 0) return;
  const known = count === 0 ? "the mesh has none" : `they are numbered from 0 to ${count - 1}`;
  throw invalidInput(`${field()}[${at}]`, `there is no ${noun} ${numbers[at]}; ${known}`);
}

function checkCells(cells: Cells, sizes: readonly number[], vertexCount: number, field: string): void {
  cells.forEach((cell, at) => {
    if (!sizes.includes(cell.length)) {
      throw invalidInput(`${field}[${at}]`, `must have ${sizes.join(" or ")} vertex numbers, not ${cell.length}`);
    }
    checkNumbers(cell, vertexCount, "vertex", () => `${field}[${at}]`);
  });
}

function checkShape({ vertices, triangles = [], tetrahedra = [], groups = {} }: MeshShape, field: string): void {
  if (triangles.length + tetrahedra.length === 0) throw invalidInput(field, "a mesh needs triangles or tetrahedra");
  checkCells(triangles, [3, 6], vertices.length, `${field}.triangles`);
  checkCells(tetrahedra, [4, 10], vertices.length, `${field}.tetrahedra`);
  for (const [name, members] of Object.entries(groups)) {
    checkNumbers(members, triangles.length, "triangle", () => fieldPath(`${field}.groups`, name));
  }
}

function checkExtent({ size, magnitude }: Extent, field: string): void {
  if (magnitude > LARGEST) throw invalidInput(field, `has coordinates beyond ${LARGEST}; use a larger unit`);
  if (size > 0 && size < 1 / LARGEST) throw invalidInput(field, "is less than 1e-60 across; use a smaller unit");
}

function startDraft(vertices: Float64Array, welds: Int32Array, cells: Cells): Draft {
  const triangles = new Int32Array(3 * cells.length).map((_, at) => welds[cells[triangleOf(at)][at % 3]]);
  const origins = new Int32Array(cells.length).map((_, at) => at);
  return { vertices, welds, triangles, origins, repeats: new Map(), empty: { count: 0, vertex: 0 } };
}

function gatherGroups(shape: MeshShape, { origins, repeats }: Draft, volume?: Volume): Map<string, Set<number>> {
  const groups = new Map<string, Set<number>>();
  if (!shape.groups) return groups;
  const parts: number[][] = [];
  origins.forEach((origin, triangle) => {
    parts[origin] ??= [];
    parts[origin].push(triangle);
  });
  for (const [name, members] of Object.entries(shape.groups)) {
    const found = members.flatMap((member) => {
      let origin = volume ? volume.faceOf((shape.triangles as Cells)[member]) : member;
      while (repeats.has(origin)) origin = repeats.get(origin) as number;
      return parts[origin] ?? [];
    });
    if (found.length > 0) groups.set(name, new Set(found));
  }
  return groups;
}

function listRepairs(
  shape: MeshShape,
  draft: Draft,
  welding: Welding | undefined,
  winding: Winding,
  volume: Volume | undefined,
  field: string,
): Warning[] {
  const { vertices, empty, repeats } = draft;
  const repairs: Warning[] = [];
  const note = (code: string, message: string): unknown => repairs.push({ code, message: `${field}: ${message}.` });
  if (welding) {
    const widest = `${Number(welding.distance.toPrecision(2))}, at ${describeVertex(vertices, welding.vertex)}`;
    note("mesh-welded", `welded ${counted(welding.count, "vertex", "vertices")}; the widest gap was ${widest}`);
  }
  const strays = volume ? (shape.triangles ?? []).filter((triangle) => !volume.hasFace(triangle)) : [];
  const dropped = [
    empty.count && `${counted(empty.count, "empty triangle")} (one at ${describeVertex(vertices, empty.vertex)})`,
    strays.length &&
      `${counted(strays.length, "triangle")} on no tetrahedron (one at ${describeVertex(vertices, strays[0][0])})`,
    repeats.size && counted(repeats.size, "repeated triangle"),
    volume?.dropped && `${counted(volume.dropped, "empty or repeated tetrahedron", "empty or repeated tetrahedra")}`,
  ].filter(Boolean);
  if (dropped.length > 0) note("mesh-dropped", `dropped ${dropped.join(" and ")}`);
  if (winding.count > 0 && !volume) {
    const place = describeVertex(vertices, winding.vertex);
    note("mesh-rewound", `reversed the winding of ${counted(winding.count, "triangle")} (one at ${place})`);
  }
  return repairs;
}

/** Keeps the vertices that the lists use, in their order, and renumbers the lists in place. */
function dropUnused(vertices: Float64Array, lists: readonly Int32Array[]): Float64Array {
  const numbers = new Int32Array(vertices.length / 3);
  for (const list of lists) for (const vertex of list) numbers[vertex] = 1;
  const kept = vertices.filter((_, at) => numbers[triangleOf(at)] === 1);
  for (let vertex = 0, count = 0; vertex < numbers.length; vertex++) if (numbers[vertex]) numbers[vertex] = count++;
  for (const list of lists) list.set(list.map((vertex) => numbers[vertex]));
  return kept;
}

/** Whether the surface crosses itself is a question for `findCrossing`. */
export function closeMesh(shape: MeshShape, field: string): ClosedMesh {
  checkShape(shape, field);
  const given = new Float64Array(3 * shape.vertices.length).map((_, at) => shape.vertices[triangleOf(at)][at % 3]);
  const welds = firstAtSamePlace(given);
  const volume = shape.tetrahedra?.length ? skinVolume(given, welds, shape.tetrahedra, field) : undefined;
  const cells = volume?.faces ?? shape.triangles ?? [];
  const draft = startDraft(given, welds, cells);
  const extent = extentOf(given, draft.triangles);
  checkExtent(extent, field);
  const isCurved = hasCurvedSide(given, cells, extent);

  const welding = weld(draft, extent);
  dropLooseNeedles(draft, extent);
  if (draft.origins.length === 0) throw invalidInput(field, "the mesh encloses no volume: all its elements are empty");
  const unwound = findEdges(draft.triangles);
  checkEdges(draft, unwound, field);
  const unwoundTwins = findTwins(unwound);
  checkVertices(draft, unwoundTwins, field);
  const winding = windShells(draft, unwoundTwins, field);

  const { triangles } = draft;
  const edges = findEdges(triangles);
  const twins = findTwins(edges);
  // Cutting a triangle would part it from its middles, or from its tetrahedron.
  if (!isCurved && !volume) mendNeedles(draft, twins, extent);
  if (!isCurved) checkAreas(draft, extent, field);
  const curved = isCurved ? placeMiddles(draft, edges, cells, extent, field) : undefined;
  if (curved) checkCurved(curved.vertices, triangles, curved.middles, field);
  const tetrahedra = volume?.tetrahedra.map((vertex) => rootOf(welds, vertex));
  const lists = [triangles, curved?.middles, tetrahedra].filter((list) => list !== undefined);
  return {
    vertices: dropUnused(curved?.vertices ?? given, lists),
    triangles,
    middles: curved?.middles,
    neighbours: twins.map(triangleOf),
    shellStarts: winding.shellStarts,
    groups: gatherGroups(shape, draft, volume),
    tetrahedra,
    repairs: listRepairs(shape, draft, welding, winding, volume, field),
  };
}

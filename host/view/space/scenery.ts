/** As much of a problem in space as can be read. Each boundary is read alone, so that two which cross are both seen. */
import type { Constants } from "../../../engine/problem/constants.ts";
import { partsOf } from "../../../engine/problem/model.ts";
import { check } from "../../../engine/problem/schema.ts";
import type { SpacePoint } from "../../../engine/problem/types.ts";
import { surveySolid } from "../../../engine/space/geometry/domain.ts";
import { boundsOf } from "../../../engine/space/geometry/frame.ts";
import { shellsOf } from "../../../engine/space/geometry/shell.ts";
import { tessellate } from "../../../engine/space/geometry/tessellation.ts";
import type { SolidBoundary } from "../../../engine/space/model.ts";
import { readSpacePlaces } from "../../../engine/space/read/places.ts";
import { buildSolidBoundaries, solidBoundariesSchema } from "../../../engine/space/read/solids.ts";
import { along, between, stretch, unit, vectorAt } from "../../../engine/space/vectors.ts";
import { createPacer } from "../../pacing.ts";
import { lookOf } from "../../writers/picture/bodies.ts";
import { AXES } from "../../writers/text.ts";
import { attempt, type Fields, fieldsOf, listOf, MOST_MARKS, type Style, sourcesOf } from "../parts.ts";
import { boxRound, buildSolids, type Triangles } from "./solids.ts";
import type { Bounds, Scenery, Slice, SolidBody } from "./types.ts";

interface Piece extends Triangles {
  readonly body: SolidBody;
  readonly bounds: Bounds;
}

const FIDELITY = { target: 1e-4, keepsTriangles: false };
/** For all bodies together. */
const SQUARES = 4000;
/** As shares of the longest side. */
const MARGINS = { wall: 0.03, body: 0.1, mark: 0.25, most: 0.5 };
const UNREAD: SolidBody = { look: "clear", label: "no condition", encloses: false };

function isSpacePoint(value: unknown): value is SpacePoint {
  return Array.isArray(value) && value.length === 3 && value.every(Number.isFinite);
}

const longestSide = ({ min, max }: Bounds): number => Math.max(...between(min, max));
const middleOf = ({ min, max }: Bounds): SpacePoint => along(stretch(min, 0.5), max, 0.5);

function cornersOf({ min, max }: Bounds, margin = 0): SpacePoint[] {
  return [along(min, [1, 1, 1], -margin), along(max, [1, 1, 1], margin)];
}

function bodyOf({ shape, condition, encloses }: SolidBoundary<unknown>, { words }: Style): SolidBody {
  const [first = lookOf(undefined, words), ...others] = partsOf(condition).map((part) => lookOf(part, words));
  const isUniform = others.every(({ label }) => label === first.label);
  const hasEdges = shape.type === "box" || shape.type === "mesh" || others.length > 0;
  return { hasEdges, ...(isUniform ? first : { look: "mixed", label: "several conditions" }), encloses };
}

function readPiece(entry: unknown, constants: Constants, style: Style, squares: number): Piece {
  const [boundary] = buildSolidBoundaries(check(solidBoundariesSchema, [entry]), constants, style.rules);
  const { center, half } = boundsOf(surveySolid(boundary.shape));
  const frame = { origin: center, unit: half || 1 };
  const { vertices, triangles, boundaries, count } = tessellate(
    { ...frame, shells: shellsOf(boundary, 0, "boundaries[0]", frame, FIDELITY) },
    squares,
  );
  const bounds = boxRound(Array.from({ length: count }, (_, at) => vectorAt(vertices.data, at)));
  return { vertices, triangles, boundaries, bounds, body: bodyOf(boundary, style) };
}

function join(pieces: readonly (Piece | undefined)[]): Triangles {
  const [coordinates, corners, owners]: number[][] = [[], [], []];
  for (const [owner, piece] of pieces.entries()) {
    if (!piece) continue;
    for (const vertex of piece.triangles) corners.push(coordinates.length / 3 + vertex);
    for (const coordinate of piece.vertices.data) coordinates.push(coordinate);
    while (3 * owners.length < corners.length) owners.push(owner);
  }
  const vertices = { shape: [coordinates.length / 3, 3], data: Float64Array.from(coordinates) };
  return { vertices, triangles: Int32Array.from(corners), boundaries: Int32Array.from(owners) };
}

/** A wall fixes the bounds. Otherwise a grid does, along the axes on which it has a length. */
function chooseBounds(problem: Fields, style: Style, pieces: readonly Piece[], sources: readonly SpacePoint[]): Bounds {
  const wall = pieces.find(({ body }) => body.encloses)?.bounds;
  if (wall) return boxRound(cornersOf(wall, MARGINS.wall * longestSide(wall)));
  const grid = attempt(() => readSpacePlaces({ grid: problem.grid }))?.grid;
  const corners = pieces.flatMap(({ bounds }) => cornersOf(bounds));
  const core = boxRound(corners.length > 0 ? corners : sources.length > 0 ? sources : [[0, 0, 0]]);
  const size = longestSide(boxRound([...cornersOf(core), ...sources]));
  const margin =
    corners.length > 0
      ? Math.min(style.margin + MARGINS.body, MARGINS.most) * size
      : attempt(() => style.reach?.(problem)) || 3;
  const own = boxRound([
    ...cornersOf(core, margin),
    ...sources.flatMap((at) => cornersOf({ min: at, max: at }, MARGINS.mark * size)),
  ]);
  if (!grid || grid.size.filter((count) => count > 1).length < 2) return own;
  const tight = boxRound([...cornersOf(core, MARGINS.body * longestSide(core) || margin), grid.min]);
  const [min, max] = (["min", "max"] as const).map((end): SpacePoint => {
    const [x, y, z] = grid.size.map((count, axis) => (count > 1 ? grid : tight)[end][axis]);
    return [x, y, z];
  });
  return { min, max };
}

/** The problem's own, if its grid is one. Otherwise the plane that comes nearest to all that matters, upright if it can be. */
function chooseSlice(problem: Fields, anchors: readonly SpacePoint[], bounds: Bounds): Slice {
  const grid = attempt(() => readSpacePlaces({ grid: problem.grid }))?.grid;
  if (grid?.size.filter((count) => count > 1).length === 2)
    return { axis: AXES[grid.size.indexOf(1)], at: grid.min[grid.size.indexOf(1)] };
  const [first = middleOf(bounds)] = anchors;
  const { direction } = fieldsOf(problem.incident);
  const ahead = isSpacePoint(direction) ? [along(first, unit(direction), longestSide(bounds))] : [];
  const { min, max } = boxRound([first, ...anchors, ...ahead]);
  const spreads = between(min, max);
  const axis = [1, 2, 0].reduce((best, own) =>
    spreads[own] < spreads[best] - 0.02 * longestSide(bounds) ? own : best,
  );
  const step = 10 ** Math.floor(Math.log10(longestSide(bounds) / 100));
  return { axis: AXES[axis], at: Number((step * Math.round(first[axis] / step) + 0).toPrecision(15)) };
}

/** The problem's files have been read. */
export async function buildScenery(problem: Fields, constants: Constants, style: Style): Promise<Scenery> {
  const entries = listOf(problem.boundaries, Infinity);
  const pace = createPacer();
  const pieces: (Piece | undefined)[] = [];
  for (const entry of entries) {
    await pace();
    const read = (own: unknown): Piece | undefined =>
      attempt(() => readPiece(own, constants, style, SQUARES / entries.length));
    const whole = read(entry);
    const bare = whole ? undefined : read({ shape: fieldsOf(entry).shape, condition: "soft" });
    pieces.push(bare ? { ...bare, body: UNREAD } : whole);
  }
  // An initial density is not drawn, but the bounds and the slice must take it in.
  const release = attempt(() =>
    readPiece({ shape: fieldsOf(problem.initial).within, condition: "soft" }, constants, style, 1),
  );
  const known = [release, ...pieces].filter((piece) => piece !== undefined);
  const sources = sourcesOf(problem, isSpacePoint);
  const places = sources.map(({ at }) => at);
  const bounds = chooseBounds(problem, style, known, places);
  const middles = known
    .toSorted((a, b) => Number(a.body.encloses) - Number(b.body.encloses))
    .map((piece) => middleOf(piece.bounds));
  return {
    bounds,
    slice: chooseSlice(problem, [...places, ...middles], bounds),
    solids: buildSolids(
      join(pieces),
      pieces.map((piece) => piece?.body ?? UNREAD),
    ),
    sources,
    probes: listOf(problem.points, MOST_MARKS).filter(isSpacePoint),
  };
}

/** The rows and columns of both methods' matrices. */
import { placeOn } from "../geometry/breaks.ts";
import { nearestOn } from "../geometry/chords.ts";
import type { Piece } from "../panels/pieces.ts";
import type { Point } from "../problem/types.ts";
import type { Scene } from "../wave/scene.ts";
import { type Arc, pointArc } from "./arc.ts";
import { type Site, siteAt, sourceDistance, type Walls } from "./boundary.ts";
import { type SizeFunction, Spacing, type Station, sampleSizes, turningRadius } from "./spacing.ts";

export interface Layout {
  /** Where the boundary condition is imposed, and where it is checked afterwards. */
  readonly rows: readonly Site[];
  readonly checks: readonly Site[];
  /** What carries the unknowns. For Galerkin's method these are the rows' arcs. */
  readonly columns: readonly Arc[];
}

/** Layouts of one kind. `refinement` multiplies the number of unknowns. */
export interface Mesher {
  unknowns(refinement: number): number;
  layout(refinement: number): Layout;
}

const CHECKED_ELEMENTS = 24;
/** The field of piecewise constants converges like h³, if grading makes up for the corners. */
const FIELD_ORDER = 3;
/** At most this many radians of a curve's turning, or of its view from a source, to an element. */
const ELEMENT_ANGLE = 0.4;
/** A source's greatest depth, against the room that there is; and its least depth, in spacings. */
const DEEPEST = 0.4;
const LEAST_SPACINGS = 2;
const DEPTH_SLOPE = 0.15;
const OUTLINE_PARTS = 4;

/** Some of a list, evenly spread. */
export function spread<Item>(items: readonly Item[], most: number): Item[] {
  const count = Math.min(most, items.length);
  return Array.from({ length: count }, (_, at) => items[Math.floor(((at + 0.5) * items.length) / count)]);
}

function countOf({ total }: Spacing, refinement: number): number {
  return Math.ceil(refinement * Math.max(1, total) * (1 - 1e-9));
}

/** For each piece, the powers by which its elements shrink towards its start and its end. */
function gradings({ pieces, corners }: Walls): number[][] {
  const powers = pieces.map(() => [1, 1]);
  for (const { arms, exponent } of corners) {
    // A jump in the data is as singular as a screen's end. A slight corner needs only slight grading.
    const isJump = pieces[arms[0].piece].law !== pieces[arms[arms.length - 1].piece].law;
    const power = Math.min(FIELD_ORDER / (2 * exponent), 1 + 6 * Math.abs(1 - exponent));
    for (const { piece, atEnd } of arms) powers[piece][Number(atEnd)] = isJump ? FIELD_ORDER : Math.max(1, power);
  }
  return powers;
}

/** Equal elements no longer than `meshSize`; or else of about `size`, and graded towards corners, bends and the source. */
export function elementMesher(scene: Scene, walls: Walls, size: number): Mesher {
  const { domain, model } = scene;
  const given = model.meshSize && model.meshSize / domain.unit;
  const sizeOn: SizeFunction = (arc, { ring }) =>
    given ||
    Math.min(
      size,
      ELEMENT_ANGLE * Math.min(turningRadius(arc), sourceDistance(scene, arc), domain.rings[ring].length / 8),
    );
  const spacings = walls.pieces.map((piece) => new Spacing(sampleSizes([piece], sizeOn)));
  const powers = given ? walls.pieces.map(() => [1, 1]) : gradings(walls);
  const countOn = (at: number, refinement: number): number =>
    countOf(spacings[at], (refinement * (powers[at][0] + powers[at][1])) / 2);
  return {
    unknowns: (refinement) => spacings.reduce((total, _, at) => total + countOn(at, refinement), 0),
    layout(refinement) {
      const rows = walls.pieces.flatMap((piece, at) => {
        const count = countOn(at, refinement);
        const cuts = Array.from({ length: count + 1 }, (_, cut) => {
          const [behind, ahead] = [cut / count, 1 - cut / count].map((part, end) => (2 * part) ** powers[at][end]);
          return cut % count === 0 ? cut / count : spacings[at].at(behind / (behind + ahead)).t;
        });
        return cuts.slice(1).map((to, cut) => siteAt(piece, cuts[cut], to));
      });
      return { rows, checks: spread(rows, CHECKED_ELEMENTS), columns: rows.map(({ arc }) => arc) };
    },
  };
}

/** The radius of the largest disc that touches the boundary here from behind, and holds none of the outline. */
function roomBehind(outline: readonly Point[], arc: Arc, piece: Piece): number {
  const [, , nx, ny] = placeOn(piece.edge, -piece.facing, (arc.from + arc.to) / 2);
  let room = Infinity;
  for (const [x, y] of outline) {
    const [square, height] = [(x - arc.x) ** 2 + (y - arc.y) ** 2, (x - arc.x) * nx + (y - arc.y) * ny];
    if (height > 0 && square > arc.radius ** 2) room = Math.min(room, square / (2 * height));
  }
  return room;
}

/**
 * Sources behind the boundary, `meshSize` apart or else at most `size`, each with two collocation points. Their depth
 * goes with the root of their spacing: so it comes to pass any singularity of the continued field, while it grows against
 * the spacing, and the fit converges for any smooth curve.
 */
export function sourceMesher(scene: Scene, walls: Walls, size: number): Mesher {
  const { domain, model } = scene;
  const given = model.meshSize && model.meshSize / domain.unit;
  const outline = domain.rings.flatMap(({ chords }) =>
    chords.flatMap(({ edge, from, to }) => {
      const parts = edge.isStraight ? 16 * OUTLINE_PARTS : OUTLINE_PARTS;
      return Array.from({ length: parts }, (_, at) => edge.point(from + (at * (to - from)) / parts));
    }),
  );
  const deepestOn: SizeFunction = (arc, piece) =>
    DEEPEST *
    Math.min(
      roomBehind(outline, arc, piece),
      turningRadius(arc),
      sourceDistance(scene, arc),
      domain.rings[piece.ring].length / (2 * Math.PI),
    );
  const spacingOf = (deepest: number): number => given || Math.min(size, deepest / LEAST_SPACINGS);
  const rings = domain.rings.map((ring, index) => {
    const pieces = walls.pieces.filter((piece) => piece.ring === index);
    return { ring, spacing: new Spacing(sampleSizes(pieces, deepestOn, DEPTH_SLOPE), spacingOf) };
  });
  return {
    unknowns: (refinement) => rings.reduce((total, { spacing }) => total + countOf(spacing, refinement), 0),
    layout(refinement) {
      const parts = rings.map(({ ring, spacing }) => {
        const count = countOf(spacing, refinement);
        const round = (each: number, offset: number): Station[] =>
          Array.from({ length: each * count }, (_, at) => spacing.at((at + offset) / (each * count)));
        const columns = round(1, 0).map(({ piece, t, size: deepest }) => {
          const [x, y, nx, ny] = placeOn(piece.edge, -piece.facing, t);
          let depth = Math.min(deepest, Math.sqrt((LEAST_SPACINGS * deepest * spacingOf(deepest)) / refinement));
          // The outline can miss a thin neck.
          while (nearestOn(ring.chords, x + depth * nx, y + depth * ny).distance < 0.9 * depth) depth /= 2;
          return pointArc([x + depth * nx, y + depth * ny]);
        });
        const [rows, checks] = [round(2, 0), round(1, 0.25)].map((own) => own.map(({ piece, t }) => siteAt(piece, t)));
        return { rows, checks, columns };
      });
      return {
        rows: parts.flatMap(({ rows }) => rows),
        checks: parts.flatMap(({ checks }) => checks),
        columns: parts.flatMap(({ columns }) => columns),
      };
    },
  };
}

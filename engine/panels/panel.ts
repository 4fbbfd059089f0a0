/** A stretch of boundary with Gauss nodes in its own parameter τ, from −1 to 1. */
import type { Edge } from "../geometry/edge.ts";
import { largest } from "../numerics/arrays.ts";
import { type GaussRule, legendreSeries, tailOf, toPowers } from "../numerics/legendre.ts";
import type { Point } from "../problem/types.ts";
import type { CurveFunction } from "../quadrature/mesh.ts";
import type { Piece } from "./pieces.ts";

export interface Panel {
  readonly piece: Piece;
  readonly rule: GaussRule;
  /** Coordinates are measured from here. */
  readonly origin: Point;
  /** 1 if the front cell is to the right of dz/dτ, and otherwise −1. */
  readonly facing: number;
  readonly positions: Float64Array;
  /** dz/dτ, and its length. */
  readonly tangents: Float64Array;
  readonly speeds: Float64Array;
  /** Shared exactly with the neighbours. */
  readonly start: Point;
  readonly end: Point;
  readonly length: number;
  /** z(τ), as complex coefficients of 1, τ, τ², … */
  readonly powers: Float64Array;
}

/** An edge, seen from somewhere. */
export interface Path extends Pick<Edge, "point" | "tangent"> {
  readonly origin: Point;
  readonly facing: number;
}

export function pathOf({ edge, facing }: Piece): Path {
  return { point: edge.point, tangent: edge.tangent, origin: [0, 0], facing };
}

/** From the tangents, whose digits do not depend on where the panel lies. */
function powersOf(rule: GaussRule, tangents: Float64Array, middle: Point): Float64Array {
  const series = [0, 1].map((axis) =>
    legendreSeries(
      rule,
      tangents.filter((_, at) => at % 2 === axis),
    ),
  );
  const noise = 4 * rule.order * Number.EPSILON * largest(tangents);
  const terms = 1 + Math.max(0, ...series.map((own) => own.findLastIndex((value) => Math.abs(value) > noise)));
  const slopes = series.map((own) => toPowers(own.subarray(0, terms)));
  return Float64Array.from({ length: 2 * terms + 2 }, (_, at) =>
    at < 2 ? middle[at] : slopes[at % 2][(at >> 1) - 1] / (at >> 1),
  );
}

export function createPanel(
  piece: Piece,
  rule: GaussRule,
  path: Path,
  from: number,
  to: number,
  ends?: readonly [Point, Point],
): Panel {
  const [positions, tangents] = [0, 1].map(() => new Float64Array(2 * rule.order));
  const speeds = new Float64Array(rule.order);
  const half = (to - from) / 2;
  let length = 0;
  rule.nodes.forEach((node, at) => {
    const t = from + half * (1 + node);
    const [dx, dy] = path.tangent(t);
    positions.set(path.point(t), 2 * at);
    tangents[2 * at] = half * dx;
    tangents[2 * at + 1] = half * dy;
    speeds[at] = Math.hypot(half * dx, half * dy);
    length += rule.weights[at] * speeds[at];
  });
  const [start, end] = ends ?? [path.point(from), path.point(to)];
  const powers = powersOf(rule, tangents, path.point(from + half));
  return {
    piece,
    rule,
    origin: path.origin,
    facing: path.facing,
    positions,
    tangents,
    speeds,
    start,
    end,
    length,
    powers,
  };
}

/** One component of the unit normal into the front cell. */
export function normalAt({ tangents, speeds, facing }: Panel, node: number, axis: number): number {
  return (facing * (axis === 0 ? tangents[2 * node + 1] : -tangents[2 * node])) / speeds[node];
}

export function sampleOn(panel: Panel, own: CurveFunction | undefined): Float64Array {
  const { positions, origin, speeds } = panel;
  if (!own) return new Float64Array(speeds.length);
  return speeds.map((_, at) =>
    own(
      origin[0] + positions[2 * at],
      origin[1] + positions[2 * at + 1],
      normalAt(panel, at, 0),
      normalAt(panel, at, 1),
    ),
  );
}

/** How far the panel is from being a polynomial that bends little: below 1 it will do. */
export function crookedness({ piece, rule, tangents, speeds }: Panel, tolerance: number): number {
  if (piece.edge.isStraight) return 0;
  const last = 2 * rule.order - 2;
  const turn = Math.atan2(
    tangents[0] * tangents[last + 1] - tangents[1] * tangents[last],
    tangents[0] * tangents[last] + tangents[1] * tangents[last + 1],
  );
  const tails = [0, 1].map((axis) =>
    tailOf(
      rule,
      tangents.filter((_, at) => at % 2 === axis),
    ),
  );
  return Math.max(
    Math.abs(turn) / 1.1,
    largest([...tails, 0.1 * tailOf(rule, speeds)]) / largest(speeds) / Math.max(tolerance, 1e-13),
  );
}

/** The Bernstein ellipse of the panel's chord that passes through a point. Gauss's rule errs like this to the power −2p. */
export function ellipseThrough({ start, end }: Pick<Panel, "start" | "end">, x: number, y: number): number {
  const toStart = Math.sqrt((x - start[0]) ** 2 + (y - start[1]) ** 2);
  const toEnd = Math.sqrt((x - end[0]) ** 2 + (y - end[1]) ** 2);
  const axis = (toStart + toEnd) / Math.sqrt((end[0] - start[0]) ** 2 + (end[1] - start[1]) ** 2);
  return axis + Math.sqrt(Math.max(0, axis * axis - 1));
}

/** Tetrahedra between the obstacles and an artificial boundary, and linear functions on them. */
import type { SpacePoint } from "../../../problem/types.ts";
import { along, between, cross, dot, lengthOf, stretch, vectorAt } from "../../vectors.ts";
import type { Triangulation } from "../triangulation.ts";
import type { Walls } from "../walls.ts";

export interface Ball {
  readonly center: SpacePoint;
  readonly radius: number;
}

export interface Volume {
  /** [node][axis] */
  readonly nodes: Float64Array;
  /** [tetrahedron][corner] */
  readonly tetrahedra: Int32Array;
  readonly walls: Walls;
  /** The artificial boundary. Its normal points into the tetrahedra. */
  readonly outer: Triangulation;
  /** The node of each of their vertices. */
  readonly wallNodes: Int32Array;
  readonly outerNodes: Int32Array;
  /** Where the artificial boundary is curved, what it holds. The tetrahedra fall a little short of it. */
  readonly balls: readonly Ball[];
}

export interface Tetrahedron {
  readonly corners: readonly SpacePoint[];
  /** Of the barycentric coordinates. */
  readonly gradients: readonly SpacePoint[];
  readonly volume: number;
}

export function tetrahedronAt({ nodes, tetrahedra }: Pick<Volume, "nodes" | "tetrahedra">, index: number): Tetrahedron {
  const corners = [0, 1, 2, 3].map((at) => vectorAt(nodes, tetrahedra[4 * index + at]));
  const edges = corners.slice(1).map((corner) => between(corners[0], corner));
  const determinant = dot(edges[0], cross(edges[1], edges[2]));
  const [a, b, c] = edges.map((_, at) => stretch(cross(edges[(at + 1) % 3], edges[(at + 2) % 3]), 1 / determinant));
  return { corners, gradients: [stretch(along(along(a, b), c), -1), a, b, c], volume: Math.abs(determinant) / 6 };
}

/** A place's four nodes, with their weights. */
export type Interpolation = readonly (readonly [node: number, weight: number])[];

/** In radii of a tetrahedron: how far it is extended, to the gaps beside a curved boundary. */
const EXTENSION = 1.5;
const ON_FACE = 1e-9;

/** Gives nothing for a place of the region that lies beyond the artificial boundary. */
export function createLocator(volume: Volume): (position: SpacePoint) => Interpolation | undefined {
  const { tetrahedra, balls } = volume;
  const reaches = new Float64Array(tetrahedra.length);
  for (let at = 0; at < reaches.length; at += 4) {
    const { corners } = tetrahedronAt(volume, at / 4);
    const center = stretch(
      corners.reduce((a, b) => along(a, b)),
      1 / 4,
    );
    reaches.set([...center, (EXTENSION * Math.max(...corners.map((own) => lengthOf(between(center, own))))) ** 2], at);
  }
  return (position) => {
    const isInBall = balls.some(({ center, radius }) => lengthOf(between(center, position)) < radius);
    if (balls.length > 0 && !isInBall) return undefined;
    let [best, least]: [Interpolation | undefined, number] = [undefined, -Infinity];
    for (const index of candidates(reaches, position)) {
      const { corners, gradients } = tetrahedronAt(volume, index);
      const weights = gradients.map((gradient, at) => Number(at === 0) + dot(gradient, between(corners[0], position)));
      if (Math.min(...weights) <= least) continue;
      [best, least] = [weights.map((weight, at) => [tetrahedra[4 * index + at], weight]), Math.min(...weights)];
      if (least >= 0) break;
    }
    return isInBall || least > -ON_FACE ? best : undefined;
  };
}

function candidates(reaches: Float64Array, [x, y, z]: SpacePoint): number[] {
  const found: number[] = [];
  for (let at = 0; at < reaches.length; at += 4) {
    if ((reaches[at] - x) ** 2 + (reaches[at + 1] - y) ** 2 + (reaches[at + 2] - z) ** 2 < reaches[at + 3])
      found.push(at / 4);
  }
  return found;
}

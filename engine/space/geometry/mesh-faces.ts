/** Meshes and boxes as faces. A triangle is a square with one side shrunk to its sharpest corner. */
import type { SpacePoint } from "../../problem/types.ts";
import type { ClosedMesh } from "../mesh/types.ts";
import { along, between, cross, dot, lengthOf, stretch, unit, vectorAt } from "../vectors.ts";
import { bilinear, type Face, fitPolynomial } from "./face.ts";

export interface MeshSetting {
  /** In the region's units. */
  readonly vertices: Float64Array;
  /** For each triangle, the number of its condition. */
  readonly parts: Int32Array;
  /** Whether the solution is singular where two conditions meet. */
  isJunction(first: number, second: number): boolean;
  /** Two triangles make one face if it leaves their planes by no more than this, over its length. Never if negative. */
  readonly flatness: number;
}

const TRIANGLE_POLES = [false, false, false, true];
const NO_POLES = [false, false, false, false];
/** The cosine of the most skewed corner that a face should have, since its rules suffer. */
const MOST_SKEW = 0.75;

/** `creases` are of the sides from each corner to the next. */
function flatFace(corners: readonly SpacePoint[], creases: readonly number[], part: number): Face {
  const [a, b, c, d = c] = corners;
  const isTriangle = corners.length === 3;
  const own = isTriangle
    ? ([creases[2], creases[1], creases[0], 0] as const)
    : ([creases[3], creases[1], creases[0], creases[2]] as const);
  return { ...bilinear([a, b, c, d]), creases: own, poles: isTriangle ? TRIANGLE_POLES : NO_POLES, part };
}

function sideLengths(corners: readonly SpacePoint[]): number[] {
  return corners.map((corner, at) => lengthOf(between(corner, corners[(at + 1) % corners.length])));
}

function cornerCosines(corners: readonly SpacePoint[]): number[] {
  const { length } = corners;
  return corners.map((own, at) =>
    dot(unit(between(own, corners[(at + 1) % length])), unit(between(own, corners[(at + length - 1) % length]))),
  );
}

function startingAt<Item>(items: readonly Item[], first: number): Item[] {
  return items.map((_, at) => items[(first + at) % items.length]);
}

function shortestSide(corners: readonly SpacePoint[]): number {
  const lengths = sideLengths(corners);
  return lengths.indexOf(Math.min(...lengths));
}

/** A very obtuse one is cut into two right triangles. */
function triangleFaces(corners: readonly SpacePoint[], creases: readonly number[], part: number): Face[] {
  const obtuse = cornerCosines(corners).findIndex((cosine) => cosine < -MOST_SKEW);
  if (obtuse < 0) {
    const first = shortestSide(corners);
    return [flatFace(startingAt(corners, first), startingAt(creases, first), part)];
  }
  const [[top, left, right], [before, base, after]] = [startingAt(corners, obtuse), startingAt(creases, obtuse)];
  const direction = unit(between(left, right));
  const foot = along(left, direction, dot(between(left, top), direction));
  return [
    ...triangleFaces([top, left, foot], [before, base, 0], part),
    ...triangleFaces([top, foot, right], [0, base, after], part),
  ];
}

function curvedFace(
  corners: readonly SpacePoint[],
  middles: readonly SpacePoint[],
  creases: readonly number[],
  part: number,
): Face {
  const first = shortestSide(corners);
  const [points, halfway] = [startingAt(corners, first), startingAt(middles, first)];
  const position = (u: number, v: number): SpacePoint => {
    const shares = [((1 - u) * (1 - v)) / 4, ((1 + u) * (1 - v)) / 4, (1 + v) / 2];
    return shares.reduce<SpacePoint>(
      (sum, share, at) =>
        along(along(sum, points[at], share * (2 * share - 1)), halfway[at], 4 * share * shares[(at + 1) % 3]),
      [0, 0, 0],
    );
  };
  return { ...flatFace(points, startingAt(creases, first), part), ...fitPolynomial(position, [3, 3]) };
}

/** The faces of the triangles from `from` up to `to`. */
export function meshFaces(mesh: ClosedMesh, from: number, to: number, setting: MeshSetting): Face[] {
  const { vertices, parts, flatness } = setting;
  const pointsOf = (numbers: Int32Array, triangle: number): SpacePoint[] =>
    [0, 1, 2].map((at) => vectorAt(vertices, numbers[3 * triangle + at]));
  const cornersOf = (triangle: number): SpacePoint[] => pointsOf(mesh.triangles, triangle);
  const sideTowards = (triangle: number, other: number): number =>
    mesh.neighbours.subarray(3 * triangle).indexOf(other);
  /** At the middle of a side. */
  const normalOf = (triangle: number, side: number): SpacePoint => {
    const [a, b, c] = startingAt(cornersOf(triangle), side);
    if (!mesh.middles) return unit(cross(between(a, b), between(a, c)));
    const [own, next, last] = startingAt(pointsOf(mesh.middles, triangle), side);
    const inwards = along(
      stretch(along(between(own, next), between(own, last)), 2),
      between(c, stretch(along(a, b), 0.5)),
    );
    return unit(cross(between(a, b), inwards));
  };
  const creasesOf = (triangle: number): number[] =>
    [0, 1, 2].map((side) => {
      const other = mesh.neighbours[3 * triangle + side];
      if (setting.isJunction(parts[triangle], parts[other])) return Math.PI;
      const [own, across] = [normalOf(triangle, side), normalOf(other, sideTowards(other, triangle))];
      return Math.atan2(lengthOf(cross(own, across)), dot(own, across));
    });
  const isUsed = new Uint8Array(to - from);
  /** With the triangle across its longest side. */
  const quadrangle = (triangle: number, creases: readonly number[]): Face | undefined => {
    const lengths = sideLengths(cornersOf(triangle));
    const side = lengths.indexOf(Math.max(...lengths));
    const other = mesh.neighbours[3 * triangle + side];
    if (isUsed[other - from] || parts[other] !== parts[triangle] || creases[side] > 1) return undefined;
    const [[a, b, c], facing] = [startingAt(cornersOf(triangle), side), sideTowards(other, triangle)];
    const corners = [b, c, a, cornersOf(other)[(facing + 2) % 3]];
    const [normal, cosines] = [normalOf(triangle, side), cornerCosines(corners)];
    const isFlat = Math.abs(dot(between(a, corners[3]), normal)) <= flatness * lengths[side];
    const isConvex =
      dot(cross(between(c, corners[3]), between(c, a)), normal) < 0 &&
      dot(cross(between(c, corners[3]), between(c, b)), normal) > 0;
    if (!isFlat || !isConvex || cosines.some((cosine) => Math.abs(cosine) > MOST_SKEW)) return undefined;
    isUsed[other - from] = 1;
    return flatFace(
      corners,
      [...startingAt(creases, side).slice(1), ...startingAt(creasesOf(other), facing).slice(1)],
      parts[triangle],
    );
  };
  const faces: Face[] = [];
  for (let triangle = from; triangle < to; triangle++) {
    if (isUsed[triangle - from]) continue;
    isUsed[triangle - from] = 1;
    const [corners, creases, part] = [cornersOf(triangle), creasesOf(triangle), parts[triangle]];
    const whole = mesh.middles
      ? curvedFace(corners, pointsOf(mesh.middles, triangle), creases, part)
      : flatness >= 0 && quadrangle(triangle, creases);
    faces.push(...(whole ? [whole] : triangleFaces(corners, creases, part)));
  }
  return faces;
}

export function boxFaces(min: SpacePoint, max: SpacePoint): Face[] {
  const right = Math.PI / 2;
  return [0, 1, 2].flatMap((axis) =>
    [min, max].map((level): Face => {
      const corners = [
        [min, min],
        [max, min],
        [max, max],
        [min, max],
      ].map(([second, third]) => {
        const [x, y, z] = [0, 1, 2].map((own) => [level, second, third][(own - axis + 3) % 3][own]);
        return [x, y, z] as const;
      });
      return {
        ...bilinear(level === max ? corners : corners.reverse()),
        creases: [right, right, right, right],
        poles: NO_POLES,
      };
    }),
  );
}

/** Turns an ellipsoid's parameters so that a plane edge of a condition, such as the rim of a cap, is a line of constant θ. */
import type { SpacePoint } from "../../problem/types.ts";
import type { Solid } from "../model.ts";
import { along, between, cross, dot, lengthOf, onSphere, unit } from "../vectors.ts";

type Ellipsoid = Solid & { type: "ellipsoid" };

const RINGS = 90;
const TRIALS = 24;
const FEWEST_ON_RIM = 5;

function bisect(partAt: (point: SpacePoint) => number, from: SpacePoint, to: SpacePoint): SpacePoint {
  const part = partAt(from);
  let [inside, outside] = [from, to];
  for (let step = 0; step < 48; step++) {
    const middle = unit(along(inside, outside));
    if (partAt(middle) === part) inside = middle;
    else outside = middle;
  }
  return inside;
}

/** Points of the unit sphere at which the part changes. */
function findRims(partAt: (point: SpacePoint) => number): SpacePoint[] {
  const grid = Array.from({ length: RINGS }, (_, row) =>
    Array.from({ length: 2 * RINGS }, (__, column) =>
      onSphere((Math.PI * (row + 0.43)) / RINGS, (Math.PI * (column + 0.37)) / RINGS),
    ),
  );
  const parts = grid.map((ring) => ring.map(partAt));
  const pairs = grid.flatMap((ring, row) =>
    ring.flatMap((point, column) =>
      [
        [row + 1, column],
        [row, (column + 1) % ring.length],
      ]
        .filter(([down, round]) => down < RINGS && parts[down][round] !== parts[row][column])
        .map(([down, round]) => [point, grid[down][round]]),
    ),
  );
  return pairs
    .filter((_, at) => at % Math.ceil(pairs.length / 200) === 0)
    .map(([from, to]) => bisect(partAt, from, to));
}

/** The normal of the plane that holds most of the points. */
function commonNormal(points: readonly SpacePoint[]): SpacePoint | undefined {
  let [best, most]: [SpacePoint | undefined, number] = [undefined, FEWEST_ON_RIM - 1];
  for (let trial = 0; trial < TRIALS && points.length > most; trial++) {
    const first = points[Math.floor((trial * points.length) / TRIALS)];
    const near = points.toSorted((a, b) => lengthOf(between(first, a)) - lengthOf(between(first, b)));
    const rough = unit(cross(between(first, near[2]), between(first, near[4])));
    const held = near.filter((point) => Math.abs(dot(between(first, point), rough)) < 1e-9);
    if (lengthOf(rough) === 0 || held.length <= most) continue;
    // Points far apart give the plane to rounding.
    best = unit(cross(between(first, held[held.length >> 1]), between(first, held[held.length - 1])));
    most = held.length;
  }
  return best;
}

export function alignedMap(
  { center, axes }: Ellipsoid,
  partAt: (place: SpacePoint) => number,
): (theta: number, phi: number) => SpacePoint {
  const placeOf = (point: SpacePoint): SpacePoint =>
    point.reduce((sum, part, axis) => along(sum, axes[axis], part), center);
  const pole = commonNormal(findRims((point) => partAt(placeOf(point)))) ?? [0, 0, 1];
  const second = unit(cross(pole, Math.abs(pole[0]) < 0.9 ? [1, 0, 0] : [0, 1, 0]));
  const frame = [cross(second, pole), second, pole];
  return (theta, phi) =>
    placeOf(onSphere(theta, phi).reduce<SpacePoint>((sum, part, axis) => along(sum, frame[axis], part), [0, 0, 0]));
}

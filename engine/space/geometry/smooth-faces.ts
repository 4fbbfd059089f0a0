/** A closed surface given over θ and φ, as a grid of faces. */
import { invalidInput } from "../../errors.ts";
import { largest } from "../../numerics/arrays.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { describePlace } from "../../problem/variables.ts";
import type { Solid } from "../model.ts";
import { along, between, cross, dot, lengthOf, onSphere, stretch } from "../vectors.ts";
import { type Box, type Face, fitPolynomial, type Pair, type Polynomial, pointOn, relativeTo, within } from "./face.ts";

export type Parametrisation = (theta: number, phi: number) => SpacePoint;

export interface Atlas {
  /** By θ, and within that by φ. */
  readonly faces: readonly Face[];
  readonly counts: Pair;
  /** How far the faces may lie from the surface, over its size. */
  readonly misfit: number;
}

const TERMS = 14;
const MOST_FACES = 512;
const PROBES = Array.from({ length: 23 }, (_, at) => (at + 0.382) / 23);
/** Over the size: a wider seam is not rounding. */
const WIDEST_SEAM = 1e-9;

/** An axis of symmetry comes last, where it becomes that of the parameters. */
export function ellipsoidMap({ center, axes }: Solid & { type: "ellipsoid" }): Parametrisation {
  const lengths = axes.map(lengthOf);
  const first = Math.max(
    0,
    lengths.findIndex((own, at) => Math.abs(own - lengths[(at + 1) % 3]) < 1e-14 * own),
  );
  return (theta, phi) =>
    onSphere(theta, phi).reduce((sum, part, at) => along(sum, axes[(first + at) % 3], part), center);
}

export function surveyMap(position: Parametrisation): SpacePoint[] {
  return PROBES.flatMap((down) => PROBES.map((round) => position(Math.PI * down, 2 * Math.PI * round)));
}

/** Whether the ends of θ are points. If not they must meet, as on a torus. */
function checkClosed(
  position: Parametrisation,
  size: number,
  field: string,
  toUser: (own: SpacePoint) => SpacePoint,
): boolean {
  const widest = (pair: (along: number) => [SpacePoint, SpacePoint]): SpacePoint | undefined =>
    PROBES.map(pair).find(([a, b]) => lengthOf(between(a, b)) > WIDEST_SEAM * size)?.[0];
  const seam = widest((own) => [position(Math.PI * own, 0), position(Math.PI * own, 2 * Math.PI)]);
  if (seam) throw invalidInput(field, `is not closed: phi = 0 and phi = 2π differ at ${describePlace(toUser(seam))}`);
  const [top, bottom] = [0, Math.PI].map((theta) =>
    widest((own) => [position(theta, 2 * Math.PI * own), position(theta, 0)]),
  );
  const rim = top ?? bottom;
  if (!rim) return true;
  if (!widest((own) => [position(0, 2 * Math.PI * own), position(Math.PI, 2 * Math.PI * own)])) return false;
  const end = top ? "0" : "π";
  throw invalidInput(
    field,
    `is not closed: theta = ${end} is not one point, but a rim through ${describePlace(toUser(rim))}`,
  );
}

function tailAlong({ coefficients }: Polynomial, axis: number): number {
  return largest(
    coefficients.filter((_, at) => [Math.floor(at / 3 / TERMS), Math.floor(at / 3) % TERMS][axis] >= TERMS - 2),
  );
}

function cover(position: Parametrisation, counts: Pair, hasPoles: boolean): Face[] {
  return Array.from({ length: counts[0] * counts[1] }, (_, at): Face => {
    const [row, column] = [Math.floor(at / counts[1]), at % counts[1]];
    const [down, round] = [Math.PI / counts[0], (2 * Math.PI) / counts[1]];
    const angles: Box = [row * down, (row + 1) * down, column * round, (column + 1) * round];
    const polynomial = fitPolynomial((u, v) => position(within(angles, 0, u), within(angles, 1, v)), [TERMS, TERMS]);
    const poles = [hasPoles && row === 0, hasPoles && row === counts[0] - 1, false, false];
    return { ...polynomial, creases: [0, 0, 0, 0], poles, angles };
  });
}

/** Three times the volume, roughly; negative if θ × φ points inwards. */
function orientation(position: Parametrisation, center: SpacePoint): number {
  const step = 1e-4;
  const parts = PROBES.flatMap((down) =>
    PROBES.map((round) => {
      const [theta, phi] = [Math.PI * down, 2 * Math.PI * round];
      const own = position(theta, phi);
      return dot(
        between(center, own),
        cross(between(own, position(theta + step, phi)), between(own, position(theta, phi + step))),
      );
    }),
  );
  return parts.reduce((a, b) => a + b) / step ** 2 / parts.length;
}

/** Halves the faces until they lie within `target` of the surface, relative to its size. */
export function createAtlas(
  given: Parametrisation,
  target: number,
  field: string,
  toUser: (own: SpacePoint) => SpacePoint,
): Atlas {
  const points = surveyMap(given);
  const center = stretch(
    points.reduce((a, b) => along(a, b)),
    1 / points.length,
  );
  const size = largest(points.map((point) => lengthOf(between(center, point))));
  const hasPoles = checkClosed(given, size, field, toUser);
  const volume = orientation(given, center);
  if (!(Math.abs(volume) > 1e-9 * size ** 3)) throw invalidInput(field, "encloses no volume");
  const position: Parametrisation = volume > 0 ? given : (theta, phi) => given(theta, 2 * Math.PI - phi);
  const floor =
    4 * Number.EPSILON * (1 + lengthOf(toUser(center)) / lengthOf(between(toUser([0, 0, 0]), toUser([size, 0, 0]))));
  for (let counts: Pair = [hasPoles ? 2 : 4, 4]; ; ) {
    const faces = cover(position, counts, hasPoles);
    const tails = [0, 1].map((axis) => largest(faces.map((face) => tailAlong(face, axis))) / size);
    const axis = tails[0] > tails[1] ? 0 : 1;
    if (tails[axis] <= Math.max(target, floor) || faces.length >= MOST_FACES)
      return { faces, counts, misfit: tails[axis] };
    counts = axis === 0 ? [2 * counts[0], counts[1]] : [counts[0], 2 * counts[1]];
  }
}

/** The position, and the normal times the area for each unit of dθ dφ. */
export function pointAt(
  { faces, counts }: Atlas,
  theta: number,
  phi: number,
): [position: SpacePoint, normal: SpacePoint] {
  const row = Math.min(counts[0] - 1, Math.floor((theta * counts[0]) / Math.PI));
  const column = Math.min(counts[1] - 1, Math.floor((phi * counts[1]) / (2 * Math.PI)));
  const face = faces[row * counts[1] + column];
  const { angles = [0, 0, 0, 0] } = face;
  const { position, alongU, alongV } = pointOn(face, relativeTo(angles, 0, theta), relativeTo(angles, 1, phi));
  return [position, stretch(cross(alongU, alongV), (2 * counts[0] * counts[1]) / Math.PI ** 2)];
}

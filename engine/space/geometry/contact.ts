/** Refuses boundaries that cross, touch or cross themselves. */
import { invalidInput } from "../../errors.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { describePlace } from "../../problem/variables.ts";
import { findCrossing } from "../mesh/crossing.ts";
import type { TriangleMesh } from "../mesh/types.ts";
import type { Solid, SolidBoundary } from "../model.ts";
import { along, between, lengthOf } from "../vectors.ts";
import { pointOn } from "./face.ts";
import { footOn } from "./foot.ts";
import { type Frame, toUser } from "./frame.ts";
import type { Shell } from "./shell.ts";
import { type Atlas, pointAt } from "./smooth-faces.ts";

interface Setting extends Frame {
  readonly labels: readonly string[];
  readonly contact: number;
}

const MOST_ROUNDS = 60;
/** Over the smaller radius. Alternating projections approach a tangency too slowly to tell a narrower gap from it. */
const NARROWEST_GAP = 1e-6;
/** Of the grid on which a formula's surface is checked against itself. */
const RINGS = 40;
/** Corner k of a box has the bits of k as its axes' ends. */
const BOX_TRIANGLES = [
  0, 2, 3, 0, 3, 1, 4, 5, 7, 4, 7, 6, 0, 1, 5, 0, 5, 4, 2, 6, 7, 2, 7, 3, 0, 4, 6, 0, 6, 2, 1, 3, 7, 1, 7, 5,
];

/** The sample of one shell that lies nearest to the other, or furthest through it. */
function nearestSample(own: Shell, other: Shell): { at: SpacePoint; gap: number; side: number } {
  const steps = own.atlas ? [-0.67, 0, 0.67] : [-1, 0, 1];
  const points = own.patches.flatMap(({ face }) =>
    steps.flatMap((u) => steps.map((v) => pointOn(face, u, v).position)),
  );
  const distances = points.map((point) => {
    const beyond = lengthOf(between(other.center, point)) - other.radius;
    return beyond > other.radius / 2 ? beyond : footOn(other.patches, point).distance;
  });
  const side = Math.sign(distances[0]);
  const nearest = distances.reduce((best, distance, at) => (side * distance < side * distances[best] ? at : best), 0);
  return { at: points[nearest], gap: side * distances[nearest], side };
}

/** Where `other` comes nearest to a smooth shell, by alternating projections. The gap is not positive if they cross. */
function approach(smooth: Shell, other: Shell): { at: SpacePoint; gap: number } {
  const [own, theirs] = [nearestSample(smooth, other), nearestSample(other, smooth)];
  if (theirs.gap <= 0) return theirs;
  const gapAt = (point: SpacePoint): number => own.side * footOn(other.patches, point).distance;
  let at = own.gap < theirs.gap ? own.at : footOn(smooth.patches, theirs.at).position;
  let gap = gapAt(at);
  // Near a tangency plain steps are tiny, so they are lengthened for as long as that helps.
  for (let round = 0, stride = 1; round < MOST_ROUNDS && gap > 0 && stride >= 1; round++) {
    const next = footOn(smooth.patches, footOn(other.patches, at).position).position;
    const tried = footOn(smooth.patches, along(at, between(at, next), stride)).position;
    const narrower = gapAt(tried);
    if (narrower < (1 - 1e-4) * gap) [at, gap, stride] = [tried, narrower, 4 * stride];
    else stride /= 4;
  }
  return { at, gap };
}

function refuse({ labels }: Setting, first: number, second: number, at: SpacePoint): never {
  const other = first === second ? "itself" : labels[Math.max(first, second)];
  throw invalidInput(labels[Math.min(first, second)], `it crosses or touches ${other} near ${describePlace(at)}.`);
}

function meshOf(shape: Solid): TriangleMesh | undefined {
  if (shape.type === "mesh") return shape.mesh;
  if (shape.type !== "box") return undefined;
  const vertices = new Float64Array(24).map(
    (_, at) => ((Math.floor(at / 3) >> (at % 3)) & 1 ? shape.max : shape.min)[at % 3],
  );
  return { vertices, triangles: Int32Array.from(BOX_TRIANGLES) };
}

/** Welded along its seams. */
function gridOf(atlas: Atlas): TriangleMesh {
  const hasPoles = atlas.faces[0].poles[0];
  const vertex = (row: number, column: number): number => {
    if (!hasPoles) return (row % RINGS) * 2 * RINGS + (column % (2 * RINGS));
    return row * 2 * RINGS + (row % RINGS === 0 ? 0 : column % (2 * RINGS));
  };
  const cells = Array.from({ length: 2 * RINGS * (RINGS + 1) }, (_, at) => [
    Math.floor(at / (2 * RINGS)),
    at % (2 * RINGS),
  ]);
  const triangles = cells.slice(0, -2 * RINGS).flatMap(([row, column]) => {
    const [a, b, c, d] = [
      vertex(row, column),
      vertex(row + 1, column),
      vertex(row + 1, column + 1),
      vertex(row, column + 1),
    ];
    return [...(b === c ? [] : [a, b, c]), ...(a === d ? [] : [a, c, d])];
  });
  const vertices = cells.flatMap(
    ([row, column]) => pointAt(atlas, (Math.PI * row) / RINGS, (Math.PI * column) / RINGS)[0],
  );
  return { vertices: Float64Array.from(vertices), triangles: Int32Array.from(triangles) };
}

export function checkApart(
  boundaries: readonly SolidBoundary<unknown>[],
  shells: readonly Shell[],
  setting: Setting,
): void {
  const meshes = boundaries.flatMap(({ shape }, boundary) => {
    const mesh = meshOf(shape);
    return mesh ? [{ mesh, boundary }] : [];
  });
  const crossing = findCrossing(meshes.map(({ mesh }) => mesh));
  if (crossing) refuse(setting, meshes[crossing.first].boundary, meshes[crossing.second].boundary, crossing.at);
  shells.forEach((first, index) => {
    const own =
      first.atlas && boundaries[first.boundary].shape.type === "surface" && findCrossing([gridOf(first.atlas)]);
    if (own) refuse(setting, first.boundary, first.boundary, toUser(setting, own.at));
    for (const second of shells.slice(index + 1)) {
      if (lengthOf(between(first.center, second.center)) > first.radius + second.radius) continue;
      if (!first.atlas && !second.atlas) continue;
      const { at, gap } = second.atlas ? approach(second, first) : approach(first, second);
      if (gap <= Math.max(setting.contact, NARROWEST_GAP * second.radius))
        refuse(setting, first.boundary, second.boundary, toUser(setting, at));
    }
  });
}

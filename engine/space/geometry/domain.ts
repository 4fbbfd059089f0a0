/** The shells cut space into cells: cell 0 lies outside them all, and cell k + 1 directly inside shell k. */
import { invalidInput } from "../../errors.ts";
import { type Cells, createCells } from "../../geometry/cells.ts";
import { labelsOf } from "../../geometry/region.ts";
import type { SpacePoint } from "../../problem/types.ts";
import { describePlace } from "../../problem/variables.ts";
import type { Warning } from "../../result.ts";
import type { Solid, SpaceModel } from "../model.ts";
import { between, lengthOf, vectorAt } from "../vectors.ts";
import { checkApart } from "./contact.ts";
import { pointOn } from "./face.ts";
import { type Foot, footOn } from "./foot.ts";
import { boundsOf, type Frame, toRegion } from "./frame.ts";
import { parametrise, type Shell, shellsOf } from "./shell.ts";
import { surveyMap } from "./smooth-faces.ts";

/** A shell as one cell sees it. */
export interface Side {
  readonly shell: number;
  /** 1 if the cell lies inside the shell, so that the shell's normal points out of the cell; else −1. */
  readonly sign: number;
  /** Whether this is the cell that the shell's condition speaks of, rather than a penetrable body's inside. */
  readonly isFront: boolean;
}

export interface Domain extends Frame, Cells {
  /** A shell comes after those that hold it. */
  readonly shells: readonly Shell[];
  /** For each shell, the one directly round it, or −1. */
  readonly parents: readonly number[];
  /** For each cell of the region, its boundary. */
  readonly sides: readonly (readonly Side[])[];
  /** For each boundary, its name in messages. */
  readonly labels: readonly string[];
  /** A point this close to a shell is on it. */
  readonly contact: number;
  /** How far the faces may lie from the true surfaces, over their size. */
  readonly fidelity: number;
  readonly repairs: readonly Warning[];
}

export interface Location {
  readonly position: SpacePoint;
  readonly cell: number;
  /** To the nearest shell; 0 on it. Without a foot it is only a lower bound. */
  readonly distance: number;
  readonly shell: number;
  readonly foot?: Foot;
}

const SIZE_RANGE = 1e100;
/** In radii of a shell: from further off, a place is not worth a foot. */
const FAR = 1.5;
/** In radii: a place this far outside the region is still on its boundary. A mesh may have been stored in float32. */
const MARGIN = 1e-9;
const MESH_MARGIN = 2e-7;

export function surveySolid(shape: Solid): SpacePoint[] {
  if (shape.type === "box") return [shape.min, shape.max];
  if (shape.type !== "mesh") return surveyMap(parametrise(shape));
  const { vertices, triangles } = shape.mesh;
  return Array.from(triangles, (vertex) => vectorAt(vertices, vertex));
}

/** Powers of two keep the coordinates' digits. */
function frameOf(points: readonly SpacePoint[]): Frame {
  if (points.length === 0) return { origin: [0, 0, 0], unit: 1 };
  const { center, half } = boundsOf(points);
  if (!(half > 1 / SIZE_RANGE && half < SIZE_RANGE))
    throw invalidInput(
      "boundaries",
      `their size must be between ${1 / SIZE_RANGE} and ${SIZE_RANGE}, not ${2 * half}.`,
    );
  const unit = 2 ** Math.round(Math.log2(half));
  const [x, y, z] = center.map((own) => (unit / 16) * Math.round(own / (unit / 16)));
  return { origin: [x, y, z], unit };
}

function holds(outer: Shell, inner: Shell): boolean {
  const { position } = pointOn(inner.patches[0].face, 0, 0);
  return lengthOf(between(outer.center, position)) < outer.radius && footOn(outer.patches, position).distance < 0;
}

export function createDomain({ boundaries, tolerance, degree }: Omit<SpaceModel<unknown>, "places">): Domain {
  const frame = frameOf(boundaries.flatMap(({ shape }) => surveySolid(shape)));
  const labels = labelsOf(boundaries);
  const fidelity = { target: 1e-4 * Math.min(tolerance, 1e-3), keepsTriangles: degree !== undefined };
  const shells = boundaries
    .flatMap((boundary, at) => shellsOf(boundary, at, `boundaries[${at}]`, frame, fidelity))
    .sort((a, b) => b.volume - a.volume);
  const rounding = 64 * Number.EPSILON * (1 + lengthOf(frame.origin) / frame.unit);
  const contact = shells.reduce(
    (most, { atlas, radius }) => Math.max(most, 4 * (atlas?.misfit ?? 0) * radius),
    Math.max(rounding, fidelity.target),
  );
  checkApart(boundaries, shells, { ...frame, labels, contact });
  const parents = shells.map((inner, at) => shells.findLastIndex((outer, index) => index < at && holds(outer, inner)));
  const rings = shells.map(({ boundary }) => ({ boundary, closed: true }));
  const { cells, holdsBody } = createCells({ labels, parents, rings }, boundaries);
  const sides = cells.map((): Side[] => []);
  parents.forEach((parent, shell) => {
    if (cells[parent + 1].isActive) sides[parent + 1].push({ shell, sign: -1, isFront: holdsBody[shell] });
    if (cells[shell + 1].isActive) sides[shell + 1].push({ shell, sign: 1, isFront: !holdsBody[shell] });
  });
  const repairs = boundaries.flatMap(({ shape }) => (shape.type === "mesh" ? shape.mesh.repairs : []));
  return { ...frame, shells, parents, cells, holdsBody, sides, labels, contact, fidelity: fidelity.target, repairs };
}

/** The cell that a shell's condition speaks of. */
export function frontOf({ parents, holdsBody }: Domain, shell: number): number {
  return holdsBody[shell] ? parents[shell] + 1 : shell + 1;
}

/** `position` is in the region's units. With `needsFoot`, even a distant place gets one. */
export function locate(domain: Domain, position: SpacePoint, needsFoot = false): Location {
  const { shells } = domain;
  const gaps = shells.map(({ center, radius }) => lengthOf(between(center, position)) - radius);
  if (shells.length === 0 || (!needsFoot && gaps.every((gap, at) => gap > (FAR - 1) * shells[at].radius)))
    return { position, cell: 0, distance: gaps.reduce((a, b) => Math.min(a, b), Infinity), shell: -1 };
  const [first, ...others] = [...gaps.keys()].sort((a, b) => gaps[a] - gaps[b]);
  let [shell, foot] = [first, footOn(shells[first].patches, position)];
  for (const at of others) {
    if (gaps[at] > Math.abs(foot.distance)) break;
    const own = footOn(shells[at].patches, position);
    if (Math.abs(own.distance) < Math.abs(foot.distance)) [shell, foot] = [at, own];
  }
  const distance = Math.abs(foot.distance);
  const cell = foot.distance < 0 ? shell + 1 : domain.parents[shell] + 1;
  const margin = domain.cells[cell].isActive
    ? 0
    : (foot.face.part === undefined ? MARGIN : MESH_MARGIN) * shells[shell].radius;
  if (distance > Math.max(domain.contact, margin)) return { position, cell, distance, shell, foot };
  return { position, cell: frontOf(domain, shell), distance: 0, shell, foot };
}

/** A source, given in the user's units. It must lie within the region. */
export function placeSource(domain: Domain, at: SpacePoint, field: string): Location {
  const location = locate(domain, toRegion(domain, at), true);
  const { cell, shell, distance } = location;
  if (domain.cells[cell].isActive && distance > 0) return location;
  const side = distance === 0 ? "on" : cell === 0 ? "outside the wall" : "inside";
  const label = domain.labels[domain.shells[shell].boundary];
  throw invalidInput(field, `the source at ${describePlace(at)} lies ${side} ${label}. It must lie within the region.`);
}

/** The rings cut the plane into cells: cell 0 lies outside them all, and cell k + 1 directly inside ring k. */
import { invalidInput } from "../errors.ts";
import type { BoundaryModel } from "../problem/model.ts";
import type { Point } from "../problem/types.ts";
import { toRegion } from "./region.ts";
import { type Rings, signedDistance } from "./rings.ts";

export interface Cell {
  /** Whether it belongs to the region. */
  readonly isActive: boolean;
  /** The penetrable boundary whose inside it is, or −1. */
  readonly medium: number;
}

export interface Cells {
  readonly cells: readonly Cell[];
  /** For each ring, whether its body is the inside. Otherwise it is a wall, or a hole in a body. */
  readonly holdsBody: readonly boolean[];
}

export interface Domain extends Rings, Cells {}

/** Curves or surfaces, each after those that hold it. */
interface Nesting extends Pick<Rings, "labels" | "parents"> {
  readonly rings: readonly { readonly boundary: number; readonly closed: boolean }[];
}

/** A point's cell, and its nearest point on that cell's rings. */
export interface Location {
  readonly cell: number;
  readonly ring: number;
  readonly edge: number;
  readonly t: number;
  /** Zero for a point on the ring, or within rounding of it on the wrong side. */
  readonly distance: number;
}

export function createCells(rings: Nesting, boundaries: readonly BoundaryModel<unknown, unknown>[]): Cells {
  const { labels, parents } = rings;
  const wall = boundaries.findIndex(({ encloses }) => encloses);
  const cells: Cell[] = [{ isActive: wall < 0, medium: -1 }];
  const holdsBody: boolean[] = [];
  rings.rings.forEach(({ boundary, closed }, index) => {
    const parent = parents[index];
    const outside = cells[parent + 1];
    const holder = parent < 0 ? wall : rings.rings[parent].boundary;
    const isPenetrable = boundaries[boundary].condition.type === "penetrable";
    if (!closed && (isPenetrable || boundary === wall)) {
      throw invalidInput(
        labels[boundary],
        `it is not closed, so it cannot ${isPenetrable ? "be penetrable" : "enclose the region"}.`,
      );
    }
    // By the even-odd rule, a ring directly inside a body of its own boundary is a hole in it.
    const isHole = closed && holder === boundary && (parent < 0 || holdsBody[parent]);
    if (!isHole && !outside.isActive) {
      const hint = ' To make a boundary a wall round the region, set "encloses": true on it.';
      throw invalidInput(
        labels[boundary],
        holder === wall
          ? `it lies outside the wall ${labels[wall]}.`
          : `it lies inside ${labels[holder]}, so they overlap.${hint}`,
      );
    }
    holdsBody.push(!isHole);
    if (isHole) cells.push({ isActive: true, medium: parent < 0 ? -1 : cells[parents[parent] + 1].medium });
    else cells.push({ isActive: isPenetrable, medium: isPenetrable ? boundary : -1 });
  });
  return { cells, holdsBody };
}

export function createDomain(rings: Rings, boundaries: readonly BoundaryModel<unknown>[]): Domain {
  return { ...rings, ...createCells(rings, boundaries) };
}

/** For each cell, the outer speed over its own. */
export function slownessOf(
  { cells }: Cells,
  boundaries: readonly BoundaryModel<unknown, unknown>[],
  speed: number,
): number[] {
  return cells.map(({ medium }) => {
    const condition = boundaries[medium]?.condition;
    return condition?.type === "penetrable" ? speed / condition.speed : 1;
  });
}

/** The cell that a ring's condition speaks of, and the one on its other side. A screen has the same on both. */
export function sidesOf({ rings, parents, holdsBody }: Domain, ring: number): [front: number, back: number] {
  const [outside, inside] = [parents[ring] + 1, rings[ring].closed ? ring + 1 : parents[ring] + 1];
  return holdsBody[ring] ? [outside, inside] : [inside, outside];
}

export function locate(domain: Domain, x: number, y: number): Location {
  let best = { ring: -1, edge: 0, t: 0, distance: Infinity };
  domain.rings.forEach((own, ring) => {
    // No point of a ring is further from its start than its length.
    if (Math.hypot(x - own.chords[0].start[0], y - own.chords[0].start[1]) - own.length > Math.abs(best.distance))
      return;
    const foot = signedDistance(own, x, y);
    if (Math.abs(foot.distance) < Math.abs(best.distance)) best = { ring, ...foot };
  });
  if (best.ring < 0) return { ...best, cell: 0 };
  const cell = best.distance < 0 ? best.ring + 1 : domain.parents[best.ring] + 1;
  const distance = Math.abs(best.distance);
  const isOn = distance <= (domain.cells[cell].isActive ? 4 * Number.EPSILON : domain.rings[best.ring].contact);
  return isOn ? { ...best, cell: sidesOf(domain, best.ring)[0], distance: 0 } : { ...best, cell, distance };
}

/** A source in the region's coordinates, with its cell and its distance from the boundary. It must lie within. */
export function placeSource(
  domain: Domain,
  at: Point,
  field: string,
): { x: number; y: number; cell: number; distance: number } {
  const [x, y] = toRegion(domain, at);
  const { cell, ring, distance } = locate(domain, x, y);
  if (ring < 0 || (domain.cells[cell].isActive && distance > domain.rings[ring].contact))
    return { x, y, cell, distance };
  const side = distance <= domain.rings[ring].contact ? "on" : cell === 0 ? "outside the wall" : "inside";
  const label = domain.labels[domain.rings[ring].boundary];
  throw invalidInput(field, `the source at (${at.join(", ")}) lies ${side} ${label}. It must lie within the region.`);
}

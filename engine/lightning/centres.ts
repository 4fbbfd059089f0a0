/** Places the expansion centres. A centre's series converges on the boundary that its inscribed disc nearly touches. */
import type { Point } from "../problem/types.ts";
import type { Corner } from "./corners.ts";
import { distanceBetween, inscribedRadius } from "./polygon.ts";
import type { Scene } from "./scene.ts";
import { type Place, positionOf } from "./series.ts";

export interface Centre extends Place {
  readonly body: number;
  readonly depth: number;
  /** Whether it is a source's mirror image in an edge, where the solution's continuation is singular. */
  readonly isImage: boolean;
}

/** A centre serves the boundary within this many of its depths. */
const COVER = 1.5;
/** In depths, the step between the places where a centre is tried. */
const STEP = 0.25;
/** The part of a corner's reach that its poles serve alone. */
export const POLE_ZONE = 0.5;

/** The centre of the largest inscribed disc, of radius up to `most`, that touches an edge `along` from its start. */
export function centreBeneath(
  { bodies }: Scene,
  { at, tangent: [x, y], body }: Corner,
  along: number,
  most: number,
): Centre {
  const { polygon, radius } = bodies[body];
  const depth = inscribedRadius(polygon, [at[0] + along * x, at[1] + along * y], [-y, x], Math.min(most, radius));
  return { anchor: at, offset: [along * x - depth * y, along * y + depth * x], body, depth, isImage: false };
}

/** From the nearest source, or 0 if the body has data: how far anything must travel to get here. */
export function distanceFromDrives({ drives }: Scene, body: number, point: Point): number {
  if (drives.some(({ data }) => data[body])) return 0;
  return drives[0].sources.reduce((least, { at }) => Math.min(least, distanceBetween(at, point)), Infinity);
}

function imagesIn(scene: Scene, corner: Corner, range: number): Centre[] {
  const { at, tangent, length } = corner;
  return scene.drives[0].sources.flatMap((source) => {
    const [x, y] = [source.at[0] - at[0], source.at[1] - at[1]];
    const [along, height] = [x * tangent[0] + y * tangent[1], x * tangent[1] - y * tangent[0]];
    if (along <= 0 || along >= length || height <= 0 || height > range) return [];
    const centre = centreBeneath(scene, corner, along, height);
    return centre.depth === height ? [{ ...centre, isImage: true }] : [];
  });
}

/**
 * Covers the boundary within `range` of what drives it, deepest discs first and none deeper than `deepest`.
 * Gives nothing if that would take over `most` centres.
 */
export function placeCentres(
  scene: Scene,
  corners: readonly Corner[],
  { range, deepest, most }: { range: number; deepest: number; most: number },
): Centre[] | undefined {
  const trials: { foot: Point; centre: Centre }[] = [];
  for (const corner of corners) {
    const { at, tangent, length, body } = corner;
    const [start, end] = [corner, corners[corner.next]].map(({ reach }) => POLE_ZONE * Math.min(reach, deepest));
    // Outwards from the middle, so that neither direction of the edge is favoured.
    for (const direction of [-1, 1]) {
      for (let along = length / 2; along >= start && along <= length - end; ) {
        const foot: Point = [at[0] + along * tangent[0], at[1] + along * tangent[1]];
        const excess = distanceFromDrives(scene, body, foot) - range;
        const centre = centreBeneath(scene, corner, along, deepest);
        if (excess <= 0 && trials.push({ foot, centre }) > (4 * COVER * most) / STEP) return undefined;
        along += direction * Math.max(STEP * centre.depth, excess, Number.EPSILON);
      }
    }
  }
  const centres: Centre[] = [];
  for (const { foot, centre } of trials.sort((a, b) => b.centre.depth - a.centre.depth)) {
    const serves = (other: Centre): boolean =>
      other.body === centre.body && distanceBetween(positionOf(other), foot) <= COVER * other.depth;
    if (!centres.some(serves) && centres.push(centre) > most) return undefined;
  }
  const isNew = (image: Centre): boolean =>
    centres.every((other) => distanceBetween(positionOf(other), positionOf(image)) > 0.2 * image.depth);
  return [...centres, ...corners.flatMap((corner) => imagesIn(scene, corner, range)).filter(isNew)];
}

/** Finds the places that are wanted in the region, and picks those on which refinement is judged. */
import type { Compute } from "../backend.ts";
import { placeCoordinates } from "../problem/places.ts";
import { type Domain, type Location, locate } from "./geometry/domain.ts";
import { toRegion } from "./geometry/frame.ts";
import type { SpacePlaces } from "./model.ts";
import { vectorAt } from "./vectors.ts";

export interface Place extends Location {
  /** Its position in the list of those that are wanted. */
  readonly column: number;
}

export const CHUNK_PLACES = 2 ** 14;
/** The nearest to the boundaries, and as many others. */
const WATCHED = 150;

export async function locatePlaces(
  compute: Compute,
  domain: Domain,
  places: SpacePlaces,
  from: number,
  to: number,
): Promise<Place[]> {
  const coordinates = placeCoordinates(places, from, to, 3);
  const inside: Place[] = [];
  for (let column = from; column < to; column++) {
    if (column % 128 === 0) await compute.pause();
    const { position, cell, distance, shell, foot } = locate(
      domain,
      toRegion(domain, vectorAt(coordinates, column - from)),
    );
    if (domain.cells[cell].isActive) inside.push({ position, cell, distance, shell, foot, column });
  }
  return inside;
}

/** The list itself, if it is short. */
export function watchedAmong<Where extends Location>(places: readonly Where[]): readonly Where[] {
  if (places.length <= 2 * WATCHED) return places;
  const sorted = places.toSorted((a, b) => a.distance - b.distance);
  const stride = (places.length - WATCHED) / WATCHED;
  return [
    ...sorted.slice(0, WATCHED),
    ...Array.from({ length: WATCHED }, (_, at) => sorted[WATCHED + Math.floor(at * stride)]),
  ];
}

/** A solution's field at places anywhere in the region, its boundary and its corners included. */
import type { Compute, Precision } from "../backend.ts";
import { type Location, locate } from "../geometry/cells.ts";
import { toRegion } from "../geometry/region.ts";
import { scatter } from "../numerics/arrays.ts";
import { interleave } from "../numerics/complex.ts";
import { interpolationWeights } from "../numerics/legendre.ts";
import { invert } from "../plans/contour.ts";
import type { PlacesModel } from "../problem/model.ts";
import { placeCoordinates } from "../problem/places.ts";
import type { Densities, Leaf } from "./densities.ts";
import { normalAt } from "./panel.ts";
import type { Boundary, Piece } from "./pieces.ts";
import { type Component, Potentials } from "./potentials.ts";
import { type View, viewFrom } from "./traces.ts";

/** Places that are evaluated together, which bounds the memory beside the result's own. */
export const CHUNK_PLACES = 2 ** 14;

export interface Place extends Location {
  /** Its column in the result. */
  readonly column: number;
  readonly x: number;
  readonly y: number;
}

/**
 * The places from `from` up to `to` that lie in the region. A place within the clear disc of an earlier one needs no
 * search; so a distance above `exactWithin` is only a lower bound, and comes with that earlier place's foot.
 */
export function locatePlaces(
  { domain }: Pick<Boundary, "domain">,
  places: PlacesModel,
  from: number,
  to: number,
  exactWithin = TAYLOR_REACH,
): Place[] {
  const coordinates = placeCoordinates(places, from, to);
  const found: Place[] = [];
  let known: (Location & { x: number; y: number }) | undefined;
  for (let column = from; column < to; column++) {
    const [x, y] = toRegion(domain, [coordinates[2 * (column - from)], coordinates[2 * (column - from) + 1]]);
    let distance = known ? known.distance - Math.sqrt((x - known.x) ** 2 + (y - known.y) ** 2) : 0;
    if (!known || distance <= (domain.cells[known.cell].isActive ? exactWithin : 0) + TAYLOR_REACH) {
      const { cell, ring, edge, t, distance: exact } = locate(domain, x, y);
      known = { cell, ring, edge, t, distance: exact, x, y };
      distance = exact;
    }
    const { cell, ring, edge, t } = known;
    if (domain.cells[cell].isActive) found.push({ cell, ring, edge, t, distance, column, x, y });
  }
  return found;
}

export function cellsOf(places: readonly Pick<Place, "cell">[]): Set<number> {
  const cells = new Set<number>();
  for (const { cell } of places) cells.add(cell);
  return cells;
}

export interface FieldValues {
  /** Real [output][place]. */
  readonly values: Float64Array;
  /** For each place, whether its value is of the whole field. Otherwise the incident field is still to be added. */
  readonly isTotal: readonly boolean[];
}

/** Relative to a panel: from this close, the Taylor series from the boundary is good to its square. */
const TAYLOR_REACH = 3e-7;
const AT_CORNER = 1e-14;

function footOf(
  densities: Densities,
  { ring, edge, t, distance }: Place,
  component: Component,
): [Leaf, number] | undefined {
  if (distance > TAYLOR_REACH) return undefined;
  const holds = ({ ring: own, source }: Piece): boolean =>
    own === ring && source.edge === edge && source.from <= t && t <= source.to;
  const piece = densities.layout.boundary.pieces.find(holds);
  // A screen's q is the jump across it, which gives no slope on either side.
  if (!piece || (piece.isScreen && (distance > 0 || component !== "value"))) return undefined;
  const foot = densities.leafAt(piece, (t - piece.source.from) / (piece.source.to - piece.source.from));
  return distance <= (component === "value" ? TAYLOR_REACH : TAYLOR_REACH / 30) * foot[0].loaded.panel.length
    ? foot
    : undefined;
}

/** Complex [frequency]. */
function fromBoundary(
  densities: Densities,
  { cell, distance }: Place,
  [leaf, tau]: [Leaf, number],
  component: Component,
): Float64Array {
  const { panel } = leaf.loaded;
  const { onSlope } = viewFrom(panel.piece, cell) as View;
  const traces = densities.tracesAt(leaf, tau, cell);
  const values = new Float64Array(2 * densities.count);
  if (component === "value")
    return values.map((_, at) => traces[2 * at - (at % 2)] + distance * onSlope * traces[2 * at - (at % 2) + 2]);
  const [own, slopes] = [densities.tracesOn(leaf), densities.slopesOn(leaf)];
  interpolationWeights(panel.rule, tau).forEach((weight, node) => {
    const onNormal = weight * Math.abs(onSlope) * normalAt(panel, node, component);
    const onTangent = (weight * panel.tangents[2 * node + component]) / panel.speeds[node] ** 2;
    for (let at = 0; at < values.length; at++) {
      const index = (at >> 1) * panel.rule.order + node;
      values[at] += onNormal * own[4 * index + 2 + (at % 2)] + onTangent * slopes[2 * index + (at % 2)];
    }
  });
  return values;
}

/**
 * Differences lose their digits at a corner. Where the gradient is continuous and varies no faster than the distance,
 * it is taken from a little way along an arm; at any other corner itself it has no value.
 */
function clearOfCorners({ layout }: Densities, place: Place): Place | undefined {
  // In inner panels. The root of the field's accuracy balances the two errors.
  const beside = 6 ** (-layout.rule.order / 2);
  for (const [index, { compression, panels }] of layout.corners.entries()) {
    const away = Math.hypot(place.x - compression.origin[0], place.y - compression.origin[1]);
    const { arms, exponent } = layout.boundary.corners[index];
    if (exponent < 1.999) {
      if (away < AT_CORNER) return undefined;
    } else if (away < beside * panels[0].panel.length) {
      const { edge, ring, source } = panels[0].panel.piece;
      const step = beside * (panels[0].to - panels[0].from);
      const t = arms[0].atEnd ? 1 - step : step;
      const [x, y] = edge.point(t);
      return { ...place, x, y, ring, edge: source.edge, t: source.from + t * (source.to - source.from), distance: 0 };
    }
  }
  return place;
}

/** Re Σ mixing × field, where `mixing` is complex [output][frequency]. */
export async function evaluatePlaces(
  compute: Compute,
  densities: Densities,
  given: readonly Place[],
  component: Component,
  mixing: Float64Array,
  precision: Precision,
): Promise<FieldValues> {
  const { count } = densities;
  const moved = given.map((place) => (component === "value" ? place : clearOfCorners(densities, place)));
  const places = moved.map((place, index) => place ?? given[index]);
  const outputs = mixing.length / (2 * count);
  const values = new Float64Array(outputs * places.length);
  const feet = places.map((place) => footOf(densities, place, component));
  const byCell = new Map<number, number[]>();
  feet.forEach((foot, index) => {
    if (!foot) {
      byCell.get(places[index].cell)?.push(index) ?? byCell.set(places[index].cell, [index]);
      return;
    }
    invert(mixing, count, fromBoundary(densities, places[index], foot, component)).forEach((value, output) => {
      values[output * places.length + index] = value;
    });
  });
  for (const [cell, indices] of byCell) {
    const own = await new Potentials(densities, cell, component).evaluate(
      compute,
      indices.map((index) => places[index]),
      mixing,
      precision,
    );
    const constants = invert(
      mixing,
      count,
      interleave(densities.equation.frequencies.map((_, at) => densities.constantIn(at, cell))),
    );
    for (let output = 0; output < outputs; output++) {
      const row = own.subarray(output * indices.length, (output + 1) * indices.length);
      const constant = component === "value" ? constants[output] : 0;
      scatter(
        constant === 0 ? row : row.map((value) => value + constant),
        indices,
        values.subarray(output * places.length),
      );
    }
  }
  if (moved.includes(undefined))
    for (const at of values.keys()) if (!moved[at % places.length]) values[at] = Number.NaN;
  return { values, isTotal: feet.map(Boolean) };
}

/** The mixing whose outputs are each frequency's real and imaginary parts. */
export function partsMixing(count: number): Float64Array {
  const mixing = new Float64Array(4 * count * count);
  for (let frequency = 0; frequency < count; frequency++) {
    mixing[2 * (2 * frequency * count + frequency)] = 1;
    mixing[2 * ((2 * frequency + 1) * count + frequency) + 1] = -1;
  }
  return mixing;
}

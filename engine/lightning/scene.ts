/** The problem in units of its own size, in which the diffusivity is 1. Polygons run counter-clockwise. */
import { timeFactorOf } from "../diffusion/setting.ts";
import type { DiffusionModel } from "../diffusion/types.ts";
import { createDomain, type Domain, placeSource } from "../geometry/cells.ts";
import { rescale } from "../geometry/region.ts";
import { createRings, type Ring } from "../geometry/rings.ts";
import { largest, sum } from "../numerics/arrays.ts";
import { partsOf } from "../problem/model.ts";
import type { Point } from "../problem/types.ts";
import { distanceBetween, momentsOf, type Polygon } from "./polygon.ts";
import { checkScope, type Method } from "./scope.ts";

export interface Body {
  readonly polygon: Polygon;
  readonly boundary: number;
  readonly reflects: boolean;
  readonly area: number;
  readonly centroid: Point;
  /** Of the circle about the centroid that holds the body. */
  readonly radius: number;
}

/** What excites one solution. Several share each matrix. */
export interface Drive {
  readonly sources: readonly { readonly at: Point; readonly strength: number }[];
  /** For each body, u there, given the normal that points into the region. */
  readonly data: readonly (((at: Point, normal: Point) => number) | undefined)[];
  /** The greatest strength of a source, and the greatest size of the data. */
  readonly strength: number;
  readonly level: number;
}

export interface Scene {
  readonly domain: Domain;
  /** Multiplies the user's times. */
  readonly timeFactor: number;
  readonly bodies: readonly Body[];
  readonly boundaryCount: number;
  /** The density's drive, and then the capture map's if it is wanted. */
  readonly drives: readonly Drive[];
}

/** A curved body stands as a polygon with this many sides to each of its chords. */
const SIDES_PER_CHORD = 16;
const LEVEL_SAMPLES = 64;

/** The scale of a drive's field at a time. */
export function fieldScale({ strength, level }: Drive, time: number): number {
  return Math.max(strength / (4 * Math.PI * time), level);
}

function polygonOf({ chords }: Ring): Polygon {
  return chords.flatMap(({ edge, from, to }) => {
    const count = edge.isStraight ? 1 : SIDES_PER_CHORD;
    return Array.from({ length: count }, (_, at) => edge.point(from + (at * (to - from)) / count));
  });
}

function levelOn({ polygon }: Body, data: Drive["data"][number]): number {
  if (!data) return 0;
  const values = polygon.flatMap((from, edge) => {
    const to = polygon[(edge + 1) % polygon.length];
    const [dx, dy, length] = [to[0] - from[0], to[1] - from[1], distanceBetween(from, to)];
    return Array.from({ length: LEVEL_SAMPLES }, (_, at) => {
      const along = (at + 0.5) / LEVEL_SAMPLES;
      return data([from[0] + along * dx, from[1] + along * dy], [dy / length, -dx / length]);
    });
  });
  return largest(values);
}

/** The bodies are in the order of the user's boundaries. */
export function createScene(model: DiffusionModel, method: Method): Scene {
  const { captureMap, boundaries } = model;
  const domain = createDomain(createRings(boundaries, model.tolerance), boundaries);
  checkScope(method, model, domain);
  const conditions = boundaries.map(({ condition }) => partsOf(condition)[0]);
  const bodies = domain.rings
    .toSorted((a, b) => a.boundary - b.boundary)
    .map((ring): Body => {
      const polygon = polygonOf(ring);
      const { area, centroid } = momentsOf(polygon);
      const radius = largest(polygon.map((vertex) => distanceBetween(vertex, centroid)));
      const { boundary } = ring;
      return { polygon, boundary, reflects: conditions[boundary].type === "robin", area, centroid, radius };
    });
  const drive = (sources: Drive["sources"], data: Drive["data"]): Drive => ({
    sources,
    data,
    strength: largest(sources.map(({ strength }) => strength)),
    level: largest(bodies.map((body, index) => levelOn(body, data[index]))),
  });
  const sources = model.sources.map(({ at, strength }, index) => {
    const { x, y } = placeSource(domain, at, `sources[${index}].at`);
    return { at: [x, y] as Point, strength };
  });
  const data = bodies.map(({ boundary }): Drive["data"][number] => {
    const own = rescale(domain, conditions[boundary].data, 2);
    return own && ((at, normal) => own(...at, ...normal));
  });
  const drives = [
    drive(
      sources.filter(({ strength }) => strength !== 0),
      data,
    ),
  ];
  // The chance of capture obeys the same equation in the starting point, with u = 1 on the captors.
  const captors = bodies.map(({ boundary, reflects }) =>
    captureMap?.includes(boundary) && !reflects ? () => 1 : undefined,
  );
  if (captureMap) drives.push(drive([], captors));
  return { domain, timeFactor: timeFactorOf(model, domain), bodies, boundaryCount: boundaries.length, drives };
}

/** How many of the strongest source all the sources add up to, and at least 1. */
export function crowdOf({ sources, strength }: Drive): number {
  return Math.max(1, sum(sources.map((source) => Math.abs(source.strength))) / (strength || 1));
}

/** The problem in units of its own size, in which the diffusivity is 1. Polygons run counter-clockwise. */
import type { DiffusionModel } from "../diffusion/types.ts";
import { invalidInput } from "../errors.ts";
import { largest, sum } from "../numerics/arrays.ts";
import type { Point } from "../problem/types.ts";
import { distanceBetween, momentsOf, nearestOn, type Polygon } from "./polygon.ts";
import type { Outline } from "./scope.ts";

export interface Body {
  readonly polygon: Polygon;
  readonly boundary: number;
  readonly reflects: boolean;
  readonly area: number;
  readonly centroid: Point;
  /** Of the circle about the centroid that holds the body. */
  readonly radius: number;
  /** Nearer than this is on the boundary. */
  readonly contact: number;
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
  /** Positions are (user's − origin)/unit. The unit is a power of two. */
  readonly origin: Point;
  readonly unit: number;
  /** Multiplies the user's times. */
  readonly timeFactor: number;
  readonly bodies: readonly Body[];
  readonly boundaryCount: number;
  /** The density's drive, and then the capture map's if it is wanted. */
  readonly drives: readonly Drive[];
}

/** Relative to a body's radius. A sampled curve strays further from its polygon. */
const CONTACT = { exact: 1e-9, sampled: 1e-4 };
const TIME_RANGE = 1e50;
const LEVEL_SAMPLES = 64;

export function toScene({ origin, unit }: Pick<Scene, "origin" | "unit">, [x, y]: Point): Point {
  return [(x - origin[0]) / unit, (y - origin[1]) / unit];
}

/** The scale of a drive's field at a time. */
export function fieldScale({ strength, level }: Drive, time: number): number {
  return Math.max(strength / (4 * Math.PI * time), level);
}

export function isInRegion({ bodies }: Scene, point: Point): boolean {
  return bodies.every(
    ({ polygon, centroid, radius, contact }) =>
      distanceBetween(point, centroid) > radius || nearestOn(polygon, point).distance >= -contact,
  );
}

function frameOf(outlines: readonly Outline[]): Pick<Scene, "origin" | "unit"> {
  const vertices = outlines.flatMap(({ polygon }) => polygon);
  if (vertices.length === 0) return { origin: [0, 0], unit: 1 };
  const [origin] = vertices;
  return { origin, unit: 2 ** Math.ceil(Math.log2(largest(vertices.map((own) => distanceBetween(own, origin))))) };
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

export function createScene(model: DiffusionModel, outlines: readonly Outline[]): Scene {
  const { captureMap } = model;
  const frame = frameOf(outlines);
  const { origin, unit } = frame;
  const timeFactor = model.diffusivity / unit ** 2;
  const extreme = model.times.find((time) => time > 0 && Math.abs(Math.log(time * timeFactor)) > Math.log(TIME_RANGE));
  if (extreme)
    throw invalidInput("times", `t = ${extreme} is over ${TIME_RANGE} times shorter or longer than size²/diffusivity.`);

  const bodies = outlines.map(({ polygon: given, boundary, reflects, isSampled }): Body => {
    const polygon = given.map((vertex) => toScene(frame, vertex));
    const { area, centroid } = momentsOf(polygon);
    if (area < 0) polygon.reverse();
    const radius = largest(polygon.map((vertex) => distanceBetween(vertex, centroid)));
    const contact =
      CONTACT[isSampled ? "sampled" : "exact"] * radius + 4 * Number.EPSILON * (1 + largest(origin) / unit);
    return { polygon, boundary, reflects, area: Math.abs(area), centroid, radius, contact };
  });
  const drive = (sources: Drive["sources"], data: Drive["data"]): Drive => ({
    sources,
    data,
    strength: largest(sources.map(({ strength }) => strength)),
    level: largest(bodies.map((body, index) => levelOn(body, data[index]))),
  });
  const drives = [
    drive(
      model.sources
        .filter(({ strength }) => strength !== 0)
        .map(({ at, strength }) => ({ at: toScene(frame, at), strength })),
      outlines.map(
        ({ data }) =>
          data &&
          (([x, y], [nx, ny]) =>
            unit ** 2 * data({ x: origin[0] + unit * x, y: origin[1] + unit * y, nx: -nx, ny: -ny })),
      ),
    ),
  ];
  // The chance of capture obeys the same equation in the starting point, with u = 1 on the captors.
  const captors = bodies.map(({ boundary, reflects }) =>
    captureMap?.includes(boundary) && !reflects ? () => 1 : undefined,
  );
  if (captureMap) drives.push(drive([], captors));
  return { origin, unit, timeFactor, bodies, boundaryCount: model.boundaries.length, drives };
}

/** How many of the strongest source all the sources add up to, and at least 1. */
export function crowdOf({ sources, strength }: Drive): number {
  return Math.max(1, sum(sources.map((source) => Math.abs(source.strength))) / (strength || 1));
}

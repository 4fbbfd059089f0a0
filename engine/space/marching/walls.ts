/** The boundaries as curved triangles, each with its condition. */
import { type LocalCondition, partsOf } from "../../problem/model.ts";
import { type Domain, frontOf, locate } from "../geometry/domain.ts";
import { toRegion, toUser } from "../geometry/frame.ts";
import { partAt, triangleParts } from "../geometry/shell.ts";
import { type Atlas, pointAt } from "../geometry/smooth-faces.ts";
import type { ClosedMesh } from "../mesh/types.ts";
import { stretch, vectorAt } from "../vectors.ts";
import type { SpaceScene } from "../wave/scene.ts";
import { bisect, boxMesh, type GivenMesh } from "./bisection.ts";
import { ellipsoidImage, mapTriangles, octahedron, type SphereMap } from "./octahedron.ts";
import { type Chart, joinTriangulations, longestEdge, type Triangulation } from "./triangulation.ts";

export interface Wall {
  readonly shell: number;
  /** Anticlockwise from outside the shell. */
  readonly surface: Triangulation;
  /** [triangle] */
  readonly conditions: readonly LocalCondition[];
  /** On a mesh: the number here of each of its corners. */
  readonly numbers?: ReadonlyMap<number, number>;
}

export interface Walls {
  readonly parts: readonly Wall[];
  /** The parts one after another. */
  readonly surface: Triangulation;
  /** [triangle] */
  readonly conditions: readonly LocalCondition[];
  readonly shells: readonly number[];
  readonly cells: readonly number[];
}

export type Scenery = Pick<SpaceScene, "model" | "domain">;

/** Throws if there may not be so many vertices on the boundary, or nodes in the volume. */
export type CountCheck = (count: number, nodes?: number) => void;

/** In θ: at a pole itself the normal has no length. */
const OFF_POLE = 1e-7;

function atlasImage(atlas: Atlas, sign: number): SphereMap {
  return (values, at) => {
    const [x, y, z] = values.subarray(at);
    const [theta, phi] = [Math.atan2(Math.hypot(x, y), z), Math.PI + Math.atan2(-y, -x)];
    const area = Math.hypot(values[at + 3], values[at + 4], values[at + 5]);
    const held = Math.max(OFF_POLE, Math.min(Math.PI - OFF_POLE, theta));
    const [position, normal] = pointAt(atlas, held, phi);
    values.set(held === theta ? position : pointAt(atlas, theta, phi)[0], at);
    values.set(stretch(normal, (sign * area) / Math.sin(held)), at + 3);
  };
}

/** A surface that is periodic in both angles, cut along a grid. */
function torusTriangles(atlas: Atlas, rows: number, columns: number, sign: number): Triangulation {
  const [down, round] = [Math.PI / rows, (2 * Math.PI) / columns];
  const cells = Array.from({ length: rows * columns }, (_, at) => [Math.floor(at / columns), at % columns]);
  const triangles = cells.flatMap(([row, column]) => {
    const [a, b, c, d] = [0, 1, 2, 3].map(
      (at) => ((row + (at % 2)) % rows) * columns + ((column + (at >> 1)) % columns),
    );
    return [a, b, c, d, c, b];
  });
  const chart: Chart = (triangle, a, b, out, at) => {
    const [row, column] = cells[triangle >> 1];
    const [u, v] = triangle % 2 ? [1 - a, 1 - b] : [a, b];
    const [position, normal] = pointAt(atlas, (row + u) * down, (column + v) * round);
    out.set([...position, ...stretch(normal, sign * down * round)], at);
  };
  const vertices = cells.flatMap(([row, column]) => pointAt(atlas, row * down, column * round)[0]);
  return { vertices: Float64Array.from(vertices), triangles: Int32Array.from(triangles), chart };
}

/** The least frequency at which no edge is longer than `size`. */
function fitFrequency(
  create: (frequency: number) => Triangulation,
  size: number,
  checkCount: CountCheck,
): Triangulation {
  const trial = create(4);
  const guess = (4 * longestEdge(trial.vertices, trial.triangles)) / size;
  for (let frequency = Math.max(1, Math.floor(0.9 * guess)); ; frequency++) {
    checkCount(((trial.vertices.length / 3 - 2) * frequency ** 2) / 16);
    const own = create(frequency);
    if (longestEdge(own.vertices, own.triangles) <= size * (1 + 1e-9)) return own;
  }
}

function smoothCreator(
  { model: { boundaries }, domain }: Scenery,
  shell: number,
  atlas: Atlas,
  sign: number,
): (frequency: number) => Triangulation {
  const { shape } = boundaries[domain.shells[shell].boundary];
  if (shape.type === "ellipsoid") {
    const axes = shape.axes.map((axis) => stretch(axis, 1 / domain.unit));
    const image = ellipsoidImage(toRegion(domain, shape.center), axes, sign);
    return (frequency) => mapTriangles(octahedron(frequency), image);
  }
  if (atlas.faces[0].poles[0]) return (frequency) => mapTriangles(octahedron(frequency), atlasImage(atlas, sign));
  const { vertices, triangles } = torusTriangles(atlas, 12, 12, sign);
  const [down, round] = [1, 2].map((corner) => {
    const ends = triangles.filter((_, at) => at % 6 === 0 || at % 6 === corner);
    return longestEdge(vertices, ends, 2);
  });
  const [rows, columns] = [down, round].map((own) => Math.sqrt((4 * own * own) / (down * round)));
  const count = (share: number, frequency: number): number => Math.max(3, Math.round(share * frequency));
  return (frequency) => torusTriangles(atlas, count(rows, frequency), count(columns, frequency), sign);
}

/** The triangles of a mesh's shell, in the region's units. */
export function sliceShell(mesh: ClosedMesh, index: number, { origin, unit }: Domain): GivenMesh {
  const [from, to] = [3 * mesh.shellStarts[index], 3 * mesh.shellStarts[index + 1]];
  const vertices = mesh.vertices.map((value, at) => (value - origin[at % 3]) / unit);
  return { vertices, triangles: mesh.triangles.subarray(from, to), middles: mesh.middles?.subarray(from, to) };
}

/** For each shell of a mesh, its number in the domain. */
export function shellNumbers({ vertices, triangles, shellStarts }: ClosedMesh, domain: Domain): number[] {
  return shellStarts
    .slice(0, -1)
    .map((start) => locate(domain, toRegion(domain, vectorAt(vertices, triangles[3 * start])), true).shell);
}

function conditionsOn(
  { model: { boundaries }, domain }: Scenery,
  boundary: number,
  surface: Triangulation,
): LocalCondition[] {
  const parts = partsOf(boundaries[boundary].condition);
  const sample = new Float64Array(6);
  return Array.from({ length: surface.triangles.length / 3 }, (_, triangle) => {
    surface.chart(triangle, 1 / 3, 1 / 3, sample, 0);
    return parts[partAt(parts, toUser(domain, vectorAt(sample, 0)), `boundaries[${boundary}]`)];
  });
}

export function createWall(
  scenery: Scenery,
  boundary: number,
  sizes: readonly number[],
  checkCount: CountCheck,
): Wall[] {
  const { domain } = scenery;
  const { shape, condition } = scenery.model.boundaries[boundary];
  const signOf = (shell: number): number => (domain.holdsBody[shell] ? -1 : 1);
  if (shape.type === "mesh") {
    const { mesh } = shape;
    const parts = partsOf(condition);
    const chosen = triangleParts(mesh, parts, `boundaries[${boundary}]`);
    return shellNumbers(mesh, domain).map((shell, index) => {
      const surface = bisect(sliceShell(mesh, index, domain), sizes[shell], signOf(shell), checkCount);
      const conditions = Array.from(surface.parents, (parent) => parts[chosen[mesh.shellStarts[index] + parent]]);
      return { shell, surface, conditions, numbers: surface.numbers };
    });
  }
  const shell = domain.shells.findIndex((own) => own.boundary === boundary);
  const surface =
    shape.type === "box"
      ? bisect(
          boxMesh(toRegion(domain, shape.min), toRegion(domain, shape.max)),
          sizes[shell],
          signOf(shell),
          checkCount,
        )
      : fitFrequency(
          smoothCreator(scenery, shell, domain.shells[shell].atlas as Atlas, signOf(shell)),
          sizes[shell],
          checkCount,
        );
  return [{ shell, surface, conditions: conditionsOn(scenery, boundary, surface) }];
}

export function joinWalls(domain: Domain, parts: readonly Wall[]): Walls {
  const shells = parts.flatMap(({ shell, conditions }) => conditions.map(() => shell));
  return {
    parts,
    surface: joinTriangulations(parts.map(({ surface }) => surface)),
    conditions: parts.flatMap(({ conditions }) => conditions),
    shells,
    cells: shells.map((shell) => frontOf(domain, shell)),
  };
}

/** `sizes` are the longest edges, for each shell. */
export function createWalls(scenery: Scenery, sizes: readonly number[], checkCount: CountCheck): Walls {
  const parts: Wall[] = [];
  let count = 0;
  for (const boundary of scenery.model.boundaries.keys()) {
    for (const wall of createWall(scenery, boundary, sizes, (own) => checkCount(count + own))) {
      parts.push(wall);
      count += wall.surface.vertices.length / 3;
      checkCount(count);
    }
  }
  return joinWalls(scenery.domain, parts);
}

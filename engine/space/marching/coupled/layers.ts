/** Fills the space between each star-shaped obstacle and a sphere round it with layers of prisms, cut in three. */
import { invalidInput } from "../../../errors.ts";
import { largest } from "../../../numerics/arrays.ts";
import { concatenate } from "../../../operator/batch.ts";
import { describePlace } from "../../../problem/variables.ts";
import type { ArtificialSphere } from "../../../wave/types.ts";
import type { Domain } from "../../geometry/domain.ts";
import { boundsOf, toRegion, toUser } from "../../geometry/frame.ts";
import { along, between, cross, dot, lengthOf, unit, vectorAt } from "../../vectors.ts";
import { ellipsoidImage, mapTriangles } from "../octahedron.ts";
import { joinTriangulations, longestEdge } from "../triangulation.ts";
import { type CountCheck, createWall, createWalls, joinWalls, type Scenery, type Wall } from "../walls.ts";
import type { Ball, Volume } from "./volume.ts";

const FIELD = "artificialBoundary";
const OTHER_WAY = `mesh the space round the obstacles, and set "${FIELD}" to "mesh"`;
/** Of a sphere's radius: the least gap to its obstacle. */
const NARROWEST = 1e-3;

/** For each boundary, its sphere in the region's units. */
export function placeBalls(scenery: Scenery, spheres: readonly ArtificialSphere[]): Ball[] {
  const { domain, model } = scenery;
  const { shells, labels } = domain;
  for (const [index, { encloses }] of model.boundaries.entries()) {
    if (encloses) throw invalidInput(FIELD, `needs an unbounded region, but ${labels[index]} encloses it`);
    if (shells.filter(({ boundary }) => boundary === index).length > 1)
      throw invalidInput(FIELD, `${labels[index]} has several shells, but a sphere holds only one; ${OTHER_WAY}`);
  }
  const { parts } = createWalls(
    scenery,
    shells.map(({ radius }) => radius / 4),
    () => undefined,
  );
  const balls = spheres.map(({ center, radius }, index): Ball => {
    const { vertices } = parts[index].surface;
    const points = Array.from({ length: vertices.length / 3 }, (_, at) => vectorAt(vertices, at));
    return { center: center ? toRegion(domain, center) : boundsOf(points).center, radius: radius / domain.unit };
  });
  for (const [index, ball] of balls.entries()) {
    checkRays(domain, parts[index], ball);
    const other = balls.findIndex(
      ({ center, radius }) => lengthOf(between(center, ball.center)) <= radius + ball.radius,
    );
    if (other < index)
      throw invalidInput(
        FIELD,
        `the spheres round ${labels[other]} and ${labels[index]} meet; shrink them, or ${OTHER_WAY}`,
      );
  }
  return balls;
}

/** The distance of each vertex from the centre. */
function checkRays(domain: Domain, { shell, surface }: Wall, { center, radius }: Ball): Float64Array {
  const { vertices, triangles } = surface;
  const label = domain.labels[domain.shells[shell].boundary];
  const ray = (vertex: number) => between(center, vectorAt(vertices, vertex));
  const placeOf = (vertex: number): string => describePlace(toUser(domain, vectorAt(vertices, vertex)));
  const distances = new Float64Array(vertices.length / 3).map((_, vertex) => lengthOf(ray(vertex)));
  const outside = distances.findIndex((distance) => distance > (1 - NARROWEST) * radius);
  if (outside >= 0)
    throw invalidInput(FIELD, `the sphere must hold ${label} with room to spare, but does not at ${placeOf(outside)}`);
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((corner) => ray(triangles[at + corner]));
    if (dot(unit(a), unit(cross(between(a, b), between(a, c)))) > NARROWEST) continue;
    const fault = `${label} is not star-shaped about ${describePlace(toUser(domain, center))}, near ${placeOf(triangles[at])}`;
    throw invalidInput(FIELD, `${fault}; move the "center", or ${OTHER_WAY}`);
  }
  return distances;
}

interface Filling {
  readonly wall: Wall;
  readonly directions: Float64Array;
  /** Layer by layer, from the obstacle's vertices to the sphere's. */
  readonly nodes: Float64Array;
  readonly tetrahedra: Int32Array;
}

/** Radii grow geometrically, like the triangles. A prism's sides are cut by its vertices' numbers, so neighbours agree. */
function fill(domain: Domain, wall: Wall, ball: Ball, thickest: number, checkCount: CountCheck): Filling {
  const { vertices, triangles } = wall.surface;
  const distances = checkRays(domain, wall, ball);
  const count = distances.length;
  const depth = largest(distances.map((distance) => Math.log(ball.radius / distance)));
  const layers = Math.ceil((depth * ball.radius) / thickest);
  checkCount(count, count * (layers + 1));
  const directions = vertices.map((value, at) => (value - ball.center[at % 3]) / distances[Math.floor(at / 3)]);
  const nodes = new Float64Array(vertices.length * (layers + 1));
  for (let node = 0; 3 * node < nodes.length; node++) {
    const [vertex, share] = [node % count, Math.floor(node / count) / layers];
    nodes.set(
      along(ball.center, vectorAt(directions, vertex), distances[vertex] ** (1 - share) * ball.radius ** share),
      3 * node,
    );
  }
  const tetrahedra: number[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const sorted = triangles.slice(at, at + 3).sort();
    for (let layer = 0; layer < layers; layer++) {
      const [a, b, c] = sorted.map((vertex) => layer * count + vertex);
      tetrahedra.push(a, b, c, c + count, a, b, b + count, c + count, a, a + count, b + count, c + count);
    }
  }
  return { wall, directions, nodes, tetrahedra: Int32Array.from(tetrahedra) };
}

/** No edge is longer than `sizes` says, for each shell. Also gives each obstacle's own nodes and tetrahedra. */
export function createLayers(
  scenery: Scenery,
  balls: readonly Ball[],
  sizes: readonly number[],
  checkCount: CountCheck,
): { volume: Volume; cells: (readonly [Float64Array, Int32Array])[] } {
  const { domain } = scenery;
  const fillings = balls.map((ball, boundary) => {
    const shell = domain.shells.findIndex((own) => own.boundary === boundary);
    const size = sizes[shell];
    for (let edge = 0.8 * size; ; ) {
      const [wall] = createWall(
        scenery,
        boundary,
        sizes.map(() => (edge * domain.shells[shell].radius) / ball.radius),
        checkCount,
      );
      const filling = fill(domain, wall, ball, 0.6 * Math.min(size, 1.25 * edge), checkCount);
      const excess = longestEdge(filling.nodes, filling.tetrahedra, 4) / size;
      if (excess <= 1) return filling;
      edge /= Math.max(1.03, excess ** 0.7);
    }
  });
  const [tetrahedra, wallNodes, outerNodes]: number[][] = [[], [], []];
  let first = 0;
  for (const own of fillings) {
    const [count, next] = [own.directions.length / 3, first + own.nodes.length / 3];
    for (const node of own.tetrahedra) tetrahedra.push(first + node);
    for (let vertex = 0; vertex < count; vertex++) {
      wallNodes.push(first + vertex);
      outerNodes.push(next - count + vertex);
    }
    first = next;
  }
  const spheres = fillings.map(({ wall, directions }, at) => {
    const { center, radius } = balls[at];
    const axes = [0, 1, 2].map((axis) =>
      vectorAt(
        [0, 1, 2].map((own) => (own === axis ? radius : 0)),
        0,
      ),
    );
    return mapTriangles({ vertices: directions, triangles: wall.surface.triangles }, ellipsoidImage(center, axes, -1));
  });
  const volume = {
    nodes: concatenate(fillings.map(({ nodes }) => nodes)),
    tetrahedra: Int32Array.from(tetrahedra),
    walls: joinWalls(
      domain,
      fillings.map(({ wall }) => wall),
    ),
    outer: joinTriangulations(spheres),
    wallNodes: Int32Array.from(wallNodes),
    outerNodes: Int32Array.from(outerNodes),
    balls,
  };
  return { volume, cells: fillings.map((own) => [own.nodes, own.tetrahedra]) };
}

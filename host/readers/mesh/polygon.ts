/** Cuts a face into triangles, as it is seen along its mean normal. */
import { Triangulation } from "../../../engine/conformal/polygon/triangulation.ts";
import type { SpacePoint } from "../../../engine/problem/types.ts";
import { along, between, cross, dot, lengthOf, stretch, unit } from "../../../engine/space/vectors.ts";
import { checkLimit, malformed } from "../faults.ts";

/** Finding an ear can take time in proportion to the corners. */
const MAX_CORNERS = 10_000;
/** An area below this, relative to the square of the face's size, is rounding. */
const NO_AREA = 1e-9;

function fan(corners: readonly number[]): number[][] {
  return corners.slice(2).map((corner, at) => [corners[0], corners[at + 1], corner]);
}

/** The diagonal from the first corner, as viewers take it, unless that leaves the face or makes a sliver of one half. */
function cutQuadrangle([a, b, c, d]: readonly number[], [, u, v, w]: readonly SpacePoint[]): number[][] {
  const normal = cross(v, between(u, w));
  const lesserShare = (half: SpacePoint): number => 0.5 - Math.abs(dot(half, normal) / dot(normal, normal) - 0.5);
  return lesserShare(cross(u, v)) < lesserShare(cross(u, w)) / 4 ? fan([b, c, d, a]) : fan([a, b, c, d]);
}

/** The triangles are wound like the face, and have all its sides among theirs. */
export function cutPolygon(vertices: readonly SpacePoint[], face: readonly number[]): (readonly number[])[] {
  if (face.length === 3) return [face];
  checkLimit(face.length, MAX_CORNERS, "the corners of one face are");
  const corners = face.filter(
    (vertex, at) => lengthOf(between(vertices[vertex], vertices[face[(at + 1) % face.length]])) > 0,
  );
  if (corners.length < 3) return fan(face);
  const offsets = corners.map((vertex) => between(vertices[corners[0]], vertices[vertex]));
  const size = Math.max(...offsets.map(lengthOf));
  const points = offsets.map((offset) => stretch(offset, 1 / size));
  if (corners.length === 4) return cutQuadrangle(corners, points);
  const normal = points.slice(1).reduce((sum, point, at) => along(sum, cross(points[at], point)), [0, 0, 0]);
  const first = unit(points.map((point) => cross(normal, point)).reduce((a, b) => (lengthOf(b) > lengthOf(a) ? b : a)));
  const second = cross(unit(normal), first);
  const plane = new Triangulation(
    Float64Array.from(points.flatMap((point) => [dot(point, first), dot(point, second)])),
  );
  plane.fill();
  // Corners that are in no ear must lie on a line. Their triangles are empty, but keep the surface closed.
  const rest = fan(plane.rim);
  if (
    rest.some(([a, b, c]) => lengthOf(cross(between(points[a], points[b]), between(points[a], points[c]))) > NO_AREA)
  ) {
    throw malformed("this face crosses itself, or is too far from flat; export the mesh as triangles");
  }
  const ears = Array.from({ length: plane.origins.length / 3 }, (_, at) => plane.origins.slice(3 * at, 3 * at + 3));
  return [...ears, ...rest].map((triangle) => triangle.map((at) => corners[at]));
}

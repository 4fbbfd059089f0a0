/** Star-shaped curves, centre + ρ(θ)(cos θ, sin θ) with ρ a trigonometric polynomial. They cannot cross while ρ > 0. */
import type { Point } from "../problem/types.ts";
import type { Mesh } from "../quadrature/mesh.ts";

/** The centre's x and y, the mean radius, and then the factors on cos mθ and sin mθ for m = 1, 2, … */
export type Star = Float64Array;

export const RADIUS = 2;

export function discStar([x, y]: Point, radius: number): Star {
  return Float64Array.of(x, y, radius);
}

/** The m of a parameter; 0 for the centre and the mean radius. */
export function orderOf(parameter: number): number {
  return Math.max(0, (parameter - 1) >> 1);
}

/** The function of θ that a parameter of the radius multiplies. */
export function waveOf(parameter: number, angle: number): number {
  return (parameter > RADIUS && parameter % 2 === 0 ? Math.sin : Math.cos)(orderOf(parameter) * angle);
}

export function degreeOf(star: Star): number {
  return orderOf(star.length - 1);
}

/** The same curve, with room for terms up to `degree` at least. */
export function withDegree(star: Star, degree: number): Star {
  const longer = new Float64Array(Math.max(star.length, 2 * degree + 3));
  longer.set(star);
  return longer;
}

/** ρ, ρ′ and ρ″. */
export function radiusAt(star: Star, angle: number): [number, number, number] {
  let [radius, slope, bend] = [star[RADIUS], 0, 0];
  for (let m = 1, at = 3; at < star.length; m++, at += 2) {
    const [cos, sin] = [Math.cos(m * angle), Math.sin(m * angle)];
    const term = star[at] * cos + star[at + 1] * sin;
    radius += term;
    slope += m * (star[at + 1] * cos - star[at] * sin);
    bend -= m * m * term;
  }
  return [radius, slope, bend];
}

/** Nodes at equal steps of θ, with normals out of the body. */
export function starMesh(star: Star, count: number): Mesh {
  const [positions, normals] = [0, 1].map(() => new Float64Array(2 * count));
  const [speeds, curvatures] = [0, 1].map(() => new Float64Array(count));
  const angles = new Float64Array(count).map((_, node) => (2 * Math.PI * node) / count);
  angles.forEach((angle, node) => {
    const [radius, slope, bend] = radiusAt(star, angle);
    const [cos, sin, speed] = [Math.cos(angle), Math.sin(angle), Math.hypot(radius, slope)];
    positions.set([star[0] + radius * cos, star[1] + radius * sin], 2 * node);
    normals.set([(radius * cos + slope * sin) / speed, (radius * sin - slope * cos) / speed], 2 * node);
    speeds[node] = speed;
    curvatures[node] = (radius ** 2 + 2 * slope ** 2 - radius * bend) / speed ** 3;
  });
  const weights = speeds.map((speed) => (2 * Math.PI * speed) / count);
  const stretches = new Float64Array(count).fill(1);
  return { count, starts: [0, count], positions, normals, weights, speeds, stretches, curvatures, angles };
}

/** A mesh on which the curve's extremes show. */
export function surveyMesh(star: Star): Mesh {
  return starMesh(star, 64 + 16 * degreeOf(star));
}

/** q·ν at the nodes, where q is the curve's derivative with respect to one parameter. */
export function normalShift({ angles, normals }: Mesh, parameter: number): Float64Array {
  return angles.map((angle, node) => {
    if (parameter < RADIUS) return normals[2 * node + parameter];
    const radial = normals[2 * node] * Math.cos(angle) + normals[2 * node + 1] * Math.sin(angle);
    return waveOf(parameter, angle) * radial;
  });
}

export function encloses(star: Star, [x, y]: Point): boolean {
  const [across, up] = [x - star[0], y - star[1]];
  return Math.hypot(across, up) <= radiusAt(star, Math.atan2(up, across))[0];
}

/** [point][x, y], at nearly equal steps of arc length. */
export function outlineOf(star: Star, count: number): Float64Array {
  const { weights, count: steps } = starMesh(star, 16 * count);
  const spacing = weights.reduce((total, weight) => total + weight) / count;
  const points = new Float64Array(2 * count);
  for (let point = 0, step = 0, passed = 0; point < count; point++) {
    while (passed + weights[step] < point * spacing) passed += weights[step++];
    const angle = (2 * Math.PI * (step + (point * spacing - passed) / weights[step])) / steps;
    const [radius] = radiusAt(star, angle);
    points.set([star[0] + radius * Math.cos(angle), star[1] + radius * Math.sin(angle)], 2 * point);
  }
  return points;
}

/** Moves a curve by a step in its parameters. */
import { largest } from "../numerics/arrays.ts";
import { solveInPlace } from "../numerics/real-matrix.ts";
import { columnOf, gramOf, pullOf } from "./normal-equations.ts";
import { normalShift, RADIUS, type Star, surveyMesh, waveOf } from "./star.ts";

function fit(rows: Float64Array, values: Float64Array): Float64Array {
  const gram = gramOf(rows.length / values.length, [rows, () => 1]);
  return solveInPlace(gram, columnOf(pullOf(rows, values))).entries;
}

/**
 * To first order the result is star + change. But the terms of order 1 can undo a shift of the centre, which slides the
 * points along the curve and bends it at second order; such steps would have to be short. So the points move along
 * their normals, apart from a common translation, and the radius about the new centre is fitted to them.
 */
export function takeStep(star: Star, change: Float64Array): { star: Star; length: number } {
  const mesh = surveyMesh(star);
  const { positions, normals, count } = mesh;
  const shifts = new Float64Array(count);
  change.forEach((size, parameter) => {
    for (const [node, shift] of normalShift(mesh, parameter).entries()) shifts[node] += size * shift;
  });
  const common = fit(normals, shifts);
  const terms = star.length - RADIUS;
  const rows = new Float64Array(count * terms);
  const radii = shifts.map((shift, node) => {
    const rest = shift - common[0] * normals[2 * node] - common[1] * normals[2 * node + 1];
    const [x, y] = [0, 1].map(
      (axis) => positions[2 * node + axis] + common[axis] + rest * normals[2 * node + axis] - star[axis] - change[axis],
    );
    const angle = Math.atan2(y, x);
    for (let term = 0; term < terms; term++) rows[node * terms + term] = waveOf(RADIUS + term, angle);
    return Math.hypot(x, y);
  });
  return {
    star: Float64Array.of(star[0] + change[0], star[1] + change[1], ...fit(rows, radii)),
    length: Math.max(largest(shifts), Math.hypot(change[0], change[1])),
  };
}

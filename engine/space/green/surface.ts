/** A solved level's traces at the vertices of a tessellation. */
import type { Compute } from "../../backend.ts";
import { tooLarge } from "../../errors.ts";
import { MAX_OUTPUT_NUMBERS } from "../../problem/limits.ts";
import { formatCount } from "../../problem/wording.ts";
import type { SurfaceField } from "../../result.ts";
import type { Domain } from "../geometry/domain.ts";
import { type Tessellation, tessellate } from "../geometry/tessellation.ts";
import { tilesOn } from "./outputs.ts";
import type { Level } from "./system.ts";

/** Refuses at once if this many numbers at each vertex are too many. */
export function tessellateFor(domain: Domain, rows: number): Tessellation {
  const tessellation = tessellate(domain);
  if (rows * tessellation.count <= MAX_OUTPUT_NUMBERS) return tessellation;
  const size = `${formatCount(rows)} values at each of ${formatCount(tessellation.count)} vertices`;
  throw tooLarge("surface", `${size} are over the limit of ${formatCount(MAX_OUTPUT_NUMBERS)} numbers in one output`);
}

/** Complex [case][value, slope][vertex]. */
export async function tracesAt(
  compute: Compute,
  { basis, cases }: Level,
  { grids, count }: Tessellation,
): Promise<Float64Array> {
  const out = new Float64Array(4 * cases.length * count);
  for (const { shell, face, first, us, vs } of grids) {
    for (const { patch, sampler } of tilesOn(basis.sheets[shell], face)) {
      await compute.pause();
      const [rows, columns] = [us, vs].map((own, axis) =>
        [...own.keys()].filter((at) => own[at] >= patch.box[2 * axis] && own[at] <= patch.box[2 * axis + 1]),
      );
      const sample = sampler(
        rows.map((row) => us[row]),
        columns.map((column) => vs[column]),
      );
      const vertices = rows.flatMap((row) => columns.map((column) => first + row * vs.length + column));
      cases.forEach(({ onShells }, index) => {
        [onShells[shell].values, onShells[shell].slopes].map(sample).forEach((values, part) => {
          for (const [at, vertex] of vertices.entries()) {
            out[2 * ((2 * index + part) * count + vertex)] = values[2 * at];
            out[2 * ((2 * index + part) * count + vertex) + 1] = values[2 * at + 1];
          }
        });
      });
    }
  }
  return out;
}

/** From [row][value, slope][vertex][part], with one part or two. `rows` is the shape of the rows. */
export function surfaceField(
  { vertices, triangles, boundaries, count }: Tessellation,
  unit: number,
  rows: readonly number[],
  traces: Float64Array,
): SurfaceField {
  const length = traces.length / (2 * rows.reduce((a, b) => a * b, 1));
  const [field, normalDerivative] = [1, 1 / unit].map((factor, part) => ({
    shape: [...rows, count],
    data: new Float64Array(traces.length / 2).map(
      (_, at) => factor * traces[at + (Math.floor(at / length) + part) * length],
    ),
  }));
  return { vertices, triangles, boundaries, field, normalDerivative };
}

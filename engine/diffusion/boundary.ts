/** The conditions and data at the nodes of a mesh. */
import type { Cauchy } from "../quadrature/layers.ts";
import { type Mesh, sampleFunctions } from "../quadrature/mesh.ts";
import type { Setting } from "./setting.ts";

/**
 * At each node, (u, q) = σ × `unknown` + `given`/s, where 1/s is the transform of data switched on at t = 0.
 *
 * The unknown σ is chosen to be smooth and of even size along the mesh. On a Robin curve it is u. On a Dirichlet one it
 * is q times the length per unit of the mesh's parameter, since q itself peaks at bends and next to sources. A stiff
 * Robin curve is treated alike, with u = f/a + q/a, in which nothing cancels.
 */
export interface Boundary {
  readonly mesh: Mesh;
  readonly unknown: Cauchy;
  /** For each drive. */
  readonly given: readonly Cauchy[];
}

/** `curves` lists the setting's curves that the mesh holds, if not all. */
export function sampleBoundary(setting: Setting, mesh: Mesh, curves = [...setting.conditions.keys()]): Boundary {
  const coefficients = sampleFunctions(
    mesh,
    curves.map((curve) => setting.coefficients[curve]),
  );
  const samples = setting.drives.map(({ data }) =>
    sampleFunctions(
      mesh,
      curves.map((curve) => data[curve]),
    ),
  );
  const [unknown, ...given] = [mesh, ...samples].map(() => ({
    values: new Float64Array(mesh.count),
    slopes: new Float64Array(mesh.count),
  }));
  curves.forEach((curve, at) => {
    const condition = setting.conditions[curve];
    for (let node = mesh.starts[at]; node < mesh.starts[at + 1]; node++) {
      const a = coefficients[node];
      const softness = condition === "stiff" ? 1 / a : 0;
      const pace = mesh.speeds[node] * mesh.stretches[node];
      unknown.values[node] = condition === "robin" ? 1 : softness / pace;
      unknown.slopes[node] = condition === "robin" ? a : 1 / pace;
      samples.forEach((data, drive) => {
        if (condition === "robin") given[drive].slopes[node] = -data[node];
        else given[drive].values[node] = condition === "stiff" ? softness * data[node] : data[node];
      });
    }
  });
  return { mesh, unknown, given };
}

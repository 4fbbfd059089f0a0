/** The conditions and data at the nodes of a mesh. */
import { type Mesh, onCurve, sampleFunctions } from "../quadrature/mesh.ts";
import type { Setting } from "./setting.ts";

/** Real multipliers that give u and q at each node. */
export interface Cauchy {
  readonly values: Float64Array;
  readonly slopes: Float64Array;
}

/**
 * At each node, (u, q) = σ × `unknown` + `given`/s. The unknown σ is q |z′| on a Dirichlet curve and u on a Robin one, and
 * 1/s is the transform of data that are switched on at t = 0.
 */
export interface Boundary {
  readonly mesh: Mesh;
  readonly unknown: Cauchy;
  /** For each drive. */
  readonly given: readonly Cauchy[];
}

/** `curves` lists the setting's curves that the mesh holds, if not all. */
export function sampleBoundary(setting: Setting, mesh: Mesh, curves = [...setting.isDirichlet.keys()]): Boundary {
  const values = new Float64Array(mesh.count);
  const slopes = sampleFunctions(
    mesh,
    curves.map((curve) => setting.coefficients[curve]),
  );
  curves.forEach((curve, at) => {
    if (setting.isDirichlet[curve])
      slopes.set(
        onCurve(mesh, at, mesh.speeds).map((speed) => 1 / speed),
        mesh.starts[at],
      );
    else onCurve(mesh, at, values).fill(1);
  });
  const given = setting.drives.map(({ data }) => {
    const samples = sampleFunctions(
      mesh,
      curves.map((curve) => data[curve]),
    );
    return {
      values: samples.map((own, node) => own * (1 - values[node])),
      slopes: samples.map((own, node) => -own * values[node]),
    };
  });
  return { mesh, unknown: { values, slopes }, given };
}

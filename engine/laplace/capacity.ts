import type { Compute } from "../backend.ts";
import { createDomain } from "../geometry/cells.ts";
import { createRings } from "../geometry/rings.ts";
import { solveAdaptively } from "../panels/adapt.ts";
import { cutBoundary } from "../panels/pieces.ts";
import { judgeSteady, steadyMaker } from "../panels/steady.ts";
import type { BoundaryModel, ShapeModel } from "../problem/model.ts";
import { laplaceEquation } from "./equation.ts";

/** The d for which the harmonic function that vanishes on the shape tends to log(r/d). */
export async function logarithmicCapacity(compute: Compute, shape: ShapeModel, target: number): Promise<number> {
  if (shape.type === "ellipse") return (shape.radii[0] + shape.radii[1]) / 2;
  const boundaries: BoundaryModel[] = [{ shape, condition: { type: "dirichlet" }, encloses: false }];
  const domain = createDomain(createRings(boundaries, target), boundaries);
  const boundary = cutBoundary(domain, boundaries, () => ({ type: "dirichlet", data: [undefined] }), target);
  const { densities } = await solveAdaptively(compute, {
    boundary,
    maker: steadyMaker(1, target, false),
    equation: laplaceEquation(boundary, 2 * Math.PI),
    target,
    longest: () => Infinity,
    landmarks: [],
    judge: ([own]) => judgeSteady(compute, own, false, () => 1),
    onProgress: () => undefined,
  });
  return domain.unit * Math.exp(-densities[0].constantIn(0, 0).re);
}

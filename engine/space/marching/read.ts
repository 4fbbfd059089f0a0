/** The fields of `method: "marching"`, and what the method cannot do. */
import * as v from "valibot";
import { invalidInput } from "../../errors.ts";
import { MAX_BOUNDARIES } from "../../problem/limits.ts";
import { partsOf } from "../../problem/model.ts";
import { chosen, fields, list, positiveNumber, word } from "../../problem/schema.ts";
import { quote } from "../../problem/wording.ts";
import type { ArtificialBoundary } from "../../wave/types.ts";
import type { SpaceWaveModel } from "../model.ts";
import { spacePoint } from "../read/places.ts";

const sphere = fields("an artificial sphere", { center: v.optional(spacePoint), radius: positiveNumber });
const [spheres, fromMesh] = [list("spheres", sphere, MAX_BOUNDARIES), word("artificial boundary", ["mesh"])];

export const artificialBoundarySchema = chosen<ArtificialBoundary>(v.union([fromMesh, sphere, spheres]), (input) =>
  typeof input === "string" ? fromMesh : Array.isArray(input) ? spheres : sphere,
);

const METHOD = 'the method "marching"';

function checkElements({ artificialBoundary, boundaries, formulation, meshSize }: SpaceWaveModel): void {
  if (!artificialBoundary) return;
  if (formulation === "single-layer") throw invalidInput("formulation", 'an artificial boundary needs "direct"');
  if (artificialBoundary === "mesh") {
    if (meshSize) throw invalidInput("meshSize", "a mesh of tetrahedra is used as it is; leave this out");
    return;
  }
  const count = [artificialBoundary].flat().length;
  if (count === boundaries.length) return;
  const wanted = `needs a sphere for each of the ${boundaries.length} boundaries, not ${count}`;
  throw invalidInput("artificialBoundary", `${wanted}; one round several needs a mesh of tetrahedra, and "mesh"`);
}

/** Whether the direct equation is the one to march. */
export function checkMarching(model: SpaceWaveModel): boolean {
  const { boundaries, stepping, formulation, artificialBoundary } = model;
  if (boundaries.length === 0) throw invalidInput("boundaries", `is empty, but ${METHOD} needs one`);
  if (stepping?.scheme !== "bdf2" && stepping?.scheme !== "euler")
    throw invalidInput(
      "scheme",
      `${METHOD} has the weights of "bdf2" and "euler", not of ${quote(stepping?.scheme ?? "auto")}`,
    );
  if (stepping.contour.count || stepping.contour.radius) throw invalidInput("contour", `${METHOD} has no contour`);
  const penetrable = boundaries.findIndex(({ condition }) => condition.type === "penetrable");
  if (penetrable >= 0)
    throw invalidInput(
      `boundaries[${penetrable}].condition`,
      `${METHOD} takes no penetrable body; use the method "auto"`,
    );
  if (formulation && formulation !== "direct" && formulation !== "single-layer")
    throw invalidInput("formulation", `${METHOD} takes "single-layer" or "direct", not ${quote(formulation)}`);
  checkElements(model);
  const robin = boundaries.findIndex(({ condition }) => partsOf(condition).some(({ type }) => type !== "dirichlet"));
  if (formulation === "single-layer" && robin >= 0)
    throw invalidInput(
      "formulation",
      `"single-layer" takes only Dirichlet conditions, but boundaries[${robin}] has another; use "direct"`,
    );
  return formulation === "direct" || robin >= 0 || !!artificialBoundary;
}

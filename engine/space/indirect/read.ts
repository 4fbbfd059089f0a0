/** The choice of an indirect integral equation outside one soft sphere. */
import * as v from "valibot";
import { invalidInput } from "../../errors.ts";
import { type Complex, complex, modulus } from "../../numerics/complex.ts";
import { chosen, finiteNumber, pair, type Schema, word } from "../../problem/schema.ts";
import type { WaveProblem } from "../../wave/types.ts";
import { ballOf } from "../geometry/ball.ts";
import type { SpaceWaveModel } from "../model.ts";

/** The field is the single layer of the density; or its double layer, plus the coupling times its single layer. */
export type Equation = "single-layer" | { readonly coupling: Complex | "s/c" };

type Coupling = NonNullable<WaveProblem["coupling"]>;

/** Of |η| × radius, unless η is positive: the search for poles grows with it. */
const LARGEST_COUPLING = 100;

const named = word("coupling", ["s/c"]);
const parts = pair("[re, im]", finiteNumber);

export const couplingSchema: Schema<Coupling> = chosen<Coupling>(v.union([finiteNumber, parts, named]), (input) =>
  typeof input === "string" ? named : Array.isArray(input) ? parts : finiteNumber,
);

/** With the coupling times the sphere's radius. Absent where the equation is Green's own, or is marched. */
export function buildEquation(
  { formulation, coupling }: Pick<WaveProblem, "formulation" | "coupling">,
  { boundaries, stepping, method }: Pick<SpaceWaveModel, "boundaries" | "stepping" | "method">,
): Equation | undefined {
  if (coupling !== undefined && formulation !== "combined")
    throw invalidInput("coupling", 'applies only with the formulation "combined"');
  if (!formulation || formulation === "direct" || method !== "auto") return undefined;
  const refuse = (need: string): never => {
    throw invalidInput("formulation", `"${formulation}" needs ${need}`);
  };
  if (!stepping) refuse('a time-stepping "scheme" and its "timeStep"');
  if (boundaries.length !== 1) refuse(`one sphere, not ${boundaries.length} boundaries`);
  const [{ shape, condition, encloses }] = boundaries;
  const { radius } = ballOf(shape) ?? refuse(`a sphere, but boundaries[0] is of the type "${shape.type}"`);
  if (encloses) refuse("the region outside the sphere, but boundaries[0] encloses");
  if (condition.type !== "dirichlet") refuse("one Dirichlet condition, but boundaries[0] has another");
  if (formulation === "single-layer") return formulation;
  if (formulation === "double-layer") return { coupling: complex(0) };
  if (coupling === "s/c") return { coupling };
  const [re, im] = typeof coupling === "number" ? [coupling, 0] : (coupling ?? [1 / radius, 0]);
  const own = complex(re * radius, im * radius);
  const limit = re >= 0 && im === 0 ? 1 / Number.EPSILON : LARGEST_COUPLING;
  if (modulus(own) > limit)
    throw invalidInput("coupling", `its modulus times the radius is over the limit of ${limit}`);
  return { coupling: own };
}

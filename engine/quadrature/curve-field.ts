/** The scattered field of a solution on smooth curves, at any places of its cell, with a check of the near rule. */
import type { Compute, Precision } from "../backend.ts";
import type { Foot } from "../geometry/proximity.ts";
import { ranges } from "../operator/batch.ts";
import { invert } from "../plans/contour.ts";
import { type Mesh, sampleMesh } from "./mesh.ts";
import { type Interpolation, type NearRule, nearRule, stricterRule, TargetPlan } from "./near-field.ts";
import { type CurveSolution, Traces } from "./traces.ts";

/** Places near a boundary that are evaluated twice, the second time by a stricter rule. */
const CHECKED_PLACES = 48;
/** In units of 1/Re κ, a curve this far away contributes nothing. */
const REACH = 40;

export interface FootedPlace {
  readonly x: number;
  readonly y: number;
  readonly foot: Foot & { readonly curve: number };
}

export interface FieldRequest {
  /** Complex [output][frequency]. */
  readonly mixing: Float64Array;
  /** The natural logarithm of the reciprocal of the error aimed at. */
  readonly digits: number;
  readonly precision: Precision;
  /** Real [output][position]: the incident field, which the boundary values include. */
  incident(positions: readonly number[]): Float64Array;
}

/** The places whose rule had the least margin, and as many again spread over the rest of those near a boundary. */
function pickChecks(margins: Float64Array): number[] {
  const near: number[] = [];
  for (let index = 0; index < margins.length; index++) if (margins[index] < 2) near.push(index);
  const rest = near.sort((a, b) => margins[a] - margins[b]).splice(CHECKED_PLACES / 2);
  return [...near, ...ranges(rest.length, Math.ceil((2 * rest.length) / CHECKED_PLACES)).map(([from]) => rest[from])];
}

/** A target's number, or an interpolation. */
type Recipe = number | Interpolation;

/** The checked places come again at the end. */
function planPlaces(
  plan: TargetPlan,
  places: readonly FootedPlace[],
  rule: NearRule,
): { recipes: Recipe[]; checked: number[]; planned: FootedPlace[] } {
  const margins = new Float64Array(places.length);
  const recipes: Recipe[] = [];
  for (const { x, y, foot } of places) {
    recipes.push(plan.add(x, y, foot, rule));
    margins[recipes.length - 1] = plan.margin;
  }
  const checked = pickChecks(margins);
  const again = checked.map((index) => places[index]);
  for (const { x, y, foot } of again) recipes.push(plan.add(x, y, foot, stricterRule(rule)));
  return { recipes, checked, planned: places.concat(again) };
}

/** `direct` is [output][target], and `known` is [output][interpolation]. */
function followRecipes(
  recipes: readonly Recipe[],
  checked: readonly number[],
  direct: Float64Array,
  known: Float64Array,
  outputs: number,
): { values: Float64Array; gaps: Float64Array } {
  const [places, targets] = [recipes.length - checked.length, direct.length / outputs];
  const [values, row, gaps] = [outputs * places, recipes.length, outputs].map((length) => new Float64Array(length));
  for (let output = 0, next = 0; output < outputs; output++) {
    for (let index = 0; index < recipes.length; index++) {
      const recipe = recipes[index];
      if (typeof recipe === "number") row[index] = direct[output * targets + recipe];
      else {
        row[index] = known[next++];
        for (let k = 0; k < recipe.weights.length; k++)
          row[index] += recipe.weights[k] * direct[output * targets + recipe.first + k];
      }
    }
    values.set(row.subarray(0, places), output * places);
    for (let k = 0; k < checked.length; k++)
      gaps[output] = Math.max(gaps[output], Math.abs(row[checked[k]] - row[places + k]));
  }
  return { values, gaps };
}

export class CurveField {
  private readonly solution: CurveSolution;
  private readonly mesh: Mesh;
  private readonly traces: Traces;

  constructor(solution: CurveSolution) {
    this.solution = solution;
    this.mesh = sampleMesh(solution.grids);
    this.traces = new Traces(solution);
  }

  /** The sources of the field on the plain mesh. */
  layers(): ReturnType<Traces["sources"]> {
    return this.traces.sources(new TargetPlan(this.solution, this.mesh, Infinity, REACH).layers);
  }

  /** Real [output][place]; and for each output the largest disagreement with the stricter rule. */
  async evaluate(
    compute: Compute,
    places: readonly FootedPlace[],
    request: FieldRequest,
  ): Promise<{ values: Float64Array; gaps: Float64Array }> {
    const { mixing, digits, precision } = request;
    const { wavenumbers } = this.solution;
    const slowestDecay = wavenumbers.reduce((least, part, at) => (at % 2 ? least : Math.min(least, part)), Infinity);
    const plan = new TargetPlan(this.solution, this.mesh, REACH / Math.abs(slowestDecay), digits);
    const { recipes, checked, planned } = planPlaces(plan, places, nearRule(digits));

    const [outputs, count] = [mixing.length / wavenumbers.length, plan.positions.length / 2];
    const summing =
      plan.spans.length === 0
        ? Promise.resolve(new Float64Array(outputs * count))
        : compute.evaluate(
            {
              ...this.traces.sources(plan.layers),
              kernel: { wavenumbers, nearest: plan.nearest, farthest: plan.farthest },
              targets: Float64Array.from(plan.positions),
              spanStarts: Int32Array.from(plan.spanStarts),
              spans: Int32Array.from(plan.spans),
              mixing,
            },
            { precision },
          );
    const [direct, known] = await Promise.all([
      summing,
      compute.pause().then(() => this.knownParts(planned, recipes, plan.positions, request)),
    ]);

    return followRecipes(recipes, checked, direct, known, outputs);
  }

  /** Real [output][interpolation]: the share of the foot, and of the incident field, in interpolating the total. */
  private knownParts(
    places: readonly FootedPlace[],
    recipes: readonly Recipe[],
    targets: readonly number[],
    { mixing, incident }: FieldRequest,
  ): Float64Array {
    const interpolations: Interpolation[] = [];
    const positions: number[] = [];
    for (let index = 0; index < recipes.length; index++) {
      const recipe = recipes[index];
      if (typeof recipe === "number") continue;
      interpolations.push(recipe);
      const outer = targets.slice(2 * recipe.first, 2 * (recipe.first + recipe.weights.length));
      positions.push(...outer, places[index].x, places[index].y);
    }
    const parts = invert(mixing, this.solution.wavenumbers.length / 2, this.traces.atFeet(interpolations));
    const free = incident(positions);
    for (let at = 0, from = 0; at < parts.length; at++) {
      for (const weight of interpolations[at % interpolations.length].weights) parts[at] += weight * free[from++];
      parts[at] -= free[from++];
    }
    return parts;
  }
}

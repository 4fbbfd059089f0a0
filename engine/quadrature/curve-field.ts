/** The scattered field of a solution on smooth curves, at any places of its cell, with a check of the near rule. */
import type { Compute, Precision } from "../backend.ts";
import type { Foot } from "../geometry/proximity.ts";
import { ranges } from "../operator/batch.ts";
import { invert } from "../plans/contour.ts";
import { type Mesh, sampleMesh } from "./mesh.ts";
import { type Interpolation, nearRule, stricterRule, TargetPlan } from "./near-field.ts";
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
  const near = [...margins.keys()].filter((index) => margins[index] < 2).sort((a, b) => margins[a] - margins[b]);
  const rest = near.splice(CHECKED_PLACES / 2);
  return [...near, ...ranges(rest.length, Math.ceil((2 * rest.length) / CHECKED_PLACES)).map(([from]) => rest[from])];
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
    const rule = nearRule(digits);
    const stricter = stricterRule(rule);
    const margins = new Float64Array(places.length);
    const recipes = places.map(({ x, y, foot }, index) => {
      const recipe = plan.add(x, y, foot, rule);
      margins[index] = plan.margin;
      return recipe;
    });
    const checked = pickChecks(margins);
    const planned = [...places, ...checked.map((index) => places[index])];
    for (const { x, y, foot } of planned.slice(places.length)) recipes.push(plan.add(x, y, foot, stricter));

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

    const values = new Float64Array(outputs * places.length);
    const row = new Float64Array(recipes.length);
    const gaps = new Float64Array(outputs);
    for (let output = 0, next = 0; output < outputs; output++) {
      for (let index = 0; index < recipes.length; index++) {
        const recipe = recipes[index];
        if (typeof recipe === "number") row[index] = direct[output * count + recipe];
        else {
          row[index] = known[next++];
          for (let k = 0; k < recipe.weights.length; k++)
            row[index] += recipe.weights[k] * direct[output * count + recipe.first + k];
        }
      }
      values.set(row.subarray(0, places.length), output * places.length);
      gaps[output] = checked.reduce(
        (most, index, k) => Math.max(most, Math.abs(row[index] - row[places.length + k])),
        0,
      );
    }
    return { values, gaps };
  }

  /** Real [output][interpolation]: the share of the foot, and of the incident field, in interpolating the total. */
  private knownParts(
    places: readonly FootedPlace[],
    recipes: readonly (number | Interpolation)[],
    targets: readonly number[],
    { mixing, incident }: FieldRequest,
  ): Float64Array {
    const interpolations: Interpolation[] = [];
    const positions: number[] = [];
    recipes.forEach((recipe, index) => {
      if (typeof recipe === "number") return;
      interpolations.push(recipe);
      const outer = targets.slice(2 * recipe.first, 2 * (recipe.first + recipe.weights.length));
      positions.push(...outer, places[index].x, places[index].y);
    });
    const parts = invert(mixing, this.solution.wavenumbers.length / 2, this.traces.atFeet(interpolations));
    const free = incident(positions);
    for (let at = 0, from = 0; at < parts.length; at++) {
      for (const weight of interpolations[at % interpolations.length].weights) parts[at] += weight * free[from++];
      parts[at] -= free[from++];
    }
    return parts;
  }
}

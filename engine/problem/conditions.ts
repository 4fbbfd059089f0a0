/** Turns boundary conditions into their models. */
import { invalidInput } from "../errors.ts";
import { readNonNegative, type ValueRules } from "./boundary-data.ts";
import type { Constants } from "./constants.ts";
import { readFormula } from "./formulas.ts";
import type { ConditionModel, LocalCondition, SelectedCondition } from "./model.ts";
import type { Condition, ConditionPart, Position, Selectors } from "./types.ts";
import { POSITION } from "./variables.ts";
import { listNames, quote, suggest } from "./wording.ts";

/** What a shape offers to the selectors. */
export interface Selectable {
  readonly edgeCount?: number;
  readonly groups?: readonly string[];
}

interface Context<Value> {
  readonly shape: Selectable;
  readonly constants: Constants;
  readonly rules: ValueRules<Value>;
}

const NEEDS_WAVENUMBER = 'applies only to a problem of the kind "helmholtz" or "wave"';

function buildLocal<Value>(
  part: ConditionPart,
  field: string,
  { constants, rules }: Context<Value>,
): LocalCondition<Value> {
  if (typeof part === "string") return { type: part === "absorbing" || part === "soft" ? "dirichlet" : "robin" };
  if ("dirichlet" in part) return { type: "dirichlet", ...rules.data(part.dirichlet, `${field}.dirichlet`, constants) };
  if ("neumann" in part) return { type: "robin", ...rules.data(part.neumann, `${field}.neumann`, constants) };
  if ("impedance" in part) {
    if (!rules.hasWavenumber) throw invalidInput(`${field}.impedance`, `${NEEDS_WAVENUMBER}; use "robin"`);
    const impedance = readNonNegative(part.impedance, `${field}.impedance`, constants);
    return { type: "robin", ...(impedance && { impedance }) };
  }
  const coefficient = rules.coefficient(part.robin.coefficient, `${field}.robin.coefficient`, constants);
  const drive = rules.data(part.robin.data ?? 0, `${field}.robin.data`, constants);
  return { type: "robin", ...(coefficient && { coefficient }), ...drive };
}

function checkEdges(edges: readonly number[], field: string, { edgeCount: count }: Selectable): void {
  if (count === undefined) throw invalidInput(field, 'this shape has no edges to number; select with "where"');
  if (edges.length === 0) throw invalidInput(field, "is empty; list some edge numbers");
  const index = edges.findIndex((edge) => edge >= count);
  if (index < 0) return;
  throw invalidInput(
    `${field}[${index}]`,
    `there is no edge ${edges[index]}; they are numbered from 0 to ${count - 1}`,
  );
}

const MOST_GROUPS_LISTED = 12;

function checkGroup(group: string, field: string, { groups = [] }: Selectable): void {
  if (groups.includes(group)) return;
  if (groups.length === 0) throw invalidInput(field, 'this shape has no named groups; select with "where"');
  const known = `it has ${listNames(groups.slice(0, MOST_GROUPS_LISTED), "and")}`;
  throw invalidInput(field, `the surface has no group ${quote(group)}; ${suggest(group, groups, known)}`);
}

function buildWhere(
  where: NonNullable<Selectors["where"]>,
  field: string,
  constants: Constants,
): (x: number, y: number, z?: number) => boolean {
  function numeric(position: Position): number {
    const value = (where as (position: Position) => boolean | number)(position);
    return typeof value === "boolean" ? Number(value) : value;
  }
  const { real } = readFormula(typeof where === "function" ? numeric : where, field, POSITION, constants);
  return (x, y, z = 0) => real({ x, y, z }) !== 0;
}

function buildPart<Value>(part: ConditionPart, field: string, context: Context<Value>): SelectedCondition<Value> {
  const { edges, group, where }: Selectors = typeof part === "string" ? {} : part;
  if (edges) checkEdges(edges, `${field}.edges`, context.shape);
  if (group) checkGroup(group, `${field}.group`, context.shape);
  return {
    ...buildLocal(part, field, context),
    ...(edges && { edges }),
    ...(group && { group }),
    ...(where !== undefined && { where: buildWhere(where, `${field}.where`, context.constants) }),
  };
}

export function buildCondition<Value>(
  condition: Condition,
  field: string,
  context: Context<Value>,
): ConditionModel<Value> {
  if (typeof condition === "object" && "length" in condition) {
    return { type: "list", parts: condition.map((part, index) => buildPart(part, `${field}[${index}]`, context)) };
  }
  if (typeof condition === "string" || !("penetrable" in condition)) return buildLocal(condition, field, context);
  if (!context.rules.hasWavenumber) throw invalidInput(`${field}.penetrable`, NEEDS_WAVENUMBER);
  const { speed, ratio = 1 } = condition.penetrable;
  return { type: "penetrable", speed, ratio };
}

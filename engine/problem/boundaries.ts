/** The list of boundaries, and references to its members. */
import * as v from "valibot";
import { invalidInput } from "../errors.ts";
import type { ValueRules } from "./boundary-data.ts";
import { conditionSchema } from "./condition-schema.ts";
import { buildCondition, type Selectable } from "./conditions.ts";
import type { Constants } from "./constants.ts";
import { MAX_BOUNDARIES } from "./limits.ts";
import { type BoundaryModel, partsOf } from "./model.ts";
import { fields, flag, list, mustBe, nonEmptyText, number, type Schema } from "./schema.ts";
import { checkSegmentCount, countSegments } from "./segments.ts";
import { buildShape, type CheckedShape, shapeSchema } from "./shapes.ts";
import type { Condition } from "./types.ts";
import { listNames, quote, suggest } from "./wording.ts";

export interface CheckedBoundary<Shape = CheckedShape> {
  readonly shape: Shape;
  readonly condition: Condition;
  readonly encloses: boolean;
  readonly name?: string;
}

export function boundaryList<Shape>(shape: Schema<Shape>): Schema<CheckedBoundary<Shape>[]> {
  const boundary = fields("a boundary", {
    shape,
    condition: conditionSchema,
    encloses: v.optional(flag, false),
    name: v.optional(nonEmptyText),
  });
  return list("boundaries", boundary as Schema<CheckedBoundary<Shape>>, MAX_BOUNDARIES);
}

export const boundariesSchema: Schema<CheckedBoundary[]> = boundaryList(shapeSchema);

/** In either dimension. */
export function buildBoundaryList<Value, Checked, Shape>(
  boundaries: readonly CheckedBoundary<Checked>[],
  constants: Constants,
  rules: ValueRules<Value>,
  build: (shape: Checked, field: string) => [Shape, Selectable],
): BoundaryModel<Value, Shape>[] {
  const enclosing = boundaries.findIndex(({ encloses }) => encloses);
  const named = new Map<string, string>();
  return boundaries.map((boundary, index) => {
    const { encloses, name } = boundary;
    const field = `boundaries[${index}]`;
    if (encloses && index !== enclosing) {
      throw invalidInput(`${field}.encloses`, `only one boundary may enclose, and boundaries[${enclosing}] does`);
    }
    if (name !== undefined) {
      if (named.has(name)) throw invalidInput(`${field}.name`, `${quote(name)} already names ${named.get(name)}`);
      named.set(name, field);
    }
    const [shape, selectable] = build(boundary.shape, `${field}.shape`);
    const condition = buildCondition(boundary.condition, `${field}.condition`, { shape: selectable, constants, rules });
    if (encloses && condition.type === "penetrable") {
      throw invalidInput(`${field}.condition.penetrable`, "a boundary that encloses the region cannot be penetrable");
    }
    return { shape, condition, encloses, ...(name !== undefined && { name }) };
  });
}

export function buildBoundaries<Value>(
  boundaries: readonly CheckedBoundary[],
  constants: Constants,
  rules: ValueRules<Value>,
): BoundaryModel<Value>[] {
  let segmentCount = 0;
  return buildBoundaryList(boundaries, constants, rules, (checked, field) => {
    const shape = buildShape(checked, field, constants);
    const edgeCount = shape.type === "outline" ? countSegments(shape.loops) : undefined;
    segmentCount += edgeCount ?? 0;
    checkSegmentCount(segmentCount, "boundaries");
    return [shape, { edgeCount }];
  });
}

/** False if every condition is known to be homogeneous. */
export function hasData<Value>(boundaries: readonly BoundaryModel<Value, unknown>[]): boolean {
  return boundaries.some(({ condition }) => partsOf(condition).some(({ data, signal }) => data || signal));
}

const REFERENCE = "a boundary's name, or its number counting from 0";

export const boundaryReferenceSchema: Schema<string | number> = v.union(
  [v.string(), number(REFERENCE, v.integer(), v.minValue(0))],
  mustBe(REFERENCE),
);

const MOST_NAMES_LISTED = 8;

function explainReference(reference: string | number, count: number, names: readonly string[]): string {
  if (typeof reference === "number") {
    const range = count === 0 ? "the problem has no boundaries" : `they are numbered from 0 to ${count - 1}`;
    return `there is no boundary ${reference}; ${range}`;
  }
  const canList = names.length > 0 && names.length <= MOST_NAMES_LISTED;
  const otherwise = canList ? `use ${listNames(names, "or")}` : `give ${REFERENCE}`;
  return `no boundary is named ${quote(reference)}; ${suggest(reference, names, otherwise)}`;
}

/** The numbers of the boundaries referred to, ascending and without repeats. */
export function resolveBoundaries(
  references: readonly (string | number)[],
  boundaries: readonly BoundaryModel<number, unknown>[],
  field: string,
): number[] {
  const numbers = new Map(
    boundaries.flatMap(({ name }, index) => (name === undefined ? [] : [[name, index] as const])),
  );
  const resolved = references.map((reference, position) => {
    const index = typeof reference === "number" ? reference : numbers.get(reference);
    if (index !== undefined && index < boundaries.length) return index;
    throw invalidInput(`${field}[${position}]`, explainReference(reference, boundaries.length, [...numbers.keys()]));
  });
  return [...new Set(resolved)].sort((first, second) => first - second);
}

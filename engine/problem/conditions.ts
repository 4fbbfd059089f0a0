/** Boundary conditions. */
import * as v from "valibot";
import { complex } from "../numerics/complex.ts";
import type { Constants } from "./constants.ts";
import { formulaSchema, readFormula, type Variables } from "./formulas.ts";
import type { BoundaryFunction, ConditionModel } from "./model.ts";
import { chosen, fields, mustBe, refuse, refuseUnknownField, type Schema, word } from "./schema.ts";
import type { BoundaryPlace, Condition, Formula } from "./types.ts";
import { explainWord, isRecord, listNames, presentFields } from "./wording.ts";

const STEADY_DATA = "give a number or a formula in x, y, nx and ny";
const ONE_CONDITION = "give one condition for the whole boundary";

const formula = formulaSchema<BoundaryPlace>();
const data = chosen(formula, (input) => {
  const isTransform = isRecord(input) && input.transform !== undefined;
  return isTransform ? refuse(`data given by a "transform" are not supported; ${STEADY_DATA}`, "transform") : formula;
});

const WORDS = ["absorbing", "reflecting", "soft", "hard"] as const;
const FORMS = {
  dirichlet: fields("a Dirichlet condition", { dirichlet: data }),
  neumann: fields("a Neumann condition", { neumann: data }),
  robin: fields("a Robin condition", {
    robin: fields("a Robin condition", { coefficient: formula, data: v.optional(data) }),
  }),
};
const FORM_NAMES = Object.keys(FORMS) as (keyof typeof FORMS)[];
const FORM_CHOICES = listNames(FORM_NAMES, "or");
const EXAMPLES = {
  dirichlet: '{ "dirichlet": 1 }',
  neumann: '{ "neumann": 1 }',
  robin: '{ "robin": { "coefficient": 1 } }',
};

const UNSUPPORTED_FIELDS = {
  penetrable: explainWord("condition", "penetrable", FORM_NAMES, ["penetrable"]),
  edges: `selecting "edges" is not supported; ${ONE_CONDITION}`,
  where: `selecting by "where" is not supported; ${ONE_CONDITION}`,
  group: `selecting a "group" is not supported; ${ONE_CONDITION}`,
};

const conditionWord = word("condition", WORDS, ["penetrable"]);

function chooseCondition(input: unknown): Schema<Condition> {
  if (typeof input === "string") {
    const form = FORM_NAMES.find((name) => name === input.toLowerCase());
    return form ? refuse(`"${form}" needs a value, as in ${EXAMPLES[form]}`) : conditionWord;
  }
  if (Array.isArray(input)) return refuse(`lists of conditions are not supported; ${ONE_CONDITION}`);
  if (!isRecord(input)) return refuse(mustBe(`a word such as "absorbing", or an object with ${FORM_CHOICES}`));
  const refusal = refuseUnknownField(input, "a condition", FORM_NAMES, UNSUPPORTED_FIELDS);
  if (refusal) return refusal;
  const forms = presentFields(input) as typeof FORM_NAMES;
  if (forms.length === 1) return FORMS[forms[0]];
  return refuse(`must have one of ${FORM_CHOICES}, but has ${listNames(forms, "and") || "none"}`);
}

export const conditionSchema: Schema<Condition> = chosen(
  v.union([conditionWord, ...Object.values(FORMS)]),
  chooseCondition,
);

const ZERO = complex(0);

const PLACE: Variables<BoundaryPlace> = {
  names: ["x", "y", "z", "nx", "ny", "nz"],
  values: ({ x, y, nx, ny }) => [complex(x), complex(y), ZERO, complex(nx), complex(ny), ZERO],
  describe: ({ x, y }) => `(${Number(x.toPrecision(6))}, ${Number(y.toPrecision(6))})`,
  explainAbsence: (name) => (name === "t" ? `data that depend on time are not supported; ${STEADY_DATA}` : undefined),
};

const ANY_PLACE: BoundaryPlace = { x: 0, y: 0, nx: 1, ny: 0 };

/** Absent if it is the constant 0. Any constant is checked now rather than during the solve. */
function buildFunction(
  source: Formula<BoundaryPlace>,
  field: string,
  constants: Constants,
  range: "real" | "nonNegative",
): BoundaryFunction | undefined {
  const checked = readFormula(source, field, PLACE, constants);
  if (!checked.isConstant) return checked[range];
  const value = checked[range](ANY_PLACE);
  return value === 0 ? undefined : () => value;
}

export function buildCondition(condition: Condition, field: string, constants: Constants): ConditionModel {
  function withData(source: Formula<BoundaryPlace>, name: string): { data?: BoundaryFunction } {
    const data = buildFunction(source, `${field}.${name}`, constants, "real");
    return data ? { data } : {};
  }
  if (condition === "absorbing" || condition === "soft") return { type: "dirichlet" };
  if (condition === "reflecting" || condition === "hard") return { type: "robin" };
  if ("dirichlet" in condition) return { type: "dirichlet", ...withData(condition.dirichlet, "dirichlet") };
  if ("neumann" in condition) return { type: "robin", ...withData(condition.neumann, "neumann") };
  const { robin } = condition;
  const coefficient = buildFunction(robin.coefficient, `${field}.robin.coefficient`, constants, "nonNegative");
  return { type: "robin", ...(coefficient && { coefficient }), ...withData(robin.data ?? 0, "robin.data") };
}

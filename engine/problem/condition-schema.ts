/** How boundary conditions are written. Which of them a kind of problem takes is decided when they are built. */
import * as v from "valibot";
import { formulaSchema } from "./formulas.ts";
import { MAX_CONDITIONS, MAX_SEGMENTS } from "./limits.ts";
import {
  chosen,
  fields,
  finiteNumber,
  list,
  mustBe,
  nonEmptyText,
  pair,
  positiveNumber,
  refuse,
  refuseUnknownField,
  type Schema,
  wholeNumber,
  word,
} from "./schema.ts";
import type { BoundaryPlace, Condition } from "./types.ts";
import { isRecord, listNames, presentFields } from "./wording.ts";

const formula = formulaSchema<BoundaryPlace>();
const complexNumber = pair("[re, im]", finiteNumber);
const value = chosen<unknown>(v.union([formula, complexNumber]), (input) =>
  Array.isArray(input) ? complexNumber : formula,
);

const transform = fields("a transform", { transform: formula });
const timed = fields(
  "a function of time",
  { timed: formula },
  { transform: 'cannot go with "timed"; give one of them' },
);
const data = chosen<unknown>(v.union([value, transform, timed]), (input) => {
  if (!isRecord(input)) return value;
  const refusal = refuseUnknownField(input, "data that vary in time", ["transform", "timed"]);
  return refusal ?? (input.timed === undefined ? transform : timed);
});

const selectors = {
  edges: v.optional(list("edge numbers", wholeNumber, MAX_SEGMENTS)),
  where: v.optional(formula),
  group: v.optional(nonEmptyText),
};

const FORMS = {
  dirichlet: fields("a Dirichlet condition", { dirichlet: data, ...selectors }),
  neumann: fields("a Neumann condition", { neumann: data, ...selectors }),
  robin: fields("a Robin condition", {
    robin: fields("a Robin condition", { coefficient: value, data: v.optional(data) }),
    ...selectors,
  }),
  impedance: fields("an impedance condition", { impedance: formula, ...selectors }),
  penetrable: fields("a penetrable body", {
    penetrable: fields("a penetrable body", { speed: positiveNumber, ratio: v.optional(positiveNumber) }),
  }),
};
const FORM_NAMES = Object.keys(FORMS) as (keyof typeof FORMS)[];
const FORM_CHOICES = listNames(FORM_NAMES, "or");
const EXAMPLES = {
  dirichlet: '{ "dirichlet": 1 }',
  neumann: '{ "neumann": 1 }',
  robin: '{ "robin": { "coefficient": 1 } }',
  impedance: '{ "impedance": 1 }',
  penetrable: '{ "penetrable": { "speed": 0.5 } }',
};

const NEEDS_LIST = "selects part of a boundary, so it belongs in a list of conditions that covers the rest too";
const OUTSIDE_LIST = { edges: NEEDS_LIST, where: NEEDS_LIST, group: NEEDS_LIST };
const INSIDE_LIST = { penetrable: "applies to a whole body, so it cannot be in a list" };
const MEMBER_FIELDS = [...FORM_NAMES.filter((name) => name !== "penetrable"), ...Object.keys(selectors)];

const conditionWord = word("condition", ["absorbing", "reflecting", "soft", "hard"]);
const single = v.union([conditionWord, ...Object.values(FORMS)]);

function chooseForm(
  input: unknown,
  known: readonly string[],
  refused: Readonly<Record<string, string>>,
): Schema<unknown> {
  if (typeof input === "string") {
    const form = FORM_NAMES.find((name) => name === input.toLowerCase());
    return form ? refuse(`"${form}" needs a value, as in ${EXAMPLES[form]}`) : conditionWord;
  }
  if (!isRecord(input)) return refuse(mustBe(`a word such as "absorbing", or an object with ${FORM_CHOICES}`));
  const refusal = refuseUnknownField(input, "a condition", known, refused);
  if (refusal) return refusal;
  const forms = FORM_NAMES.filter((name) => presentFields(input).includes(name));
  if (forms.length === 1) return FORMS[forms[0]];
  return refuse(`must have one of ${FORM_CHOICES}, but has ${listNames(forms, "and") || "none"}`);
}

const member = chosen(single, (input) => chooseForm(input, MEMBER_FIELDS, INSIDE_LIST));
const members = list("conditions", member, MAX_CONDITIONS);

export const conditionSchema = chosen<unknown>(v.union([single, members]), (input) => {
  if (!Array.isArray(input)) return chooseForm(input, FORM_NAMES, OUTSIDE_LIST);
  return input.length > 0 ? members : refuse("is empty; give at least one condition");
}) as Schema<Condition>;

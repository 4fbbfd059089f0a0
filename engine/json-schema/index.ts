/** The JSON Schema of problem files, from the schemas that read them. Only the build runs this. */
import { type JsonSchema, toJsonSchemaDefs } from "@valibot/to-json-schema";
import type { GenericSchema } from "valibot";
import { conformalSchema } from "../conformal/read.ts";
import { diffusionSchema } from "../diffusion/read.ts";
import { eigenmodesSchema } from "../eigenmodes/read.ts";
import { helmholtzSchema } from "../helmholtz/read.ts";
import { interfaceSchema } from "../interface/read.ts";
import { inverseSchema } from "../inverse/read.ts";
import { inversionSchema } from "../inversion/read.ts";
import { laplaceSchema } from "../laplace/read.ts";
import { loudspeakerSchema } from "../loudspeaker/read.ts";
import { boundariesSchema } from "../problem/boundaries.ts";
import { SPACE_SHAPES } from "../problem/dimension.ts";
import { contentsSchema } from "../problem/file-shape.ts";
import { KINDS, type Kind } from "../problem/kind.ts";
import { shapeSchema } from "../problem/shapes.ts";
import { timesSchema } from "../problem/times.ts";
import { spaceDiffusionSchema } from "../space/diffusion/read.ts";
import { spaceHelmholtzSchema } from "../space/helmholtz/read.ts";
import { spaceLaplaceSchema } from "../space/laplace/read.ts";
import { solidBoundariesSchema, solidSchema } from "../space/read/solids.ts";
import { spaceWaveSchema } from "../space/wave/read.ts";
import { volterraSchema } from "../volterra/read.ts";
import { waveSchema } from "../wave/read.ts";
import { describeField } from "./descriptions.ts";

type Definitions = Readonly<Record<string, JsonSchema>>;

const PROBLEMS: Readonly<Record<Kind, GenericSchema>> = {
  diffusion: diffusionSchema,
  laplace: laplaceSchema,
  helmholtz: helmholtzSchema,
  wave: waveSchema,
  "inverse-scattering": inverseSchema,
  "conformal-map": conformalSchema,
  eigenmodes: eigenmodesSchema,
  "laplace-inversion": inversionSchema,
  volterra: volterraSchema,
  loudspeaker: loudspeakerSchema,
  interface: interfaceSchema,
};
const IN_SPACE = "-in-space";
const SPACE_PARTS = {
  diffusion: spaceDiffusionSchema,
  laplace: spaceLaplaceSchema,
  helmholtz: spaceHelmholtzSchema,
  wave: spaceWaveSchema,
  boundaries: solidBoundariesSchema,
  shape: solidSchema,
};
/** The large parts that kinds share are written once, and all else is written where it is used. */
const NAMED = {
  ...PROBLEMS,
  boundaries: boundariesSchema,
  shape: shapeSchema,
  times: timesSchema,
  ...Object.fromEntries(Object.entries(SPACE_PARTS).map(([name, schema]) => [name + IN_SPACE, schema])),
};

function eitherOf(...choices: string[][]): JsonSchema {
  return { oneOf: choices.map((required) => ({ required })) };
}

/** Rules between fields, by the object's name. The readers apply these after their schemas. */
const RULES: Definitions = {
  curve: eitherOf(["z"], ["x", "y"]),
  incident: eitherOf(["direction"], ["source"]),
};

function referTo(name: string): JsonSchema {
  return { $ref: `#/definitions/${name}` };
}

/** Writes out the unnamed definitions, and describes each field. `owner` is the name of what `schema` describes. */
function expand(schema: JsonSchema, owner: string, all: Definitions, isInSpace: boolean): JsonSchema {
  const { $ref, ...rest } = schema;
  if ($ref) {
    const name = $ref.slice($ref.lastIndexOf("/") + 1);
    return { ...(name in NAMED ? referTo(name) : expand(all[name], owner, all, isInSpace)), ...rest };
  }
  const inner = (part: unknown, name = owner): JsonSchema => expand(part as JsonSchema, name, all, isInSpace);
  const { anyOf, items, properties, additionalProperties } = schema;
  if (anyOf) rest.anyOf = anyOf.map((option) => inner(option));
  if (items) rest.items = Array.isArray(items) ? items.map((item) => inner(item)) : inner(items);
  if (typeof additionalProperties === "object") rest.additionalProperties = inner(additionalProperties);
  if (!properties) return rest;
  const object = String((properties.type as JsonSchema | undefined)?.const ?? owner);
  const described = Object.entries(properties).map(([name, field]) => [
    name,
    { description: describeField(object, name, isInSpace), ...inner(field, name) },
  ]);
  return { ...rest, properties: Object.fromEntries(described), ...RULES[object] };
}

/** A file of recordings may bring its own times. */
function withOptionalTimes(inverse: JsonSchema): JsonSchema {
  const namesFile: JsonSchema = { properties: { data: { type: "object", required: ["path"] } } };
  const required = inverse.required?.filter((name) => name !== "times");
  return { ...inverse, required, if: namesFile, else: { required: ["times"] } };
}

function having(field: string, schema: JsonSchema): JsonSchema {
  return { type: "object", required: [field], properties: { [field]: schema } };
}

function holding(item: JsonSchema): JsonSchema {
  return { type: "array", contains: item };
}

function choice(test: JsonSchema, passed: JsonSchema, failed?: JsonSchema): JsonSchema {
  // biome-ignore lint/suspicious/noThenProperty: it is the keyword of JSON Schema
  return { if: test, then: passed, ...(failed && { else: failed }) };
}

/** As `isSpatial` tells: by the shapes, or with none by whatever drives the problem. */
function spatialTest(): JsonSchema {
  const meshFile: JsonSchema = { type: "string", pattern: "\\.([sS][tT][lL]|[oO][bB][jJ]|[mM][sS][hH])$" };
  const solid = { anyOf: [having("type", { enum: [...SPACE_SHAPES] }), having("path", meshFile)] };
  const triple: JsonSchema = { type: "array", minItems: 3, maxItems: 3 };
  return choice(
    having("boundaries", { type: "array", minItems: 1 }),
    having("boundaries", holding(having("shape", solid))),
    {
      anyOf: [
        having("sources", holding(having("at", triple))),
        having("incident", { anyOf: [having("source", triple), having("direction", triple)] }),
        having("initial", { anyOf: [having("center", triple), having("within", solid)] }),
      ],
    },
  );
}

/** In draft 7, which editors know best. */
export function problemJsonSchema(): JsonSchema {
  const all: Definitions = toJsonSchemaDefs(NAMED, {
    // JSON has no other numbers, and no bytes.
    ignoreActions: ["finite"],
    overrideSchema: ({ valibotSchema }) => (valibotSchema === contentsSchema ? { type: "string" } : undefined),
  });
  const definitions = Object.fromEntries(
    Object.keys(NAMED).map((name) => [
      name,
      expand(all[name], name.replace(IN_SPACE, ""), all, name.endsWith(IN_SPACE)),
    ]),
  );
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "A Bromwich problem",
    type: "object",
    required: ["kind"],
    properties: { kind: { description: describeField("problem", "kind"), enum: [...KINDS] } },
    // With a plain choice among the kinds, an editor would list the faults under every one of them.
    allOf: KINDS.map((kind) =>
      choice(
        having("kind", { const: kind }),
        kind in SPACE_PARTS ? choice(referTo("spatial"), referTo(kind + IN_SPACE), referTo(kind)) : referTo(kind),
      ),
    ),
    definitions: {
      ...definitions,
      spatial: spatialTest(),
      "inverse-scattering": withOptionalTimes(definitions["inverse-scattering"]),
    },
  };
}

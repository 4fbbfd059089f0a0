/** The built JSON Schema, as an independent validator reads it. */
import { readdirSync, readFileSync } from "node:fs";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { describeField } from "../../engine/json-schema/descriptions.ts";
import { KINDS } from "../../engine/problem/kind.ts";
import { solve } from "../../host/index.ts";
import { CASES } from "../support/cases.ts";
import { blocks } from "../support/manual.ts";
import { disc, ONE_DISC } from "../support/problems.ts";

const read = (path: string) => JSON.parse(readFileSync(path, "utf8"));
const schema = read("dist/problem.schema.json");
const validate = new Ajv({ strictTypes: true, strictTuples: true }).compile(schema);

const ACORN = read("examples/acorn.json");
const SCATTERING = { kind: "helmholtz", boundaries: [disc("soft")], wavenumbers: [1], incident: { direction: [1, 0] } };
const PULSE = { kind: "wave", boundaries: [disc("soft")], times: [1], incident: { source: [3, 0], signal: "t^6" } };
const withShape = (shape) => ({ ...ONE_DISC, boundaries: [{ shape, condition: "absorbing" }] });
const withCondition = (condition) => ({ ...ONE_DISC, boundaries: [disc(condition)] });

const BALL = { kind: "laplace", boundaries: [{ shape: { type: "sphere", radius: 1 }, condition: { dirichlet: 1 } }] };
const withSolid = (shape) => ({ ...BALL, boundaries: [{ shape, condition: "soft" }], points: [[2, 0, 0]] });

const VALID = [
  ["a mesh file", withSolid({ type: "file", path: "part.STL" })],
  ["a source alone in space", { kind: "diffusion", boundaries: [], sources: [{ at: [0, 0, 0] }], times: [1] }],
  ...readdirSync("examples")
    .filter((name) => name.endsWith(".json"))
    .map((name) => [name, read(`examples/${name}`)]),
  ...blocks("json")
    .filter(([, , text]) => text.includes('"kind"') && /"(boundaries|receivers)"/.test(text))
    .map(([page, number, text]) => [`${page}, problem ${number}`, JSON.parse(text)]),
  ...Object.values(CASES).flatMap((cases) =>
    cases.filter(({ refusal }) => !refusal).map(({ id, problem }) => [id, problem]),
  ),
  ["recordings in rows", { ...ACORN, receivers: [[2, 0]], times: [1, 2], data: [[0], [1]] }],
  ["recordings as an array", { ...ACORN, receivers: [[2, 0]], times: [1, 2], data: { shape: [2, 1], data: [0, 1] } }],
  ["a file's contents", withShape({ type: "file", path: "a.csv", contents: "0,0\n1,0\n0,1" })],
  ["a complex wavenumber", { ...SCATTERING, wavenumbers: [[1, 0.5]] }],
  ["a sampled signal", { ...PULSE, incident: { source: [3, 0], signal: { samples: [0, 1, 0], step: 1 } } }],
];

test.each(VALID)("%s is valid", (_, problem) => {
  validate(problem);
  expect(validate.errors).toBeNull();
});

test("those problems are of every kind", () => {
  expect(new Set(VALID.map(([, { kind }]) => kind))).toEqual(new Set(KINDS));
});

test.each([
  ["", []],
  ["", { ...ONE_DISC, kind: undefined }],
  ["/kind", { ...ONE_DISC, kind: "heat" }],
  ["", { ...ONE_DISC, times: undefined }],
  ["", { ...ONE_DISC, tolerence: 1e-3 }],
  ["", { ...ONE_DISC, wavenumbers: [1] }],
  ["/tolerance", { ...ONE_DISC, tolerance: 1 }],
  ["/diffusivity", { ...ONE_DISC, diffusivity: 0 }],
  ["/method", { ...ONE_DISC, method: "galerkin" }],
  ["/times/0", { ...ONE_DISC, times: [-1] }],
  ["/times/count", { ...ONE_DISC, times: { from: 1, to: 2, count: 2.5 } }],
  ["/sources/0/at", { ...ONE_DISC, sources: [{ at: [2, 0, 0] }] }],
  ["/points/0", { ...ONE_DISC, points: [[2]] }],
  ["/grid", { ...ONE_DISC, grid: { min: [0, 0], max: [1, 1] } }],
  ["/constants/a", { ...ONE_DISC, constants: { a: true } }],
  ["/boundaries/0/shape/radius", withShape({ type: "circle", radius: -1 })],
  ["/boundaries/0/shape/type", withShape({ type: "disc", radius: 1 })],
  ["/boundaries/0/shape", withShape({ type: "curve", x: "cos(t)" })],
  ["/boundaries/0/condition", withCondition("sticky")],
  ["/boundaries/0/condition", withCondition({ dirichlet: 1, neumann: 0 })],
  ["/boundaries/0/condition/robin", withCondition({ robin: 1 })],
  ["/gradient", { kind: "laplace", boundaries: [disc({ dirichlet: 1 })], gradient: "yes" }],
  ["/points/0", { ...BALL, points: [[2, 0]] }],
  ["/degree", { ...BALL, degree: 1.5 }],
  ["/boundaries/0/shape/radii", withSolid({ type: "ellipsoid", radii: [1, 2] })],
  ["/wavenumbers", { ...SCATTERING, wavenumbers: 1 }],
  ["/incident", { ...SCATTERING, incident: { direction: [1, 0], source: [3, 0] } }],
  ["/incident", { ...PULSE, incident: { source: [3, 0] } }],
  ["/scheme", { ...PULSE, scheme: "leapfrog" }],
  ["/data", { ...ACORN, times: [1, 2], data: "traces.csv" }],
  ["", { ...ACORN, data: [[0], [1]] }],
])("the fault at '%s' is found, as the solver finds it (%#)", async (place, problem) => {
  validate(JSON.parse(JSON.stringify(problem)));
  expect(validate.errors?.map(({ instancePath }) => instancePath)).toContain(place);
  await expect(solve(problem)).rejects.toMatchObject({ code: "invalid-input" });
});

test("fields carry their own descriptions and defaults, and a new one must be described", () => {
  const { diffusion, wave } = schema.definitions;
  expect(diffusion.properties.tolerance).toMatchObject({ default: 1e-5, minimum: 1e-14, maximum: 0.1 });
  expect(diffusion.properties.initial.description).toMatch(/density/);
  expect(wave.properties.initial.description).toMatch(/Gaussian/);
  expect(schema.definitions["wave-in-space"].properties.points.description).toContain("[x, y, z]");
  expect(() => describeField("wave", "viscosity")).toThrow("wave.viscosity");
});

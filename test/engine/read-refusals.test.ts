import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readDiffusion } from "../../engine/diffusion/read.ts";
import { BromwichError } from "../../engine/errors.ts";
import { readKind } from "../../engine/problem/kind.ts";
import { base, circle, grid, read, readCondition, refusal, trap, withShape } from "./read-fixtures.ts";

describe("a bad problem", () => {
  test.each([
    [null, "not null"],
    [[], "must be an object"],
    [{}, "is missing"],
    [{ knd: "diffusion" }, '"knd"'],
    [{ kind: "difusion" }, 'did you mean "diffusion"?'],
    [{ kind: "eigenmode" }, 'did you mean "eigenmodes"?'],
    [{ kind: 3 }, "not 3"],
  ])("%j has no kind", (problem, words) => expect(() => readKind(problem)).toThrow(refusal("kind", words)));

  test.each<[object, string, string]>([
    [{ difusivity: 2 }, "difusivity", 'unknown field "difusivity"; did you mean "diffusivity"?'],
    [{ times: undefined, time: [1] }, "time", 'did you mean "times"?'],
    [{ times: undefined }, "times", "is missing"],
    [{ wavenumbers: [1] }, "wavenumbers", 'a diffusion problem takes "kind"'],
    [JSON.parse('{ "__proto__": 1 }'), "__proto__", "unknown field"],
    [{ "a\u001b\u202eb": 1 }, '["a\\u001b\\u{202e}b"]', "unknown field"],
    [{ initial: { value: 1 } }, "initial.within", "is missing"],
    [{ initial: { value: "nx", within: circle } }, "initial.value", 'unknown name "nx"'],
    [{ initial: { value: 1, within: { type: "path", d: "M0 0 1 1" } } }, "initial.within", "must be closed"],
    [{ initial: { value: 0, within: circle }, sources: [] }, "sources", "nothing to solve"],
    [{ diffusivity: 0 }, "diffusivity", "positive number, not 0"],
    [{ diffusivity: "1" }, "diffusivity", 'not "1"'],
    [{ diffusivity: Infinity }, "diffusivity", "not Infinity"],
    [{ tolerance: 1e-15 }, "tolerance", "from 1e-14 to 0.1"],
    [{ tolerance: 0.2 }, "tolerance", "not 0.2"],
    [{ method: "talbott" }, "method", 'did you mean "talbot"?'],
    [{ method: "x".repeat(1e5) }, "method", 'xxx..."; use "auto"'],
    [{ times: [] }, "times", "is empty"],
    [{ times: 1 }, "times", "a list of times"],
    [{ times: [1, -1] }, "times[1]", "not -1"],
    [{ times: Float64Array.of(1, Number.NaN) }, "times[1]", "not NaN"],
    [{ times: new Array(2) }, "times[0]", "is missing"],
    [{ times: { from: 0, to: 1 } }, "times.count", "is missing"],
    [{ times: { from: 0, to: 1, count: 2.5 } }, "times.count", "whole number"],
    [{ times: { from: 0, to: 1, count: 2, spacing: "log" } }, "times.from", "positive"],
    [{ times: { from: 1, to: 2, count: 2, spacing: "logarithmic" } }, "times.spacing", 'did you mean "log"?'],
    [{ sources: [] }, "sources", "nothing to solve"],
    [{ sources: { at: [1, 2] } }, "sources", "a list of sources"],
    [{ sources: [[1, 2]] }, "sources[0]", 'an object with "at", not [1, 2]'],
    [{ sources: [{ at: [1, 2, 3] }] }, "sources[0].at", "two numbers"],
    [{ sources: [{ at: [1, null] }] }, "sources[0].at[1]", "not null"],
    [{ sources: [{ at: [1, 2], strenght: 1 }] }, "sources[0].strenght", '"strength"?'],
    [{ boundaries: [trap, { shape: circle }] }, "boundaries[1].condition", "is missing"],
    [{ boundaries: [{ ...trap, encloses: 1 }] }, "boundaries[0].encloses", "true or false"],
    [{ boundaries: Array(2).fill({ ...trap, encloses: true }) }, "boundaries[1].encloses", "only one"],
    [{ boundaries: Array(2).fill({ ...trap, name: "a" }) }, "boundaries[1].name", '"a" already names boundaries[0]'],
    [{ captureMap: true }, "captureMap", '"points" or a "grid"'],
    [{ grid, captureMap: "trap" }, "captureMap", "true, false or a list"],
    [{ grid, captureMap: [] }, "captureMap", "is empty"],
    [{ grid, captureMap: [0, 1] }, "captureMap[1]", "no boundary 1"],
    [{ grid, captureMap: [-1] }, "captureMap[0]", "not -1"],
    [{ grid, captureMap: ["trp"], boundaries: [{ ...trap, name: "trap" }] }, "captureMap[0]", '"trap"?'],
    [{ constants: [1] }, "constants", "an object"],
    [{ constants: { pi: 3 } }, "constants.pi", "built-in constant"],
    [{ constants: { gamma: 3 } }, "constants.gamma", "built-in function"],
    [{ constants: { nx: 3 } }, "constants.nx", "variable"],
    [{ constants: { "a b": 3 } }, 'constants["a b"]', "not a name"],
    [{ constants: { a: "b", b: 1 } }, "constants.a", "only the constants before it"],
    [{ constants: { a: "1/0" } }, "constants.a", "not finite"],
    [{ constants: { a: Number.NaN } }, "constants.a", "not NaN"],
  ])("is refused at its field (%#)", (changes, field, words) => {
    expect(() => read(changes)).toThrow(refusal(field, words));
  });

  test.each<[unknown, string, string]>([
    ["circle", "", "must be an object"],
    [{ radius: 1 }, ".type", "is missing"],
    [{ tpye: "circle", radius: 1 }, ".tpye", '"type"?'],
    [{ type: "elipse" }, ".type", '"ellipse"?'],
    [{ type: "sphere", radius: 1 }, ".type", "is a shape in space, but this problem lies in the plane"],
    [{ type: "circle", raduis: 1 }, ".raduis", '"radius"?'],
    [{ type: "circle", radius: -1 }, ".radius", "not -1"],
    [{ ...circle, centre: [0, 0] }, ".centre", '"center"?'],
    [{ type: "ellipse", radii: [1, 0] }, ".radii[1]", "positive"],
    [{ type: "curve" }, ".z", "either"],
    [{ type: "curve", x: "t" }, ".y", "is missing"],
    [{ type: "curve", z: "t", y: "t" }, ".y", "cannot go with"],
    [{ type: "curve", z: "t", range: [1, 1] }, ".range", "different ends"],
    [{ type: "curve", z: true }, ".z", "a formula"],
    [{ type: "curve", z: "process.exit(7)" }, ".z", '"process"'],
  ])("has the shape %j", (shape, field, words) => {
    expect(() => read(withShape(shape))).toThrow(refusal(`boundaries[0].shape${field}`, words));
  });

  test.each<[unknown, string, string]>([
    ["absorbant", "", '"absorbing"?'],
    ["dirichlet", "", '{ "dirichlet": 1 }'],
    [0, "", "not 0"],
    [{}, "", "has none"],
    [{ dirichlet: 1, neumann: 1 }, "", 'has "dirichlet" and "neumann"'],
    [{ neuman: 1 }, ".neuman", '"neumann"?'],
    [[], "", "is empty"],
    [["hard", ["soft"]], "[1]", "a word such as"],
    [[{ dirichlet: 1, edges: [0] }], "[0].edges", "no edges"],
    [[{ dirichlet: 1, group: "inlet" }], "[0].group", "has no named groups"],
    [[{ dirichlet: 1, where: "t > 1" }], "[0].where", '"t"'],
    [[{ where: "x > 0" }], "[0]", "has none"],
    [[{ penetrable: { speed: 1 } }], "[0].penetrable", "cannot be in a list"],
    [{ penetrable: { speed: 1 } }, ".penetrable", '"helmholtz"'],
    [{ impedance: 1 }, ".impedance", '"helmholtz"'],
    [{ dirichlet: 1, where: "x > 0" }, ".where", "belongs in a list"],
    [{ dirichlet: "1/s" }, ".dirichlet", 'unknown name "s"'],
    [{ neumann: { transform: "t/s" } }, ".neumann.transform", 'a formula in "s"'],
    [{ neumann: { transfrom: "1/s" } }, ".neumann.transfrom", '"transform"?'],
    [{ neumann: { transform: "1/s", timed: "t" } }, ".neumann.transform", "cannot go with"],
    [{ robin: { coefficient: "t" } }, ".robin.coefficient", "only the data"],
    [{ dirichlet: [1, 2] }, ".dirichlet", "must be real"],
    [{ dirichlet: "i" }, ".dirichlet", "must be real"],
    [{ robin: 1 }, ".robin", 'an object with "coefficient"'],
    [{ robin: { coeff: 1 } }, ".robin.coeff", '"coefficient"?'],
    [{ robin: { coefficient: -1 } }, ".robin.coefficient", "negative"],
  ])("has the condition %j", (condition, field, words) => {
    expect(() => readCondition(condition)).toThrow(refusal(`boundaries[0].condition${field}`, words));
  });

  const manyTimes = { from: 0, to: 1, count: 1e7 };
  test.each<[string, () => object]>([
    ["times", () => ({ times: new Array(2 ** 32 - 1) })],
    ["times.count", () => ({ times: { ...manyTimes, count: 1e7 + 1 } })],
    ["boundaries", () => ({ boundaries: new Array(10_001) })],
    ["sources", () => ({ sources: new Array(10_001) })],
    ["grid", () => ({ times: manyTimes, grid: { ...grid, size: [7, 3] } })],
    ["points", () => ({ times: manyTimes, points: Array(21).fill([0, 0]) })],
    ["times", () => ({ times: manyTimes, boundaries: Array(21).fill(trap) })],
  ])("is too large in %s", (field, changes) => {
    expect(() => read(changes())).toThrow(refusal(field, "over the limit", "too-large"));
  });

  test("gives one short, plain line, whatever is put wherever", () => {
    const boundaries = [
      { shape: { type: "curve", z: "a*exp(i*t)", range: [0, 7] }, condition: { robin: { coefficient: 1, data: "x" } } },
      { shape: { type: "ellipse", center: [4, 0], radii: [1, 2] }, condition: "hard", name: "b", encloses: false },
      { shape: { type: "path", d: "M0 0H1V1z" }, condition: [{ edges: [1], where: "x", neumann: { transform: "s" } }] },
      {
        shape: {
          type: "spline",
          points: [
            [0, 0],
            [1, 1],
          ],
          closed: false,
        },
        condition: ["soft"],
      },
    ];
    const times = { from: 1, to: 2, count: 3, spacing: "log" };
    const good = { ...base, boundaries, times, grid, points: [[1, 2]], constants: { a: 1 }, captureMap: ["b"] };
    type Tree = Record<string, unknown>;
    const slots = (tree: unknown): [Tree, string][] =>
      typeof tree === "object" && tree !== null
        ? Object.entries(tree).flatMap(([key, value]) => [[tree as Tree, key], ...slots(value)])
        : [];
    const junk = fc.anything({
      maxDepth: 1,
      withBigInt: true,
      withTypedArray: true,
      withSparseArray: true,
      withMap: true,
    });
    const property = fc.property(fc.nat(slots(good).length - 1), junk, (slot, value) => {
      const problem = structuredClone(good);
      const [parent, key] = slots(problem)[slot];
      parent[key] = value;
      try {
        readDiffusion(problem);
      } catch (error) {
        expect(error).toBeInstanceOf(BromwichError);
        expect(error).toMatchObject({
          field: expect.stringMatching(/./),
          message: expect.stringMatching(/^.{9,400}$/),
        });
        expect(String(error)).not.toMatch(/Invalid \w+:|\[object/);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 3000 });
  });
});

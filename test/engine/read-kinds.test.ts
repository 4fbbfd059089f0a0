import { describe, expect, test } from "vitest";
import { readHelmholtz } from "../../engine/helmholtz/read.ts";
import { readLaplace } from "../../engine/laplace/read.ts";
import { partsOf } from "../../engine/problem/model.ts";
import { circle, grid, read, readCondition, refusal, trap, withCondition } from "./read-fixtures.ts";

const place = { x: 3, y: 4, nx: -0.6, ny: -0.8 };
const laplace = (changes: object) => readLaplace({ kind: "laplace", boundaries: [trap], ...changes });
const scattering = { kind: "helmholtz", boundaries: [trap], wavenumbers: [2], incident: { direction: [3, -4] } };
const helmholtz = (changes: object) => readHelmholtz({ ...scattering, ...changes });

describe("a list of conditions", () => {
  const readList = (condition: unknown) =>
    partsOf(
      laplace({ boundaries: [{ shape: { type: "path", d: "M0 0H9V9zM5 1h1v1z" }, condition }] }).boundaries[0]
        .condition,
    );

  test("keeps its order and its selectors", () => {
    const parts = readList([
      { edges: [5, 0], where: "x > y", neumann: 0 },
      { where: ({ y }: typeof place) => y > 1, dirichlet: "x" },
      "absorbing",
    ]);
    expect(parts.map(({ type, edges, where }) => [type, edges, where?.(2, 1), where?.(1, 2)])).toEqual([
      ["robin", [5, 0], true, false],
      ["dirichlet", undefined, false, true],
      ["dirichlet", undefined, undefined, undefined],
    ]);
    expect(parts[1].data?.(place)).toBe(3);
  });

  test("names only edges that exist", () => {
    const error = refusal("boundaries[0].condition[0].edges[1]", "numbered from 0 to 5");
    expect(() => readList([{ edges: [0, 6], neumann: 0 }])).toThrow(error);
  });
});

describe("diffusion", () => {
  const partOf = (dirichlet: unknown, constants?: object) => partsOf(readCondition({ dirichlet }, constants))[0];

  test.each([["x*t"], [{ timed: "x*t" }], [{ timed: ({ x, t }: { x: number; t: number }) => x * t }]])(
    "%j varies in time",
    (source) => {
      const { signal, data } = partOf(source);
      expect([data, signal?.type === "formula" && signal.value(place, 2)]).toEqual([undefined, 6]);
    },
  );

  test.each(["y*s", ({ y, s }: { y: number; s: number[] }) => [y * s[0], y * s[1]]])(
    "%s is a transform",
    (transform) => {
      const { signal } = partOf({ transform }, { s: 7 });
      expect(signal?.type === "transform" && signal.value(place, { re: 1, im: 2 })).toEqual({ re: 4, im: 8 });
      expect(signal?.field).toBe("boundaries[0].condition.dirichlet.transform");
    },
  );

  test("other data are steady, and may use a constant named s", () => {
    expect(partOf("s*x", { s: 7 }).data?.(place)).toBe(21);
    expect(partOf(() => 5).data?.(place)).toBe(5);
    expect(partOf({ transform: 0 })).toStrictEqual({ type: "dirichlet" });
  });

  test("is driven by a signal or an initial density alone", () => {
    expect(read({ sources: [], ...withCondition(["hard", { neumann: "t" }]) }).sources).toEqual([]);
    const { initial, method } = read({ sources: [], initial: { value: "x - y", within: circle }, method: "lightning" });
    expect([initial?.value(5, 2), initial?.within.type, method]).toEqual([3, "ellipse", "lightning"]);
  });
});

describe("Laplace", () => {
  test("gets its defaults", () => expect(laplace({})).toMatchObject({ gradient: false, tolerance: 1e-5 }));

  test.each<[object, string, string]>([
    [{ boundaries: [] }, "boundaries", "is empty"],
    [{ times: [1] }, "times", "a Laplace problem takes"],
    [withCondition({ dirichlet: "t" }), "boundaries[0].condition.dirichlet", "diffusion"],
    [withCondition({ dirichlet: { transform: "s" } }), "boundaries[0].condition.dirichlet.transform", "diffusion"],
    [withCondition({ robin: { coefficient: -1 } }), "boundaries[0].condition.robin.coefficient", "negative"],
  ])("refuses %j", (changes, field, words) => expect(() => laplace(changes)).toThrow(refusal(field, words)));
});

describe("Helmholtz", () => {
  const conditionOf = (condition: unknown) => helmholtz(withCondition(condition)).boundaries[0].condition;

  test("reads wavenumbers, a direction and angles", () => {
    const model = helmholtz({ wavenumbers: [2, [-3, 0.5], [-1, -0]], angles: 4 });
    expect(model.wavenumbers).toEqual([
      { re: 2, im: 0 },
      { re: -3, im: 0.5 },
      { re: -1, im: 0 },
    ]);
    expect(model.incident).toEqual({ direction: [expect.closeTo(0.6, 15), expect.closeTo(-0.8, 15)] });
    expect(model.angles).toEqual(Float64Array.of(0, Math.PI / 2, Math.PI, 1.5 * Math.PI));
    expect(helmholtz({ wavenumbers: { from: 1, to: 2, count: 3 } }).wavenumbers.map(({ re }) => re)).toEqual([
      1, 1.5, 2,
    ]);
  });

  test("reads complex conditions, impedances and penetrable bodies", () => {
    const [{ coefficient, data }] = partsOf(conditionOf({ robin: { coefficient: [-1, -2e-9], data: "x + i*y" } }));
    expect([coefficient?.(place), data?.(place)]).toEqual([
      { re: -1, im: -2e-9 },
      { re: 3, im: 4 },
    ]);
    expect(partsOf(conditionOf({ impedance: "y/2" }))[0].impedance?.(place)).toBe(2);
    expect(conditionOf({ penetrable: { speed: 2 } })).toEqual({ type: "penetrable", speed: 2, ratio: 1 });
    expect(helmholtz({ incident: undefined, ...withCondition({ neumann: "i" }) }).incident).toBeUndefined();
  });

  const enclosed = { boundaries: [{ ...trap, encloses: true }] };
  const penetrable = { boundaries: [{ shape: circle, encloses: true, condition: { penetrable: { speed: 2 } } }] };
  test.each<[object, string, string]>([
    [{ wavenumbers: [] }, "wavenumbers", "is empty"],
    [{ wavenumbers: [1, [0, 0]] }, "wavenumbers[1]", "must not be 0"],
    [{ wavenumbers: [[1, -1]] }, "wavenumbers[0][1]", "negative"],
    [{ wavenumbers: { from: 0, to: 1, count: 3 } }, "wavenumbers", "must not reach 0"],
    [{ incident: undefined }, "incident", "nothing to solve"],
    [{ incident: {} }, "incident", "neither"],
    [{ incident: { direction: [1, 0], source: [2, 0] } }, "incident", "both"],
    [{ incident: { direction: [0, 0] } }, "incident.direction", "[0, 0]"],
    [enclosed, "incident.direction", "boundaries[0] encloses"],
    [{ ...enclosed, incident: { source: [0, 0] }, angles: [0] }, "angles", "boundaries[0] encloses"],
    [penetrable, "boundaries[0].condition.penetrable", "encloses"],
    [withCondition({ impedance: -1 }), "boundaries[0].condition.impedance", "negative"],
  ])("refuses %j", (changes, field, words) => expect(() => helmholtz(changes)).toThrow(refusal(field, words)));

  const wavenumbers = { from: 1, to: 2, count: 1000 };
  test.each<[string, object]>([
    ["wavenumbers.count", { wavenumbers: { ...wavenumbers, count: 1e5 + 1 } }],
    ["wavenumbers", { wavenumbers: new Array(1e5 + 1) }],
    ["angles", { angles: 1e12 }],
    ["angles", { wavenumbers, angles: 1e5 + 1 }],
    ["grid", { wavenumbers, gradient: true, grid: { ...grid, size: [300, 200] } }],
  ])("is too large in %s", (field, changes) => {
    expect(() => helmholtz(changes)).toThrow(refusal(field, "over the limit", "too-large"));
  });
});

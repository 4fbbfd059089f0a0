import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { readDiffusion } from "../../engine/diffusion/read.ts";
import type { BoundaryFunction } from "../../engine/problem/model.ts";
import type { Point } from "../../engine/problem/types.ts";
import cases from "../data/cases/diffusion.json";
import { base, circle, grid, read, readCondition, refusal, trap, withCondition, withShape } from "./read-fixtures.ts";

const place = { x: 3, y: 4, z: 0, nx: -0.6, ny: -0.8, nz: 0 };

function readCoefficient(coefficient: unknown): BoundaryFunction | undefined {
  const condition = readCondition({ robin: { coefficient } });
  return condition.type === "robin" ? condition.coefficient : undefined;
}

function readPosition(curve: object): (t: number) => Point {
  const { shape } = read(withShape({ type: "curve", ...curve })).boundaries[0];
  if (shape.type !== "curve") throw new Error("The shape is not a curve.");
  return shape.position;
}

describe("a good problem", () => {
  test("gets its defaults", () => {
    expect(read({})).toStrictEqual({
      boundaries: [
        {
          shape: { type: "ellipse", center: [0, 0], radii: [1, 1], rotation: 0 },
          condition: { type: "dirichlet" },
          encloses: false,
        },
      ],
      diffusivity: 1,
      sources: [{ at: [2, 0], strength: 1 }],
      times: Float64Array.of(1),
      places: { points: new Float64Array(), count: 0 },
      method: "auto",
      tolerance: 1e-5,
    });
  });

  test("is read from every acceptance case that has an answer", () => {
    const solvable = cases.filter((item) => !("refusal" in item));
    expect(solvable.length).toBeGreaterThan(10);
    for (const { problem } of solvable) {
      expect(readDiffusion(problem).boundaries).toHaveLength(problem.boundaries.length);
    }
  });

  test("may set any field to undefined", () => {
    const shape = { ...circle, center: undefined, radii: undefined };
    const boundaries = [{ shape, condition: { dirichlet: 0, neumann: undefined }, name: undefined }];
    const changes = {
      boundaries,
      grid: undefined,
      method: undefined,
      initial: undefined,
      constants: { pi: undefined },
    };
    expect(read(changes)).toStrictEqual(read({}));
  });

  test("is neither changed nor referred to", () => {
    const shapes = [
      { type: "ellipse", center: [5, 5], radii: [1, 2] },
      { type: "curve", z: "exp(i*t)", range: [7, 0] },
    ];
    const boundaries = shapes.map((shape) => ({ ...trap, shape }));
    const problem = { ...base, boundaries, times: Float64Array.of(1), points: [[1, 2]], grid, captureMap: [0] };
    const before = structuredClone(problem);
    const objectsIn = (value: unknown): unknown[] =>
      typeof value === "object" && value !== null ? [value, ...Object.values(value).flatMap(objectsIn)] : [];
    const inputs = new Set(objectsIn(problem));
    expect(objectsIn(readDiffusion(problem)).filter((object) => inputs.has(object))).toEqual([]);
    expect(problem).toStrictEqual(before);
  });

  test("may have no boundaries, or no sources if something else drives it", () => {
    expect(read({ boundaries: [] }).boundaries).toEqual([]);
    expect(read({ sources: undefined, ...withCondition({ neumann: 1 }) }).sources).toEqual([]);
    expect(read({ sources: [], captureMap: true, grid }).captureMap).toEqual([0]);
  });

  test("names the boundaries of a capture map by name or number", () => {
    const boundaries = [trap, { ...trap, name: "left" }, { ...trap, name: "right" }];
    expect(read({ boundaries, grid, captureMap: ["right", 0, 2] }).captureMap).toEqual([0, 2]);
    expect(read({ boundaries, grid, captureMap: true }).captureMap).toEqual([0, 1, 2]);
    expect(read({ boundaries, captureMap: false }).captureMap).toBeUndefined();
  });
});

describe("times", () => {
  test.each([
    [
      [3, -0, 3, 1],
      [3, 0, 3, 1],
    ],
    [Float32Array.of(0.5, 2), [0.5, 2]],
    [{ from: 0, to: 1, count: 6 }, [0, 0.2, 0.4, 0.6, 0.8, 1]],
    [{ from: 3, to: 1, count: 3 }, [3, 2, 1]],
    [{ from: 0.3, to: 7, count: 1 }, [0.3]],
    [{ from: 0.1, to: 1000, count: 5, spacing: "log" }, [0.1, 1, 10, 100, 1000]],
  ])("%j", (times, expected) => expect([...read({ times }).times]).toEqual(expected));

  test("a range is ordered and has exact ends", () => {
    const end = fc.double({ min: 1e-300, max: 1e308, noNaN: true });
    const spacings = fc.constantFrom("linear", "log");
    const property = fc.property(end, end, fc.integer({ min: 2, max: 30 }), spacings, (a, b, count, spacing) => {
      const [from, to] = [Math.min(a, b), Math.max(a, b)];
      const { times } = read({ times: { from, to, count, spacing } });
      expect([times.length, times[0], times[count - 1]]).toEqual([count, from, to]);
      expect(times.every((time, k) => k === 0 || time >= times[k - 1] * (1 - 1e-15))).toBe(true);
    });
    fc.assert(property, { seed: 1 });
  });

  test("a million are read", () => {
    const times = Array.from({ length: 1e6 }, (_, index) => index);
    expect(read({ times }).times.at(-1)).toBe(999_999);
  });
});

describe("formula fields", () => {
  test.each([
    ["soft", "dirichlet"],
    ["reflecting", "robin"],
    ["hard", "robin"],
    [{ dirichlet: "1 - 1" }, "dirichlet"],
    [{ dirichlet: "exp(i*pi) + 1 - re(exp(i*pi) + 1)" }, "dirichlet"],
    [{ neumann: -0 }, "robin"],
    [{ robin: { coefficient: 0, data: "0" } }, "robin"],
  ])("%j has no functions", (condition, type) => expect(readCondition(condition)).toStrictEqual({ type }));

  test("data see the place, the normal and constants", () => {
    const constants = { a: 2, b: "a^2*i", constructor: 5 };
    expect(readCondition({ neumann: "x*nx + y*ny + z + nz" }).data?.(place)).toBe(-5);
    expect(readCondition({ dirichlet: "b*b + constructor*x" }, constants).data?.(place)).toBe(-1);
    expect(readCondition({ robin: { coefficient: 1, data: 1e-7 } }).data?.(place)).toBe(1e-7);
    expect(readCoefficient("y/2")?.(place)).toBe(2);
  });

  test("a curve is a complex formula, two real ones, or functions", () => {
    expect(readPosition({ z: "t + i*t^2" })(3)).toEqual([3, 9]);
    expect(readPosition({ x: "2*t", y: 1 })(3)).toEqual([6, 1]);
    expect(readPosition({ z: (t: number) => [t, -t] })(3)).toEqual([3, -3]);
    expect(readPosition({ x: (t: number) => t, y: () => [2, 1e-17] })(3)).toEqual([3, 2]);
  });

  test("rounding is judged at the formula's own scale", () => {
    expect(readCondition({ dirichlet: "1e9*(exp(i*pi*x) + 1)" }).data?.(place)).toBe(0);
    expect(() => readCondition({ dirichlet: "1e-30*i*x" }).data?.(place)).toThrow("must be real");
    expect(readCoefficient("0.3 - 0.1*x")?.(place)).toBe(0);
  });

  test.each([
    ["1/(x - 3)", "must be finite"],
    ["sqrt(-y)", 'must be real, but "sqrt(-y)" is 0 + 2*i at (3, 4)'],
    [() => Number.NaN, "the function is NaN"],
    [() => [1, 1], "must be real"],
    [() => "1", 'returned "1"'],
    [() => undefined, "returned undefined"],
  ])("data %s are refused where they are evaluated", (dirichlet, words) => {
    const { data } = readCondition({ dirichlet });
    expect(() => data?.(place)).toThrow(refusal("boundaries[0].condition.dirichlet", words));
  });

  test.each(["nx", () => -1])("the coefficient %s is refused where it is negative", (source) => {
    const coefficient = readCoefficient(source);
    expect(() => coefficient?.(place)).toThrow(refusal("boundaries[0].condition.robin.coefficient", "negative"));
  });

  test("a curve is refused where it is not finite", () => {
    const position = readPosition({ z: "log(t)" });
    expect(() => position(0)).toThrow(refusal("boundaries[0].shape.z", "-Infinity at t = 0"));
  });
});

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import type { Point } from "../../engine/problem/types.ts";
import { areaOf, cornersOf, gap, loopsOf, pointAt } from "../support/outlines.ts";
import { read, refusal, trap } from "./read-fixtures.ts";

const pairs = (...values: number[]) => values.flatMap((x, k): Point[] => (k % 2 ? [] : [[x, values[k + 1]]]));
const path = (d: string) => loopsOf({ type: "path", d });
const triangle = pairs(0, 0, 4, 0, 0, 3);

describe("a polygon", () => {
  test.each([[[]], [[[0, 0]]], [[[-2e-16, 0]]]])("keeps its order, with the ending %j", (ending) => {
    const [loop] = loopsOf({ type: "polygon", vertices: [...triangle, ...ending] });
    expect([cornersOf(loop), loop.closed, areaOf(loop)]).toEqual([triangle, true, 6]);
  });

  test("may be open", () => {
    const [{ segments, closed }] = loopsOf({ type: "polygon", vertices: triangle, closed: false });
    expect([segments.map(({ to }) => to), closed]).toEqual([triangle.slice(1), false]);
  });
});

describe("path data", () => {
  test.each([
    ["M1 1H3V4H1z", 6, 4],
    ["m1,1 2,0 0,3 -2,0 0,-3", 6, 4],
    ["M 01 001 L3 1 3 1, l0 0 v3e0h-2 L1 1 Z", 6, 4],
    // Archimedes: a parabolic segment is 2/3 of the triangle of its control points.
    ["M0 0Q1 -3 2 0z", 2, 2],
    ["M0 0q1 -3 2 0t2 0V5H0z", 20, 5],
    ["M0 0T2 0V1z", 1, 3],
    ["M0 0C0 -1 1 -1 1 0z", 0.6, 2],
    ["M0 0c0 -1 1 -1 1 0s1 1 1 0V5H0z", 10, 5],
    ["M2 0A2 1 0 0 1 -2 0A2 1 0 0 1 2 0", 2 * Math.PI, 2],
    ["M0 0H1a1 1 0 01-1 1z", Math.PI / 4, 3],
    ["M0 0H1A1 1 0 1 0 0 1z", (-3 * Math.PI) / 4, 3],
    ["M3 0A.2 .1 0 0 1 -3 0z", 2.25 * Math.PI, 2],
    ["M0 2A2 1 90 0 1 0 -2z", Math.PI, 2],
    ["M0 0A0 1 0 0 1 2 0V1z", 1, 3],
    ["M0 0a1 1 0 1 1 1e-7 0z", Math.PI, 2],
  ])("%s has area %d and %i edges", (d, area, count) => {
    const [loop, ...others] = path(d);
    expect([loop.closed, loop.segments.length, others]).toEqual([true, count, []]);
    expect(areaOf(loop)).toBeCloseTo(area, 13);
  });

  test("continue from the start of a closed subpath", () => {
    const loops = path("M1 1h1v1zm5 0h1M9 9");
    expect(loops.map((loop) => [loop.closed, cornersOf(loop)[0]])).toEqual([
      [true, [1, 1]],
      [false, [6, 1]],
    ]);
  });

  test.each(["", "z"])("close a sliver by moving the last point, before %j", (ending) => {
    for (const last of ["L1e-7 1e-7", "Q-1 1 1e-7 1e-7", "A1 1 0 0 1 1e-7 1e-7", "L1e-7 0 0 1e-7"]) {
      const [{ segments, closed }] = path(`M0 0H2L0 2${last}${ending}`);
      expect([closed, segments.length, segments[2].to]).toEqual([true, 3, [0, 0]]);
      expect(gap(pointAt(segments[2], 1), [0, 0]) + gap(pointAt(segments[2], 0), [0, 2])).toBeLessThan(2e-15);
    }
    expect(path(`M0 0H2L0 2V1e-4${ending}`)[0].segments).toHaveLength(ending ? 4 : 3);
  });

  test("make a line of a cubic only if its controls are on the chord", () => {
    const types = ["C0 0 3 .3 3 .3", "C1 .1 2 .2 3 .3", "C1 .1 2 .2000001 3 .3", "C4 .4 2 .2 3 .3", "C1 1 -1 1 0 0"];
    expect(types.map((d) => path(`M0 0${d}`)[0].segments[0].type)).toEqual(["line", "line", "cubic", "cubic", "cubic"]);
  });

  test("recover any arc from its ends, half ellipses included", () => {
    const hundredths = (min: number, max: number) => fc.integer({ min, max }).map((value) => value / 100);
    const point = (min: number, max: number) => fc.tuple(hundredths(min, max), hundredths(min, max));
    const turn = fc.oneof(fc.constant(Math.PI), hundredths(10, 620));
    const arcs = fc.record({
      center: point(-900, 900),
      radii: point(50, 300),
      rotation: hundredths(-400, 400),
      start: hundredths(-400, 400),
    });
    const property = fc.property(arcs, turn, fc.boolean(), (given, size, isPositive) => {
      const arc = { type: "arc", ...given, sweep: isPositive ? size : -size } as never;
      const choice = `${given.radii} ${(given.rotation * 180) / Math.PI} ${+(size > Math.PI)} ${+isPositive}`;
      const [found] = path(`M${pointAt(arc, 0)}A${choice} ${pointAt(arc, 1)}`)[0].segments;
      expect(gap(pointAt(found, 0), found.from) + gap(pointAt(found, 1), found.to)).toBeLessThan(5e-14);
      expect(gap(pointAt(found, 0.3), pointAt(arc, 0.3))).toBeLessThan(1e-11);
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });
});

test.each([
  [0, 3],
  [3, 3],
  [2, 6],
])("the Koch shape of level %i on %i sides has the area of its series", (level, sides) => {
  const [loop] = loopsOf({ type: "koch", level, sides, circumradius: 2 });
  const side = 4 * Math.sin(Math.PI / sides);
  const bumps = (sides * Math.sqrt(3) * side ** 2 * (1 - (4 / 9) ** level)) / 20;
  expect(areaOf(loop)).toBeCloseTo(2 * sides * Math.sin((2 * Math.PI) / sides) + bumps, 12);
  expect([loop.segments.length, loop.segments[0].from]).toEqual([sides * 4 ** level, [2, 0]]);
  for (const { from, to } of loop.segments) expect(gap(from, to)).toBeCloseTo(side / 3 ** level, 14);
});

test("a spline passes through its points, is C² in chord length, and has natural ends", () => {
  const radii = fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 3, maxLength: 9 });
  const property = fc.property(radii, fc.boolean(), (sizes, closed) => {
    const points = sizes.map((size, k) => [size * Math.cos(k * 0.7), size * Math.sin(k * 0.7)]);
    const [loop] = loopsOf({ type: "spline", points, closed });
    expect(cornersOf(loop)).toEqual(closed ? points : points.slice(0, -1));
    // These differences are exact for cubics.
    const derivatives = loop.segments.map((segment) =>
      [0, 1].map((t) =>
        [0, 1].flatMap((axis) => {
          const [a, b, c, d, e] = [-2, -1, 0, 1, 2].map((step) => pointAt(segment, t + step)[axis]);
          const chord = gap(segment.from, segment.to);
          return [(a - 8 * b + 8 * d - e) / 12 / chord, (b - 2 * c + d) / chord ** 2];
        }),
      ),
    );
    derivatives.forEach(([start], k) => {
      const end = derivatives.at(k - 1)?.[1] ?? [];
      if (closed || k > 0) expect(start).toEqual(end.map((value) => expect.closeTo(value, 10)));
      else expect(Math.hypot(start[1], start[3], end[1], end[3])).toBeLessThan(1e-10);
    });
  });
  fc.assert(property, { seed: 4 });
});

describe("a bad outline", () => {
  test.each<[object, string, string]>([
    [{ type: "polygon", vertices: [] }, "vertices", "at least 3"],
    [{ type: "polygon", vertices: pairs(0, 0, 1, 0, 0, 0) }, "vertices", "but has 2"],
    [
      { type: "polygon", vertices: pairs(0, 0, 1, 0, 1, 0, 1, 1) },
      "vertices[2]",
      "repeats the point before it, [1, 0]",
    ],
    [{ type: "polygon", vertices: [[0, 0], [1]] }, "vertices[1]", "two numbers"],
    [{ type: "spline", points: pairs(0, 0), closed: false }, "points", "at least 2"],
    [{ type: "koch", level: 1, sides: 2 }, "sides", "3 or more"],
    [{ type: "path", d: "M1 1z" }, "d", "draw nothing"],
    [{ type: "path", d: "L1 1" }, "d", 'start with "M"'],
    [{ type: "path", d: "M0 0 L1" }, "d", '"L1" at character 6'],
    [{ type: "path", d: "M0 0 L" }, "d", '"L" takes x y'],
    [{ type: "path", d: "M0 0H1V1z 5L1 1" }, "d", "no numbers"],
    [{ type: "path", d: "M0 0A1 1 0 2 1 1 1" }, "d", "flags"],
    [{ type: "path", d: "M0 0H1e999" }, "d", "finite"],
  ])("%j is refused", (shape, field, words) => expect(() => loopsOf(shape)).toThrow(refusal(`shape.${field}`, words)));

  test.each<[string, object]>([
    ["level", { type: "koch", level: 10 }],
    ["level", { type: "koch", level: 1e9 }],
    ["sides", { type: "koch", level: 0, sides: 1e9 }],
    ["vertices", { type: "polygon", vertices: new Array(1e6 + 1) }],
  ])("is too large in %s", (field, shape) => {
    expect(() => loopsOf(shape)).toThrow(refusal(`shape.${field}`, "over the limit", "too-large"));
  });

  test("is too large together with the others", () => {
    const boundaries = Array(10_000).fill({ ...trap, shape: { type: "koch", level: 5 } });
    expect(() => read({ boundaries })).toThrow(refusal("boundaries", "over the limit", "too-large"));
  });
});

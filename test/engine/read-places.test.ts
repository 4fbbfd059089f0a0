import { expect, test } from "vitest";
import { checkOutputSize, placeCoordinates, readPlaces } from "../../engine/problem/places.ts";

const grid = { min: [0.1, -1], max: [0.7, 1], size: [2, 3] };

test("points come first, then the grid with x fastest, in any slice", () => {
  const places = readPlaces({
    points: [
      [9, 8],
      [7, 6],
    ],
    grid,
  });
  const all = [9, 8, 7, 6, 0.1, -1, 0.7, -1, 0.1, 0, 0.7, 0, 0.1, 1, 0.7, 1];
  expect(places.count).toBe(8);
  for (let from = 0; from <= 8; from++) {
    for (let to = from; to <= 8; to++) {
      expect([...placeCoordinates(places, from, to)]).toEqual(all.slice(2 * from, 2 * to));
    }
  }
});

test("an axis with one point lies at its minimum", () => {
  const places = readPlaces({ grid: { min: [0, 5], max: [1, 5], size: [3, 1] } });
  expect([...placeCoordinates(places, 0, 3)]).toEqual([0, 5, 0.5, 5, 1, 5]);
});

test("a grid as wide as the floating-point range stays finite", () => {
  const places = readPlaces({ grid: { min: [-1e308, 0], max: [1e308, 0], size: [3, 1] } });
  expect([...placeCoordinates(places, 1, 2)]).toEqual([0, 0]);
});

test("a million points are read, and a fault among them is located", () => {
  const points = Array.from({ length: 1e6 }, (_, index) => [index, -index]);
  expect([...placeCoordinates(readPlaces({ points }), 999_999, 1e6)]).toEqual([999_999, -999_999]);
  points[765_432][1] = Infinity;
  expect(() => readPlaces({ points })).toThrow("points[765432][1]: must be a finite number, not Infinity");
});

test.each<[string, unknown]>([
  ["places: must be an object", [[1, 2]]],
  ['point: unknown field "point"; did you mean "points"?', { point: [] }],
  ["points[0]: must be two numbers, [x, y], not 1", { points: [1, 2] }],
  ["points: 10,000,001 points are over the limit", { points: new Array(1e7 + 1) }],
  ["grid.size[1]: must be a whole number", { grid: { ...grid, size: [2, 0] } }],
  ["grid.max[0]: must be greater than grid.min[0]", { grid: { ...grid, max: [0.1, 1] } }],
  ["grid.size: a grid of 10,000 by 1,001 points is over", { grid: { ...grid, size: [1e4, 1001] } }],
])("%s", (message, places) => expect(() => readPlaces(places)).toThrow(message));

test("the limits themselves are allowed", () => {
  expect(readPlaces({ grid: { ...grid, size: [1e4, 1e3] } }).count).toBe(1e7);
  expect(() => checkOutputSize(20, 1e7, "grid")).not.toThrow();
  expect(() => checkOutputSize(21, 1e7, "grid")).toThrow(expect.objectContaining({ code: "too-large", field: "grid" }));
});

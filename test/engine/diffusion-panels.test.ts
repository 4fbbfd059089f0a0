import { afterAll, describe, expect, test } from "vitest";
import { createSolver } from "../../host/index.ts";
import { responseOutside } from "../support/disc-series.ts";
import { largestDifference } from "../support/measures.ts";
import { disc, ONE_DISC, polygon } from "../support/problems.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

async function solved(problem) {
  const result = await solver.solve({ kind: "diffusion", ...problem });
  expect(result.warnings).toEqual([]);
  return result;
}

const SQUARE = [
  [0, 0],
  [1, 0],
  [1, 1],
  [0, 1],
];
const modes = (term) => Array.from({ length: 200 }, (_, n) => term(n)).reduce((a, b) => a + b);

describe("in a square", () => {
  const times = [0, 0.01, 0.3, 1e8];
  const points = [
    [0.3, 0.6],
    [1, 1],
    [0.5, 0],
    [1e-6, 0.2],
  ];
  const reflected = (from, to, time) =>
    modes(
      (n) =>
        (n ? 2 : 1) *
        Math.cos(n * Math.PI * from) *
        Math.cos(n * Math.PI * to) *
        Math.exp(-((n * Math.PI) ** 2) * time),
    );

  test("that is sealed, the density evens out", async () => {
    const { field } = await solved({
      boundaries: [polygon(SQUARE, "reflecting", true)],
      sources: [{ at: [0.2, 0.1] }],
      times,
      points,
    });
    const expected = times.flatMap((time) =>
      points.map(([x, y]) => time && reflected(0.2, x, time) * reflected(0.1, y, time)),
    );
    expect(largestDifference(field.data, expected)).toBeLessThan(1e-5);
  });

  test("with one absorbing side, capture is that of an interval", async () => {
    const boundaries = [polygon(SQUARE, [{ edges: [3], dirichlet: 0 }, "reflecting"], true)];
    const { captured, captureMap } = await solved({
      boundaries,
      sources: [{ at: points[0] }],
      times: times.slice(1),
      points,
      captureMap: true,
    });
    const chance = (x, time) =>
      1 -
      modes(
        (n) =>
          (2 * Math.sin((n + 0.5) * Math.PI * x) * Math.exp(-(((n + 0.5) * Math.PI) ** 2) * time)) /
          ((n + 0.5) * Math.PI),
      );
    expect(
      largestDifference(
        captured.data,
        times.slice(1).map((time) => chance(0.3, time)),
      ),
    ).toBeLessThan(1e-5);
    expect(
      largestDifference(
        captureMap.data,
        times.slice(1).flatMap((time) => points.map(([x]) => chance(x, time))),
      ),
    ).toBeLessThan(1e-5);
  });
});

test("a slit captures like a disc a quarter as wide as it is long, from far away", async () => {
  const slit = {
    shape: {
      type: "polygon",
      vertices: [
        [-2, 0],
        [2, 0],
      ],
      closed: false,
    },
    condition: "absorbing",
  };
  const { captured } = await solved({ boundaries: [slit], sources: [{ at: [700, 700] }], times: [1e9] });
  expect(Math.abs(captured.data[0] - responseOutside([1, 0], 0, [700, 700], 1e9))).toBeLessThan(1e-5);
});

test("discs a millionth apart capture equally, with few unknowns", async () => {
  const boundaries = [-1, 1].map((side) => disc("absorbing", 1, [side * (1 + 5e-7), 0]));
  const { captured, work } = await solved({ boundaries, sources: [{ at: [700, 700] }], times: [1e9] });
  // Two touching unit discs have the logarithmic capacity π/2.
  const alone = responseOutside([1, 0], 0, [1400 / Math.PI, 1400 / Math.PI], 4e9 / Math.PI ** 2);
  expect(Math.abs(captured.data[0] + captured.data[1] - alone)).toBeLessThan(1e-5);
  expect(work.unknowns).toBeLessThan(1000);
});

test("data with a jump act on the centre like their mean", async () => {
  const heated = (dirichlet) =>
    solved({ boundaries: [disc({ dirichlet }, 1, [0, 0], true)], times: [0.2], points: [[0, 0]] });
  expect(Math.abs((await heated("y > 0.5")).field.data[0] - (await heated(1 / 3)).field.data[0])).toBeLessThan(1e-5);
});

describe("data that vary in time", () => {
  const points = [
    [1, 0],
    [1.001, 0],
    [0, -1.5],
  ];
  const step = (point, time) => (time > 0 ? responseOutside([1, 0], 0, point, time) : 0);

  test("switched off again are the difference of two steps", async () => {
    const times = [0.5, 1.5, 40];
    const { field } = await solved({
      ...ONE_DISC,
      sources: [],
      boundaries: [disc({ dirichlet: "t < 1" })],
      times,
      points,
    });
    expect(
      largestDifference(
        field.data,
        times.flatMap((time) => points.map((point) => step(point, time) - step(point, time - 1))),
      ),
    ).toBeLessThan(1e-5);
  });

  test("that travel along a wall give the wave that they are the trace of", async () => {
    // exp(−x) cos(2t − x) solves the heat equation, and the start from rest is forgotten like exp(−π²t).
    const slope = "-nx*exp(-x)*(cos(2*t - x) - sin(2*t - x))";
    const boundaries = [polygon(SQUARE, [{ edges: [1], neumann: slope }, { dirichlet: "exp(-x)*cos(2*t - x)" }], true)];
    const [times, inside] = [
      [2, 2.7, 20],
      [
        [0.4, 0.5],
        [1, 0.3],
      ],
    ];
    const { field, flux } = await solved({ boundaries, times, points: inside });
    expect(
      largestDifference(
        field.data,
        times.flatMap((time) => inside.map(([x]) => Math.exp(-x) * Math.cos(2 * time - x))),
      ),
    ).toBeLessThan(1e-5);
    const outflow = (x, time) => Math.exp(-x) * (Math.cos(2 * time - x) - Math.sin(2 * time - x));
    expect(
      largestDifference(
        flux.data,
        times.map((time) => outflow(1, time) - outflow(0, time)),
      ),
    ).toBeLessThan(1e-5);
  });

  test.each([["t*(1 + x)"], [{ transform: "(1 + x)/s^2" }]])("as %j feed in their integral", async (neumann) => {
    const { captured } = await solved({
      boundaries: [disc({ neumann }, 2, [0, 0], true)],
      diffusivity: 3,
      times: [0.5, 2],
    });
    expect(
      largestDifference(
        captured.data,
        [0.5, 2].map((time) => -6 * Math.PI * time * time),
      ) /
        (24 * Math.PI),
    ).toBeLessThan(1e-5);
  });
});

/** The automatic scheme. */
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { gaussRule } from "../../engine/numerics/legendre.ts";
import { createSolver } from "../../host/index.ts";
import { CASES, caseFaults } from "../support/cases.ts";
import { largestDifference, relativeDifference } from "../support/measures.ts";
import { disc, polygon } from "../support/problems.ts";
import { BUMP_IN_DISC, gaussian, waveCase } from "../support/pulses.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

async function solved(problem, codes = []) {
  const result = await solver.solve({ kind: "wave", ...problem });
  expect(result.warnings.map(({ code }) => code)).toEqual(codes);
  return result;
}

const tableOf = (times, points, exact) => [...times].flatMap((t) => points.map(([x, y]) => exact(x, y, t)));
const SOFT = waveCase("disc-gaussian-pulse-soft-0");
const TRIANGLE = [
  [-0.5, -0.4],
  [0.6, -0.4],
  [0, 0.5],
];

test.each(
  CASES.waves
    .filter(({ id }) => /^disc-|source-2/.test(id))
    .flatMap((item) => item.runs.filter(({ backend }) => backend === "cpu").map((run) => [item.id, run, item])),
)("%s, %o", async (_, run, { problem, checks }) => {
  expect(caseFaults(await solver.solve({ ...problem, tolerance: run.tolerance }), checks, run)).toEqual([]);
});

describe("a plane pulse is recovered", () => {
  const phase = "(t - 4 - 0.6*x - 0.8*y)";
  const [value, exact] = [`exp(-2*${phase}^2)`, (x, y, t) => Math.exp(-2 * (t - 4 - 0.6 * x - 0.8 * y) ** 2)];
  const slope = `4*(0.6*nx + 0.8*ny)*${phase}*${value}`;
  const points = [
    [0, 0],
    [0.6, -0.4],
    [0.1, -0.4],
    [0.1, -0.3999],
  ];
  const times = [0, 2.9, 4, 4.4, 7];
  test.each([
    ["from Dirichlet data on a wall", { boundaries: [disc({ dirichlet: value }, 1, [0, 0], true)], tolerance: 2e-7 }],
    ["from a function", { boundaries: [disc({ dirichlet: ({ x, y, t }) => exact(x, y, t) }, 1, [0, 0], true)] }],
    ["from Neumann data", { boundaries: [disc({ neumann: slope }, 1, [0, 0], true)] }],
    [
      "from mixed data on a triangle",
      {
        boundaries: [
          polygon(
            TRIANGLE,
            [{ edges: [1], dirichlet: value }, { robin: { coefficient: 2, data: `${slope} + 2*${value}` } }],
            true,
          ),
        ],
        tolerance: 1e-4,
      },
    ],
    [
      "through a triangle of the same medium",
      {
        boundaries: [polygon(TRIANGLE, { penetrable: { speed: 1 } })],
        incident: { direction: [3, 4], signal: "exp(-2*(t - 4)^2)" },
        tolerance: 1e-3,
      },
    ],
  ])("%s", async (_, problem) => {
    const { field, errorEstimate } = await solved({ ...problem, times, points });
    expect(largestDifference(field.data, tableOf(times, points, exact))).toBeLessThan(errorEstimate);
  });
});

/** u = (1/2π) ∫ f(t − r cosh θ) dθ over θ > 0, for a signal that is at most `memory` long. */
function sourceField(signal, r, t, memory = Infinity) {
  const { nodes, weights } = gaussRule(200);
  const end = t > r ? Math.acosh(Math.min(t, r + memory) / r) : 0;
  return nodes.reduce(
    (total, node, at) =>
      total + (weights[at] * end * signal(t - r * Math.cosh((end * (1 + node)) / 2))) / (4 * Math.PI),
    0,
  );
}

test.each([
  ["free space", [], 1],
  ["a body of the same medium", [disc({ penetrable: { speed: 2 } })], 2],
])("a source's field in %s is the closed form, on a grid too", async (_, boundaries, speed) => {
  const signal = (t) => Math.exp(-(((t - 2) / 0.4) ** 2));
  const problem = {
    boundaries,
    speed,
    incident: { source: [0.25, 0], signal },
    times: [1.9, 2.4, 3, 6],
    tolerance: 1e-7,
  };
  const grid = { min: [-2, -2], max: [2, 2], size: [16, 16] };
  const { field, scattered } = await solved({ ...problem, points: [[0.25, 0]], grid });
  const points = Array.from({ length: 256 }, (_, at) => [at % 16, at >> 4].map((own) => (4 * own) / 15 - 2));
  const exact = tableOf(problem.times, points, (x, y, t) => sourceField(signal, Math.hypot(x - 0.25, y) / speed, t));
  expect(
    largestDifference(
      field.data.filter((_, at) => at % 257 > 0),
      exact,
    ),
  ).toBeLessThan(2e-8);
  expect([field.data[0], Math.abs(scattered.data.at(-1)) < 2e-8]).toEqual([Number.NaN, true]);
});

test("an initial Gaussian in a disc follows the eigenfunction series", async () => {
  const { input, expected } = BUMP_IN_DISC;
  const problem = {
    boundaries: [disc("soft", 1, [0, 0], true)],
    initial: { center: input.x0, width: 1 / input.a, amplitude: -2 },
    times: { from: 0.125, to: 2, count: 16 },
    points: input.points,
  };
  const traces = Array.from({ length: 16 }, (_, time) => expected.total.map((own) => -2 * own[time])).flat();
  expect(largestDifference((await solved(problem)).field.data, traces)).toBeLessThan(3e-6);
});

test("units, place, delay and amplitude change nothing", async () => {
  const power = (most) => fc.integer({ min: -most, max: most }).map((own) => 10 ** own);
  const property = fc.asyncProperty(
    power(9),
    fc.constantFrom(343, 3e8, 1e-3),
    power(30),
    fc.nat(1000),
    async (size, speed, amplitude, shift) => {
      const tick = size / speed;
      const { scattered } = await solved({
        speed,
        boundaries: [disc("soft", size, [shift * size, -size])],
        incident: { direction: [1, 0], signal: (t) => amplitude * Math.exp(-(((t / tick - 4) / 0.5) ** 2)) },
        times: { from: shift * tick, to: (shift + 12) * tick, count: 49 },
        points: SOFT.problem.points.map(([x, y]) => [(x + shift) * size, (y - 1) * size]),
      });
      return (
        largestDifference(
          scattered.data.map((own) => own / amplitude),
          SOFT.traces,
        ) < 1e-5
      );
    },
  );
  await fc.assert(property, { seed: 7, numRuns: 6 });
});

test("a short pulse after a long silence is found, as a signal and as data", async () => {
  const late = { ...SOFT.problem, times: { from: 2e4, to: 2e4 + 12, count: 49 } };
  const signal = gaussian(2e4 + 4, 0.5);
  const asData = { incident: undefined, boundaries: [disc({ dirichlet: `-${signal.replace("t -", "t - x -")}` })] };
  for (const drive of [{ incident: { direction: [1, 0], signal } }, asData])
    expect(largestDifference((await solved({ ...late, ...drive })).scattered.data, SOFT.traces)).toBeLessThan(1e-5);
});

test.each([
  ["comes late", (t) => Math.max(0, 1 - ((t - 1e5) / 2) ** 2) ** 12, 1, 1e5 + 2],
  ["comes from afar", (t) => Math.exp(-(((t - 3) / 0.5) ** 2)), 3e4, 3e4 + 4],
  ["grows without bound", (t) => Math.exp(2 * (t - 10)), 1, 10],
  ["has a far larger sequel", (t) => Math.exp(-4 * (t - 9) ** 2) + 1e10 * Math.exp(-4 * (t - 16) ** 2), 0.5, 10],
])("a source's pulse that %s is right", async (_, signal, distance, last) => {
  const times = [last - 1, last - 0.4, last];
  const { field } = await solved({
    boundaries: [],
    incident: { source: [distance, 0], signal },
    times,
    points: [[0, 0]],
  });
  const exact = times.map((t) => sourceField(signal, distance, t, 12));
  expect(relativeDifference(field.data, exact)).toBeLessThan(1e-5);
});

test("a far larger pulse after the last time does not loosen the tolerance", async () => {
  const incident = { direction: [1, 0], signal: `${gaussian(4, 0.5)} + 1e10*${gaussian(10, 0.5)}` };
  const { scattered } = await solved({ ...SOFT.problem, times: { from: 0, to: 3.5, count: 15 }, incident });
  expect(largestDifference(scattered.data, SOFT.traces.slice(0, 45))).toBeLessThan(1e-5);
});

test("a patch of data that acts at a time of its own is kept", async () => {
  const dirichlet = "exp(-(t - 4)^2)*(1 + x) + exp(-(t - 16)^2 - ((x - 0.99)^2 + (y - 0.14)^2)/0.01)";
  const points = [[Math.cos(0.14), Math.sin(0.14)]];
  const { field } = await solved({ boundaries: [disc({ dirichlet })], times: [4, 16, 20], points, tolerance: 1e-3 });
  expect(largestDifference(field.data, [1 + points[0][0], 1, 0])).toBeLessThan(1e-3);
});

test("a slow source fills a hard cavity at the rate of its integral", async () => {
  const incident = { source: [0.3, 0], signal: gaussian(5000, 1000) };
  const { field } = await solved({
    boundaries: [disc("hard", 1, [0, 0], true)],
    incident,
    times: [2e4],
    points: [[0, 0]],
  });
  expect(field.data[0] / (1.5e7 / Math.sqrt(Math.PI))).toBeCloseTo(1, 5);
});

test("a wave that has already passed is named", async () => {
  const { scattered } = await solved(
    { ...SOFT.problem, incident: { direction: [1, 0], signal: gaussian("(-10)", 0.5) }, times: [3] },
    ["not-at-rest"],
  );
  expect([...scattered.data]).toEqual([0, 0, 0]);
});

test("samples stand for the signal that they were taken from", async () => {
  const samples = Array.from({ length: 101 }, (_, at) => Math.exp(-(((0.06 * at - 3) / 0.5) ** 2)));
  const incident = { direction: [1, 0], signal: { samples, step: 0.06, start: 1 } };
  const { scattered } = await solved({ ...SOFT.problem, incident, tolerance: 1e-8 });
  expect(largestDifference(scattered.data, SOFT.traces)).toBeLessThan(1e-8);
});

test.each([
  ["never ends", "(t > 13)*sin(t)"],
  ["grows without bound", "(t > 12.5)*exp(t^2/10)"],
  ["stops being real", "0*sqrt(14 - t) + (t > 14)*i"],
])("a signal that later %s has no effect", async (_, later) => {
  const incident = { direction: [1, 0], signal: `${gaussian(4, 0.5)} + ${later}` };
  const { scattered } = await solved({ ...SOFT.problem, times: { from: 0, to: 8, count: 33 }, incident });
  expect(largestDifference(scattered.data, SOFT.traces.slice(0, 99))).toBeLessThan(1e-5);
});

test("times before the pulse arrives, or at its foot, give next to nothing", async () => {
  for (const times of [[0], [0.5], [1.5]])
    expect(
      largestDifference(
        (await solved({ ...SOFT.problem, times })).scattered.data,
        SOFT.traces.slice(12 * times[0], 12 * times[0] + 3),
      ),
    ).toBeLessThan(1e-8);
});

test("more times take no more solves, and other times and places none", async () => {
  const few = await solved({ ...SOFT.problem, times: [12], points: [] });
  expect((await solved({ ...SOFT.problem, times: { from: 0, to: 12, count: 5000 } })).work).toEqual(few.work);
  const { scattered } = await few.evaluate({ points: SOFT.problem.points, times: SOFT.problem.times });
  expect(largestDifference(scattered.data, SOFT.traces)).toBeLessThan(1e-5);
  await expect(few.evaluate({ times: [12.1] })).rejects.toMatchObject({ field: "times" });
});

test("a film comes in pieces, which join up", async () => {
  const grid = { min: [-3, -3], max: [3, 3], size: [30, 30] };
  const result = await solved({ ...SOFT.problem, tolerance: 1e-4 });
  const [traces, fractions] = [[], []];
  const request = { points: SOFT.problem.points, grid, times: { from: 0, to: 12, count: 48 * 50 + 1 } };
  let [time, pieces] = [0, 0];
  for await (const { scattered } of result.frames(request, {
    onProgress: ({ fraction }) => fractions.push(fraction),
  })) {
    for (let row = 0; row < scattered.shape[0]; row++)
      if (time++ % 50 === 0) traces.push(...scattered.data.subarray(903 * row, 903 * row + 3));
    pieces++;
  }
  expect(largestDifference(traces, SOFT.traces)).toBeLessThan(1e-4);
  expect([pieces > 1, fractions, fractions.at(-1)]).toEqual([true, fractions.toSorted((a, b) => a - b), 1]);
});

describe("a poor signal is named, and its error admitted", () => {
  // Little memory leaves few frequencies to afford.
  const small = createSolver({ backend: "cpu", memoryLimit: 2 ** 20 });
  afterAll(() => small.dispose());
  const plane = (signal) => ({ incident: { direction: [1, 0], signal } });
  test.each([
    ["not-at-rest", plane("sin(3*t)")],
    ["not-at-rest", { ...plane(gaussian(4, 0.7)), tolerance: 1e-9 }],
    ["not-at-rest", { incident: { source: [3, 0], signal: "cos(t)" } }],
    ["not-at-rest", { boundaries: [disc({ dirichlet: 1 })] }],
    ["not-at-rest", { initial: { center: [1.9, 0], width: 0.3 } }],
    ["rough-signal", plane("(t > 2)*(t < 3)")],
  ])("%s: %j", async (code, own) => {
    const { warnings } = await small.solve({
      kind: "wave",
      boundaries: [disc("soft")],
      times: [5],
      points: [[2, 0]],
      ...own,
    });
    expect(warnings.map((warning) => warning.code)).toEqual([code, "unresolved"]);
  });

  test("and is still right away from its kinks", async () => {
    const signal = (t) => Math.max(0, 1 - Math.abs(t - 3) / 2);
    const times = [1, 2, 3, 4, 7];
    const boundaries = [disc({ dirichlet: ({ t }) => signal(t) })];
    const { field, errorEstimate } = await small.solve({ kind: "wave", boundaries, times, points: [[1, 0]] });
    const errors = times.map((t, at) => Math.abs(field.data[at] - signal(t)));
    expect(Math.max(...errors)).toBeLessThan(errorEstimate);
    expect(Math.max(errors[1], errors[3], errors[4])).toBeLessThan(errorEstimate / 100);
  });
});

test.each([
  [{ incident: { direction: [1, 0] } }, "incident.signal", /missing/],
  [{ incident: { direction: [1, 0], signal: [0, 1, 0] } }, "incident.signal", /spacing/],
  [{ incident: { direction: [1, 0], signal: { samples: [0, "1"], step: 1 } } }, "incident.signal.samples[1]", /finite/],
  [{ incident: { direction: [1, 0], signal: "x*t" } }, "incident.signal", /"x"/],
  [{ incident: { direction: [1, 0], signal: "sqrt(t - 4)" } }, "incident.signal", /real/],
  [{ incident: { source: [0, 0], signal: "t" } }, "incident.source", /inside/],
  [{ incident: undefined }, "incident", /nothing to solve/],
  [{ initial: { center: [3, 0], width: 0.1 } }, "initial", /cannot go with/],
  [{ boundaries: [disc("soft", 5, [0, 0], true)] }, "incident.direction", /unbounded/],
  [
    { boundaries: [disc({ dirichlet: { transform: "1/s" } })] },
    "boundaries[0].condition.dirichlet.transform",
    /diffusion/,
  ],
  [{ scheme: "bdf2" }, "timeStep", /missing/],
  [{ timeStep: 0.1 }, "timeStep", /"scheme"/],
  [{ scheme: "bdf2", timeStep: 1e-9 }, "timeStep", /limit/],
  [{ scheme: "bdf2", timeStep: 0.25, contour: { count: 48 } }, "contour.count", /48 steps/],
  [{ modified: true }, "modified", /"mfs"/],
  [{ times: [1e6] }, "times", /frequencies/],
])("%j is refused", async (change, field, message) => {
  await expect(solver.solve({ ...SOFT.problem, ...change })).rejects.toMatchObject({
    field,
    message: expect.stringMatching(message),
  });
});

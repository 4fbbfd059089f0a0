import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import { createBand } from "../../engine/inverse/band.ts";
import { Scatterer } from "../../engine/inverse/echoes.ts";
import { tracesOf, unexplainedShare } from "../../engine/inverse/noise.ts";
import { roughnessOf, roughnessSlopes } from "../../engine/inverse/prior.ts";
import { readInverse } from "../../engine/inverse/read.ts";
import { createScene } from "../../engine/inverse/scene.ts";
import { outlineOf } from "../../engine/inverse/star.ts";
import { takeStep } from "../../engine/inverse/step.ts";
import { createSolver } from "../../host/index.ts";
import { runJob } from "../../host/scheduler/job.ts";
import { resourcesOf } from "../../host/solver.ts";
import reference from "../data/reference/inverse-peanut.json";
import { BODIES, EXPERIMENT, forwardProblem, hausdorff, ring, withNoise } from "../support/echoes.ts";
import { largestDifference, relativeDifference } from "../support/measures.ts";
import { randomValues } from "../support/random.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

const SMALL = { ...EXPERIMENT, receivers: ring(12), times: { from: 4, to: 12, count: 49 } };
const STAR = Float64Array.of(0.1, -0.2, 0.5, 0.03, -0.04, 0.1, 0.05, -0.02, 0.04);
const ones = (rows: number, columns: number) => Array.from({ length: rows }, () => Array(columns).fill(1));

/** Runs `action` on a scatterer whose units are the problem's. */
async function withScatterer(problem, accuracy: number, action) {
  const data = ones(problem.times.count, problem.receivers.length);
  const scene = createScene(readInverse({ ...problem, data, guess: { radius: 1 } }));
  await runJob(resourcesOf(solver), {}, async (compute) => {
    await action(new Scatterer(compute, scene, createBand(scene, accuracy)));
    return {};
  });
}

function differences(star, of, step = 1e-5) {
  return Promise.all(
    Array.from(star, async (_, parameter) => {
      const [before, after] = await Promise.all(
        [-step, step].map((by) => of(star.with(parameter, star[parameter] + by))),
      );
      return after.map((value, at) => (value - before[at]) / (2 * step));
    }),
  );
}

const column = (values, index: number, width: number) => values.filter((_, at) => at % width === index);

describe("echoes", () => {
  test("the peanut's agree with an independent solution", () => {
    const problem = { ...EXPERIMENT, receivers: ring(4), times: { from: 0, to: 15, count: 65 } };
    const radii = Array.from({ length: 128 }, (_, at) => Math.hypot(...BODIES.peanut((Math.PI * at) / 64)));
    const term = (m: number) => radii.reduce((sum, own, at) => sum + own * Math.cos((m * Math.PI * at) / 64), 0) / 64;
    const star = Float64Array.of(0, 0, term(0) / 2, ...Array.from({ length: 24 }, (_, m) => [term(m + 1), 0]).flat());
    const { source } = problem.incident;
    return withScatterer({ ...problem, incident: { source, signal: reference.signal } }, 1e-6, async (scatterer) => {
      const traces = await tracesOf(scatterer, await scatterer.echoes(star, 80, false));
      expect(relativeDifference(traces, reference.scattered.flat())).toBeLessThan(1e-5);
    });
  });

  test.each([
    ["a point source and a slow body", {}],
    [
      "a plane wave and a fast body",
      { incident: { direction: [1, 2], signal: "exp(-(t - 7)^2)" }, penetrable: { speed: 2, ratio: 0.1 } },
    ],
  ])("their derivative is that of finite differences, for %s", (_name, change) =>
    withScatterer({ ...SMALL, ...change }, 5e-4, async ({ compute, scene, band }) => {
      const [frequencies, amplitudes] = [band.frequencies, band.amplitudes].map((all) => [all[0], all[4], all[9]]);
      const scatterer = new Scatterer(compute, scene, { ...band, frequencies, amplitudes });
      const { derivatives } = await scatterer.echoes(STAR, 96, true);
      const expected = await differences(
        STAR,
        async (star) => (await scatterer.echoes(star, 96, false)).values.entries,
      );
      expected.forEach((own, parameter) => {
        expect(relativeDifference(column(derivatives.entries, parameter, STAR.length), own)).toBeLessThan(1e-6);
      });
    }),
  );

  test("no mesh is offered for a curve that nears its centre or holds a receiver", () =>
    withScatterer(SMALL, 1e-2, (scatterer) => {
      const refused = [
        [0, 0, 0.5, 0, 0, 0.48, 0],
        [0, 0, -0.5],
        [1.8, 0, 0.5],
      ];
      for (const star of refused) expect(scatterer.nodesFor(Float64Array.from(star))).toBe(Infinity);
      expect(scatterer.nodesFor(STAR)).toBeLessThan(100);
    }));
});

describe("curves", () => {
  test("the prior's derivative is that of finite differences", async () => {
    (await differences(STAR, roughnessOf)).forEach((own, parameter) => {
      expect(largestDifference(column(roughnessSlopes(STAR), parameter, STAR.length), own)).toBeLessThan(1e-7);
    });
  });

  test("a short step changes the parameters by just that step", () => {
    const property = fc.property(fc.nat(), (seed) => {
      const change = randomValues(STAR.length, seed).map((value) => 1e-6 * value);
      const expected = STAR.map((value, at) => value + change[at]);
      expect(largestDifference(takeStep(STAR, change).star, expected)).toBeLessThan(1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
  });

  test("an outline's points are equally spaced", () => {
    const points = outlineOf(STAR, 512);
    const gap = (at: number) =>
      Math.hypot(...[0, 1].map((axis) => points[(2 * at + 2 + axis) % 1024] - points[2 * at + axis]));
    const gaps = Array.from({ length: 512 }, (_, at) => gap(at));
    expect(Math.max(...gaps) / Math.min(...gaps)).toBeLessThan(1.01);
  });
});

test("a residual is parted into noise and the rest", () => {
  const receivers = ring(8);
  const wave = (phase: number) => new Float64Array(3200).map((_, at) => Math.sin(0.5 * (at >> 3) + phase * (at % 8)));
  const [echo, other] = [wave(1), wave(2.5)];
  const property = fc.property(fc.nat(), (seed) => {
    const noise = randomValues(echo.length, seed);
    const share = (size: number) =>
      unexplainedShare({ receivers, data: echo.map((own, at) => own + 0.2 * noise[at] + size * other[at]) }, echo);
    expect(share(0)).toBeLessThan(0.03);
    expect(Math.abs(share(0.2) - 0.2)).toBeLessThan(0.03);
  });
  fc.assert(property, { seed: 1, numRuns: 10 });
});

describe("recovery", () => {
  test("the peanut, from noisy traces and a guess that misses it", async () => {
    const { scattered } = await solver.solve(forwardProblem(BODIES.peanut, SMALL));
    const fractions = [];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    const result = await solver.solve({ ...SMALL, data: withNoise(scattered, 0.1, 1) }, { onProgress });
    expect(hausdorff(result.outline, BODIES.peanut)).toBeLessThan(0.03);
    expect(result.warnings).toEqual([]);
    // The noise alone has a root mean square of 0.1/√3.
    expect(result.misfit).toBeCloseTo(0.0577, 2);
    expect(result.iterates[0]).toMatchObject({ center: [-0.6, 0.3], cosines: [0.3, 0, 0, 0, 0] });
    expect(result.iterates[0].misfit).toBeGreaterThan(1);
    expect(result.iterates.at(-2).misfit).toBeLessThan(0.1);
    expect(result.iterates.at(-1).misfit).toBe(result.misfit);
    expect(fractions.at(-1)).toBe(1);
  });

  test("a disc, to the tolerance, from clean traces at unordered times in other units", async () => {
    const disc = (t) => [30.01 + 0.04 * Math.cos(t), -5 + 0.04 * Math.sin(t)];
    const problem = {
      ...EXPERIMENT,
      speed: 343,
      incident: { direction: [1, 0], signal: "1e5 * exp(-(3430*t - 5)^2)" },
      penetrable: { speed: 1480, ratio: 0.001 },
      receivers: ring(5, 0.2).map(([x, y]) => [30 + x, y - 5]),
      times: randomValues(40, 2).map((value) => 30 / 343 + (7 + 4 * value) / 3430),
      guess: { center: [29.9, -4.95], radius: 0.02 },
      degree: 0,
    };
    const { scattered } = await solver.solve(forwardProblem(disc, problem, 1e-6));
    const result = await solver.solve({ ...problem, data: scattered });
    const { center, cosines } = result.iterates.at(-1);
    expect(largestDifference([...center, ...cosines], [30.01, -5, 0.04])).toBeLessThan(1e-6);
    expect(largestDifference(result.scattered.data, scattered.data) / 1e5).toBeLessThan(1e-5);
    expect(result.warnings).toEqual([]);
  });

  test("it can be cancelled", async () => {
    const controller = new AbortController();
    const onProgress = ({ stage }) => stage === "searching" && controller.abort(new Error("enough"));
    const solving = solver.solve({ ...SMALL, data: ones(49, 12) }, { signal: controller.signal, onProgress });
    await expect(solving).rejects.toThrow("enough");
  });
});

test.each([
  [{ data: undefined }, /^data: is missing/],
  [{ data: "traces.csv" }, /^data: must be a list .* "path"/],
  [{ data: ones(12, 49) }, /^data: has 12 rows of 49 values.*transpose/],
  [{ data: ones(49, 12).with(3, [1]) }, /^data\[3\]: has 1 values/],
  [{ data: ones(49, 12).with(3, Array(12).fill(null)) }, /^data\[3\]\[0\]: must be a finite number/],
  [{ data: { shape: [49, 12], data: [1] } }, /^data.shape:/],
  [{ data: ones(49, 12).map((row) => row.fill(0)) }, /^data: every value is 0/],
  [{ receivers: [] }, /^receivers: is empty/],
  [{ times: [5], data: ones(1, 12) }, /^times: must hold at least two/],
  [{ times: { from: 0, to: 1, count: 2e6 } }, /^times: .* over the limit/],
  [{ times: { from: 0, to: 1e4, count: 49 } }, /^times: the pulse needs over/],
  [{ times: { from: 0, to: 0.1, count: 49 } }, /^incident.signal: it reaches no receiver/],
  [{ penetrable: { speed: 1 } }, /^penetrable: .* no echo/],
  [{ degree: 1.5 }, /^degree: must be a whole number/],
  [{ degree: 101 }, /^degree: 101 is over the limit/],
  [{ guess: { radius: 1e-12 } }, /^guess.radius: is too small/],
])("bad input %# is refused", async (change, message) => {
  await expect(solver.solve({ ...SMALL, data: ones(49, 12), ...change })).rejects.toThrow(message);
});

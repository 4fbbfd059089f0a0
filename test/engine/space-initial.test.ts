/** Diffusion in space from an initial density. */
import { afterAll, expect, test } from "vitest";
import { createSolver } from "../../host/index.ts";
import { ballSeries, caughtFrom, freeBall, integrate, rodSeries } from "../support/cooling.ts";
import { largestDifference } from "../support/measures.ts";
import { cube } from "../support/meshes.ts";
import { sphere } from "../support/solids.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

const ball = (radius, center = [0, 0, 0]) => ({ type: "sphere", radius, center });
const box = (min, max) => ({ type: "box", min, max });
const TOLERANCE = 1e-6;

// The ball has the radius 3 and the diffusivity 18, so a time counts double and a mass 27-fold.
test.each([
  ["absorbing", Infinity, "1", () => 1, 1],
  [{ robin: { coefficient: 2 / 3 } }, 2, "1 - sqrt((x - 5)^2 + y^2 + z^2)/3", (r) => 1 - r, 1],
  ["reflecting", 0, "1", () => 1, 0.4],
])("a ball whose wall is %j follows its series", async (condition, h, value, start, reach) => {
  const [radii, times] = [
    [0, 0.3, 1],
    [0.2, 0, 0.02],
  ];
  const result = await solver.solve({
    kind: "diffusion",
    boundaries: [sphere(condition, 3, [5, 0, 0], true)],
    diffusivity: 18,
    initial: { value, within: ball(3 * reach, [5, 0, 0]) },
    times,
    points: radii.map((r) => [5, 3 * r, 0]),
    tolerance: TOLERANCE,
  });
  const series = ballSeries(h, start, reach);
  const mass = integrate((r) => 4 * Math.PI * r * r * start(r), 0, reach);
  for (const [row, t] of times.entries()) {
    const field = radii.map((r) => (t > 0 ? series.field(r, 2 * t) : start(r) * Number(r <= reach)));
    const scale = Math.max(...field, Math.min(1, mass / (8 * Math.PI * t) ** 1.5));
    expect(largestDifference(result.field.data.subarray(3 * row, 3 * row + 3), field)).toBeLessThan(TOLERANCE * scale);
  }
  const survival = times.map((t) => 27 * (t > 0 ? series.mass(2 * t) : mass));
  expect(largestDifference(result.survival.data, survival)).toBeLessThan(27 * mass * TOLERANCE);
  expect(result.flux.data[2]).toBeCloseTo(54 * series.loss(0.04), 4);
  expect(result.warnings).toEqual([]);
});

test("a free ball and a free box spread as their closed forms do", async () => {
  const [radii, times] = [
    [0.1, 1.999, 2, 2.001, 7],
    [1e-6, 0.01, 1, 30],
  ];
  const problem = {
    kind: "diffusion",
    boundaries: [],
    times,
    points: radii.map((r) => [0.6 * r, 0, 0.8 * r]),
    tolerance: 1e-10,
  };
  const round = await solver.solve({ ...problem, initial: { value: 1, within: ball(2) } });
  expect(
    largestDifference(
      round.field.data,
      times.flatMap((t) => radii.map((r) => freeBall(2, r, t))),
    ),
  ).toBeLessThan(1e-10);
  expect(round.survival.data[3]).toBeCloseTo((32 * Math.PI) / 3, 9);
  const gaussian = (r, t) =>
    Math.exp((-4 * ((0.6 * r - 0.3) ** 2 + (0.8 * r) ** 2)) / (1 + 16 * t)) / (1 + 16 * t) ** 1.5;
  for (const within of [ball(2.4), box([-2, -2, -2], [2.3, 2, 2])]) {
    const { field } = await solver.solve({
      ...problem,
      initial: { value: "exp(-4*((x - 0.3)^2 + y^2 + z^2))", within },
      tolerance: 1e-5,
    });
    expect(
      largestDifference(
        field.data,
        times.flatMap((t) => radii.map((r) => gaussian(r, t))),
      ),
    ).toBeLessThan(1e-6);
  }
});

test("an absorbing sphere catches its share of a ball round it, and of a box beside it", async () => {
  const problem = { kind: "diffusion", boundaries: [sphere("absorbing")], times: [0.5], tolerance: TOLERANCE };
  const around = await solver.solve({ ...problem, initial: { value: 1, within: ball(2) } });
  const left = integrate((r) => 4 * Math.PI * r * r * (1 - caughtFrom(r, 0.5)), 1, 2);
  expect(Math.abs(around.survival.data[0] / left - 1)).toBeLessThan(TOLERANCE);
  const beside = await solver.solve({ ...problem, initial: { value: "x", within: box([2, 0, 0], [3, 1, 1]) } });
  const caught = integrate(
    (x) => integrate((y) => integrate((z) => x * caughtFrom(Math.hypot(x, y, z), 0.5), 0, 1, 10), 0, 1, 10),
    2,
    3,
    10,
  );
  expect(Math.abs(beside.captured.data[0] - caught)).toBeLessThan(2.5 * TOLERANCE);
});

test("a sealed ball keeps what a box releases, even with a corner at its centre", async () => {
  const { field } = await solver.solve({
    kind: "diffusion",
    boundaries: [sphere("reflecting", 1, [0, 0, 0], true)],
    initial: { value: "1 + x", within: box([0, 0, 0], [0.4, 0.3, 0.2]) },
    times: [1e4],
    points: [[0, -0.5, 0]],
  });
  expect(field.data[0] / (0.024 * 1.2)).toBeCloseTo(3 / (4 * Math.PI), 6);
});

test("a sealed mesh evens out a slope, and a jump is warned of", async () => {
  const boundaries = [{ shape: cube(), condition: "reflecting", encloses: true }];
  const problem = { kind: "diffusion", boundaries, times: [0.1], points: [[0.2, 0.5, 0.6]], tolerance: 1e-3 };
  const result = await solver.solve({ ...problem, initial: { value: "x", within: cube() } });
  expect(Math.abs(result.field.data[0] - rodSeries(0, 1, (x) => x).field(0.2, 0.1))).toBeLessThan(1e-4);
  expect(result.survival.data[0]).toBeCloseTo(0.5, 10);
  const { vertices, field } = await (
    await solver.solve({ ...problem, times: [0], initial: { value: "x", within: cube() } })
  ).surface();
  expect(
    largestDifference(
      field.data,
      vertices.data.filter((_, at) => at % 3 === 0),
    ),
  ).toBeLessThan(1e-14);
  const rough = await solver.solve({
    ...problem,
    times: [0],
    initial: { value: "x > 0.4", within: box([-1, -1, -1], [2, 2, 2]) },
  });
  expect(rough.warnings[0].message).toMatch(/initial density is not smooth/);
});

test.each([
  [ball(1, [1, 0, 0]), /crosses or touches/],
  [box([0.999, -0.013, -0.017], [2, 0.011, 0.012]), /crosses or touches/],
  [ball(0.5), /wholly outside/],
  [box([-2, -2, -2], [2, 2, 2]), /only a sphere/],
  [{ type: "ellipsoid", center: [5, 0, 0], radii: [1, 2, 1] }, /a sphere or a box/],
])("the support %j is refused", async (within, message) => {
  const problem = { kind: "diffusion", boundaries: [sphere("absorbing")], times: [1], initial: { value: 1, within } };
  await expect(solver.solve(problem)).rejects.toThrow(new RegExp(`initial.within.*${message.source}`));
});

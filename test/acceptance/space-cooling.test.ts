/** A box that cools, against the product of three series. */
import { afterAll, expect, test } from "vitest";
import { createSolver } from "../../host/index.ts";
import { rodSeries } from "../support/cooling.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

const WALL = { type: "box", min: [0, 0, 0], max: [1, 1.3, 0.8] };
const one = () => 1;

test.each([
  ["absorbing", Infinity, "1", [one, one, one], WALL],
  [{ robin: { coefficient: 3 } }, 3, "cos(2*x)*(1 + z^2)", [(x) => Math.cos(2 * x), one, (z) => 1 + z * z], WALL],
  ["reflecting", 0, "1", [one, one, one], { type: "box", min: [0.3, 0.3, 0.3], max: [0.6, 0.8, 0.5] }],
])("with the wall %j", async (condition, h, value, starts, within) => {
  const [point, time, tolerance] = [[0.3, 0.7, 0.4], 0.05, 1e-3];
  const boundaries = [{ shape: WALL, condition, encloses: true }];
  const initial = { value, within };
  const result = await solver.solve({
    kind: "diffusion",
    boundaries,
    initial,
    times: [0, time],
    points: [point],
    tolerance,
  });
  const rods = starts.map((start, axis) => rodSeries(h, WALL.max[axis], start, [within.min[axis], within.max[axis]]));
  const field = rods.reduce((product, rod, axis) => product * rod.field(point[axis], time), 1);
  const mass = rods.reduce((product, rod) => product * rod.mass(time), 1);
  expect(Math.abs(result.field.data[1] / field - 1)).toBeLessThan(tolerance);
  expect(Math.abs(result.survival.data[1] - mass)).toBeLessThan(tolerance * result.survival.data[0]);
  expect(result.warnings).toEqual([]);
});

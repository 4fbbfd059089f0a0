import fc from "fast-check";
import { expect, test } from "vitest";
import { planConvolution } from "../../host/transforms.ts";
import { largestDifference } from "../support/measures.ts";
import { SPHERE_STEPS } from "../support/pulses.ts";
import { randomValues } from "../support/random.ts";

const ORDERS = { euler: 1, bdf2: 2, trapezoid: 2, radau3: 3, radau5: 5 };

test.each([
  ["euler", "euler"],
  ["bdf2", "bdf2"],
  ["trapezoid", "trapezoid"],
  ["radau3", "radau2"],
])("%s gives its own exact steps outside a sphere", (scheme, name) => {
  const plan = planConvolution({ scheme, timeStep: 0.25, steps: 32, count: 256 });
  expect(largestDifference(plan.convolve("exp(-s)/2", "t^5*exp(-2*t)"), SPHERE_STEPS.expected[name])).toBeLessThan(
    1e-12,
  );
});

test.each(Object.entries(ORDERS))("%s solves u′ + u = g with order %i", (scheme, order) => {
  const [coarse, fine] = [32, 64].map((steps) => {
    const plan = planConvolution({ scheme, timeStep: 4 / steps, steps, count: 8 * steps });
    const exact = plan.times.map((t) => t ** 6 * Math.exp(-2 * t));
    return largestDifference(plan.convolve("1/(s + 1)", "(6 - t)*t^5*exp(-2*t)"), exact);
  });
  expect(Math.log2(coarse / fine)).toBeCloseTo(order, 0);
});

test("1/s is the scheme's own running sum, for any samples and any count", () => {
  const ROOT = Math.sqrt(6);
  const WEIGHTS = { radau3: [3 / 4, 1 / 4], radau5: [(16 - ROOT) / 36, (16 + ROOT) / 36, 1 / 9] };
  const property = fc.property(
    fc.constantFrom("radau3", "radau5"),
    fc.integer({ min: 3, max: 30 }),
    fc.nat(),
    (scheme, steps, seed) => {
      const weights = WEIGHTS[scheme];
      const samples = randomValues(steps * weights.length, seed);
      const plan = planConvolution({ scheme, timeStep: 0.5, steps, count: 4 * steps + (seed % 7) });
      const sums = plan.times.map((_, step) =>
        samples
          .subarray(0, step * weights.length)
          .reduce((total, own, at) => total + 0.5 * own * weights[at % weights.length], 0),
      );
      return largestDifference(plan.convolve("1/s", samples), sums) < 1e-10;
    },
  );
  fc.assert(property, { seed: 4, numRuns: 40 });
});

test("the three steps, taken one by one, survive float32 values if the plan is told", () => {
  const errorWith = (options) => {
    const plan = planConvolution({ scheme: "bdf2", timeStep: 0.25, steps: 32, ...options });
    const [s, { shape, data }] = [plan.frequencies.data, plan.transform((t) => t ** 5 * Math.exp(-2 * t))];
    const products = data.map((_, at) => {
      const re = at - (at % 2);
      const angle = Math.atan2(data[re + 1], data[re]) - s[re + 1];
      return Math.fround(
        (Math.hypot(data[re], data[re + 1]) * Math.exp(-s[re]) * (at % 2 ? Math.sin : Math.cos)(angle)) / 2,
      );
    });
    return largestDifference(plan.invert({ shape, data: products }), SPHERE_STEPS.expected.bdf2);
  };
  expect(errorWith({ accuracy: 1e-7 })).toBeLessThan(1e-6);
  expect(errorWith({})).toBeGreaterThan(10 * errorWith({ accuracy: 1e-7 }));
});

test("a signal need not make sense after the last step, and Radau starts from rest", () => {
  const plan = planConvolution({ scheme: "radau3", timeStep: 0.1, steps: 10, count: 80 });
  const exact = plan.times.map((t) => t * t * Math.sqrt(1.5 - t));
  const values = plan.convolve(1, "t^2*sqrt(1.5 - t)");
  expect([largestDifference(values, exact) < 1e-12, values[0]]).toEqual([true, 0]);
});

const VALID = { scheme: "euler", timeStep: 1, steps: 10 };
test.each([
  [() => planConvolution({ ...VALID, scheme: "radau" }), "options.scheme"],
  [() => planConvolution({ ...VALID, steps: 2e6 }), "options.steps"],
  [() => planConvolution({ ...VALID, accuracy: 1e-100 }), "options.accuracy"],
  [() => planConvolution({ ...VALID, count: 10 }), "options.count"],
  [() => planConvolution({ ...VALID, radius: 0.001 }), "options.radius"],
  [() => planConvolution(VALID).transform([1, Number.NaN]), "signal[1]"],
  [() => planConvolution(VALID).transform(Array(21).fill(0)), "signal"],
  [() => planConvolution(VALID).convolve("1/t", "t"), "transfer"],
  [() => planConvolution(VALID).invert({ shape: [1], data: [0, 0] }), "values.shape"],
])("refusal %# names its field", (action, field) => {
  expect(action).toThrow(expect.objectContaining({ name: "BromwichError", field }));
});

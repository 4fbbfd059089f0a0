import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { complex, divide, exp, interleave, scale, sqrt } from "../../engine/numerics/complex.ts";
import { integrating, invert, mixingMatrix, talbotContour } from "../../engine/plans/contour.ts";
import { chooseWindows, planWindow } from "../../engine/plans/heat-plan.ts";
import { erfc } from "../../engine/special/error-function.ts";

function inverted(contour, transform, time: number) {
  return invert(mixingMatrix(contour, [time]), contour.nodes.length, interleave(contour.nodes.map(transform)))[0];
}

test.each([
  [4, 5e-5],
  [7, 2e-8],
  [12, 2e-14],
])("Talbot's contour with %i nodes inverts 1/(s + 1)", (count, bound) => {
  const value = inverted(talbotContour(0.7, count), (node) => divide(complex(1), complex(node.re + 1, node.im)), 0.7);
  expect(Math.abs(value - Math.exp(-0.7))).toBeLessThan(bound);
});

describe.each([1e-3, 1e-6, 1e-11])("windows planned to %d", (target) => {
  // First passage in one dimension is not among the signals on which a plan measures itself.
  test("give first-passage probabilities and rates within the measured error", () => {
    const holds = (start, width, place, depth) => {
      const span = { first: 10 ** start, last: 10 ** (start + width) };
      const distance = 10 ** (start / 2 + depth);
      const { contour, error } = planWindow(span, "auto", target, { nearest: distance, sustained: false });
      const time = 10 ** (start + place * width);
      const passage = (node) => exp(scale(sqrt(node), -distance));
      const reach = distance / Math.sqrt(4 * time);
      expect(error).toBeLessThanOrEqual(target);
      expect(Math.abs(inverted(integrating(contour), passage, time) - erfc(complex(reach)).re)).toBeLessThan(
        1.5 * error + 1e-14,
      );
      expect(
        Math.abs(time * inverted(contour, passage, time) - (reach * Math.exp(-reach * reach)) / Math.sqrt(Math.PI)),
      ).toBeLessThan(1.5 * error + 1e-14);
    };
    const real = (min, max) => fc.double({ min, max, noNaN: true });
    fc.assert(fc.property(real(-3, 10), real(0, 4), real(0, 1), real(-3, 0.7), holds), { seed: 11, numRuns: 30 });
  });
});

describe("choosing windows", () => {
  const times = Float64Array.of(1, 2, 2, 3, 5, 8, 13, 1e9);

  test("dense times share a hyperbola, and a lone one has its own contour", () => {
    expect(chooseWindows(times, "auto", 1e-6)).toEqual([
      { first: 1, last: 13 },
      { first: 1e9, last: 1e9 },
    ]);
  });

  test("a named method is the one that runs", () => {
    expect(chooseWindows(times, "talbot", 1e-6).map(({ first, last }) => last - first)).toEqual(Array(7).fill(0));
    const [talbot, hyperbola] = ["talbot", "hyperbola"].map(
      (family) => planWindow({ first: 2, last: 2 }, family, 1e-6, { nearest: 1, sustained: false }).contour,
    );
    expect(talbot).toEqual(talbotContour(2, talbot.nodes.length));
    expect(hyperbola).not.toEqual(talbotContour(2, hyperbola.nodes.length));
  });
});

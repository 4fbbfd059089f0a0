import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { add, complex, divide, modulus, multiply, subtract } from "../../engine/numerics/complex.ts";
import { fastLength, fourierCoefficients, fourierValues } from "../../engine/numerics/fft.ts";
import { halve, resample } from "../../engine/numerics/periodic.ts";
import { bessel } from "../../engine/special/bessel.ts";
import { largestDifference } from "../support/measures.ts";
import { randomValues } from "../support/random.ts";

const SEEDED = { seed: 7, numRuns: 60 };

function sampled(count: number, wave) {
  return Float64Array.from({ length: 2 * count }, (_, at) => wave((2 * Math.PI * (at >> 1)) / count)[at % 2]);
}

describe("Fourier transforms", () => {
  test("equal the direct sum, and invert, at any length", () => {
    const holds = (length) => {
      const values = randomValues(2 * length, length);
      const direct = new Float64Array(2 * length);
      for (let k = 0; k < length; k++) {
        for (let j = 0; j < length; j++) {
          const angle = (-2 * Math.PI * ((j * k) % length)) / length;
          direct[2 * k] += (values[2 * j] * Math.cos(angle) - values[2 * j + 1] * Math.sin(angle)) / length;
          direct[2 * k + 1] += (values[2 * j] * Math.sin(angle) + values[2 * j + 1] * Math.cos(angle)) / length;
        }
      }
      expect(largestDifference(fourierCoefficients(values), direct)).toBeLessThan(2e-15);
      expect(largestDifference(fourierValues(direct), values)).toBeLessThan(2e-14);
    };
    fc.assert(fc.property(fc.integer({ min: 1, max: 130 }), holds), { ...SEEDED, examples: [[67], [2 * 251]] });
  });

  test("fast lengths are even and have small factors", () => {
    expect([1, 15, 21, 22, 43, 1001].map(fastLength)).toEqual([2, 16, 24, 24, 48, 1008]);
  });

  test("resampling is exact on the waves that the points resolve", () => {
    const wave = (angle) => [Math.sin(5 * angle) + Math.cos(6 * angle), Math.cos(angle + 1)];
    expect(largestDifference(resample(sampled(12, wave), 30), sampled(30, wave))).toBeLessThan(1e-14);
  });

  test("halving drops the waves that would alias", () => {
    const slow = (angle) => [1 + Math.sin(5 * angle), Math.cos(6 * angle)];
    const mixed = (angle) => slow(angle).map((value) => value + Math.cos(7 * angle) + Math.cos(12 * angle));
    expect(largestDifference(halve(sampled(24, mixed)), sampled(12, slow))).toBeLessThan(1e-14);
  });
});

describe("Bessel functions", () => {
  const points = fc
    .tuple(fc.double({ min: -6, max: 2.5, noNaN: true }), fc.double({ min: -Math.PI, max: Math.PI, noNaN: true }))
    .map(([power, angle]) => complex(10 ** power * Math.cos(angle), 10 ** power * Math.sin(angle)));

  test("obey the Wronskian I₀K₁ + I₁K₀ = 1/z", () => {
    const holds = (z) => {
      const terms = [multiply(bessel("I", 0, z), bessel("K", 1, z)), multiply(bessel("I", 1, z), bessel("K", 0, z))];
      const size = modulus(terms[0]) + modulus(terms[1]);
      expect(modulus(subtract(add(...terms), divide(complex(1), z))) / size).toBeLessThan(5e-14);
    };
    fc.assert(fc.property(points, holds), { ...SEEDED, numRuns: 2000 });
  });

  test("have their limits at the origin, and overflow to infinity", () => {
    expect(["J", "I", "K", "Y"].map((kind) => bessel(kind, 0, complex(0)).re)).toEqual([1, 1, Infinity, -Infinity]);
    expect(bessel("I", 0, complex(2000))).toEqual(complex(Infinity));
    expect(bessel("K", 1, complex(2000)).re).toBe(0);
    expect(bessel("J", 0, complex(Number.NaN)).re).toBeNaN();
  });
});

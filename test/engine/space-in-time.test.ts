import { afterAll, describe, expect, test } from "vitest";
import { complex } from "../../engine/numerics/complex.ts";
import { erfc } from "../../engine/special/error-function.ts";
import { createSolver } from "../../host/index.ts";
import { largestDifference } from "../support/measures.ts";
import { sphere } from "../support/solids.ts";
import { expectWithin } from "../support/verdicts.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

describe("diffusion", () => {
  const diffuse = (problem) => solver.solve({ kind: "diffusion", ...problem });
  const capturedBy = (radius, distance, spread) =>
    (radius / distance) * erfc(complex((distance - radius) / Math.sqrt(4 * spread))).re;

  test("a source close to a sphere, over nine decades, and the capture map from there", async () => {
    const [times, at] = [
      [1e-3, 0.1, 1e6],
      [180, 0, 240],
    ];
    const result = await diffuse({
      diffusivity: 1e5,
      times,
      boundaries: [sphere("absorbing", 250)],
      sources: [{ at }],
      points: [at],
      captureMap: true,
    });
    const exact = times.map((time) => capturedBy(250, 300, 1e5 * time));
    expectWithin(result, [...result.captured.data, ...result.captureMap.data], [...exact, ...exact], 1e-5);
  });

  test("Wienert's rule converges only algebraically, and still meets its tolerance", async () => {
    const problem = { times: [1], boundaries: [sphere("absorbing")], sources: [{ at: [0, 0, 2] }], tolerance: 1e-3 };
    const result = await diffuse({ ...problem, method: "wienert" });
    expectWithin(result, result.captured.data, [capturedBy(1, 2, 1)], 1e-3);
    const errorAt = async (method) =>
      Math.abs(
        (await diffuse({ ...problem, method, degree: 11, tolerance: 1e-9 })).captured.data[0] - capturedBy(1, 2, 1),
      );
    expect([(await errorAt("wienert")) > 1e-5, (await errorAt("auto")) < 1e-8]).toEqual([true, true]);
  });

  test("a sealed spheroid ends uniform, however late", async () => {
    const boundaries = [{ shape: { type: "ellipsoid", radii: [2, 2, 3] }, condition: "reflecting", encloses: true }];
    const result = await diffuse({
      boundaries,
      sources: [{ at: [0, 0.5, 0], strength: 16 * Math.PI }],
      times: [1e3, 1e11],
      points: [[1, 0, 1]],
    });
    expectWithin(result, result.field.data, [1, 1], 1e-5);
  });

  test("a heated spheroid holds its heat, however late", async () => {
    const boundaries = [
      { shape: { type: "ellipsoid", radii: [2, 2, 3] }, condition: { dirichlet: 3 }, encloses: true },
    ];
    const result = await diffuse({ boundaries, times: [1e3, 1e8] });
    expectWithin(
      result,
      result.survival.data.map((own) => own / (48 * Math.PI)),
      [1, 1],
      1e-5,
    );
  });

  test("a steady inflow, and the surface that it leaves", async () => {
    const result = await diffuse({
      boundaries: [sphere({ neumann: 2 }, 3, [0, 0, 0], true)],
      times: [20],
      points: [[0, 0, 0]],
    });
    // u = 2t + r²/3 − 9/5, once the start is forgotten.
    expectWithin(result, [result.field.data[0], result.survival.data[0] / (36 * Math.PI)], [38.2, 40], 4e-4);
    const { field, normalDerivative } = await result.surface();
    expect(
      largestDifference(
        [...field.data, ...normalDerivative.data],
        [...field.data.map(() => 41.2), ...field.data.map(() => 2)],
      ),
    ).toBeLessThan(4e-4);
  });

  test("data that vary in place and time", async () => {
    const value = ({ x, z, t }) => t * x + x ** 3 / 6 + t * t * z + (t * z ** 3) / 3 + z ** 5 / 60;
    const boundaries = [sphere({ dirichlet: { timed: value } }, 1, [0, 0, 0], true)];
    const result = await diffuse({ boundaries, times: [2], points: [[0.3, 0.2, 0.5]], tolerance: 1e-4 });
    expectWithin(result, result.field.data, [value({ x: 0.3, z: 0.5, t: 2 })], 5e-4);
  });

  test.each([
    [5, 6, 10],
    [3, 3.02, 3.4],
  ])("a pulse from %d to %d is still felt at %d", async (from, to, time) => {
    const result = await diffuse({
      boundaries: [sphere({ dirichlet: `(t > ${from})*(t < ${to})` })],
      times: [time],
      points: [[0, 0, 1.5]],
      tolerance: 1e-4,
    });
    expectWithin(result, result.field.data, [capturedBy(1, 1.5, time - from) - capturedBy(1, 1.5, time - to)], 1e-4);
  });

  test("a box, by images", async () => {
    const [at, point, time] = [[0.4, 0.5, 0.6], [0.7, 0.3, 0.5], 0.05];
    const gaussian = (offset) => Math.exp(-(offset ** 2) / (4 * time)) / Math.sqrt(4 * Math.PI * time);
    const along = (axis) =>
      [-2, 0, 2].reduce(
        (total, shift) => total + gaussian(point[axis] - at[axis] + shift) - gaussian(point[axis] + at[axis] + shift),
        0,
      );
    const boundaries = [
      { shape: { type: "box", min: [0, 0, 0], max: [1, 1, 1] }, condition: "absorbing", encloses: true },
    ];
    const result = await diffuse({ boundaries, sources: [{ at }], times: [time], points: [point], tolerance: 1e-2 });
    expectWithin(result, result.field.data, [along(0) * along(1) * along(2)], 1e-2 * gaussian(0) ** 3);
  });

  test("a source inside a body is refused", async () => {
    await expect(
      diffuse({ boundaries: [sphere("absorbing")], sources: [{ at: [0, 0.5, 0] }], times: [1] }),
    ).rejects.toThrow(/sources\[0\]\.at.*inside boundaries\[0\]/);
  });
});

describe("waves", () => {
  const SIGNAL = "exp(-((t - 3)/0.7)^2)";
  const signal = (time) => Math.exp(-(((time - 3) / 0.7) ** 2));
  const times = Array.from({ length: 15 }, (_, at) => at / 2);
  const shared = { kind: "wave", speed: 2, times, tolerance: 1e-4 };
  const ghost = sphere({ penetrable: { speed: 2 } }, 1.5, [1, 0, 0]);
  const stepping = { scheme: "radau5", timeStep: 0.1 };
  const fromSource = (distance) => (time) => signal(time - distance / 2) / (4 * Math.PI * distance);
  const bump = (r) => (time) =>
    [r - 2 * time, r + 2 * time].reduce((total, own) => total + (own * Math.exp(-(own ** 2) / 2)) / (2 * r), 0);

  test.each([
    ["a source", { incident: { source: [4, 0, 0], signal: SIGNAL } }, [4, 7].map(fromSource)],
    ["a source within it", { incident: { source: [0.5, 0, 0], signal: SIGNAL } }, [0.5, 3.5].map(fromSource)],
    ["a source, in steps", { incident: { source: [4, 0, 0], signal: SIGNAL }, ...stepping }, [4, 7].map(fromSource)],
    [
      "a plane wave, in steps",
      { incident: { direction: [0, 1, 0], signal: "exp(-((t - 3.5)/0.7)^2)" }, ...stepping },
      [0, 0].map(() => (time) => signal(time - 0.5)),
    ],
    ["an initial Gaussian", { initial: { center: [9, 0, 0], width: 1 } }, [9, 12].map(bump)],
  ])("a body like its surroundings does not disturb %s", async (_, drive, fields) => {
    const result = await solver.solve({
      ...shared,
      ...drive,
      boundaries: [ghost],
      points: [
        [0, 0, 0],
        [-3, 0, 0],
      ],
    });
    const exact = times.flatMap((time) => fields.map((field) => field(time)));
    expectWithin(result, result.field.data, exact, 3e-4 * Math.max(...exact));
  });

  test("a sphere that radiates, at other times, and on its surface", async () => {
    // u = 3 signal(t − (r − 3)/2)/r, with n pointing into the sphere.
    const neumann = `(1/3 - (t - 3)/0.49)*${SIGNAL}`;
    const result = await solver.solve({ ...shared, boundaries: [sphere({ neumann }, 3)] });
    const later = await result.evaluate({ points: [[0, 3, 4]], times: [3.7, 4.2] });
    expectWithin(
      later,
      later.field.data,
      [2.7, 3.2].map((time) => 0.6 * signal(time)),
      1e-4,
    );
    const { field } = await result.surface();
    expect(
      largestDifference(
        field.data,
        field.data.map((_, at) => signal(times[Math.floor(at / field.shape[1])])),
      ),
    ).toBeLessThan(2e-4);
  });
});

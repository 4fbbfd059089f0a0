import { afterAll, describe, expect, test } from "vitest";
import { complex, complexAt, divide, interleave, multiply } from "../../engine/numerics/complex.ts";
import { greenBetween } from "../../engine/operator/green.ts";
import { ConvolutionPlan } from "../../engine/plans/convolution.ts";
import { SCHEME_NAMES, SCHEMES } from "../../engine/plans/schemes.ts";
import { createSolver } from "../../host/index.ts";
import reference from "../data/reference/modified-quadrature.json";
import { largestDifference } from "../support/measures.ts";
import { seeded } from "../support/random.ts";
import { CIRCLE, exampleError, exampleProblem, PULSE, pairs, SQUARE, scattering } from "../support/retarded.ts";

const solver = await createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** The same data all round a circle, whose discrete field is that of K₀(κr)/K₀(κ) on any mesh. */
function breathing(choices, data = PULSE) {
  const boundaries = [{ shape: CIRCLE, condition: { dirichlet: data } }];
  return { kind: "wave", boundaries, times: { from: 0, to: 6, count: 31 }, timeStep: 0.2, ...choices };
}

function breathingField(scheme, radius: number, signal = (t) => Math.exp(-2 * (t - 3.5) ** 2)) {
  const plan = new ConvolutionPlan(SCHEMES[scheme], { step: 0.2, count: 300, decay: 0.1 });
  const data = plan.transform(plan.sampleTimes(31).map(signal));
  const values = Array.from({ length: plan.nodes }, (_, node) => {
    const [far, near] = [radius, 1].map((r) => greenBetween(plan.frequency(node), r, 0));
    return multiply(complexAt(data, node), Math.hypot(near.re, near.im) > 0 ? divide(far, near) : complex(0));
  });
  return plan.invert(interleave(values), 30);
}

describe("the discrete problem is solved to the tolerance", () => {
  test.each(SCHEME_NAMES)("a breathing circle by %s", async (scheme) => {
    const points = [[0.9, 1.2]];
    for (const choices of [{ method: "galerkin", meshSize: 2.5 }, { method: "mfs" }]) {
      const result = await solver.solve(breathing({ ...choices, scheme, points }));
      expect(result.warnings).toEqual([]);
      expect(largestDifference(result.field.data, breathingField(scheme, 1.5))).toBeLessThan(result.errorEstimate);
    }
  });

  test.each([1, 1 + 1e-6, 3])("one curved element gives ten digits at radius %f", async (radius) => {
    const choices = { method: "galerkin", meshSize: 7, tolerance: 1e-10, points: [[0.6 * radius, 0.8 * radius]] };
    const result = await solver.solve(breathing(choices));
    expect([result.work.unknowns, result.warnings]).toEqual([1, []]);
    expect(largestDifference(result.field.data, breathingField("bdf2", radius))).toBeLessThan(1e-10);
  });

  test.each([
    [false, reference.bentScreen],
    [true, reference.bentScreenModified],
  ])("a bent screen agrees with marching, modified: %s", async (modified, expected) => {
    const { scattered, work } = await solver.solve(
      scattering(
        { type: "path", d: "M 0 0 L 1 0 L 1 0.9" },
        {
          incident: { direction: [0.6, 0.8], signal: "exp(-4*(t - 2.5)^2)" },
          times: { from: 2.2, to: 4.4, count: 11 },
          points: pairs([0.3, 0.8, 2, -1]),
          ...{ method: "galerkin", modified, meshSize: 0.5, timeStep: 0.11, tolerance: 1e-8 },
        },
      ),
    );
    expect(work.unknowns).toBe(4);
    expect(largestDifference(scattered.data, expected.flat())).toBeLessThan(1e-8);
  });

  test("data that grow without bound, or that end after the last time", async () => {
    const problem = breathing({ method: "galerkin", meshSize: 7, points: [[2, 0]] }, "(t/6)^12*exp(t - 6)*sqrt(8 - t)");
    const expected = breathingField("bdf2", 2, (t) => (t / 6) ** 12 * Math.exp(t - 6) * Math.sqrt(8 - t));
    expect(largestDifference((await solver.solve(problem)).field.data, expected)).toBeLessThan(1e-5);
  });
});

describe("the modified scheme", () => {
  test.each([
    ["galerkin", 0.04],
    ["mfs", 0.05],
  ])("by %s errs by under 2e-3 on the disc, where the standard one errs by 0.1", async (method, meshSize) => {
    const [standard, modified] = await Promise.all(
      [false, true].map((own) =>
        solver.solve(exampleProblem("disc", 256, { method, meshSize, modified: own, tolerance: 1e-2 })),
      ),
    );
    expect(Math.abs(exampleError("disc", standard) - 0.1)).toBeLessThan(0.01);
    expect(exampleError("disc", modified)).toBeLessThan(2e-3);
    expect(modified.work.frequencies).toBeLessThan(64);
  });

  test.each(["galerkin", "mfs"])("by %s admits a step that is too long", async (method) => {
    const result = await solver.solve(exampleProblem("disc", 32, { method, meshSize: 0.2, modified: true }));
    expect(codes(result)).toEqual(expect.arrayContaining(["unstable", "unresolved"]));
    expect(result.errorEstimate).toBeGreaterThan(exampleError("disc", result) / 3);
  });

  test.each([1, 2, 3])("is the same in any units and place, seed %i", async (seed) => {
    const random = seeded(seed);
    const [size, speed, turn] = [10 ** (3 * random()), 10 ** (4 + 4 * random()), Math.PI * random()];
    const move = ([x, y]) =>
      [7 + x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn)].map((own) => size * own);
    const choices = { method: "galerkin", modified: true, meshSize: 0.25, timeStep: 0.125 };
    const plain = scattering(SQUARE, { ...choices, incident: { source: [-0.5, 0.2], signal: PULSE } });
    const time = size / speed;
    const moved = {
      ...plain,
      ...{ speed, meshSize: 0.25 * size, timeStep: 0.125 * time, points: plain.points.map(move) },
      boundaries: [{ shape: { type: "polygon", vertices: SQUARE.vertices.map(move).reverse() }, condition: "soft" }],
      incident: { source: move([-0.5, 0.2]), signal: PULSE.replace("t", `t/${time}`) },
      times: { from: 0, to: 6 * time, count: 13 },
    };
    const [first, second] = await Promise.all([plain, moved].map((problem) => solver.solve(problem)));
    expect(second.work.unknowns).toBe(16);
    expect(largestDifference(first.scattered.data, second.scattered.data)).toBeLessThan(1e-6);
  });
});

describe("warnings", () => {
  test.each([
    { count: 40, radius: 0.97 },
    { count: 64, radius: 0.95 },
  ])("a contour that aliases: %o", async (contour) => {
    const result = await solver.solve(breathing({ method: "galerkin", meshSize: 7, points: [[3, 0]], contour }));
    expect(result.warnings[0].message).toMatch(/contour needs more points/);
    expect(result.errorEstimate).toBeGreaterThan(largestDifference(result.field.data, breathingField("bdf2", 3)));
  });

  test("too few sources", async () => {
    const problem = scattering(CIRCLE, { scheme: "bdf2" });
    const result = await solver.solve({ ...problem, method: "mfs", meshSize: 0.8 });
    expect(result.warnings[0].message).toMatch(/reduce "meshSize"/);
    expect(result.errorEstimate).toBeGreaterThan(
      largestDifference(result.field.data, (await solver.solve(problem)).field.data),
    );
  });

  test("data that start with a jump", async () => {
    const result = await solver.solve(breathing({ method: "galerkin", meshSize: 7, points: [[2, 0]] }, "1"));
    expect(codes(result)).toEqual(["not-at-rest"]);
    expect(
      largestDifference(
        result.field.data,
        breathingField("bdf2", 2, () => 1),
      ),
    ).toBeLessThan(1e-5);
  });
});

describe("refusals name the field", () => {
  const under = (condition) => ({ boundaries: [{ shape: SQUARE, condition }] });
  test.each([
    ["boundaries[0].condition", under("hard")],
    ["boundaries[0].condition", under({ penetrable: { speed: 2 } })],
    ["boundaries[0].condition[1]", under([{ dirichlet: 0, edges: [0] }, "hard"])],
    ["boundaries[0].shape", { method: "mfs" }],
    [
      "boundaries[0].shape",
      { method: "mfs", boundaries: [{ shape: { type: "path", d: "M 0 0 L 1 0" }, condition: "soft" }] },
    ],
    ["scheme", { modified: true, scheme: "radau3" }],
    ["meshSize", { meshSize: 1e-9 }],
  ])("%s", async (field, choices) => {
    await expect(solver.solve(scattering(SQUARE, { method: "galerkin", ...choices }))).rejects.toMatchObject({ field });
  });
});

test("progress is reported, and a solve can be cancelled", async () => {
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && fraction < 1 && controller.abort(new Error("enough"));
  const solving = solver.solve(scattering(SQUARE, { method: "galerkin" }), { signal: controller.signal, onProgress });
  await expect(solving).rejects.toThrow("enough");
});

/** The indirect wave equations on a sphere. */
import { afterAll, expect, test } from "vitest";
import { createSolver } from "../../host/index.ts";
import { planConvolution } from "../../host/transforms.ts";
import { largestDifference, relativeDifference } from "../support/measures.ts";
import { sphere } from "../support/solids.ts";

const solver = createSolver({ backend: "cpu" });
afterAll(() => solver.dispose());

const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const SIGNAL = "t^4*exp(-2*t)";
const UNIFORM = {
  kind: "wave",
  boundaries: [sphere({ dirichlet: SIGNAL })],
  scheme: "bdf2",
  timeStep: 0.25,
  times: { from: 0, to: 4, count: 17 },
  formulation: "combined",
};

// For degree 1 and z = κa: i = (z cosh z − sinh z)/z², k = exp(−z)(1 + z)/z², V = a z i k and 1/2 + K = z² i′ k.
const Z = "(1.5*s/2)";
const I = `((${Z}*cosh(${Z}) - sinh(${Z}))/${Z}^2)`;
const K = `(exp(-${Z})*(1 + ${Z})/${Z}^2)`;
const SINGLE = `(1.5*${Z}*${I}*${K})`;
const DOUBLE = `((${Z}*sinh(${Z}) - 2*${Z}*${I})*${K})`;

test.each([
  ["euler", "single-layer", undefined, `1/${SINGLE}`, "0"],
  ["bdf2", "double-layer", undefined, `1/${DOUBLE}`, "0"],
  ["radau3", "combined", 3, `1/(${DOUBLE} + 3*${SINGLE})`, "0"],
  ["radau5", "combined", "s/c", `1/(${DOUBLE} + s/2*${SINGLE})`, "0"],
  [
    "euler",
    "combined",
    [2, 0.5],
    ...[`(${DOUBLE} + 2*${SINGLE})`, `-0.5*${SINGLE}`].map(
      (own) => `${own}/((${DOUBLE} + 2*${SINGLE})^2 + (0.5*${SINGLE})^2)`,
    ),
  ],
])("%s with %s, %s gives a dipole's density and field", async (scheme, formulation, coupling, real, imaginary) => {
  const boundaries = [sphere({ dirichlet: `(y - 2)/1.5*${SIGNAL}` }, 1.5, [1, 2, 3])];
  const points = [[1, 3.8, 5.4]];
  const result = await solver.solve({
    ...UNIFORM,
    boundaries,
    speed: 2,
    scheme,
    formulation,
    coupling,
    points,
    tolerance: 1e-8,
  });
  const plan = planConvolution({ scheme, timeStep: 0.25, steps: 16, count: 128 });
  const stepsOf = (transfer) => plan.convolve(`0.6*${transfer}`, SIGNAL);
  const { data } = (await result.density({ points })).density;
  const expected = [...stepsOf(real)].flatMap((own, step) => [own, stepsOf(imaginary)[step]]);
  expect(relativeDifference(data, expected)).toBeLessThan(1e-7);
  expect(largestDifference(result.field.data, stepsOf(`exp(-${Z})*(1 + 2*${Z})/(4 + 4*${Z})`))).toBeLessThan(3e-9);
  expect(result.warnings).toEqual([]);
});

test("a pulse gives the same field and traces as Green's equation", async () => {
  const problem = {
    ...UNIFORM,
    boundaries: [sphere("soft", 0.7, [0.2, 0, 0])],
    incident: { direction: [1, 2, -2], signal: "exp(-((t - 5)/1.1)^2)" },
    timeStep: 0.5,
    times: [4, 5.2, 6],
    points: [
      [0.9, 0, 0],
      [0, 0.8, 0],
      [-3, 1, 2],
      [0.2, 0, 0],
    ],
    tolerance: 1e-5,
  };
  const [own, direct] = [await solver.solve(problem), await solver.solve({ ...problem, formulation: "direct" })];
  const outside = ({ scattered }) => scattered.data.filter((_, at) => at % 4 < 3);
  expect(largestDifference(outside(own), outside(direct))).toBeLessThan(1e-5);
  expect(own.field.data[3]).toBeNaN();
  expect(direct.analyticityRadius).toBeUndefined();
  const [first, second] = [await own.surface(), await direct.surface()];
  expect(largestDifference(first.field.data, second.field.data)).toBeLessThan(1e-4);
  expect(relativeDifference(first.normalDerivative.data, second.normalDerivative.data)).toBeLessThan(1e-3);
});

// From the eigenvalues of a Galerkin method for the ball, and the roots of Bessel's polynomials, in SciPy.
test.each([
  [[0, 1], "euler", 0.1715, 0.84435673507],
  [-0.5, "euler", 0.1715, 0.77913553347],
  [[2, 5], "radau3", 0.1715, 0.85853968323],
  [[-7, 2], "euler", 0.1715, 0.44627715248],
  [[0, 20], "radau3", 0.01, 0.97325101033],
  [40, "bdf2", 0.9, 1.52817349907],
  [40, "euler", 0.9, 1.9],
  [40, "radau3", 3, 4.48096153815],
  [1, "trapezoid", 0.1, 1],
  ["s/c", "bdf2", 0.1, 1],
])("the coupling %s with %s and the step %s has the radius %s", async (coupling, scheme, timeStep, radius) => {
  const { analyticityRadius } = await solver.solve({ ...UNIFORM, coupling, scheme, timeStep, times: [0] });
  expect(analyticityRadius).toBeCloseTo(radius, 9);
});

test("poles in and near the contour are warned of", async () => {
  const problem = { ...UNIFORM, scheme: "euler", timeStep: 0.1715, times: [2] };
  const codesWith = async (coupling, count) =>
    codesOf(await solver.solve({ ...problem, coupling, contour: { radius: 0.95, count } }));
  expect(await codesWith([0, 1], 400)).toEqual(["pole-inside-contour"]);
  expect(await codesWith("s/c", 200)).toContain("pole-near-contour");
  expect(await codesWith(1, 200)).not.toContain("pole-near-contour");
});

test("data that no degree resolves are warned of", async () => {
  const boundaries = [sphere({ dirichlet: `(z > 0.3)*${SIGNAL}` })];
  const result = await solver.solve({
    ...UNIFORM,
    boundaries,
    times: [0.25],
    contour: { count: 4, radius: 0.01 },
    points: [[0, 0, 2]],
  });
  expect(result.warnings.at(-1).message).toMatch(/harmonics of a degree above/);
});

test.each([
  [
    { boundaries: [{ shape: { type: "box", min: [0, 0, 0], max: [1, 1, 1] }, condition: { dirichlet: SIGNAL } }] },
    /needs a sphere.*"box"/,
  ],
  [{ boundaries: [sphere({ neumann: SIGNAL })] }, /formulation.*Dirichlet/],
  [{ boundaries: [{ ...UNIFORM.boundaries[0], encloses: true }] }, /formulation.*outside/],
  [{ boundaries: [...UNIFORM.boundaries, sphere("soft", 1, [5, 0, 0])] }, /one sphere, not 2/],
  [{ scheme: undefined, timeStep: undefined }, /formulation.*"scheme"/],
  [{ formulation: "single-layer", coupling: 1 }, /coupling.*"combined"/],
  [{ coupling: "s" }, /coupling/],
  [{ coupling: [0, 1e3] }, /coupling.*limit/],
])("%j is refused", async (change, message) => {
  await expect(solver.solve({ ...UNIFORM, ...change })).rejects.toThrow(message);
});

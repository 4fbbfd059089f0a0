/** Betcke, Salles and Śmigaj (2017): their unit sphere in each formulation, and the same effects on a disc. */
import { createSolver, type Solver, type WaveProblem } from "../../host/index.ts";
import { largestDifference } from "../../test/support/measures.ts";
import { disc } from "../../test/support/problems.ts";
import { SPHERE_RADII, SPHERE_STEPS, waveCase } from "../../test/support/pulses.ts";
import { below, near, type Row } from "./row.ts";

const ORDERS = { euler: 1, bdf2: 2, trapezoid: 2, radau3: 3, radau5: 5 } as const;
/** c Δt, with c = 343, T = 0.02 and 40 steps. */
const STEP = 0.1715;
const STEPS = 40;
const PULSE = "-cos(2*pi*t/0.343)*exp(-((t - 0.343)/0.3275)^2/2)";
const CONVERGED_COUNT = 600;

/** The error's ratio for each further point, by a straight line through its logarithms. */
function rateOf(counts: readonly number[], errors: readonly number[]): number {
  const middle = counts.reduce((total, count) => total + count) / counts.length;
  const moment = (values: readonly number[]): number =>
    values.reduce((total, own, at) => total + own * (counts[at] - middle), 0);
  return Math.exp(moment(errors.map(Math.log)) / moment(counts));
}

type Choice = Pick<WaveProblem, "scheme" | "formulation" | "coupling">;

function onSphere(dirichlet: string, timeStep: number, steps: number): WaveProblem {
  const boundaries = [{ shape: { type: "sphere", radius: 1 }, condition: { dirichlet } }] as const;
  return { kind: "wave", boundaries, timeStep, times: { from: 0, to: steps * timeStep, count: steps + 1 } };
}

async function densityRate(solver: Solver, choice: Choice, radius: number, first: number): Promise<number> {
  const densityWith = async (count: number): Promise<Float64Array> => {
    const problem = { ...onSphere(PULSE, STEP, STEPS), ...choice, contour: { count, radius } };
    const result = await solver.solve({ ...problem, tolerance: 1e-10 });
    return (await result.density?.({ points: [[0, 0, 1]] }))?.density.data ?? new Float64Array(0);
  };
  const counts = Array.from({ length: 7 }, (_, at) => first + 10 * at);
  const [converged, errors] = [await densityWith(CONVERGED_COUNT), [] as number[]];
  for (const count of counts) errors.push(largestDifference(await densityWith(count), converged));
  return rateOf(counts, errors);
}

async function sphereRows(solver: Solver): Promise<Row[]> {
  const [one, twenty, single] = SPHERE_RADII.expected.rows;
  const combined = (coupling: Choice["coupling"]): Choice => ({ formulation: "combined", coupling });
  const rows: Row[] = [];
  for (const [name, choice, exact] of [
    ["η = 1", combined(1), one],
    ["η = 20", combined(20), twenty],
    ["V", { formulation: "single-layer" }, single],
  ] as const) {
    for (const scheme of ["euler", "bdf2"] as const) {
      const { analyticityRadius = 0 } = await solver.solve({ ...onSphere("t^4", STEP, 4), ...choice, scheme });
      rows.push(near(`analyticity radius, ${scheme}, ${name}`, exact[scheme], analyticityRadius, 1e-12));
    }
  }
  for (const [name, scheme, choice, radius, predicted, first] of [
    ["η = 1", "euler", combined(1), 0.95, 0.917, 60],
    ["η = s/c", "euler", combined("s/c"), 0.95, 0.95, 60],
    ["1/2 + K", "euler", { formulation: "double-layer" }, 0.95, 0.95, 240],
    ["η = 20", "euler", combined(20), 0.9, 0.9 / twenty.euler, 44],
    ["η = 20", "bdf2", combined(20), 0.9, 0.9 / twenty.bdf2, 60],
    ["η = s/c", "radau3", combined("s/c"), 0.95, 0.95, 60],
  ] as const) {
    const rate = await densityRate(solver, { ...choice, scheme }, radius, first);
    rows.push(near(`density's contour error, ${scheme}, ${name}`, Number(predicted.toFixed(4)), rate, 0.005));
  }
  const errors = [];
  for (const [scheme, name, choice] of [
    ["euler", "euler", { formulation: "single-layer" }],
    ["bdf2", "bdf2", { formulation: "double-layer" }],
    ["trapezoid", "trapezoid", combined(1)],
    ["radau3", "radau2", combined("s/c")],
  ] as const) {
    const problem = { ...onSphere("t^5*exp(-2*t)", 0.25, 32), ...choice, scheme, contour: { count: 256 } };
    const { field } = await solver.solve({ ...problem, points: [[0, 2, 0]], tolerance: 1e-12 });
    errors.push(largestDifference(field.data, SPHERE_STEPS.expected[name]));
  }
  const { field, times } = await solver.solve({
    ...onSphere("300*(25*t)^10*exp(-150*t)", 0.3 / 80, 80),
    ...combined(1),
    speed: 343,
    scheme: "radau3",
    contour: { count: 400, radius: 0.95 },
    points: [[1.1, 0, 0]],
  });
  const data = (t: number): number => (t > 0 ? 300 * (25 * t) ** 10 * Math.exp(-150 * t) : 0);
  const exact = times.data.map((t) => data(t - 0.1 / 343) / 1.1);
  return [
    ...rows,
    below("overresolved schemes against exact time stepping", 1e-12, Math.max(...errors)),
    below("Figure 6.9: the error at radius 1.1", 2e-4, largestDifference(field.data, exact)),
  ];
}

/** Inside a soft disc the nearest pole is the lowest mode's, k = 2.4048. */
export async function overresolvingRows(): Promise<Row[]> {
  const solver = createSolver({ backend: "cpu" });
  try {
    const { problem, traces } = waveCase("disc-gaussian-pulse-soft-0");
    const rows: Row[] = [];
    for (const [scheme, order] of Object.entries(ORDERS)) {
      const errors = [];
      for (const timeStep of order > 2 ? [1 / 16, 1 / 32] : [1 / 512, 1 / 1024]) {
        const { scattered } = await solver.solve({ ...problem, scheme, timeStep, tolerance: order > 3 ? 1e-9 : 1e-8 });
        errors.push(largestDifference(scattered.data, traces));
      }
      rows.push(near(`order of ${scheme}, a pulse on the disc`, order, Math.log2(errors[0] / errors[1]), 0.15));
    }
    const inside = async (count: number): Promise<Float64Array> => {
      const boundaries = [disc({ dirichlet: "t^4*exp(-6*t)" }, 1, [0, 0], true)];
      const times = { from: 0, to: STEPS * STEP, count: STEPS + 1 };
      const stepping = { scheme: "euler", timeStep: STEP, contour: { count, radius: 0.95 }, tolerance: 1e-11 };
      return (await solver.solve({ kind: "wave", boundaries, times, points: [[0, 0]], ...stepping })).field.data;
    };
    const [counts, converged, errors] = [[50, 60, 70, 80, 90, 100, 110], await inside(300), [] as number[]];
    for (const count of counts) errors.push(largestDifference(await inside(count), converged));
    const predicted = Number((0.95 / Math.hypot(1, 2.404826 * STEP)).toFixed(4));
    return [
      ...(await sphereRows(solver)),
      near("contour error's rate inside a disc, Euler", predicted, rateOf(counts, errors), 0.003),
      ...rows,
    ];
  } finally {
    solver.dispose();
  }
}

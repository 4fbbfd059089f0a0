/** Betcke, Salles and Śmigaj (2017). Uniform data on their unit sphere excite one mode, whose operators are known. */
import { createSolver } from "../../host/index.ts";
import { type ConvolutionOptions, planConvolution } from "../../host/transforms.ts";
import { largestDifference } from "../../test/support/measures.ts";
import { disc } from "../../test/support/problems.ts";
import { SPHERE_RADII, SPHERE_STEPS, waveCase } from "../../test/support/pulses.ts";
import { below, near, type Row } from "./row.ts";

const ORDERS = { euler: 1, bdf2: 2, trapezoid: 2, radau3: 3, radau5: 5 } as const;
/** c Δt, with c = 343, T = 0.02 and 40 steps. */
const STEP = 0.1715;
const STEPS = 40;
const PULSE = "-cos(2*pi*t/0.343)*exp(-((t - 0.343)/0.3275)^2/2)";
const CONVERGED_COUNT = 2000;

/** The error's ratio for each further point, by a straight line through its logarithms. */
function rateOf(counts: readonly number[], errors: readonly number[]): number {
  const middle = counts.reduce((total, count) => total + count) / counts.length;
  const moment = (values: readonly number[]): number =>
    values.reduce((total, own, at) => total + own * (counts[at] - middle), 0);
  return Math.exp(moment(errors.map(Math.log)) / moment(counts));
}

/** Of the density for 1/2 + K + ηV. */
function densityRate(scheme: ConvolutionOptions["scheme"], radius: number, coupling: string): number {
  const transfer = `exp(s)/(cosh(s) + (${coupling} - 1)*sinh(s)/s)`;
  const stepsWith = (count: number): Float64Array =>
    planConvolution({ scheme, timeStep: STEP, steps: STEPS, count, radius }).convolve(transfer, PULSE);
  const [counts, converged] = [[60, 70, 80, 90, 100, 110, 120], stepsWith(CONVERGED_COUNT)];
  return rateOf(
    counts,
    counts.map((count) => largestDifference(stepsWith(count), converged)),
  );
}

function sphereRows(): Row[] {
  const [one, twenty] = SPHERE_RADII.expected.rows;
  const exact = Object.entries({ euler: "euler", bdf2: "bdf2", trapezoid: "trapezoid", radau3: "radau2" } as const).map(
    ([scheme, name]) => {
      const plan = planConvolution({ scheme: scheme as keyof typeof ORDERS, timeStep: 0.25, steps: 32, count: 256 });
      return largestDifference(plan.convolve("exp(-s)/2", "t^5*exp(-2*t)"), SPHERE_STEPS.expected[name]);
    },
  );
  const plan = planConvolution({ scheme: "radau3", timeStep: 0.3 / 80, steps: 80, count: 400, radius: 0.95 });
  const data = (t: number): number => (t > 0 ? 300 * (25 * t) ** 10 * Math.exp(-150 * t) : 0);
  const field = plan.convolve("exp(-0.1*s/343)/1.1", data);
  const rate = (name: string, predicted: number, computed: number): Row =>
    near(`contour error's rate, ${name}`, Number(predicted.toFixed(4)), computed, 0.003);
  return [
    below("overresolved schemes against exact time stepping", 1e-12, Math.max(...exact)),
    rate("Euler, η = 1", 0.95 / one.euler, densityRate("euler", 0.95, "1")),
    rate("Euler, η = s", 0.95, densityRate("euler", 0.95, "s")),
    rate("Euler, η = 20", 0.9 / twenty.euler, densityRate("euler", 0.9, "20")),
    rate("BDF2, η = 20", 0.9 / twenty.bdf2, densityRate("bdf2", 0.9, "20")),
    rate("Radau IIA, η = s", 0.95, densityRate("radau3", 0.95, "s")),
    below(
      "Figure 6.9: the error at radius 1.1",
      2e-4,
      largestDifference(
        field,
        plan.times.map((t) => data(t - 0.1 / 343) / 1.1),
      ),
    ),
  ];
}

/** The same by the solver, in the plane. Inside a soft disc the nearest pole is the lowest mode's, k = 2.4048. */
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
      ...sphereRows(),
      near("contour error's rate inside a disc, Euler", predicted, rateOf(counts, errors), 0.003),
      ...rows,
    ];
  } finally {
    solver.dispose();
  }
}

/** Runs in Chromium: the same jobs on the GPU and on the CPU, through the built library. */
import { createSolver, type Solver } from "bromwich";
import { multiplyMatrices, solveLinear } from "bromwich/linalg";
import { bessel } from "bromwich/special";
import { ONE_DISC } from "../test/support/problems.ts";
import { randomValues } from "../test/support/random.ts";
import { medianSeconds } from "./timing.ts";

export interface PageReport {
  readonly adapter: string;
  readonly isSoftware: boolean;
  readonly rows: readonly { name: string; gpuSeconds: number; cpuSeconds: number }[];
}

function random(...shape: number[]): { shape: number[]; data: Float64Array } {
  return {
    shape,
    data: randomValues(
      shape.reduce((count, length) => count * length, 2),
      1,
    ),
  };
}

export async function measure(): Promise<PageReport> {
  const [matrices, vectors, points] = [random(16, 128, 128), random(16, 128), random(100_000)];
  const picture = {
    ...ONE_DISC,
    times: { from: 1, to: 10, count: 20 },
    grid: { min: [-4, -4], max: [4, 4], size: [64, 64] },
  };
  const jobs: Record<string, (solver: Solver) => Promise<unknown>> = {
    "K1 at 100,000 points": (solver) => bessel("K", 1, points, { solver }),
    "16 products, n = 128, float32": (solver) => multiplyMatrices(matrices, matrices, { solver, precision: "single" }),
    "16 systems, n = 128, float32": (solver) => solveLinear(matrices, vectors, { solver, precision: "single" }),
    "16 systems, n = 128, float64": (solver) => solveLinear(matrices, vectors, { solver }),
    "one disc, 64 x 64 points, 20 times": (solver) => solver.solve(picture),
  };
  const [gpu, cpu] = [createSolver({ backend: "gpu" }), createSolver({ backend: "cpu" })];
  const rows = [];
  for (const [name, job] of Object.entries(jobs)) {
    rows.push({
      name,
      gpuSeconds: await medianSeconds(() => job(gpu), 3),
      cpuSeconds: await medianSeconds(() => job(cpu), 5, 2),
    });
  }
  const { adapter = "" } = (await gpu.solve(ONE_DISC)).backend;
  const isSoftware =
    (await navigator.gpu.requestAdapter({ powerPreference: "high-performance" }))?.info.isFallbackAdapter ?? false;
  return { adapter, isSoftware, rows };
}

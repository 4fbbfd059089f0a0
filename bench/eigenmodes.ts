/** The snowflake grid beside SciPy's shift-invert Lanczos, and the L-shape by boundary integrals. */
import type { EigenmodesProblem } from "bromwich";
import { largest } from "../engine/numerics/arrays.ts";
import reference from "../test/data/reference/elliptic-interface-eigen.json" with { type: "json" };
import { type Comparison, findPython, runJson, solveAlone } from "./comparison.ts";
import { snowflake } from "./papers/snowflake.ts";
import { median } from "./timing.ts";

const TOLERANCE = 1e-8;
const LEVEL = 6;
const COUNT = 24;
const MOST_SECONDS = 20;

function relativeDifference(values: readonly (number | null)[], others: readonly number[]): number {
  return largest(others.map((other, at) => (values[at] ?? Number.NaN) / other - 1));
}

async function compareGrid(): Promise<Comparison> {
  const problem = { ...snowflake(LEVEL, "D", COUNT), tolerance: TOLERANCE };
  const { seconds, values, ...details } = await solveAlone(problem, "eigenvalues", 3, 0);
  const row = { name: `snowflake grid, level ${LEVEL}, lowest ${COUNT}, against SciPy`, seconds, target: 1, details };
  const python = findPython("scipy");
  if (!python) return row;
  const peer = ["bench/baseline/snowflake_scipy.py", `${LEVEL}`, `${COUNT}`, `${TOLERANCE}`];
  const runs = Array.from({ length: 3 }, () => runJson<{ seconds: number; eigenvalues: number[] }>(python, peer));
  const difference = relativeDifference(values, runs[0].eigenvalues);
  const peerSeconds = median(runs.map((run) => run.seconds));
  return { ...row, peerSeconds, details: { ...details, difference, fits: difference <= TOLERANCE } };
}

/** The time is cold, and the difference is from hp finite elements. */
async function measureLShape(): Promise<Comparison> {
  const { input, expected } = reference.cases.find(({ id }) => id === "eig-L-shape") as unknown as {
    input: { vertices: [number, number][] };
    expected: { D: number[] };
  };
  const problem: EigenmodesProblem = {
    kind: "eigenmodes",
    boundaries: [{ shape: { type: "polygon", vertices: input.vertices }, condition: { dirichlet: 0 }, encloses: true }],
    count: 10,
    tolerance: TOLERANCE,
  };
  const { values, ...measured } = await solveAlone(problem, "eigenvalues", 0, 0);
  const { coldSeconds: seconds } = measured;
  const difference = relativeDifference(values, expected.D);
  const details = { ...measured, difference, fits: difference <= TOLERANCE && seconds < MOST_SECONDS };
  return { name: `L-shape, lowest ten, within ${MOST_SECONDS} s`, seconds, details };
}

export async function measureEigenmodes(): Promise<Comparison[]> {
  return [await compareGrid(), await measureLShape()];
}

/** The shielded disc beside a SciPy program that is told its resolution and estimates no error. */
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { largest } from "../engine/numerics/arrays.ts";
import { bundleModule } from "../scripts/bundle.js";
import { median } from "./timing.ts";

export interface Comparison {
  readonly name: string;
  readonly seconds: number;
  /** Absent where the peer is not installed. */
  readonly peerSeconds?: number;
  /** The least ratio of the peer's time to ours that is wanted. */
  readonly target: number;
  readonly details: Readonly<Record<string, unknown>>;
}

export const MOST_MEGABYTES = 500;
const NODES_PER_DISC = "32";
const PROBLEMS = [
  { file: "cage.json", target: 3, peerRuns: 3 },
  { file: "cage-picture.json", target: 15, peerRuns: 1 },
];

function runJson<Result>(command: string, ...parameters: string[]): Result {
  return JSON.parse(execFileSync(command, parameters, { encoding: "utf8", maxBuffer: 2 ** 28 }));
}

export async function compareWithScipy(): Promise<Comparison[]> {
  const python = ["python3", "/usr/bin/python3", "python"].find(
    (own) => spawnSync(own, ["-c", "import scipy"]).status === 0,
  );
  const script = join(await bundleModule("bench/solve-alone.ts"), "main.js");
  return PROBLEMS.map(({ file, target, peerRuns }) => {
    const path = join("bench/baseline", file);
    const { seconds, captured, ...details } = runJson<{ seconds: number; captured: number[] }>(
      process.execPath,
      script,
      path,
    );
    const name = `${file} against SciPy`;
    if (!python) return { name, seconds, target, details };
    const runs = Array.from({ length: peerRuns }, () =>
      runJson<{ seconds: number; captured: number[][] }>(
        python,
        "bench/baseline/diffusion_scipy.py",
        path,
        NODES_PER_DISC,
      ),
    );
    const difference = largest(runs[0].captured.flat().map((value, at) => value - captured[at]));
    return {
      name,
      seconds,
      peerSeconds: median(runs.map((run) => run.seconds)),
      target,
      details: { ...details, difference },
    };
  });
}

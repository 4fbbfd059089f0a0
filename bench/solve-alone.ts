/**
 * Times the problem on standard input in a process of its own, so that the peak memory is the solver's. Prints JSON.
 * Arguments: the output to print, or "none"; how many runs to time; and how many to make before them.
 */
import { existsSync, readFileSync } from "node:fs";
import { createSolver, type Progress } from "bromwich";
import { median, medianSeconds } from "./timing.ts";

const STATUS = "/proc/self/status";

const problem = JSON.parse(readFileSync(0, "utf8"));
const solver = createSolver({ backend: "cpu" });
const [output, repeats, warmUps] = process.argv.slice(2);
const start = performance.now();
let result = await solver.solve(problem);
const coldSeconds = (performance.now() - start) / 1000;
/** The part of each run after its problem was read and its geometry checked. */
const solving: number[] = [];
const solveAgain = async (): Promise<void> => {
  let from = Number.NaN;
  const onProgress = ({ stage }: Progress): void => {
    if (stage === "solving") from ||= performance.now();
  };
  result = await solver.solve(problem, { onProgress });
  solving.push((performance.now() - from) / 1000);
};
const seconds = await medianSeconds(solveAgain, Number(repeats), Number(warmUps));
const solvingSeconds = median(solving.slice(Number(warmUps)));
// On Linux `maxRSS` starts from that of the parent.
const ownPeak = existsSync(STATUS) && /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"))?.[1];
const peakMegabytes = (Number(ownPeak || process.resourceUsage().maxRSS) * 1024) / 1e6;
solver.dispose();
const { errorEstimate, work, backend } = result;
const values = output === "none" ? [] : [...result[output].data];
console.log(
  JSON.stringify({ seconds, solvingSeconds, coldSeconds, peakMegabytes, errorEstimate, work, backend, values }),
);

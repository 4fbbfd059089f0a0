/** Times one problem file in a process of its own, so that the peak memory is the solver's. Prints JSON. */
import { readFileSync } from "node:fs";
import { createSolver, type DiffusionResult } from "bromwich";
import { medianSeconds } from "./timing.ts";

const problem = JSON.parse(readFileSync(process.argv[2], "utf8"));
const solver = createSolver({ backend: "cpu" });
let result: DiffusionResult = await solver.solve(problem);
const solveAgain = async (): Promise<void> => {
  result = await solver.solve(problem);
};
const seconds = await medianSeconds(solveAgain, 7, 2);
const peakMegabytes = (process.resourceUsage().maxRSS * 1024) / 1e6;
solver.dispose();
const { errorEstimate, work, backend, captured } = result;
console.log(JSON.stringify({ seconds, peakMegabytes, errorEstimate, work, backend, captured: [...captured.data] }));

/** All solving happens here, so that the page never waits for it. */
import {
  createSolver,
  type JobOptions,
  type LaplaceProblem,
  type Problem,
  type Result,
  type Solver,
  solve,
} from "bromwich";
import { readProblem, writeResult } from "bromwich/files";
import { outlineProblem, sampleResult } from "bromwich/view";
import { isInSpace, surveyLevels } from "./levels.ts";
import { previewOf } from "./preview.ts";
import { type Calls, faultOf, type Input, type Job, type Output, type Reply, type Request } from "./protocol.ts";
import { reportOn } from "./report.ts";

interface Solved {
  readonly problem: Problem;
  readonly result: Result;
  readonly seconds: number;
}

type Handlers = { [Name in keyof Calls]: (input: Input<Name>, options: JobOptions) => Promise<Output<Name>> };

const DEFAULT_TOLERANCE = 1e-5;
const PICTURE_TOLERANCE = 1e-3;
/** Along each side of the bounds: the places at which a picture's own solve must meet its tolerance. */
const WITNESSES = 5;

let current: { backend: Job["backend"]; solver: Solver } | undefined;
let latest: { key: string; solved: Solved } | undefined;
const pictures = new WeakMap<Solved, Omit<Solved, "seconds">>();
const running = new Map<number, AbortController>();

function solverFor(backend: Job["backend"]): Solver {
  if (current?.backend !== backend) {
    current?.solver.dispose();
    current = { backend, solver: createSolver({ backend }) };
  }
  return current.solver;
}

async function solved(job: Job, options: JobOptions): Promise<Solved> {
  const key = JSON.stringify(job);
  if (latest?.key === key) return latest.solved;
  const whole = readProblem(job.text);
  const problem = job.preview ? previewOf(whole, job.preview.at) : whole;
  const start = performance.now();
  const result = await solverFor(job.backend).solve(problem, options);
  const found = { problem, result, seconds: (performance.now() - start) / 1000 };
  if (!options.signal?.aborted) latest = { key, solved: found };
  return found;
}

/** In space, a tight tolerance makes a slice slow, and with no places to judge by, a solve may leave the surfaces coarse. */
async function pictured(whole: Solved, { backend }: Job, options: JobOptions): Promise<Omit<Solved, "seconds">> {
  const { problem, result } = whole;
  const { tolerance = DEFAULT_TOLERANCE, points, grid } = problem as LaplaceProblem;
  if (!isInSpace(result) || (tolerance >= PICTURE_TOLERANCE && (points?.length || grid))) return whole;
  const known = pictures.get(whole);
  if (known) return known;
  const { space } = await outlineProblem(problem);
  const witnesses = space && { ...space.bounds, size: [WITNESSES, WITNESSES, WITNESSES] };
  const own = {
    ...problem,
    tolerance: Math.max(tolerance, PICTURE_TOLERANCE),
    points: undefined,
    grid: witnesses,
  } as Problem;
  const found = { problem: own, result: await solverFor(backend).solve(own, options) };
  pictures.set(whole, found);
  return found;
}

function describeWork(result: Result): string {
  const count = (amount: number, noun: string): string => `${amount.toLocaleString("en-US")} ${noun}`;
  if (result.kind === "volterra") return count(result.work.steps, "steps");
  if (result.kind === "conformal-map" || result.kind === "interface") return count(result.work.unknowns, "unknowns");
  const { unknowns, frequencies } = result.work;
  return unknowns > 0 ? count(unknowns, "unknowns") : count(frequencies, "frequencies");
}

const HANDLERS: Handlers = {
  outline: (text) => outlineProblem(readProblem(text)),
  async sketch(text) {
    const problem = previewOf(readProblem(text));
    return sampleResult(problem, await solve(problem, { backend: "cpu", threads: 1 }));
  },
  async solve(job, options) {
    const { problem, result, seconds } = await solved(job, options);
    const { errorEstimate, warnings, backend } = result;
    const { tolerance = DEFAULT_TOLERANCE } = problem;
    const levels = await surveyLevels(problem, result, options);
    const report = reportOn(problem, result, Math.max(tolerance, errorEstimate), levels);
    const isPreview = Boolean(job.preview);
    return { isPreview, errorEstimate, tolerance, warnings, backend, work: describeWork(result), seconds, ...report };
  },
  async sample({ job, ...sampling }, options) {
    const { problem, result } = await pictured(await solved(job, options), job, options);
    return sampleResult(problem, result, { ...sampling, ...options });
  },
  async write({ job, format }, options) {
    const { problem, result } = await solved(job, options);
    const type = {
      csv: "text/csv",
      json: "application/json",
      svg: "image/svg+xml",
      vtp: "application/xml",
      vti: "application/xml",
    }[format];
    return new Blob([...(await writeResult(problem, result, format))], { type });
  },
  async readShape(file) {
    return (await import("bromwich/geometry")).readShape(file.name, await file.arrayBuffer());
  },
  async findGpu() {
    const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" }).catch(() => null);
    return adapter ? (adapter.info?.isFallbackAdapter ? "software" : "hardware") : "none";
  },
};

const send = (reply: Reply): void => self.postMessage(reply);

self.onmessage = async ({ data: request }: MessageEvent<Request>) => {
  const { id } = request;
  if (request.name === "cancel") return running.get(id)?.abort();
  const controller = new AbortController();
  running.set(id, controller);
  const options: JobOptions = { signal: controller.signal, onProgress: (progress) => send({ id, progress }) };
  try {
    send({ id, output: await HANDLERS[request.name](request.input as never, options) });
  } catch (error) {
    send({ id, fault: faultOf(error) });
  } finally {
    running.delete(id);
  }
};

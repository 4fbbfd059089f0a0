/** `bromwich solve`: everything that can be refused is refused first, and only then is the problem solved. */
import { extname } from "node:path";
import { BromwichError, invalidInput } from "../../engine/errors.ts";
import { isSpatial } from "../../engine/problem/dimension.ts";
import { hasDenseWork } from "../../engine/problem/kind.ts";
import { isRecord, printable } from "../../engine/problem/wording.ts";
import type { Warning } from "../../engine/result.ts";
import type { BackendChoice } from "../options.ts";
import { createSolver, type Problem, type Result, type Solver } from "../solver.ts";
import { writeCsv } from "../writers/csv.ts";
import { writeJson } from "../writers/json.ts";
import type { Drawing } from "../writers/picture/types.ts";
import { createPresenter, mapWriter, type PictureJob, vtkWriter } from "../writers/presenter.ts";
import { PICTURE_FLAGS, type PictureRequest, SPACE_FLAGS, type VtkFormat } from "../writers/request.ts";
import { describeWarning, writeSummary } from "../writers/summary.ts";
import { requireAdapter } from "./adapter-probe.ts";
import { readInput } from "./input.ts";
import { print, writeTarget } from "./output.ts";
import { withProgress } from "./progress.ts";
import { planRecordings, record } from "./recordings.ts";
import { checkDistinct, findTarget, type Target } from "./targets.ts";

export interface SolveFlags extends PictureRequest {
  readonly backend: BackendChoice;
  readonly tolerance?: number;
  readonly threads?: number;
  /** In MiB. */
  readonly memoryLimit?: number;
  readonly json?: boolean;
  readonly csv?: string;
  readonly png?: string;
  readonly svg?: string;
  readonly map?: string;
  readonly vtk?: string;
  readonly film?: string;
  readonly wav?: string;
  readonly stretch?: number;
}

type Targets = Readonly<Record<"json" | "csv" | "png" | "svg" | "map" | "vtk" | "film" | "wav", Target | undefined>>;

interface Outcome {
  readonly result: Result;
  /** Spent on the result alone. */
  readonly seconds: number;
  readonly drawn?: { readonly picture: Drawing; readonly warnings: readonly Warning[] };
}

function refuseIdleFlags(flags: SolveFlags): void {
  const isRecorded = flags.film || flags.wav;
  const stray = PICTURE_FLAGS.find((name) => flags[name] !== undefined && !(name === "show" && isRecorded));
  if (stray && !flags.png) throw invalidInput(`--${stray}`, "it chooses what is pictured, so it needs --png FILE");
  const idle = flags.png || flags.film ? undefined : SPACE_FLAGS.find((name) => flags[name] !== undefined);
  if (idle) throw invalidInput(`--${idle}`, "it chooses what is pictured, so it needs --png FILE or --film FILE");
  if (flags.stretch !== undefined && !flags.wav)
    throw invalidInput("--stretch", "it sets the speed of a sound, so it needs --wav FILE");
}

/** ParaView chooses its reader by the ending. */
function vtkFormat({ flag, name }: Target): VtkFormat {
  const ending = extname(name).slice(1).toLowerCase();
  if (ending === "vtp" || ending === "vti") return ending;
  throw invalidInput(flag, "end the name in .vtp for the solution on the surfaces, or in .vti for the grid");
}

function findTargets(flags: SolveFlags): Targets {
  const find = (flag: string, name?: string, binary?: string): Target | undefined => {
    const target = name ? findTarget(flag, name) : undefined;
    if (binary && target?.stream?.isTTY)
      throw invalidInput(flag, `a ${binary} cannot be written to a terminal; name a file`);
    return target;
  };
  return {
    json: find("--json", flags.json ? "-" : undefined),
    csv: find("--csv", flags.csv),
    png: find("--png", flags.png, "picture"),
    svg: find("--svg", flags.svg),
    map: find("--map", flags.map),
    vtk: find("--vtk", flags.vtk),
    film: find("--film", flags.film, "film"),
    wav: find("--wav", flags.wav, "sound"),
  };
}

async function chooseBackend(wanted: BackendChoice, signal: AbortSignal): Promise<BackendChoice> {
  try {
    if (wanted !== "cpu") await requireAdapter(wanted === "gpu", signal);
    return wanted;
  } catch (error) {
    if (wanted === "auto" && error instanceof BromwichError) return "cpu";
    throw error;
  }
}

function compute(solver: Solver, problem: Problem, signal: AbortSignal, pictureJob?: PictureJob): Promise<Outcome> {
  return withProgress(process.stderr, async (onProgress) => {
    const start = performance.now();
    const result = await solver.solve(problem, { signal, onProgress });
    const seconds = (performance.now() - start) / 1000;
    return { result, seconds, drawn: await pictureJob?.(result, solver, { signal, onProgress }) };
  });
}

/** The warnings of an output that the result does not already have. */
function newWarnings(result: Result, noun: string, warnings: readonly Warning[]): Warning[] {
  return warnings
    .filter(({ code }) => !result.warnings.some((known) => known.code === code))
    .map(({ code, message }) => ({ code, message: `In the ${noun}: ${message}` }));
}

export async function runSolve(file: string, flags: SolveFlags, signal: AbortSignal): Promise<void> {
  refuseIdleFlags(flags);
  const found = findTargets(flags);
  const { json, csv, png } = found;
  const vtk = found.vtk && { ...found.vtk, format: vtkFormat(found.vtk) };
  const targets = Object.values(found).filter((target) => target !== undefined);
  const { problem: given, stats, shapeStats } = await readInput(file, signal);
  checkDistinct(targets, stats, shapeStats);
  const { tolerance, threads, memoryLimit } = flags;
  const problem = (tolerance !== undefined && isRecord(given) ? { ...given, tolerance } : given) as Problem;
  const presenter = await createPresenter(problem, {
    json: Boolean(json),
    csv: Boolean(csv),
    grid: vtk?.format === "vti",
  });
  const stray = isSpatial(problem) ? undefined : SPACE_FLAGS.find((name) => flags[name] !== undefined);
  if (stray) throw invalidInput(`--${stray}`, "it applies only to a problem in space");
  const vtkJob = vtk && vtkWriter(presenter, vtk.format, vtk.flag);
  const pictureJob = png && presenter.planPicture(flags);
  const texts = (["svg", "map"] as const).flatMap((format) => {
    const target = found[format];
    return target ? { target, write: mapWriter(presenter, format, target.flag) } : [];
  });
  const recordings = planRecordings(presenter, found, flags);

  const backend = hasDenseWork(problem.kind) ? await chooseBackend(flags.backend, signal) : "cpu";
  const solver = createSolver({ backend, threads, memoryLimit: memoryLimit && memoryLimit * 2 ** 20 });
  try {
    const { result, seconds, drawn } = await compute(solver, presenter.problem ?? problem, signal, pictureJob);
    const files: string[] = [];
    const warnings: Warning[] = [];
    if (csv) {
      await writeTarget(csv, writeCsv(presenter.tabulate(result)), signal);
      files.push(csv.name);
    }
    for (const { target, write } of texts) {
      await writeTarget(target, write(result), signal);
      files.push(target.name);
    }
    if (vtk && vtkJob) {
      await writeTarget(vtk, await vtkJob(result, { signal }), signal);
      files.push(vtk.name);
    }
    if (png && drawn) {
      const { writePng } = await import("../writers/picture/png.ts");
      await writeTarget(png, [writePng(drawn.picture)], signal);
      files.push(`${png.name} (${drawn.picture.caption})`);
      warnings.push(...newWarnings(result, "picture", drawn.warnings));
    }
    for (const recording of recordings) {
      const recorded = await record(recording, result, signal);
      files.push(`${recording.target.name} (${recorded.caption})`);
      warnings.push(...newWarnings(result, recording.noun, recorded.warnings));
    }

    if (json) {
      await print(
        process.stderr,
        warnings.map((warning) => `${printable(describeWarning(warning))}\n`),
        signal,
      );
      return await writeTarget(json, writeJson(result), signal);
    }
    const diagnostics = { ...result, warnings: [...result.warnings, ...warnings] };
    const summary = writeSummary(presenter.summarise(result), diagnostics, { seconds, files });
    // The summary keeps out of the way of a table or picture on standard output.
    const stream = targets.some((target) => target.stream === process.stdout) ? process.stderr : process.stdout;
    await print(stream, [summary], signal);
  } finally {
    solver.dispose();
  }
}

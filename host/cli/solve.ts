/** `bromwich solve`: everything that can be refused is refused first, and only then is the problem solved. */
import { BromwichError, invalidInput } from "../../engine/errors.ts";
import { isRecord, printable } from "../../engine/problem/wording.ts";
import type { Warning } from "../../engine/result.ts";
import type { BackendChoice } from "../options.ts";
import { createSolver, type Problem, type Result } from "../solver.ts";
import { writeCsv } from "../writers/csv.ts";
import { writeJson } from "../writers/json.ts";
import type { Picture } from "../writers/picture/types.ts";
import { createPresenter, type PictureJob } from "../writers/presenter.ts";
import { PICTURE_FLAGS, type PictureRequest } from "../writers/request.ts";
import { describeWarning, writeSummary } from "../writers/summary.ts";
import { requireAdapter } from "./adapter-probe.ts";
import { readInput } from "./input.ts";
import { print, writeTarget } from "./output.ts";
import { withProgress } from "./progress.ts";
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
}

interface Outcome {
  readonly result: Result;
  /** Spent on the result alone. */
  readonly seconds: number;
  readonly picture?: Picture;
  readonly pictureWarnings: readonly Warning[];
}

function findTargets(flags: SolveFlags): { json?: Target; csv?: Target; png?: Target } {
  const stray = PICTURE_FLAGS.find((name) => flags[name] !== undefined);
  if (stray && !flags.png) throw invalidInput(`--${stray}`, "it chooses what is pictured, so it needs --png FILE");
  const find = (flag: string, name?: string): Target | undefined => (name ? findTarget(flag, name) : undefined);
  const png = find("--png", flags.png);
  if (png?.stream?.isTTY) throw invalidInput("--png", "a picture cannot be written to a terminal; name a file");
  return { json: find("--json", flags.json ? "-" : undefined), csv: find("--csv", flags.csv), png };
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

async function compute(
  problem: Problem,
  flags: SolveFlags,
  signal: AbortSignal,
  pictureJob?: PictureJob,
): Promise<Outcome> {
  const { threads, memoryLimit } = flags;
  const backend = await chooseBackend(flags.backend, signal);
  const solver = createSolver({ backend, threads, memoryLimit: memoryLimit && memoryLimit * 2 ** 20 });
  try {
    return await withProgress(process.stderr, async (onProgress) => {
      const start = performance.now();
      const result = await solver.solve(problem, { signal, onProgress });
      const seconds = (performance.now() - start) / 1000;
      const { picture, warnings = [] } = (await pictureJob?.(result, solver, { signal, onProgress })) ?? {};
      const pictureWarnings = warnings
        .filter(({ code }) => !result.warnings.some((known) => known.code === code))
        .map(({ code, message }) => ({ code, message: `In the picture: ${message}` }));
      return { result, seconds, picture, pictureWarnings };
    });
  } finally {
    solver.dispose();
  }
}

export async function runSolve(file: string, flags: SolveFlags, signal: AbortSignal): Promise<void> {
  const { json, csv, png } = findTargets(flags);
  const targets = [json, csv, png].filter((target) => target !== undefined);
  const { problem: given, stats, shapeStats } = await readInput(file, signal);
  checkDistinct(targets, stats, shapeStats);
  const { tolerance } = flags;
  const problem = (tolerance !== undefined && isRecord(given) ? { ...given, tolerance } : given) as Problem;
  const presenter = await createPresenter(problem, { json: Boolean(json), csv: Boolean(csv) });
  const pictureJob = png && presenter.planPicture(flags);

  const { result, seconds, picture, pictureWarnings } = await compute(
    presenter.problem ?? problem,
    flags,
    signal,
    pictureJob,
  );

  const files: string[] = [];
  if (csv) {
    await writeTarget(csv, writeCsv(presenter.tabulate(result)), signal);
    files.push(csv.name);
  }
  if (png && picture) {
    const { writePng } = await import("../writers/picture/png.ts");
    await writeTarget(png, [writePng(picture)], signal);
    files.push(`${png.name} (${picture.caption})`);
  }
  if (json) {
    await print(
      process.stderr,
      pictureWarnings.map((warning) => `${printable(describeWarning(warning))}\n`),
      signal,
    );
    return writeTarget(json, writeJson(result), signal);
  }
  const diagnostics = { ...result, warnings: [...result.warnings, ...pictureWarnings] };
  const summary = writeSummary(presenter.summarise(result), diagnostics, { seconds, files });
  // The summary keeps out of the way of a table or picture on standard output.
  await print(
    targets.some(({ stream }) => stream === process.stdout) ? process.stderr : process.stdout,
    [summary],
    signal,
  );
}

/** Runs the built command line as a user would. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const CLI = join(ROOT, "dist/cli.js");
export const SOLVE = ["solve", "problem.json", "--backend", "cpu", "--threads", "1"];

export interface Outcome {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

/** A unit source in the open plane, whose density is exp(−r²/4t)/4πt. It needs no dense work. */
export const FREE = { kind: "diffusion", boundaries: [], sources: [{ at: [0, 0] }], times: [1, 2], points: [[2, 0]] };

export const DISC = JSON.parse(readFileSync(join(ROOT, "test/data/cases/diffusion.json"), "utf8")).find(
  ({ id }: { id: string }) => id === "disc-absorbing",
);

/** A folder that holds `problem.json`, and lasts for one test. */
export function folderWith(problem: object | string): string {
  const folder = mkdtempSync(join(tmpdir(), "bromwich-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "problem.json"), typeof problem === "string" ? problem : JSON.stringify(problem));
  return folder;
}

export function start(
  folder: string,
  words: string[],
  environment: NodeJS.ProcessEnv = {},
): ChildProcessWithoutNullStreams {
  return spawn(process.execPath, [CLI, ...words], { cwd: folder, env: { ...process.env, ...environment } });
}

export function outcomeOf(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  const [stdout, stderr] = [child.stdout, child.stderr].map((stream) => {
    const chunks: Buffer[] = [];
    stream.on("data", (chunk) => chunks.push(chunk));
    return () => Buffer.concat(chunks).toString();
  });
  return new Promise((resolve) =>
    child.on("close", (status) => resolve({ status, stdout: stdout(), stderr: stderr() })),
  );
}

export function run(folder: string, words: string[], environment?: NodeJS.ProcessEnv): Promise<Outcome> {
  return outcomeOf(start(folder, words, environment));
}

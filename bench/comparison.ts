/** One row of the benchmarks, and how its times are taken. */
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { bundleModule } from "../scripts/bundle.js";

export interface Comparison {
  readonly name: string;
  readonly seconds: number;
  /** Absent where there is no peer, or it is not installed. */
  readonly peerSeconds?: number;
  /** The least ratio of the peer's time to ours that is wanted, and the memory to stay under. */
  readonly target?: number;
  readonly mostMegabytes?: number;
  readonly details: Readonly<Record<string, unknown>>;
}

export function runJson<Result>(command: string, parameters: readonly string[], input?: unknown): Result {
  const options = { encoding: "utf8", maxBuffer: 2 ** 28, input: JSON.stringify(input) } as const;
  return JSON.parse(execFileSync(command, parameters, options));
}

export function findPython(module: string): string | undefined {
  return ["python3", "/usr/bin/python3", "python"].find(
    (own) => spawnSync(own, ["-c", `import ${module}`]).status === 0,
  );
}

let bundled: Promise<string> | undefined;

/** The median of warm runs in a process of their own, with one output's values; NaN is null. */
export async function solveAlone(
  problem: unknown,
  output: string,
  repeats = 7,
  warmUps = 2,
): Promise<
  Record<"seconds" | "solvingSeconds" | "coldSeconds" | "peakMegabytes" | "errorEstimate", number> & {
    values: (number | null)[];
  }
> {
  bundled ??= bundleModule("bench/solve-alone.ts");
  return runJson(process.execPath, [join(await bundled, "main.js"), output, `${repeats}`, `${warmUps}`], problem);
}

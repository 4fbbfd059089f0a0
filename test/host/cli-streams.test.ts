import { execFileSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { withProgress } from "../../host/cli/progress.ts";
import { FREE, folderWith, outcomeOf, run, SOLVE, start } from "./cli-fixtures.ts";

const HEADER = "quantity,time,boundary,name,point,x,y,value\n";

function withGrid(side: number): object {
  return { ...FREE, points: [], grid: { min: [0, 0], max: [2, 2], size: [side, side] } };
}

test("a slow reader gets the whole result", async () => {
  const child = start(folderWith(withGrid(200)), [...SOLVE, "--json"]);
  await once(child.stdout, "readable");
  await sleep(200);
  const { field } = JSON.parse((await outcomeOf(child)).stdout);
  expect(field.map((row: number[]) => row.length)).toEqual([40_000, 40_000]);
  expect(field[1].at(-1)).toBeCloseTo(Math.exp(-1) / (8 * Math.PI), 14);
});

test("a closed pipe ends the run quietly", async () => {
  const child = start(folderWith(withGrid(200)), [...SOLVE, "--json"]);
  child.stdout.once("data", () => child.stdout.destroy());
  expect(await outcomeOf(child)).toMatchObject({ status: 0, stderr: "" });
});

describe.runIf(process.platform !== "win32")("on a POSIX system", () => {
  test("a table on /dev/stdout sends the summary to standard error", async () => {
    const { stdout, stderr } = await run(folderWith(FREE), [...SOLVE, "--csv", "/dev/stdout"]);
    const quantities = stdout
      .trim()
      .split("\n")
      .map((line) => line.split(",")[0]);
    expect(quantities).toEqual(["quantity", "survival", "survival", "field", "field", "errorEstimate"]);
    expect(stderr).toContain("Error estimate");
  });

  test("a link is followed, whether or not its file exists, and permissions are kept", async () => {
    const folder = folderWith(FREE);
    const [link, file] = [join(folder, "link.csv"), join(folder, "file.csv")];
    fs.symlinkSync("file.csv", link);
    await run(folder, [...SOLVE, "--csv", "link.csv"]);
    fs.chmodSync(file, 0o600);
    fs.truncateSync(file);
    await run(folder, [...SOLVE, "--csv", "link.csv"]);
    expect(fs.lstatSync(link).isSymbolicLink()).toBe(true);
    expect(fs.readFileSync(file, "utf8")).toContain(HEADER);
    expect(fs.statSync(file).mode & 0o777).toBe(0o600);
  });

  test("a named pipe is written in place", async () => {
    const folder = folderWith(FREE);
    const pipe = join(folder, "pipe");
    execFileSync("mkfifo", [pipe]);
    const [text] = await Promise.all([fs.promises.readFile(pipe, "utf8"), run(folder, [...SOLVE, "--csv", "pipe"])]);
    expect(text).toContain(HEADER);
    expect(fs.statSync(pipe).isFIFO()).toBe(true);
  });

  test("Ctrl-C gives status 130 even if nobody reads the output", async () => {
    const child = start(folderWith(withGrid(200)), [...SOLVE, "--json"]);
    await once(child.stdout, "readable");
    await sleep(200);
    child.kill("SIGINT");
    expect(await once(child, "exit")).toEqual([130, null]);
  });

  test("Ctrl-C while writing gives status 130, and leaves the old file alone", async () => {
    const folder = folderWith(withGrid(700));
    fs.writeFileSync(join(folder, "table.csv"), "old");
    const child = start(folder, [...SOLVE, "--csv", "table.csv"]);
    const outcome = outcomeOf(child);
    const isPartial = (name: string): boolean =>
      name.endsWith(".tmp") && Boolean(fs.statSync(join(folder, name), { throwIfNoEntry: false })?.size);
    while (child.exitCode === null && !fs.readdirSync(folder).some(isPartial)) await sleep(5);
    child.kill("SIGINT");
    expect(await outcome).toEqual({ status: 130, stdout: "", stderr: "" });
    expect(fs.readdirSync(folder).sort()).toEqual(["problem.json", "table.csv"]);
    expect(fs.readFileSync(join(folder, "table.csv"), "utf8")).toBe("old");
  });
});

test("the progress bar is erased even when the work fails", async ({ onTestFinished }) => {
  vi.stubEnv("TERM", "xterm");
  onTestFinished(() => void vi.unstubAllEnvs());
  const written: string[] = [];
  const terminal = { isTTY: true, columns: 80, write: (text: string) => written.push(text) };
  const work = withProgress(terminal as unknown as NodeJS.WriteStream, async (onProgress) => {
    onProgress?.({ fraction: 0.5, stage: "solving" });
    throw new Error("stopped");
  });
  await expect(work).rejects.toThrow("stopped");
  expect(written).toEqual([`\r\x1b[K 50% [${"#".repeat(15)}${"-".repeat(15)}] solving`, "\r\x1b[K"]);
});

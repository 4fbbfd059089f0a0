import { readFileSync, truncateSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { readInput } from "../../host/cli/input.ts";
import { readFromDisk } from "../../host/disk.ts";
import { solve } from "../../host/index.ts";
import { resolveFiles } from "../../host/readers/resolve-files.ts";
import { base, circle, refusal, trap, withShape } from "../engine/read-fixtures.ts";
import { folderWith, run, SOLVE } from "./cli-fixtures.ts";

const TEXT = "0,0\n1,0\n0,1";
const TRIANGLE = { type: "path", d: "M0,0 L1,0 L0,1 L0,0 Z" };
const withFile = (path: unknown, more?: object) => ({ ...base, ...withShape({ type: "file", path, ...more }) });

function folderWithShape(): string {
  const folder = folderWith(withFile("a.csv"));
  writeFileSync(join(folder, "a.csv"), TEXT);
  return folder;
}

test("file shapes are replaced, in a copy of the problem", async () => {
  const path = relative(".", join(folderWithShape(), "a.csv"));
  const within = { type: "file", path: "absent.csv", contents: TEXT };
  const problem = { boundaries: [trap, { name: "b", shape: { type: "file", path } }], initial: { value: 1, within } };
  const before = structuredClone(problem);
  expect(await resolveFiles(problem, readFromDisk)).toEqual({
    boundaries: [
      { ...trap, shape: circle },
      { name: "b", shape: TRIANGLE },
    ],
    initial: { value: 1, within: TRIANGLE },
  });
  expect(problem).toEqual(before);
});

test.each<[object, string, string]>([
  [withFile("absent.svg"), "path", "absent.svg: there is no such file"],
  [withFile("a.dxf"), "path", "a.dxf: this format is not supported"],
  [withFile(3), "path", "not 3"],
  [withFile("a.csv", { contents: [1] }), "contents", "a Uint8Array"],
  [withFile("a.csv", { content: TEXT }), "content", '"contents"?'],
  [withFile("a.csv", { contents: `${TEXT}\n1,` }), "path", "a.csv: line 4"],
])("solve refuses a bad file shape (%#)", async (problem, field, words) => {
  await expect(solve(problem as never)).rejects.toThrow(refusal(`boundaries[0].shape.${field}`, words));
});

test("a file over the limit is refused", async () => {
  const path = join(folderWithShape(), "a.csv");
  truncateSync(path, 2 ** 26 + 1);
  await expect(readFromDisk(path)).rejects.toThrow("64 MiB");
});

test("without Node's modules, a file needs its contents", async () => {
  const spy = vi.spyOn(process, "getBuiltinModule").mockReturnValue(undefined);
  onTestFinished(() => spy.mockRestore());
  await expect(readFromDisk("a.csv")).rejects.toThrow('"contents"');
});

test("the command line looks beside the problem file", async () => {
  const { problem } = await readInput(join(folderWithShape(), "problem.json"), new AbortController().signal);
  expect(problem).toEqual({ ...base, ...withShape(TRIANGLE) });
});

test("the command line names a missing file", async () => {
  const stderr = "bromwich: boundaries[0].shape.path: absent.svg: there is no such file\n";
  expect(await run(folderWith(withFile("absent.svg")), SOLVE)).toEqual({ status: 2, stdout: "", stderr });
});

test("no output replaces a shape file", async () => {
  const folder = folderWithShape();
  const { status, stderr } = await run(folder, [...SOLVE, "--csv", "a.csv"]);
  expect([status, stderr, readFileSync(join(folder, "a.csv"), "utf8")]).toEqual([
    2,
    expect.stringContaining("shape files"),
    TEXT,
  ]);
});

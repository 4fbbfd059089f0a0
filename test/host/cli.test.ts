import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { describe, expect, test } from "vitest";
import { readDiffusion } from "../../engine/diffusion/read.ts";
import { resolveFiles } from "../../host/readers/resolve-files.ts";
import { createPresenter } from "../../host/writers/presenter.ts";
import { version } from "../../package.json";
import { DISC, FREE, folderWith, outcomeOf, ROOT, run, SOLVE, start } from "./cli-fixtures.ts";

const [TRAP] = DISC.problem.boundaries;
const CAPTURED: number[][] = DISC.checks.find(({ output }: { output: string }) => output === "captured").value;
const NO_DRIVERS = { VK_ICD_FILENAMES: "absent.json", VK_DRIVER_FILES: "absent.json", XDG_RUNTIME_DIR: undefined };

describe("solve", () => {
  test("--json prints the nested result, to the tolerance that the flag gives", async () => {
    const problem = {
      ...DISC.problem,
      times: [0.1, 1],
      points: [
        [0, 0],
        [1.5, 0],
      ],
      tolerance: 0.1,
    };
    const { status, stdout, stderr } = await run(folderWith(problem), [...SOLVE, "--json", "--tolerance", "1e-9"]);
    expect([status, stderr]).toEqual([0, ""]);
    const result = JSON.parse(stdout);
    expect(result).toMatchObject({ kind: "diffusion", formatVersion: 1, times: [0.1, 1], warnings: [] });
    expect(result.backend).toMatchObject({ name: "cpu", threads: 1 });
    expect(result.captured).toEqual(CAPTURED.slice(0, 2).map(([value]) => [expect.closeTo(value, 8)]));
    expect(result.field[0]).toEqual([null, expect.closeTo(0.42366562767191485, 8)]);
  });

  test("the summary names the boundaries, and escapes what a terminal would obey", async () => {
    const problem = {
      ...DISC.problem,
      title: "A\x1b[2Jtitle",
      times: [1],
      boundaries: [{ ...TRAP, name: "tr\x07ap" }],
    };
    const { status, stdout } = await run(folderWith(problem), [...SOLVE, "--tolerance", "1e-3"]);
    expect(status).toBe(0);
    expect(stdout).toContain("A\\u{1b}[2Jtitle\n");
    expect(stdout).toMatch(/time +tr\\u\{7\}ap +survival\n +1 +0\.35[12] +0\.64[89]\n/);
  });

  test("the summary says what it leaves out", async () => {
    const problem = {
      ...FREE,
      times: { from: 1, to: 101, count: 101 },
      grid: { min: [0, 0], max: [1, 1], size: [3, 4] },
    };
    const { stdout } = await run(folderWith(problem), SOLVE);
    expect(stdout).toContain("Not shown: 90 of the 101 times; the values at 12 points.");
    // exp(−1)/4π = 0.02927492, and its scale is 1/4π.
    expect(stdout).toMatch(/\n +1 +0\.0292749\n +11 /);
  });

  test("- reads standard input", async () => {
    const child = start(folderWith(""), ["solve", "-", "--json", "--backend", "cpu"]);
    child.stdin.end(Buffer.from(`\ufeff// a comment\r\n${JSON.stringify(FREE)}`, "utf16le"));
    expect(JSON.parse((await outcomeOf(child)).stdout).field[0][0]).toBeCloseTo(Math.exp(-1) / (4 * Math.PI), 14);
  });

  test("--memory-limit counts in MiB", async () => {
    const boundaries = Array.from({ length: 100 }, (_, at) => ({
      ...TRAP,
      shape: { ...TRAP.shape, center: [0, 3 * at] },
    }));
    const { status, stderr } = await run(folderWith({ ...DISC.problem, boundaries }), [
      ...SOLVE,
      "--memory-limit",
      "2",
    ]);
    expect(status).toBe(2);
    expect(stderr).toContain("the memory limit allows 512");
  });

  test.each([
    { problem: { ...FREE, times: [1, 2, 50] }, flags: ["--time", "2.4"], caption: "Density at t = 2" },
    {
      problem: { ...DISC.problem, times: [1] },
      flags: ["--show", "capture-map"],
      caption: "Probability of capture by t = 1",
    },
    {
      problem: { ...DISC.problem, times: [2, 1], sources: [], captureMap: true },
      flags: [],
      caption: "Probability of capture by t = 2",
    },
  ])("--png draws $caption in a new folder", async ({ problem, flags, caption }) => {
    const folder = folderWith(problem);
    const { stdout } = await run(folder, [...SOLVE, "--png", "new/picture.png", ...flags]);
    expect(stdout).toContain(`new/picture.png (${caption}`);
    const { width } = decode(readFileSync(join(folder, "new/picture.png")));
    expect(width).toBeGreaterThan(880);
    expect(width).toBeLessThan(1200);
  });
});

describe("bad input gives status 2 and one line, and writes nothing", () => {
  const MAP_ONLY = { ...DISC.problem, sources: [], captureMap: true };
  test.each<[string[], object | string, RegExp]>([
    [[...SOLVE, "--tolerance", "1"], FREE, /--tolerance.*from 1e-14 to 0\.1/],
    [[...SOLVE, "--threads", "1.5"], FREE, /--threads.*whole number/],
    [[...SOLVE, "--backend", "\x1b[2J"], FREE, /'\\u\{1b\}\[2J'.*auto, gpu, cpu/],
    [[...SOLVE, "--jsno"], FREE, /Did you mean --json/],
    [[...SOLVE, "--csv", "--json"], FREE, /must be a file name/],
    [[...SOLVE, "--time", "1"], FREE, /--time.*needs --png/],
    [[...SOLVE, "--png", "a.png", "--show", "field"], MAP_ONLY, /the field is zero/],
    [[...SOLVE, "--png", "a.png", "--show", "capture-map"], FREE, /needs an absorbing or Robin boundary/],
    [
      [...SOLVE, "--png", "a.png"],
      { ...FREE, grid: { min: [-1e308, 0], max: [1e308, 1], size: [2, 2] } },
      /too wide to picture/,
    ],
    [[...SOLVE, "--csv", "./problem.json"], FREE, /is the problem file/],
    [[...SOLVE, "--csv", "a", "--png", "./a"], FREE, /clashes with the output of --csv/],
    [[...SOLVE, "--csv", "-", "--json"], FREE, /clashes with the output of --json/],
    [[...SOLVE, "--csv", "."], FREE, /it is a folder/],
    [[...SOLVE, "--csv", "problem.json/table.csv"], FREE, /cannot write problem\.json\/table\.csv/],
    [["solve", "absent.json"], FREE, /absent\.json: no such file/],
    [[...SOLVE, "--csv", "new/a.csv"], '{\n  "kind" 1 }', /problem\.json: line 2, column 10/],
    [
      [...SOLVE, "--tolerance", "1e-3"],
      JSON.stringify(FREE).replace("{", '{"__proto__":{},'),
      /__proto__.*unknown field|unknown field.*__proto__/,
    ],
    [[...SOLVE, "--tolerance", "1e-3"], "[]", /must be an object/],
  ])("%j", async (words, problem, message) => {
    const folder = folderWith(problem);
    const { status, stdout, stderr } = await run(folder, words);
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toMatch(/^bromwich: [ -~]+\n$/);
    expect(stderr).toMatch(message);
    expect(readdirSync(folder)).toEqual(["problem.json"]);
  });
});

// Only Vulkan's drivers can be hidden through the environment.
describe.runIf(process.platform === "linux")("with no adapter", () => {
  test("--backend gpu fails with status 1 and one line", async () => {
    const { status, stderr } = await run(folderWith(FREE), ["solve", "problem.json", "--backend", "gpu"], NO_DRIVERS);
    expect(status).toBe(1);
    expect(stderr).toMatch(/^bromwich: [^\n]*WebGPU[^\n]*\n$/);
  });

  test("auto takes the CPU in silence", async () => {
    const { stdout, stderr } = await run(
      folderWith({ ...DISC.problem, times: [1] }),
      ["solve", "problem.json", "--json"],
      NO_DRIVERS,
    );
    expect([JSON.parse(stdout).backend.name, stderr]).toEqual(["cpu", ""]);
  });

  test("info gives the reason, and succeeds", async () => {
    const { status, stdout, stderr } = await run(ROOT, ["info", "--json"], NO_DRIVERS);
    expect([status, stderr]).toEqual([0, ""]);
    expect(JSON.parse(stdout)).toMatchObject({
      version,
      auto: "cpu",
      gpu: { available: false, reason: expect.stringContaining("WebGPU") },
    });
  });
});

test("--version and --help succeed", async () => {
  expect(await run(ROOT, ["--version"])).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
  const { status, stdout } = await run(ROOT, ["solve", "--help"]);
  expect(status).toBe(0);
  expect(readDiffusion(JSON.parse(/\{ "kind".*\}/s.exec(stdout)?.[0] ?? "")).boundaries).toHaveLength(1);
});

test.each(readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".json")))(
  "examples/%s is a valid problem with a picture",
  async (name) => {
    const read = async (file) => readFileSync(join(ROOT, "examples", file));
    const presenter = await createPresenter(await resolveFiles(JSON.parse(String(await read(name))), read));
    expect(() => presenter.planPicture({})).not.toThrow();
  },
);

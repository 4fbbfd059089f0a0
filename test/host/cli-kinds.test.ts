/** What the command line shows of Laplace and Helmholtz problems, and of diffusion among any shapes. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { FREE, folderWith, run, SOLVE } from "./cli-fixtures.ts";

const CIRCLE = { type: "circle", radius: 1 };

/** u = log r / log 2. */
const ANNULUS = {
  kind: "laplace",
  boundaries: [
    { shape: CIRCLE, condition: { dirichlet: 0 }, name: "core" },
    { shape: { ...CIRCLE, radius: 2 }, condition: { dirichlet: 1 }, encloses: true },
  ],
  points: [
    [1.5, 0],
    [0, 0],
  ],
  gradient: true,
};

/** The body is made of what surrounds it, so u = exp(ikx). */
const UNSEEN = {
  kind: "helmholtz",
  boundaries: [{ shape: CIRCLE, condition: { penetrable: { speed: 1, ratio: 1 } } }],
  incident: { direction: [1, 0] },
  wavenumbers: [1, 2],
  points: [
    [2, 0],
    [0, 0],
  ],
  angles: [0],
};

function csvValue(folder: string, start: string): number {
  const rows = readFileSync(join(folder, "a.csv"), "utf8").split("\n");
  return Number(rows.find((row) => row.startsWith(start))?.slice(start.length));
}

test("a Laplace problem has a summary, a table and a picture", async () => {
  const folder = folderWith(ANNULUS);
  const { stdout } = await run(folder, [...SOLVE, "--csv", "a.csv", "--png", "a.png"]);
  expect(stdout).toMatch(/core +-9\.06472\n/);
  expect(stdout).toMatch(/\(1\.5, 0\) +0\.58496 +0\.96179\d +0\.0+\n +\(0, 0\) +outside/);
  expect(csvValue(folder, "gradient,,,0,1.5,0,x,")).toBeCloseTo(1 / (1.5 * Math.LN2), 5);
  expect(decode(readFileSync(join(folder, "a.png"))).width).toBeGreaterThan(880);
});

test("a Helmholtz problem has a summary, a table and a picture at the nearest wavenumber", async () => {
  const folder = folderWith(UNSEEN);
  const { stdout } = await run(folder, [
    ...SOLVE,
    "--csv",
    "a.csv",
    "--png",
    "a.png",
    "--wavenumber",
    "1.2",
    "--show",
    "amplitude",
  ]);
  expect(stdout).toMatch(/2 +-0\.65364 - 0\.75680i +1\.00000 \+ 0\.00000i\n/);
  expect(stdout).toMatch(/in a body\n\nFar field/);
  expect(stdout).toContain("a.png (Amplitude of the total field at k = 1)");
  expect(csvValue(folder, "field,2,0,,0,2,0,,im,")).toBeCloseTo(Math.sin(4), 5);
});

test("the summary of diffusion lists a boundary that is fed on one edge only", async () => {
  const vertices = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ];
  const condition = [{ edges: [0], neumann: "2*t" }, { neumann: 0 }];
  const boundaries = [{ shape: { type: "polygon", vertices }, condition, encloses: true, name: "room" }];
  const { stdout } = await run(
    folderWith({ kind: "diffusion", boundaries, times: [2], points: [[0.5, 0.5]], tolerance: 1e-3 }),
    SOLVE,
  );
  expect(stdout).toMatch(/room +survival\n +2 +-4\.000 +4\.000\n/);
});

test.each<[string[], object, RegExp]>([
  [["--time", "1"], ANNULUS, /--time: a Laplace problem has no times/],
  [["--show", "amplitude"], ANNULUS, /has no "amplitude"; use "field"/],
  [["--time", "1"], UNSEEN, /has no times; use --wavenumber/],
  [["--show", "capture-map"], UNSEEN, /a Helmholtz problem has no "capture-map"/],
  [["--wavenumber", "1"], FREE, /has no wavenumbers; use --time/],
  [["--show", "scattered"], FREE, /a diffusion problem has no "scattered"/],
])("%j is refused where it does not fit the kind", async (flags, problem, message) => {
  const { status, stderr } = await run(folderWith(problem), [...SOLVE, "--png", "a.png", ...flags]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

/** What the command line shows of a wave. A plane pulse in the open is u = signal(t − x/c), and needs no dense work. */
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { createPresenter } from "../../host/writers/presenter.ts";
import { FREE, folderWith, outcomeOf, run, SOLVE, start } from "./cli-fixtures.ts";

const signal = (t: number) => -2 * Math.exp(-((t - 4) ** 2));
const GRID = { min: [-4, -1.5], max: [4, 1.5], size: [3, 2] };
const OPEN = {
  kind: "wave",
  boundaries: [],
  incident: { direction: [1, 0], signal: "-2*exp(-(t - 4)^2)" },
  times: { from: 0, to: 8, count: 9 },
  points: [
    [1, 0],
    [-2, 3],
  ],
  grid: GRID,
};
const DISC = {
  ...OPEN,
  boundaries: [{ shape: { type: "circle", radius: 1 }, condition: "soft" }],
  incident: { direction: [1, 0], signal: "exp(-(t - 4.5)^2)" },
  points: [
    [1, 0],
    [0, 0],
  ],
  tolerance: 1e-3,
};
const VAST = { grid: { ...GRID, size: [512, 512] }, times: { from: 0, to: 8, count: 2000 } };

function readCsv(text: string) {
  const [header, ...rows] = text.trimEnd().split("\n");
  return { header, rows: rows.map((row) => row.split(",").map((cell) => (cell === "" ? null : Number(cell)))) };
}

function readWav(folder: string) {
  const bytes = readFileSync(join(folder, "a.wav"));
  const [channels, rate] = [bytes.readUInt16LE(22), bytes.readUInt32LE(24)];
  expect([bytes.toString("ascii", 0, 4), bytes.toString("ascii", 8, 16)]).toEqual(["RIFF", "WAVEfmt "]);
  expect([4, 28, 40].map((at) => bytes.readUInt32LE(at))).toEqual([
    bytes.length - 8,
    2 * channels * rate,
    bytes.length - 44,
  ]);
  const length = (bytes.length - 44) / (2 * channels);
  const traces = Array.from({ length: channels }, (_, channel) =>
    Array.from({ length }, (_, at) => bytes.readInt16LE(44 + 2 * (at * channels + channel)) / 32768),
  );
  return { rate, traces };
}

function worstError(trace: number[], exact: (at: number) => number) {
  return Math.max(...trace.map((value, at) => Math.abs(value - exact(at))));
}

test("the summary has each point's peak, and the table a pair of columns for each point", async () => {
  const folder = folderWith({ ...OPEN, grid: VAST.grid, times: { from: 0, to: 8, count: 2001 } });
  const { stdout } = await run(folder, [...SOLVE, "--csv", "a.csv"]);
  expect(stdout).toMatch(/0 +\(1, 0\) +-2\.00000 +5 +0\.00000 +-\n +1 +\(-2, 3\) +-2\.00000 +2 /);
  expect(stdout).toContain("Not shown: the grid of 262,144 points.");
  const { header, rows } = readCsv(readFileSync(join(folder, "a.csv"), "utf8"));
  expect([header, rows.length]).toEqual(["time,field_0,scattered_0,field_1,scattered_1", 2001]);
  expect(rows[750]).toEqual([3, signal(2), 0, signal(5), 0].map((value) => expect.closeTo(value, 6)));
});

test("the table has the grid if no point is listed, and the JSON has both", async () => {
  const table = await run(folderWith({ ...OPEN, points: undefined }), [...SOLVE, "--csv", "-"]);
  const expected = [-4, 0, 4, -4, 0, 4].map((x) => expect.closeTo(signal(1 - x), 6));
  expect(readCsv(table.stdout).rows[1].filter((_, column) => column % 2)).toEqual(expected);
  const json = JSON.parse((await run(folderWith(OPEN), [...SOLVE, "--json"])).stdout);
  expect([json.times[1], json.field[1].slice(2)]).toEqual([1, expected]);
});

test("a point in a body has empty cells and a silent channel; on a soft one the echo cancels the pulse", async () => {
  const folder = folderWith(DISC);
  const { stdout } = await run(folder, [...SOLVE, "--csv", "a.csv", "--wav", "a.wav", "--show", "scattered"]);
  expect(stdout).toMatch(/\(0, 0\) +outside +- +outside +-\n.*Warning \(silent-channel\)/s);
  const { rows } = readCsv(readFileSync(join(folder, "a.csv"), "utf8"));
  expect(rows[5]).toEqual([5, expect.closeTo(0, 2), expect.closeTo(-Math.exp(-0.25), 2), null, null]);
  const { traces } = readWav(folder);
  expect([Math.min(...traces[0]), new Set(traces[1])]).toEqual([expect.closeTo(-0.9, 4), new Set([0])]);
});

test("a picture is at the time asked for, with zero pale though the field has one sign", async () => {
  const folder = folderWith(OPEN);
  const { stdout } = await run(folder, [...SOLVE, "--png", "a.png", "--time", "4.1"]);
  expect(stdout).toContain("a.png (Total field at t = 4.1)");
  const { width, height, data } = decode(readFileSync(join(folder, "a.png")));
  const colourAt = (x: number) => [...data.subarray(3 * ((height >> 1) * width + x)).subarray(0, 3)];
  expect(Math.min(...colourAt(120))).toBeGreaterThan(235);
  expect(colourAt(width >> 1).map((part) => part < 80)).toEqual([true, true, false]);
});

test("a problem in seconds is heard in real time, whatever its own times", async () => {
  const tone = (t: number) => 5 * Math.sin(2000 * Math.PI * t) * Math.exp(-(((t - 0.02) / 0.004) ** 2));
  const incident = { direction: [1, 0], signal: "5*sin(2000*pi*t)*exp(-((t - 0.02)/0.004)^2)" };
  const folder = folderWith({ ...OPEN, speed: 343, incident, times: [0.05] });
  const { stdout } = await run(folder, [...SOLVE, "--wav", "a.wav"]);
  expect(stdout).toContain("2 channels, 0.05 s; in real time; pitch about 1000 Hz");
  const fullScale = Number(/full scale is ([\d.]+)/.exec(stdout)?.[1]);
  const { rate, traces } = readWav(folder);
  expect([rate, traces[0].length]).toEqual([48_000, 2401]);
  expect(Math.max(...traces.flat().map(Math.abs))).toBeCloseTo(0.9, 4);
  for (const [channel, x] of [1, -2].entries())
    expect(worstError(traces[channel], (at) => tone(at / rate - x / 343) / fullScale)).toBeLessThan(2e-5);
});

test("any other problem is stretched until it can be heard, or as asked", async () => {
  const folder = folderWith(OPEN);
  // The root mean square frequency of exp(−t²) is 1/2π.
  expect((await run(folder, [...SOLVE, "--wav", "a.wav"])).stdout).toContain("lasts 5e-4 s; pitch about 320 Hz");
  await run(folder, [...SOLVE, "--wav", "a.wav", "--stretch", "0.01"]);
  const [trace] = readWav(folder).traces;
  expect(trace).toHaveLength(3841);
  expect(worstError(trace, (at) => 0.45 * signal(at / 480 - 1))).toBeLessThan(2e-5);
  expect((await run(folder, [...SOLVE, "--wav", "a.wav", "--stretch", "1e-5"])).stdout).toContain("Warning (aliased)");
});

test("a film past the limit of one output is begun, and interrupting it leaves the old file", async () => {
  const folder = folderWith({ ...OPEN, ...VAST });
  writeFileSync(join(folder, "a.gif"), "old");
  const child = start(folder, [...SOLVE, "--film", "a.gif"]);
  const outcome = outcomeOf(child);
  const isBegun = () =>
    readdirSync(folder).some((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.size > 700);
  while (child.exitCode === null && !isBegun()) await setTimeout(20);
  child.kill("SIGINT");
  expect(await outcome).toMatchObject({ status: 130, stderr: "" });
  expect([readdirSync(folder), readFileSync(join(folder, "a.gif"), "utf8")]).toEqual([
    ["a.gif", "problem.json"],
    "old",
  ]);
});

test.each<[string[], object, RegExp]>([
  [["--film", "a.png"], FREE, /--film: only a problem of the kind "wave"/],
  [["--wav", "a.wav"], FREE, /--wav: only a problem of the kind "wave"/],
  [["--film", "a.mp4"], OPEN, /--film: .*\.mp4; end its name in/],
  [["--film", "a.png", "--png", "a.png"], OPEN, /--film: a.png clashes with the output of --png/],
  [["--film", "a.png", "--time", "1"], OPEN, /--time: .*needs --png/],
  [["--stretch", "1"], OPEN, /--stretch: .*needs --wav/],
  [["--film", "a.png", "--json"], { ...OPEN, ...VAST }, /grid: .*over the limit/],
])("%j is refused before solving", async (flags, problem, message) => {
  const folder = folderWith(problem);
  const { status, stderr } = await run(folder, [...SOLVE, ...flags]);
  expect([status, stderr, readdirSync(folder)]).toEqual([2, expect.stringMatching(message), ["problem.json"]]);
});

test.each<[RegExp, object, (presenter) => unknown]>([
  [/--time: 9 is after the problem's last time, 8/, {}, (own) => own.planPicture({ time: 9 })],
  [/--wavenumber: a wave problem has no wavenumbers/, {}, (own) => own.planPicture({ wavenumber: 1 })],
  [/--show: a wave problem has no "amplitude"/, {}, (own) => own.planFilm({ show: "amplitude" }, "gif")],
  [/--show: nothing is scattered/, {}, (own) => own.planSound({ show: "scattered" })],
  [/--film: .*two or more/, { times: [1, 1] }, (own) => own.planFilm({}, "gif")],
  [/--film: 100,001 frames/, { times: { from: 0, to: 1, count: 100_001 } }, (own) => own.planFilm({}, "gif")],
  [/--wav: .*"points"/, { points: undefined }, (own) => own.planSound({})],
  [/--wav: 1,025 channels/, { points: Array(1025).fill([0, 0]) }, (own) => own.planSound({})],
  [/--wav: .*ends at t = 0/, { times: [0] }, (own) => own.planSound({})],
  [/--stretch: .*800 s, over the limit of 208 s/, {}, (own) => own.planSound({}, 100)],
  [/--stretch: .*less than one sample/, {}, (own) => own.planSound({}, 1e-6)],
  [/grid.max\[0\]: must be greater/, { grid: { ...GRID, max: [-5, 2] } }, () => undefined],
])("planning refuses with %s", async (message, change, plan) => {
  await expect(createPresenter({ ...OPEN, ...change }).then(plan)).rejects.toThrow(message);
});

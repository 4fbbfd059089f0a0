import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { decode } from "fast-png";
import { expect, test } from "vitest";
import { resolveFiles } from "../../host/readers/resolve-files.ts";
import { BODIES, hausdorff, ring } from "../support/echoes.ts";
import { folderWith, ROOT, run, SOLVE } from "./cli-fixtures.ts";

const TIMES = [0, 0.5, 1.25];
const VALUES = [0.25, -1.5, 2e-7, 0, 3.5, -0.0625, 4, 1.75, -8];
const ROWS = ["0.25,-1.5,2e-7", "0,3.5,-0.0625", "4,1.75,-8"];
const PLAIN = ROWS.join("\n");
const TIMED = ROWS.map((row, at) => `${TIMES[at]},${row}`).join("\n");
const NAMED = `time,a,b,c\n${TIMED}\n`;
const numbered = (text: string) => text.replace(/^/gm, (_, at) => `${text.slice(0, at).split("\n").length - 1},`);

function read(contents, change = {}) {
  const problem = { kind: "inverse-scattering", receivers: ring(3), times: TIMES, data: { path: "a.csv", contents } };
  return resolveFiles({ ...problem, ...change }, () => Promise.reject(new Error("no file is needed")));
}

test.each([
  ["bare numbers", PLAIN],
  ["a header", `a,b,c\n${PLAIN}`],
  ["numbered receivers", `0,1,2\n${PLAIN}`],
  ["numbered rows and receivers", `,0,1,2\n${numbered(PLAIN)}`],
  ["numbered rows, and times", `,time,a,b,c\n${numbered(TIMED)}`],
  ["times with no header", TIMED],
  ["times over numbered receivers", `t,10,20,30\n${TIMED}`],
  ["times in milliseconds", `t (ms),a,b,c\n${ROWS.map((row, at) => `${1000 * TIMES[at]},${row}`).join("\n")}`],
  [
    "a title, units, empty rows and a note",
    `Tank, run 12\n\ntime,a,b,c\ns,Pa,Pa,Pa\n${TIMED.replace("\n", "\n,,,\n\n")}\nEnd`,
  ],
  ["a commented header and spaces", `# time a b c\n${TIMED.replaceAll(",", "   ")}`],
  ["a mark, CRLF and a closing comma", `\ufeff${NAMED.replaceAll("\n", ",\r\n")}`],
  ["semicolons and decimal commas", NAMED.replaceAll(",", ";").replaceAll(".", ",")],
  ["UTF-16 and tabs", Buffer.from(`\ufeff${NAMED.replaceAll(",", "\t")}`, "utf16le")],
  ["a legacy code page", Buffer.from(NAMED.replace("a,", "Empfänger,"), "latin1")],
])("recordings with %s", async (_name, contents) => {
  expect(await read(contents)).toMatchObject({
    times: TIMES,
    data: { shape: [3, 3], data: Float64Array.from(VALUES) },
  });
});

test("a file's times serve when the problem has none", async () => {
  for (const text of [NAMED, TIMED]) expect([...(await read(text, { times: undefined })).times]).toEqual(TIMES);
  await expect(read(PLAIN, { times: undefined })).rejects.toThrow(/^times: is missing/);
});

test.each([
  ["", /^data.path: a.csv: the file is empty/],
  ["time,a,b,c", /no line holds samples/],
  [NAMED.replace("3.5", ""), /line 3: the value in column 3 is missing/],
  [NAMED.replace("3.5", "#N/A"), /line 3: "#N\/A" is not a finite number/],
  [NAMED.replace("0.25", "NaN"), /line 2: "NaN" is not a finite number/],
  [NAMED.replace("0,0.25", "about 0,0.25"), /line 2: "about 0" is not a finite number/],
  [NAMED.replace("0.25,-1.5", "(0.25),(1.5)"), /line 2: "\(0.25\)" is not a finite number/],
  [NAMED.replace("3.5", "3,5"), /line 3 has 5 values, but line 2 has 4/],
  [NAMED.replace("1.25", "1.5"), /line 4: the time is 1.5, but "times" has 1.25/],
  [`${NAMED}2,1,1,1`, /4 lines of samples, but 3 times/],
  [`time,a,b\n${PLAIN}`, /2 columns of samples, but 3 receivers/],
])("a faulty file %# is refused", async (contents, message) => {
  await expect(read(contents)).rejects.toThrow(message);
});

test("the command line recovers a body from the table that it wrote for a wave", async () => {
  const { data, guess, degree, receivers, penetrable, incident } = JSON.parse(
    readFileSync(join(ROOT, "examples/acorn.json"), "utf8"),
  );
  const shape = { type: "curve", z: "0.2 * sqrt(4.25 + 2*cos(3*t)) * exp(i*t)" };
  const [boundaries, times] = [[{ shape, condition: { penetrable } }], { from: 4, to: 12, count: 41 }];
  const folder = folderWith({ kind: "wave", incident, boundaries, times, points: receivers, tolerance: 1e-3 });
  expect((await run(folder, [...SOLVE, "--csv", data.path])).status).toBe(0);
  const inverse = { kind: "inverse-scattering", incident, penetrable, receivers, data, guess, degree, tolerance: 1e-3 };
  writeFileSync(join(folder, "problem.json"), JSON.stringify(inverse));
  const { stdout } = await run(folder, [...SOLVE, "--csv", "outline.csv", "--png", "outline.png"]);
  expect(stdout).toMatch(/Iterates.*Uncertainty/s);
  expect(stdout).not.toContain("Warning");
  const [header, ...points] = readFileSync(join(folder, "outline.csv"), "utf8").trim().split("\n");
  expect(header).toBe("x,y");
  expect(hausdorff({ data: points.join().split(",").map(Number) }, BODIES.acorn)).toBeLessThan(0.03);
  const pixels = Buffer.from(decode(readFileSync(join(folder, "outline.png"))).data);
  for (const colour of [
    [226, 110, 30],
    [20, 72, 150],
  ])
    expect(pixels.includes(Buffer.from(colour))).toBe(true);
});

test("no output replaces the recordings", async () => {
  const folder = folderWith(readFileSync(join(ROOT, "examples/acorn.json"), "utf8"));
  copyFileSync(join(ROOT, "examples/acorn-echoes.csv"), join(folder, "acorn-echoes.csv"));
  const refusal = { status: 2, stderr: expect.stringContaining("recordings") };
  expect(await run(folder, [...SOLVE, "--csv", "acorn-echoes.csv"])).toMatchObject(refusal);
});

import { expect, test } from "vitest";
import { readDiffusion } from "../../engine/diffusion/read.ts";
import { printable } from "../../engine/problem/wording.ts";
import type { RealArray } from "../../engine/result.ts";
import { boundaryAxis, listAxis, placeAxis, writeCsv } from "../../host/writers/csv.ts";
import { densityScale, massScale } from "../../host/writers/diffusion/scales.ts";
import { writeJson } from "../../host/writers/json.ts";
import { selectRows, writeSummary } from "../../host/writers/summary.ts";
import { formatFixed, formatMeasured, formatNumber } from "../../host/writers/text.ts";

function array(shape: number[], values: number[]): RealArray {
  return { shape, data: Float64Array.from(values) };
}

test("JSON nests by shape, with null for NaN and no methods", () => {
  const cube = array([2, 1, 2], [1, Number.NaN, 0.1 + 0.2, -1e-300]);
  const result = { kind: "any", cube, empty: array([2, 0], []), work: { unknowns: 3 }, evaluate: () => 0 };
  expect(JSON.parse([...writeJson(result)].join(""))).toEqual({
    kind: "any",
    formatVersion: 1,
    cube: [[[1, null]], [[0.1 + 0.2, -1e-300]]],
    empty: [[], []],
    work: { unknowns: 3 },
  });
});

test("JSON pairs the parts of a complex number, and has one null for a place outside the region", () => {
  const outside = [Number.NaN, Number.NaN];
  const field = array([1, 2], [1, -2, ...outside]);
  const gradient = array([2, 2], [1, 2, 3, 4, ...outside, ...outside]);
  const written = JSON.parse([...writeJson({ kind: "any", field, gradient })].join(""));
  expect(JSON.stringify([written.field, written.gradient])).toBe("[[[[1,-2],null]],[[[1,2],[3,4]],null]]");
});

test("JSON splits even a single row into short chunks", () => {
  const row = Array.from({ length: 100_000 }, (_, at) => at / 7);
  const chunks = [...writeJson({ kind: "any", row: array([row.length], row) })];
  expect(Math.max(...chunks.map(({ length }) => length))).toBeLessThan(2 ** 17);
  expect(JSON.parse(chunks.join("")).row).toEqual(row);
});

test("CSV has a row for each number, with empty cells where an axis does not apply", () => {
  const time = listAxis("time", [1, 2.5]);
  const boundary = boundaryAxis([{ name: "trap" }, {}]);
  const place = placeAxis({
    points: Float64Array.of(-1, 7),
    grid: { min: [0, 3], max: [1, 3], size: [2, 1] },
    count: 3,
  });
  const outputs = [
    { name: "flux", axes: [time, boundary], data: [1, 2, 3, -4] },
    { name: "field", axes: [place], data: [Number.NaN, 5, 6] },
    { name: "error", axes: [], data: [1e-7] },
  ];
  expect([...writeCsv({ axes: [time, boundary, place], outputs })].join("").split("\n")).toEqual([
    "quantity,time,boundary,name,point,x,y,value",
    'flux,1,0,"trap",,,,1',
    "flux,1,1,,,,,2",
    'flux,2.5,0,"trap",,,,3',
    "flux,2.5,1,,,,,-4",
    "field,,,,0,-1,7,",
    "field,,,,1,0,3,5",
    "field,,,,2,1,3,6",
    "error,,,,,,,1e-7",
    "",
  ]);
});

test.each([
  ...["=1+1", "+1", "-1", "@a", "\ta", "\ra", " =1"].map((name) => [name, `"'${name}"`]),
  ['a,"b"\nc', '"a,""b""\nc"'],
  ["a-b é", '"a-b é"'],
  ["a\x1bb", '"a\\u{1b}b"'],
])("CSV keeps the name %j as text", (name, cell) => {
  expect(boundaryAxis([{ name }]).cells(0)).toBe(`0,${cell}`);
});

test("numbers stop at the place of their uncertainty", () => {
  expect([1e-5, 1e-6, 0.03].map((error) => formatFixed(0.7097361, error))).toEqual(["0.70974", "0.709736", "0.71"]);
  expect(formatFixed(-1e-9, 1e-5)).toBe("0.00000");
  expect(formatFixed(6.02214e23, 1e21)).toBe("6.02e23");
  expect([1.23456e-7, 3e-11, 12.3456789].map((value) => formatMeasured(value, 1e-10))).toEqual([
    "1.235e-7",
    "0",
    "12.3456789000",
  ]);
  expect([1e10, 1000.0000001, 2.5e-7].map((value) => formatNumber(value))).toEqual(["1e10", "1000", "2.5e-7"]);
});

test("an initial density sets the scale by its peak at first, and by its mass later", () => {
  const initial = { value: 3, within: { type: "circle", center: [5, 0], radius: 2 } };
  const model = readDiffusion({ kind: "diffusion", boundaries: [], initial, times: [1], points: [[0, 0]] });
  expect(massScale(model) / (12 * Math.PI)).toBeCloseTo(1, 1);
  expect([0, 0.01, 100].map(densityScale(model))).toEqual([3, 3, expect.closeTo(0.03, 3)]);
});

test("text is escaped only where a terminal would obey it", () => {
  expect(printable("é\x9b日\u202e\n")).toBe("é\\u{9b}日\\u{202e}\\u{a}");
});

test("a selection of rows keeps both ends, and equal strides where it can", () => {
  expect(selectRows(3)).toEqual([0, 1, 2]);
  expect(selectRows(29)).toEqual([0, 4, 8, 12, 16, 20, 24, 28]);
  expect(selectRows(18)).toEqual([0, 2, 3, 5, 7, 9, 10, 12, 14, 15, 17]);
});

test("a summary reports warnings, the back end and the files", () => {
  const backend = { name: "gpu", precision: "single", adapter: "Card" } as const;
  const diagnostics = { errorEstimate: 2e-3, warnings: [{ code: "unresolved", message: "Too fine." }], backend };
  const summary = { title: "Title", tolerance: 1e-5, sections: [], work: "9 unknowns" };
  expect(writeSummary(summary, diagnostics, { seconds: 1.5, files: ["a.csv"] })).toBe(`Title

Warning (unresolved): Too fine.

Error estimate  2.0e-3 (tolerance 1e-5)
Back end        gpu (Card), float32
Work            9 unknowns, 1.50 s
Wrote           a.csv
`);
});

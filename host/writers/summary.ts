/** The parts of a readable summary that every kind of problem shares. */
import type { BoundaryModel, PlacesModel } from "../../engine/problem/model.ts";
import { evenlySpaced } from "../../engine/problem/spacing.ts";
import { formatCount, printable } from "../../engine/problem/wording.ts";
import type { BackendReport, Diagnostics, Warning } from "../../engine/result.ts";
import { formatNumber, shorten } from "./text.ts";

export interface Column {
  readonly heading: string;
  cell(row: number): string;
}

export interface Summary {
  readonly title: string;
  readonly tolerance: number;
  /** Paragraphs, each a list of lines. */
  readonly sections: readonly (readonly string[])[];
  /** The size of the work, in a few words. */
  readonly work: string;
}

/** What the tables of a field need of its problem, whether that lies in the plane or in space. */
export interface Setup {
  readonly title: string;
  readonly dimension: number;
  readonly boundaries: readonly BoundaryModel<unknown, unknown>[];
  readonly places: PlacesModel<readonly number[]>;
  readonly tolerance: number;
}

export interface Run {
  readonly seconds: number;
  /** A description of each file written. */
  readonly files: readonly string[];
}

const MOST_ROWS = 16;
const FEWEST_SELECTED = 8;
const LONGEST_HEADING = 26;

const PRECISIONS: Readonly<Record<BackendReport["precision"], string>> = {
  single: "float32",
  refined: "float32 refined to float64",
  double: "float64",
};

export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(count)} ${count === 1 ? singular : plural}`;
}

/** Rows from first to last. Equal strides are preferred, since they keep the round numbers of a range. */
export function selectRows(count: number): number[] {
  const sizes = Array.from({ length: MOST_ROWS - FEWEST_SELECTED + 1 }, (_, at) => FEWEST_SELECTED + at);
  const even = [11, ...sizes].find((size) => (count - 1) % (size - 1) === 0);
  const length = count <= MOST_ROWS ? count : (even ?? 11);
  return Array.from({ length }, (_, at) => Math.round(evenlySpaced(0, count - 1, length, at)));
}

/** The size of an output, which may have places outside the region. */
export function largestFinite(values: Float64Array): number {
  return values.reduce((best, value) => (Number.isFinite(value) ? Math.max(best, Math.abs(value)) : best), 0);
}

export function boundaryLabel(boundaries: readonly Pick<BoundaryModel, "name">[], index: number): string {
  return shorten(printable(boundaries[index].name ?? `boundary ${index}`), LONGEST_HEADING);
}

export function pointLabel(points: Float64Array, index: number, dimension = 2): string {
  const own = points.subarray(dimension * index, dimension * (index + 1));
  return `(${Array.from(own, (coordinate) => formatNumber(coordinate)).join(", ")})`;
}

export function omittedRows(rows: readonly number[], count: number, plural: string): string[] {
  return rows.length < count ? [`${formatCount(count - rows.length)} of the ${formatCount(count)} ${plural}`] : [];
}

/** The paragraph that says what the tables leave out. It is empty if they are complete. */
export function listOmissions(omitted: readonly string[], unlistedPlaces: number): string[] {
  const all = unlistedPlaces > 0 ? [...omitted, `the values at ${counted(unlistedPlaces, "point")}`] : omitted;
  return all.length > 0 ? [`Not shown: ${all.join("; ")}. The JSON and CSV outputs hold everything.`] : [];
}

/** A heading, and then the columns aligned on the right. */
export function tabulate(heading: string, columns: readonly Column[], rows: readonly number[]): string[] {
  const padded = columns.map((column) => {
    const cells = [shorten(printable(column.heading), LONGEST_HEADING), ...rows.map((row) => column.cell(row))];
    const width = Math.max(...cells.map((cell) => cell.length));
    return cells.map((cell) => cell.padStart(width + 3));
  });
  return [heading, ...padded[0].map((_, line) => padded.map((cells) => cells[line]).join(""))];
}

function describeBackend({ name, precision, adapter, threads }: BackendReport): string {
  const device = threads === undefined ? adapter : counted(threads, "thread");
  return `${name} (${device}), ${PRECISIONS[precision]}`;
}

/** Labels on the left, and their values lined up. */
export function listFacts(facts: readonly (readonly [label: string, value: string])[]): string[] {
  const width = Math.max(...facts.map(([label]) => label.length));
  return facts.map(([label, value]) => `${label.padEnd(width + 2)}${value}`);
}

export function describeWarning({ code, message }: Warning): string {
  return `Warning (${code}): ${message}`;
}

export function writeSummary(summary: Summary, { errorEstimate, warnings, backend }: Diagnostics, run: Run): string {
  const facts = listFacts([
    ["Error estimate", `${errorEstimate.toExponential(1)} (tolerance ${formatNumber(summary.tolerance)})`],
    ["Back end", describeBackend(backend)],
    ["Work", `${summary.work}, ${run.seconds.toFixed(2)} s`],
    ...run.files.map((file) => ["Wrote", file] as const),
  ]);
  const paragraphs = [[summary.title], ...summary.sections, warnings.map(describeWarning), facts];
  const texts = paragraphs.filter((lines) => lines.length > 0).map((lines) => lines.map(printable).join("\n"));
  return `${texts.join("\n\n")}\n`;
}
